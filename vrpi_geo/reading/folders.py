"""The folders of a KML file, which GIS programs show as its layers."""

from vrpi_geo.reading.cells import as_text
from vrpi_geo.reading.layer import Layer, Table


def folders_of(table: Table) -> dict[str, list[int]]:
    """The features in each folder and its subfolders, by the folder's name.

    Folders that share a name count together under it, and each alone under its path, such as ``North/Shelters``.
    """
    if isinstance(table, Layer) and table.folders is not None:
        nests = table.folders.tolist()
    else:
        nests = [(name,) if (name := as_text(cell)) else () for cell in table.columns.get("folder", ())]
    paths: dict[str, dict[str, list[int]]] = {}
    for feature, nest in enumerate(nests):
        for depth, name in enumerate(nest, 1):
            paths.setdefault(name, {}).setdefault("/".join(nest[:depth]), []).append(feature)
    members = {name: [feature for inside in own.values() for feature in inside] for name, own in paths.items()}
    alone = (item for own in paths.values() if len(own) > 1 for item in own.items())
    return members | {path: inside for path, inside in alone if path not in members}
