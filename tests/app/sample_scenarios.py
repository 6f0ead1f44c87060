"""Scenarios that use many settings at once. Each release saves them with their plans, in a folder each."""

from tests.app.world import write_world

ROADS = [[(0, 0), (4, 0), (10, 0)], [(0, 0), (0, 3), (4, 3), (4, 0)]]
ZONES = [(2, 0, 0.3), (2, 3, 0.1)]


def _write(folder, sites, tables="", **keys):
    scenario = write_world(folder, ROADS, sites, ZONES, **keys)
    scenario.write_text(scenario.read_text(encoding="utf-8") + tables, encoding="utf-8")
    return scenario


def shortage(folder):
    """Two depots with too little stock, two kinds of truck, and a site that is far from every road."""
    sites = {
        "D1": {"at": (0, 0), "supply": 14},
        "D2": {"at": (10, 0), "supply": 6},
        "A": {"at": (4, 0), "demand": 12, "priority": 2, "name": "Café Ñandú"},
        "B": {"at": (8, 0), "demand": 10, "service_time": 12},
        "C": {"at": (0, 2), "demand": 8},
        "Far": {"at": (6, 2), "demand": 5},
    }
    tables = """
[[fleet]]
name = "big"
vehicles = 1
capacity = 15
depot = "D1"
fixed_cost = 10

[[fleet]]
name = "small"
vehicles = 2
capacity = 5
depot = "D2"
max_duration = 60
"""
    keys = {"name": "Shortage", "objective": "fair", "whole_units": True, "min_reliability": 0.5, "truck_weight": 7.5}
    return _write(folder, sites, tables, **keys, service_time=5, compare=True, loss_cost=100)


def day(folder):
    """One truck with several trips, clock times and two goods."""
    sites = {
        "D": {"at": (0, 0)},
        "A": {"at": (4, 0), "water": 12, "tents": 2, "opens": "09:00", "closes": "12:00"},
        "B": {"at": (8, 0), "water": 10, "tents": 1},
    }
    tables = """
[[goods]]
name = "water"
unit = "l"

[[goods]]
name = "tents"
weight = 3
volume = 0.5
whole_units = true
"""
    keys = {"trips": 3, "reload_time": 20, "shift": "08:00-16:00", "volume": 2, "max_risk": 0.25, "language": "fr"}
    return _write(folder, sites, tables, **keys, vehicles=1, capacity=20, cover_losses=False, stop_cost=5, min_load=1)


def backups(folder):
    """A service level that needs a backup load: the two ways to A fail together 3 times in 100."""
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 7}}
    return _write(folder, sites, service_level=0.95, vehicles=3, capacity=10, unit="kits")


SCENARIOS = (shortage, day, backups)
