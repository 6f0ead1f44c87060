"""The snippets in the README and the docs, and the examples.

A page runs from top to bottom in a folder that holds the planned ``demo/`` and ``examples/``: ``python`` blocks in one
namespace, the ``vrpi-geo`` lines of ``sh`` blocks, and ``toml`` blocks as scenarios whose files need not exist. Just
above a block, ``<!-- file: NAME -->`` saves it, and ``<!-- not run: REASON -->`` has it only parsed.
"""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import vrpi_geo
from vrpi_geo.cli.app import app
from vrpi_geo.cli.options import with_bbox_joined
from vrpi_geo.planning import solving
from vrpi_geo.planning.configure import configure
from vrpi_geo.settings.base import keys_of
from vrpi_geo.settings.fleet import TruckSettings
from vrpi_geo.settings.scenario import Settings

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- (file|not run): ([^\n]*?) -->\n+)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module", autouse=True)
def brief_solving():
    solve = solving.solve

    def briefly(instance, settings, *start):
        """Tiny instances are proven at once, and their values must not depend on the machine's speed."""
        limit = settings.time_limit if len(instance.sites) <= 5 else 0.5
        return solve(instance, settings.model_copy(update={"time_limit": limit}), *start)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solving, "solve", briefly)
        yield


@pytest.fixture(scope="module")
def planned_demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    vrpi_geo.plan(vrpi_geo.copy_demo(folder), out=folder)
    return folder


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copytree(ROOT / "vrpi_geo" / "demo", tmp_path / "vrpi_geo" / "demo")
    monkeypatch.chdir(tmp_path)


def commands(block):
    lines = block.replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("vrpi-geo ")]


def parse(words):
    """Raises where a command or an option does not exist."""
    command, words = typer.main.get_command(app), with_bbox_joined(words)
    while words and words[0] in getattr(command, "commands", ()):
        command = command.commands[words.pop(0)]
    command.make_context("vrpi-geo", words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_page(page, planned_demo, checkout, run):
    shutil.copytree(planned_demo, "demo")
    names = {"__name__": "__main__"}
    for mark, detail, language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if mark == "file":
            Path(detail).parent.mkdir(parents=True, exist_ok=True)
            Path(detail).write_text(block, encoding="utf-8")
        elif language == "toml" and not mark:
            Path("snippet.toml").write_text(block, encoding="utf-8")
            configure(Path("snippet.toml"), {})
        elif language == "python":
            code = compile(block, page.name, "exec")
            if not mark:
                exec(code, names)
        elif language == "sh":
            for words in commands(block):
                if mark:
                    parse(words)
                else:
                    done = run(*words)
                    assert done.code == 0, f"vrpi-geo {shlex.join(words)}\n{done.err}"


def test_every_setting_is_documented():
    text = (ROOT / "docs" / "settings.md").read_text(encoding="utf-8")
    assert [key for key in (*keys_of(Settings), *keys_of(TruckSettings)) if f"`{key}`" not in text] == []


def test_the_thesis_example(checkout, capsys):
    runpy.run_path("examples/thesis_example.py", run_name="__main__")
    assert re.findall(r"value (\S+)", capsys.readouterr().out) == ["1221", "1069", "115.981"]


def test_the_demo_from_python(checkout):
    runpy.run_path("examples/demo_from_python.py", run_name="__main__")
    assert vrpi_geo.load_plan("demo").routes


def test_the_notebook(checkout):
    names = {}
    for cell in json.loads(Path("examples/notebook.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert [site.status for site in names["plan"].sites] == ["met"] * 3


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_resolve(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
