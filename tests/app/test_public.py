"""Names and formats that have been released keep working."""

import doctest
import inspect
import json
import tomllib

import jsonschema
import pytest

import vrpi_geo
from tests.app import pins
from vrpi_geo.planning.saved import settings_of

DOCUMENTED = [name for name in vrpi_geo.__all__ if not name.endswith(("Error", "__"))]
RELEASES = sorted(pins.SAMPLES.glob("[0-9]*"))
SAVED_PLANS = sorted(pins.SAMPLES.rglob("*plan.json"))


def lines_of(path):
    return set(path.read_text(encoding="utf-8").splitlines())


def only_adds_options(released, present):
    """Whether a signature differs from the released one only by keyword-only parameters that have defaults."""
    old, new = (line.partition("(")[2].removesuffix(")").split(", ") for line in (released, present))
    added = [part for part in new if part not in old and part != "*"]
    keyword_only = new[new.index("*") :] if "*" in new else []
    return [part for part in new if part in old] == old and all("=" in part and part in keyword_only for part in added)


def read(path):
    return (tomllib.loads if path.suffix == ".toml" else json.loads)(path.read_text(encoding="utf-8"))


def leaves(value, path=()):
    """Each plain value of a JSON document, by its path."""
    if not isinstance(value, dict | list):
        return {path: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {place: leaf for key, part in parts for place, leaf in leaves(part, (*path, key)).items()}


def test_public_names_are_pinned():
    assert lines_of(pins.PUBLIC) == set(pins.public_names()), "if the change is meant, run: make pins"


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_the_names_of_each_release_still_work(folder):
    present = set(pins.public_names())
    signatures = {line.partition("(")[0]: line for line in present if "(" in line}
    for line in sorted(lines_of(folder / "public.txt") - present):
        assert only_adds_options(line, signatures.get(line.partition("(")[0], "")), f"{line} was released"


@pytest.mark.parametrize("name", pins.MODELS)
def test_the_shipped_schema_is_current(name):
    shipped = read(pins.SCHEMAS / f"{name}.schema.json")
    jsonschema.Draft202012Validator.check_schema(shipped)
    assert shipped == json.loads(json.dumps(pins.schema(name))), "run: make pins"


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_the_files_of_each_release_open(folder):
    kinds = {"scenario.toml": "scenario", "instance.json": "instance", "plan.json": "plan", "matrix_plan.json": "plan"}
    for file, kind in kinds.items():
        jsonschema.validate(read(folder / file), read(pins.SCHEMAS / f"{kind}.schema.json"))
    on_roads, on_matrix = (vrpi_geo.load_plan(folder / file) for file in ("plan.json", "matrix_plan.json"))
    assert [site.expected for site in on_roads.sites] == pytest.approx([10, 1])
    assert settings_of(on_roads).capacity == 12
    assert vrpi_geo.plan(folder / "scenario.toml", start_from=on_roads).value == pytest.approx(on_roads.value)
    assert vrpi_geo.solve_matrix(folder / "instance.json").value == pytest.approx(on_matrix.value)


@pytest.mark.parametrize("file", SAVED_PLANS, ids=lambda file: file.relative_to(pins.SAMPLES).as_posix())
def test_each_saved_plan_opens_whole(file, tmp_path):
    opened = vrpi_geo.load_plan(file)
    assert leaves(read(file)).items() <= leaves(json.loads(opened.to_json(file.parent))).items()
    opened.save(tmp_path)
    assert vrpi_geo.load_plan(tmp_path).routes == opened.routes


@pytest.mark.parametrize(
    "file", sorted(pins.SAMPLES.glob("*/*/plan.json")), ids=lambda file: "/".join(file.parts[-3:-1])
)
def test_each_saved_scenario_still_gives_its_plan(file):
    saved, made = vrpi_geo.load_plan(file), vrpi_geo.plan(file.parent)
    assert (made.objective, made.value) == (saved.objective, pytest.approx(saved.value, rel=1e-4))
    assert [site.status for site in made.sites] == [site.status for site in saved.sites]


def test_this_version_has_samples():
    assert (pins.SAMPLES / vrpi_geo.__version__).is_dir(), "run: make pins"


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_example_in_the_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {public: getattr(vrpi_geo, public) for public in vrpi_geo.__all__}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(names[name]), names, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted
    assert not result.failed
