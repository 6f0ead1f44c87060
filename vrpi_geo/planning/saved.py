"""Opening a saved plan, and getting back to what it was made from."""

from os import PathLike
from pathlib import Path

from pydantic import ValidationError

from vrpi_geo.errors import InputError
from vrpi_geo.files import file_hash
from vrpi_geo.planning.configure import configure
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.provenance import found_in
from vrpi_geo.progress import log
from vrpi_geo.reading.documents import read_json
from vrpi_geo.reading.text import read_head
from vrpi_geo.record.plan import NEWEST_VERSION, PlanRecord
from vrpi_geo.report.publishing import mixed_warning
from vrpi_geo.settings.scenario import Settings


def load_plan(path: str | PathLike[str]) -> Plan:
    """Open a saved plan.

    It logs a warning if the run that wrote the folder was killed half way, so that its files may be of two plans.

    Args:
        path: A ``plan.json``, or the folder that holds one.

    Returns:
        The plan. It has no roads with it, so its map shows only the routes.

    Raises:
        InputError: If the file is not a plan, is damaged, or comes from a newer release.

    >>> made = solve_matrix(generate_instance(sites=2), out="saved")
    >>> load_plan("saved/plan.json").routes == made.routes
    True
    """
    file = Path(path) / "plan.json" if Path(path).is_dir() else Path(path)
    if Path(path).is_dir() and not file.exists():
        within = sorted(found.parent for found in Path(path).glob("*/plan.json"))
        example = f", such as {within[0]}" if within else ""
        raise InputError(f"{path} holds no plan.json. Give the folder that a run wrote its plan to{example}.")
    if file.suffix.lower() != ".json" and file.is_file() and b"{" not in read_head(file, 8):
        beside = file.with_name("plan.json")
        fix = f"Did you mean {beside}?" if beside.is_file() else "Give the plan.json that plan or solve writes."
        raise InputError(f"{file} is not a plan, which is a JSON file. {fix}")
    if warning := mixed_warning(file.parent, "plan"):
        log.warning("%s", warning)
    content = read_json(file)
    ours = PlanRecord.model_fields["format"].default
    if not isinstance(content, dict) or content.get("format") != ours:
        raise InputError(f'{file} is not a plan: it lacks "format": "{ours}". Give the plan.json that a run wrote.')
    if isinstance(version := content.get("version"), int) and version > NEWEST_VERSION:
        raise InputError(
            f"{file} is a plan of a newer format (version {version}) than this vrpi-geo reads ({NEWEST_VERSION}). "
            "Upgrade vrpi-geo to the release that made the plan, or to a later one."
        )
    try:
        return found_in(Plan.model_validate(content), file.parent)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
        value = "" if fault["type"] == "missing" or not place else f" = {fault['input']!r:.80}"
        complaint = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{file} is a damaged plan: {place or 'in it'}{value}: {complaint}. Plan again.") from None


def settings_of(plan: PlanRecord) -> Settings:
    """The settings that made a plan, without ``start_from``. InputError if an input has since changed or gone."""
    faults = [f"{key} was given as a Python object, not as a file" for key in plan.in_memory]
    for source in plan.inputs:
        path = Path(source.path)
        if not path.is_file():
            faults.append(f"{path} has gone")
        elif file_hash(path) != source.sha256:
            faults.append(f"{path} has changed since the plan was made")
    if faults:
        raise InputError(
            f"The plan's inputs cannot be read as they were: {'; '.join(faults)}. "
            "Put back the files that it was made from, or plan again."
        )
    return configure(None, {**plan.settings, "start_from": None})
