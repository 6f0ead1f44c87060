# The hooks call the project's own tools in .venv, so that they agree with make lint and with CI.
repos:
  - repo: local
    hooks:
      - id: lint
        name: make lint
        entry: make lint
        language: system
        pass_filenames: false
        files: \.(py|js|ts|css|json|toml)$
