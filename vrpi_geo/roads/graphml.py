"""GraphML, streamed into columns. Building a networkx graph first takes many times the memory and the time."""

from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from pathlib import Path
from xml.parsers import expat

from vrpi_geo.errors import InputError
from vrpi_geo.reading.limits import MAX_NESTING, MAX_UNPACKED_BYTES, check_limit
from vrpi_geo.reading.text import read_head
from vrpi_geo.roads import sniff
from vrpi_geo.roads.graphs import Graph

MAX_KEYS = 1000
MAX_VALUE_CHARACTERS = 50_000_000


def read_graphml(path: Path) -> Graph:
    """The graph in a GraphML file, which may be compressed."""
    content = _Content()
    # Windows tools save UTF-16 and leave the declaration as it was.
    parser = expat.ParserCreate("UTF-16" if read_head(path, 2) in (BOM_UTF16_LE, BOM_UTF16_BE) else None)
    parser.buffer_text, parser.buffer_size = True, 1 << 20
    parser.StartElementHandler, parser.EndElementHandler = content.start, content.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = content.characters, _refuse_entities
    try:
        with sniff.unpacked(path) as stream:
            while chunk := stream.read(1 << 20):
                parser.Parse(chunk, False)
                check_limit(str(path), stream.tell(), MAX_UNPACKED_BYTES, "bytes of XML", "Use an OSM PBF file.")
            parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:
        cause = f"{error} is missing or not declared" if isinstance(error, KeyError) else str(error).split(": line")[0]
        raise InputError(
            f"{path}, line {parser.CurrentLineNumber}: this GraphML cannot be read ({cause}). "
            "Save it again with osmnx.save_graphml."
        ) from None
    return Graph(
        label=str(path),
        crs=content.columns("graph", 1).get("crs", [None])[0],
        directed=content.directed,
        nodes=content.nodes,
        node_columns=content.columns("node", len(content.nodes)),
        tails=content.tails,
        heads=content.heads,
        edge_columns=content.columns("edge", len(content.tails)),
    )


def _refuse_entities(*_: object) -> None:
    raise ValueError("it declares XML entities")


class _Content:
    """Collects what expat reports."""

    def __init__(self) -> None:
        self.directed = True
        self.nodes: list[str] = []
        self.tails: list[str] = []
        self.heads: list[str] = []
        self._names: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._cells: dict[tuple[str, str], list[str | None]] = {}
        self._open: list[str] = []
        self._key = ""
        self._text: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._open.append(tag)
        if len(self._open) > MAX_NESTING or len(self._names) > MAX_KEYS:
            raise ValueError(f"it nests over {MAX_NESTING} deep or has over {MAX_KEYS} keys")
        if tag == "data":
            self._key, self._text = attributes["key"], ""
        elif tag == "edge":
            self.tails.append(attributes["source"])
            self.heads.append(attributes["target"])
        elif tag == "node":
            self.nodes.append(attributes["id"])
        elif tag == "key":
            self._key = attributes["id"]
            self._names[self._key] = attributes.get("attr.name", self._key)
        elif tag == "default":
            self._text = ""
        elif tag == "graph":
            self.directed = attributes.get("edgedefault") != "undirected"

    def characters(self, text: str) -> None:
        if self._text is not None:
            self._text += text
            if len(self._text) > MAX_VALUE_CHARACTERS:
                raise ValueError(f"a value has over {MAX_VALUE_CHARACTERS:,} characters")

    def end(self, _: str) -> None:
        tag = self._open.pop()
        if tag == "default":
            self._defaults[self._names[self._key]] = self._text or ""
        elif tag == "data":
            owner, name = self._open[-1], self._names[self._key]
            row = len(self.tails) if owner == "edge" else len(self.nodes) if owner == "node" else 1
            column = self._cells.setdefault((owner, name), [])
            if len(column) != row - 1:
                column[row - 1 :] = [self._defaults.get(name)] * (row - 1 - len(column))
            column.append(self._text)
        self._text = None

    def columns(self, owner: str, count: int) -> dict[str, list[str | None]]:
        """The attributes of all nodes, of all edges or of the graph."""
        found = {name: column for (of, name), column in self._cells.items() if of == owner}
        return {name: column + [self._defaults.get(name)] * (count - len(column)) for name, column in found.items()}
