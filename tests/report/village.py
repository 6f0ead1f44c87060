"""A plan written out by hand, on roads that lie on a grid of 0.01 degrees at the equator.

              Clinic (2, 1)
                |
Depot --- + --- School (2, 0) --[flood 0.2]-- Camp (4, 0)
          X  closed by a slide
         Farm (1, -2)
"""

import geopandas
import numpy as np
import shapely

from tests.lines import from_lines
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.settings.risk import LayerSettings
from vrpi_geo.sites.places import Places

EAST_KM, NORTH_KM = 1.113195, 1.105743
"""One step of the grid."""
SPOTS = {"D": (0, 0), "school": (2, 0), "camp": (4, 0), "clinic": (2, 1), "farm": (1, -2)}
AWKWARD = [
    "{{ 7*7 }} {% raw %} {# x",
    "${window.ran = 1} `back` \\n \\",
    "</script><script>window.ran = 1</script><!--",
    '=1+1 <img src=x onerror="window.ran = 1"> &amp;',
    "مخيم الأمل Ñuñoa",
    "../../" + "long " * 98 + "name",
]


def at(x, y, west=0.0):
    """The longitude and latitude of a point of the grid, whose origin lies at longitude `west`."""
    return round((west + x / 100 + 180) % 360 - 180, 7), y / 100


def village_plan(west=0.0, name=None, **changes):
    """The plan. `name` gives one name to every site, road, layer and truck."""

    def section(road, reach, *points):
        steps = np.abs(np.diff(points, axis=0)).sum(axis=0)
        path = [at(*point, west) for point in points]
        return {"road": name or road, "km": steps @ (EAST_KM, NORTH_KM), "reach": reach, "path": path}

    def place(id, **keys):
        return {
            "id": id,
            "name": name or ("Depot" if id == "D" else id.title()),
            "position": at(*SPOTS[id], west),
            **keys,
        }

    out = section("Main Road", 1, (0, 0), (1, 0), (2, 0))
    first = {
        "vehicle": name or "1",
        "stops": [
            {"site": "school", "load": 10, "reach": 1, "arrival": 5, "way": [out]},
            {
                "site": "camp",
                "load": 40,
                "reach": 0.8,
                "arrival": 65,
                "way": [section("Ford Lane", 0.8, (2, 0), (4, 0))],
            },
        ],
        "way_home": [section("Main Road", 0.64, (4, 0), (2, 0), (1, 0), (0, 0))],
        "zones": [{"zone": "0", "probability": 0.2, "before_stop": stop} for stop in (1, 2)],
        "km": 8 * EAST_KM,
        "travel_cost": 20,
        "duration": 80,
        "survival": 0.64,
    }
    second = {
        "vehicle": name or "2",
        "stops": [
            {
                "site": "clinic",
                "load": 18,
                "reach": 1,
                "arrival": 8,
                "way": [out, section("Hill Street", 1, (2, 0), (2, 1))],
            }
        ],
        "way_home": [section("Hill Street", 1, (2, 1), (2, 0), (1, 0), (0, 0))],
        "km": 4 * EAST_KM + 2 * NORTH_KM,
        "travel_cost": 16,
        "duration": 16,
        "survival": 1,
    }
    routes = [{**trip, "depot": "D", "capacity": 50} for trip in (first, second)]
    keys = {
        "name": name or "Village",
        "description": name or "All of it is made up.",
        "objective": "fulfillment",
        "status": "feasible",
        "value": 57,
        "bound": 60,
        "unit": "minutes",
        "travel_cost": 36,
        "expected_delivered": 60,
        "trucks_stopped": 0.36,
        "routes": routes,
        "depots": [place("D")],
        "sites": [
            place("school", demand=10, expected=10, status="met"),
            place("camp", demand=80, expected=32, status="short", reason=name or "too few trucks"),
            place("clinic", demand=18, expected=18, status="met"),
            place("farm", demand=12, expected=0, status="unreachable", reason=name or "cut off by a slide"),
        ],
        "zones": [{"id": "0", "name": name or "The ford", "layer": name or "Flood", "probability": 0.2}],
        "layers": [
            {"name": name or "Flood", "km": 0.668},
            {"name": name or "Slide", "km": 0.442, "closed_km": 0.442, "closed_roads": [name or "Farm Track"]},
        ],
        "warnings": [name or "Mind the ford."],
        "changes": [name or "Truck 2 is new."],
        "attribution": name or "Made-up roads",
        "risk_blind": {"travel_cost": 20, "expected_delivered": 42, "trucks_stopped": 0.5, "routes": routes[:1]},
    }
    return PlanRecord.model_validate(keys | changes)


def working_day(name=None, **changes):
    """The same roads as a day with clock times and two goods. A tent weighs 10 kg.

    Truck "big" takes the school's and the camp's demand through the flood. It then takes the clinic's, and waits 22
    minutes for it to open. Truck "small" takes a backup for the camp through the same flood.
    """
    plan = village_plan(name=name).model_dump()
    (school, camp), (clinic,) = (trip["stops"] for trip in plan["routes"])
    flooded, dry = plan["routes"]

    def stop(old, start, water, tents, **keys):
        loads = {name or "water": water, "tents": tents}
        return {**old, "start": start, "service_time": 10, "load": water + 10 * tents, "loads": loads, **keys}

    def site(old, water, tents, reach, copies=1, **keys):
        goods = {
            good: {"demand": units, "loaded": copies * units, "expected": copies * units * reach}
            for good, units in {name or "water": water, "tents": tents}.items()
        }
        weight = water + 10 * tents
        return {**old, "demand": weight, "expected": copies * weight * reach, "goods": goods, **keys}

    through = [*school["way"], *camp["way"]]
    backup = stop(camp, 570, 20, 2, arrival=30, way=through, backup=True)
    routes = [
        {**flooded, "departure": 420, "risk": 0.36, "stops": [stop(school, 425, 10, 0), stop(camp, 485, 20, 2)]},
        {**dry, "trip": 2, "departure": 510, "duration": 48, "risk": 0, "survival": 0.64},
        {**flooded, "vehicle": "small", "departure": 540, "duration": 60, "risk": 0.36, "stops": [backup]},
    ]
    routes[0]["vehicle"] = routes[1]["vehicle"] = name or "big"
    routes[1]["stops"] = [stop(clinic, 540, 8, 1, reach=0.64)]
    routes[2]["zones"] = [{"zone": "0", "probability": 0.2, "before_stop": before} for before in (0, 1)]
    hand_over = {"position": at(1, -0.4), "road": name or "Farm Track", "km": 1.6 * NORTH_KM, "risk": 0}
    old = plan["sites"]
    keys = {
        "objective": "cost",
        "routes": routes,
        "sites": [
            site(old[0], 10, 0, 1, contact=name or "+258 1"),
            site(old[1], 20, 2, 0.8, copies=2, status="met", reason=None),
            site(old[2], 8, 1, 0.64, opens=540, closes=720),
            site(old[3], 12, 0, 0, copies=0, hand_over=hand_over),
        ],
        "goods": [{"name": name or "water", "unit": name or "l"}, {"name": "tents", "weight": 10}],
        "load_unit": name or "kg",
        "clock_times": True,
        "expected_delivered": 10 + 2 * 32 + 18 * 0.64,
        "trucks_stopped": 0.72,
        "risk_blind": None,
        "safer": {
            "settings": {"max_risk": 0.25},
            "options": "--max-risk 0.25",
            **{"trucks": 1, "trucks_stopped": 0, "loaded": 28, "expected_delivered": 28, "travel_cost": 16},
            "left_out": ["camp"],
        },
    }
    return PlanRecord.model_validate(plan | keys | changes)


def village_network(west=0.0, name=None):
    """The roads under the plan, with a side road at each of (3.5, 0) and (0.5, 0) that no truck takes."""
    roads = [
        ("Main Road", [(0, 0), (0.5, 0), (1, 0), (2, 0)]),
        ("Ford Lane", [(2, 0), (3.5, 0), (4, 0)]),
        ("Hill Street", [(2, 0), (2, 1)]),
        ("Farm Track", [(1, 0), (1, -2)]),
        ("Beyond", [(3.5, 0), (3.5, -1)]),
        ("Near", [(0.5, 0), (0.5, 1)]),
    ]
    lines = [[at(*point, west) for point in points] for _, points in roads]
    return from_lines(lines, [{"name": name or road, "highway": "primary"} for road, _ in roads])


def village_terrain(west=0.0, name=None, flood=0.2):
    """The roads with the places and the hazards on them."""
    lonlat = np.array([at(*spot, west) for spot in SPOTS.values()])
    ones = np.ones(len(SPOTS))
    ids = tuple(SPOTS)
    places = Places(ids, ids, 1, lonlat, np.array([0.0, 10, 80, 18, 12]), 0 * ones, ones, 0 * ones, np.inf * ones, ids)

    def layer(title, probability, low, high):
        area = geopandas.GeoDataFrame(geometry=[shapely.box(*at(*low, west), *at(*high, west))], crs=4326)
        return LayerSettings(data=area, name=name or title, probability=probability)

    layers = [layer("Flood", flood, (2.4, -0.5), (3.0, 0.5)), layer("Slide", 1, (0.8, -0.9), (1.2, -0.5))]
    return survey(village_network(west, name), places, layers, 500)
