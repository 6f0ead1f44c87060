# make demo and make test set up a virtual environment when it is first needed.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo app test lint docs pins

demo: $(VENV)/.runtime
	$(BIN)/vrpi-geo demo

app: $(VENV)/.runtime
	$(BIN)/vrpi-geo app --demo

test: $(VENV)/.test
	$(BIN)/pytest -n 2

# The linter and the type check for JavaScript need Node.js with npm. Nothing else does.
lint: $(VENV)/.dev node_modules/.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

# Builds the manual as a web site in build/docs. A broken link fails the build.
docs: $(VENV)/.dev
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs

# Rewrites the JSON Schemas and the list of public names, after a setting, key or command was added.
pins: $(VENV)/.runtime
	$(BIN)/python -m tests.app.pins

node_modules/.installed: package.json
	npm install --no-audit --no-fund
	touch $@

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "vrpi-geo needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --editable .
	touch $@

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --editable '.[$*]'
	touch $@
