"""What a release promises to keep. ``make pins`` writes it anew, after something was added."""

import inspect
import json
from pathlib import Path

import typer
from pydantic import TypeAdapter

import vrpi_geo
from tests.app.sample_scenarios import SCENARIOS
from tests.app.world import in_line
from vrpi_geo.analysis.critical import Ranking
from vrpi_geo.analysis.frontier import Frontier
from vrpi_geo.analysis.simulation import Simulation
from vrpi_geo.cli.app import app
from vrpi_geo.inspection import Inspection
from vrpi_geo.matrix.document import InstanceDocument
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.settings.scenario import Settings

PUBLIC = Path(__file__).with_name("public.txt")
SAMPLES = Path(__file__).with_name("samples")
SCHEMAS = Path(vrpi_geo.__file__).with_name("schemas")
MODELS = {"plan": PlanRecord, "scenario": Settings, "instance": InstanceDocument}
RESULTS = {"simulate": Simulation, "frontier": Frontier, "critical": Ranking, "inspect": Inspection}


def schema(name):
    heading = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": f"vrpi-geo {name}"}
    return heading | MODELS[name].model_json_schema() | heading


def public_names():
    """A line for each Python name with its signature, each command, each option and each key."""
    schemas = {name: schema(name) for name in MODELS}
    schemas |= {name: TypeAdapter(result).json_schema(mode="serialization") for name, result in RESULTS.items()}
    keys = (line for name, whole in schemas.items() for line in _keys(f"key {name}", whole, whole.get("$defs", {})))
    return sorted({*_python(), *_commands("vrpi-geo", typer.main.get_command(app)), *keys})


def _python():
    for name in vrpi_geo.__all__:
        thing = getattr(vrpi_geo, name)
        yield f"python {name}{_signature(thing)}"
        for member, value in vars(thing).items() if inspect.isclass(thing) else ():
            if (not member.startswith(("_", "model_"))) or (member == "__init__" and inspect.isfunction(value)):
                yield f"python {name}.{member}{_signature(value)}"


def _signature(thing):
    if not inspect.isfunction(thing):
        return ""
    bare = [part.replace(annotation=part.empty) for part in inspect.signature(thing).parameters.values()]
    return str(inspect.Signature(bare))


def _commands(path, command):
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"command {path} {word}" for word in (*parameter.opts, *parameter.secondary_opts))
    for name, below in getattr(command, "commands", {}).items():
        yield from _commands(f"{path} {name}", below)


def _keys(path, part, definitions):
    part = definitions[part["$ref"].rpartition("/")[2]] if "$ref" in part else part
    yield from (f"{path} = {choice}" for choice in part.get("enum", ()))
    for key, inner in part.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from _keys(f"{path}.{key}", inner, definitions)
    for inner in (*part.get("anyOf", ()), *([part["items"]] if "items" in part else ())):
        yield from _keys(path, inner, definitions)


def save_samples(folder):
    """Files of this version, which every later one must open. Those of a released version are never written again."""
    scenario = in_line(folder, vehicles=1, capacity=12, service_time=5, compare=True)
    instance = vrpi_geo.generate_instance(sites=3)
    _write(folder / "public.txt", "\n".join(public_names()))
    _write(folder / "instance.json", json.dumps(instance))
    _write(folder / "plan.json", vrpi_geo.plan(scenario).to_json(folder))
    _write(folder / "matrix_plan.json", vrpi_geo.solve_matrix(folder / "instance.json").to_json(folder))
    for write in SCENARIOS:
        inner = folder / write.__name__
        _write(inner / "plan.json", vrpi_geo.plan(write(inner)).to_json(inner))


def _write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for model in MODELS:
        _write(SCHEMAS / f"{model}.schema.json", json.dumps(schema(model), indent=1))
    _write(PUBLIC, "\n".join(public_names()))
    if not (SAMPLES / vrpi_geo.__version__).exists():
        save_samples(SAMPLES / vrpi_geo.__version__)
