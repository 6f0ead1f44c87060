"""Little worlds on the equator, laid out in km, where a truck drives 1 km in a minute."""

import json
import math

KM_PER_DEGREE_EAST = 111.319491
KM_PER_DEGREE_NORTH = 110.574276
LINE = [[(0, 0), (10, 0)]]


def lonlat(east, north=0):
    return [10 + east / KM_PER_DEGREE_EAST, north / KM_PER_DEGREE_NORTH]


def write_world(folder, roads, sites, zones=(), **keys):
    """Write a scenario and return its path.

    ``roads`` are lists of (east, north); ``sites`` maps an id to its columns, with ``at`` for its place, and ids that
    start with D are depots; ``zones`` are (east, north, probability), each a square of 400 m.
    """
    folder.mkdir(parents=True, exist_ok=True)
    nodes = {point: number for number, point in enumerate(dict.fromkeys(p for road in roads for p in road), 1)}
    lines = ['<osm version="0.6">']
    lines += ['<node id="{}" lon="{:.7f}" lat="{:.7f}"/>'.format(nodes[point], *lonlat(*point)) for point in nodes]
    for number, road in enumerate(roads, 1):
        refs = "".join(f'<nd ref="{nodes[point]}"/>' for point in road)
        lines.append(f'<way id="{number}">{refs}<tag k="highway" v="primary"/><tag k="name" v="Road {number}"/></way>')
    (folder / "roads.osm").write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")

    columns = list(dict.fromkeys(["demand", *(key for site in sites.values() for key in site if key != "at")]))
    rows = [["id", "role", "lon", "lat", *columns]]
    for name, site in sites.items():
        role = "depot" if name.startswith("D") else "site"
        place = [f"{degrees:.7f}" for degrees in lonlat(*site["at"])]
        rows.append([name, role, *place, *(site.get(column, "") for column in columns)])
    (folder / "sites.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")

    keys = {"roads": "roads.osm", "sites": "sites.csv", "loss_cost": 0, **keys}
    text = "speeds = { primary = 60 }\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    if zones:
        features = {"type": "FeatureCollection", "features": [_square(*zone) for zone in zones]}
        (folder / "zones.geojson").write_text(json.dumps(features), encoding="utf-8")
        text += '\n[[risk]]\nfile = "zones.geojson"\n'
    (folder / "scenario.toml").write_text(text, encoding="utf-8")
    return folder / "scenario.toml"


def _square(east, north, probability):
    ring = [lonlat(east + x, north + y) for x, y in [(-0.2, -0.2), (0.2, -0.2), (0.2, 0.2), (-0.2, 0.2), (-0.2, -0.2)]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"probability": probability}, "geometry": geometry}


def in_line(folder, **keys):
    """The depot at km 0, A at km 2 with reach 1 and B at km 6 with reach 0.5. Each wants 10."""
    sites = {"D": {"at": (0, 0)}, "A": {"at": (2, 0), "demand": 10}, "B": {"at": (6, 0), "demand": 10}}
    return write_world(folder, [[(0, 0), (6, 0)]], sites, [(4, 0, 0.5)], **keys)


def two_ways(folder, probability=0.3, **keys):
    """A wants 7, and is 4 km from the depot through a zone or 10 km round it."""
    roads = [[(0, 0), (4, 0)], [(0, 0), (0, 3), (4, 3), (4, 0)]]
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 7}}
    return write_world(folder, roads, sites, [(2, 0, probability)], **keys)


def between_depots(folder, roads=LINE, supply=("", ""), **keys):
    """A is 1 km from D1 and B 2 km from D2, on a road of 10 km."""
    sites = {
        "D1": {"at": (0, 0), "supply": supply[0]},
        "D2": {"at": (10, 0), "supply": supply[1]},
        "A": {"at": (1, 0), "demand": 10},
        "B": {"at": (8, 0), "demand": 10},
    }
    return write_world(folder, roads, sites, **keys)


def expected(plan):
    return {site.id: site.expected for site in plan.sites}


def loads(plan):
    stops = [stop for route in plan.routes for stop in route.stops]
    return {site.id: math.fsum(stop.load for stop in stops if stop.site == site.id) for site in plan.sites}
