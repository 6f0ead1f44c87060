"""Formats that are spread over several files."""

from pathlib import Path

_SIDECARS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
    ".gml": (".xsd",),
    ".csv": (".csvt", ".prj"),
    ".gpkg": (".gpkg-wal",),
    **dict.fromkeys((".asc", ".bil", ".flt"), (".hdr", ".prj")),
    **dict.fromkeys((".tif", ".tiff"), (".tfw",)),
    ".png": (".pgw",),
}


def main_file(path: Path) -> Path:
    """The ``.shp`` file for any part of a Shapefile; otherwise the path itself."""
    is_part = path.suffix.lower() in _SIDECARS[".shp"] and path.with_suffix(".shp").exists()
    return path.with_suffix(".shp") if is_part else path


def with_sidecars(path: Path) -> list[Path]:
    """Every file whose content bears on reading ``path``: itself and its sidecars, or all that a folder holds."""
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    path = main_file(path)
    wanted = {path.stem.lower() + suffix for suffix in _SIDECARS.get(path.suffix.lower(), ())}
    beside = path.parent.iterdir() if wanted and path.exists() else ()
    return [path, *sorted(file for file in beside if file.name.lower() in wanted and file.stat().st_size)]
