"""Working out what a file may be, and asking the part that would read it to describe it."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.inspection.findings import Finding, Inspection, Kind
from vrpi_geo.inspection.own_files import own_file
from vrpi_geo.inspection.uses import likely_uses
from vrpi_geo.reading.crs import DegreesError
from vrpi_geo.reading.folders import folders_of
from vrpi_geo.reading.layer import Request
from vrpi_geo.reading.pasting import setting
from vrpi_geo.reading.raster_files import archive_layers, is_raster
from vrpi_geo.reading.shakemap import INTENSITY
from vrpi_geo.reading.sources import file_kind
from vrpi_geo.reading.vectors import read_source
from vrpi_geo.roads.sniff import road_format
from vrpi_geo.settings.roads import RoadSettings
from vrpi_geo.settings.scenario import Settings

_MOST_LAYERS = 12
"""A file with more layers has them listed, but not described."""


def inspect_file(file: str | PathLike[str], layer: str | None = None) -> Inspection:
    """Every likely way to read a file, or one ``layer`` of it. A file that can be read in no way is refused."""
    path = Path(file)
    kind = file_kind(path, str(path))
    if kind in ("json", "text") and (own := own_file(path)):
        return Inspection(str(path), (own,))
    if kind == "shakemap":
        return Inspection(str(path), (_hazard(path, layer or INTENSITY),))
    if kind == "raster" or (kind != "archive" and is_raster(path)):
        return Inspection(str(path), (_hazard(path, layer),))
    if path.stat().st_size and road_format(path):
        return Inspection(str(path), (_roads(path, None),))
    layers = archive_layers(path) if layer is None else []
    if layer is None and kind in ("kml", "kmz") and len(folders := folders_of(read_source(path, Request()))) > 1:
        # The whole file is a reading too, and the only one that has the placemarks outside all folders.
        parts = [None, *folders] if len(folders) <= _MOST_LAYERS else [None]
        return Inspection(str(path), tuple(found for part in parts for found in _findings(path, part)), tuple(folders))
    if len(layers) > 1:
        findings = (
            [finding for name in layers for finding in _findings(path, name)] if len(layers) <= _MOST_LAYERS else []
        )
        return Inspection(str(path), tuple(findings), tuple(layers))
    findings = _findings(path, layer)
    if all(finding.error for finding in findings):
        raise InputError(findings[0].error)
    return Inspection(str(path), tuple(findings))


def _findings(path: Path, layer: str | None) -> list[Finding]:
    try:
        if is_raster(path, layer):
            return [_hazard(path, layer)]
        uses = likely_uses(read_source(path, Request(layer=layer)), layer or path.stem)
    except InputError as error:
        return [Finding("hazard", layer, error=str(error))]
    findings = []
    for use in uses:
        try:
            findings.append(_DESCRIBERS[use](path, layer))
        except InputError as error:
            findings.append(Finding(use, layer, error=str(error)))
    return findings


def _in_degrees_if_need_be(describe: Callable[[str | None], Finding]) -> Finding:
    """Where the CRS contradicts the coordinates, show the reading that the message proposes."""
    try:
        return describe(None)
    except DegreesError as error:
        found = describe("EPSG:4326")
        return Finding(found.kind, found.layer, (f"{error} With that setting:", *found.description), found.settings)


def _source_settings(key: str, path: Path, layer: str | None, crs: str | None) -> list[str]:
    values: dict[str, Path | str | None] = {key: path, f"{key}_layer": layer, f"{key}_crs": crs}
    return [setting(name, value) for name, value in values.items() if value is not None]


def _roads(path: Path, layer: str | None) -> Finding:
    from vrpi_geo.roads.describe import describe_roads

    def describe(crs: str | None) -> Finding:
        lines = describe_roads(path, RoadSettings.model_validate({"roads_layer": layer, "roads_crs": crs}))
        return Finding("roads", layer, tuple(lines), "\n".join(_source_settings("roads", path, layer, crs)))

    return _in_degrees_if_need_be(describe)


def _sites(path: Path, layer: str | None) -> Finding:
    from vrpi_geo.sites.describe import describe_sites

    def describe(crs: str | None) -> Finding:
        lines, settings = describe_sites(path, Settings.model_validate({"sites_layer": layer, "sites_crs": crs}))
        return Finding(
            "sites", layer, tuple(lines), "\n".join([*_source_settings("sites", path, layer, crs), *settings])
        )

    return _in_degrees_if_need_be(describe)


def _hazard(path: Path, layer: str | None) -> Finding:
    from vrpi_geo.risk.describe import describe_hazard

    def describe(crs: str | None) -> Finding:
        lines = "\n".join(describe_hazard(path, layer, crs)).split("\n")
        start = lines.index("[[risk]]") if "[[risk]]" in lines else len(lines)
        return Finding("hazard", layer, tuple(filter(None, lines[:start])), "\n".join(lines[start:]))

    return _in_degrees_if_need_be(describe)


_DESCRIBERS: dict[Kind, Callable[[Path, str | None], Finding]] = {"roads": _roads, "sites": _sites, "hazard": _hazard}
