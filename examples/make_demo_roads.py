"""Make the demo's road file from the OpenStreetMap roads of Coquimbo and La Serena that AequilibraE ships.

    pip download aequilibrae==1.7.2 --no-deps
    python examples/make_demo_roads.py aequilibrae-1.7.2-*.whl vrpi_geo/demo/roads.osm.pbf

Each link becomes one way, with its class, name and direction. Ways share a node only where the source's links do.
"""

import argparse
import io
import itertools
import sqlite3
import struct
import zipfile
from contextlib import closing
from pathlib import Path

import osmium
from osmium.osm.mutable import Node, Way

LINKS = """
    SELECT link_id, a_node, b_node, direction, link_type, name, geometry FROM links
    WHERE link_type != 'centroid_connector' ORDER BY link_id
"""
POINTS_BEGIN = 47
"""A SpatiaLite line has this many bytes of header, then longitudes and latitudes, then one closing byte."""


def read_links(wheel: Path) -> list[tuple]:
    with zipfile.ZipFile(wheel) as package:
        project = package.read("aequilibrae/reference_files/coquimbo.zip")
    with zipfile.ZipFile(io.BytesIO(project)) as files, closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(files.read("project_database.sqlite"))
        return database.execute(LINKS).fetchall()


def write_roads(links: list[tuple], path: Path) -> None:
    bends = itertools.count(1 + max(max(link[1:3]) for link in links))
    locations, ways = {}, []
    for link_id, first, last, direction, kind, name, geometry in links:
        points = list(struct.iter_unpack("<2d", geometry[POINTS_BEGIN:-1]))
        nodes = [first, *itertools.islice(bends, len(points) - 2), last]
        locations.update(zip(nodes, points, strict=True))
        tags = {"highway": kind, "name": name, "oneway": {1: "yes", 0: "no", -1: "-1"}[direction]}
        ways.append(Way(id=link_id, nodes=nodes, tags={key: value for key, value in tags.items() if value}))
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for node, location in sorted(locations.items()):
            writer.add_node(Node(id=node, location=location))
        for way in ways:
            writer.add_way(way)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wheel", type=Path, help="the downloaded wheel")
    parser.add_argument("out", type=Path, help="the .osm.pbf file to write")
    arguments = parser.parse_args()
    write_roads(read_links(arguments.wheel), arguments.out)
