"""What a loaded relief truck can use, and how fast. These are planning assumptions, not measurements."""

CLASS_SPEEDS = {
    "motorway": 80.0,
    "motorway_link": 45.0,
    "trunk": 65.0,
    "trunk_link": 40.0,
    "primary": 50.0,
    "primary_link": 35.0,
    "secondary": 40.0,
    "secondary_link": 30.0,
    "tertiary": 35.0,
    "tertiary_link": 25.0,
    "unclassified": 30.0,
    "road": 30.0,
    "busway": 30.0,
    "residential": 25.0,
    "service": 15.0,
    "track": 15.0,
    "living_street": 10.0,
    "ferry": 10.0,
}
FORD_SPEED = 5.0
EMERGENCY_PATH_SPEED = 10.0

SURFACE_SPEEDS = {
    **dict.fromkeys(["compacted", "fine_gravel"], 40.0),
    **dict.fromkeys(["unpaved", "gravel", "laterite", "sett", "cobblestone", "pebblestone", "bad"], 30.0),
    **dict.fromkeys(["ground", "dirt", "earth", "clay", "unhewn_cobblestone", "grade2", "very_bad"], 20.0),
    **dict.fromkeys(["grass", "sand", "rock", "grade3"], 15.0),
    **dict.fromkeys(["mud", "grade4", "grade5", "horrible"], 10.0),
    "very_horrible": 5.0,
    "impassable": 0.0,
}
"""Keyed by the values of ``surface``, ``tracktype`` and ``smoothness``."""

PATHS = frozenset({"footway", "path", "pedestrian", "cycleway", "bridleway"})
"""Classes that a truck uses only where a tag lets it."""

NO_ROADS = PATHS | frozenset(
    {"steps", "corridor", "elevator", "platform", "bus_stop", "bus_guideway", "raceway", "escape", "via_ferrata"}
    | {"construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "services", "rest_area"}
    | {
        "rail",
        "railway",
        "tram",
        "subway",
        "river",
        "stream",
        "canal",
        "centroid_connector",
        "escalator",
        "other_feature",
    }
)

CLASS_SPELLINGS = {
    **dict.fromkeys(["footpath", "foot_path", "sidewalk", "walkway", "foot", "crossing"], "footway"),
    **dict.fromkeys(["trail", "pathway"], "path"),
    **dict.fromkeys(["stairs", "stairway"], "steps"),
    **dict.fromkeys(["cycle_path", "cyclepath", "bike_path", "bikeway"], "cycleway"),
    **dict.fromkeys(["freeway", "expressway", "interstate"], "motorway"),
    **dict.fromkeys(["local", "street"], "residential"),
    **dict.fromkeys([f"track_grade{grade}" for grade in range(1, 6)], "track"),
    **dict.fromkeys(["", "unknown", "yes", "ford", "bridge", "tunnel"], "road"),
    "highway": "trunk",
    "arterial": "primary",
    "collector": "tertiary",
    "alley": "service",
}

LOW_BRIDGES = frozenset({"low_water_crossing", "low water crossing", "low_water_bridge", "submersible"})

OPEN_BARRIERS = frozenset(
    {"gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate", "sally_port"}
    | {"cattle_grid", "toll_booth", "border_control", "checkpoint", "entrance", "arch", "height_restrictor"}
)
"""Barriers that stop a truck only where a tag says so. All others stop it unless a tag lets it pass."""

BLOCKING_BARRIERS = frozenset(
    {"bollard", "block", "jersey_barrier", "log", "wall", "fence", "ditch", "planter", "chain", "rope"}
    | {"stile", "turnstile", "full-height_turnstile", "kissing_gate", "cycle_barrier", "motorcycle_barrier"}
    | {"guard_rail", "cable_barrier", "retaining_wall", "city_wall", "hedge", "tank_trap", "wicket_gate", "kerb"}
    | {"bus_trap", "sump_buster", "horse_stile", "handrail", "barrier_board", "spikes"}
)
"""The known barriers that stop a truck. One that is not known stops it too, and is reported."""

ROAD_BLOCKS = frozenset({"block", "log", "jersey_barrier", "tank_trap"})
"""Barriers that cannot be opened. They close a road when its way has the tag, unlike a fence along its side."""
