"""Little worlds whose frontiers and rankings follow from arithmetic. A truck drives 1 km in a minute."""

from tests.app.world import write_world

RING = [[(0, 0), (4, 0)], [(0, 0), (0, 3), (4, 3), (4, 0)], [(4, 0), (6, 0)]]


def three_ways(folder, **keys):
    """A wants 7. The ways are 4 km through a zone of 0.5, 6 km through one of 0.1, and 14 km with no risk."""
    roads = [[(0, 0), (4, 0)], [(0, 0), (0, 1), (4, 1), (4, 0)], [(0, 0), (0, -5), (4, -5), (4, 0)]]
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 7}}
    return write_world(folder, roads, sites, [(2, 0, 0.5), (2, 1, 0.1)], **{"capacity": 20, "vehicles": 1, **keys})


def ring_with_a_spur(folder, zones=(), **keys):
    """A, who wants 10, is 4 km off by Road 1 or 10 km by Road 2. B, who wants 5, is 2 km beyond on Road 3."""
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 10}, "B": {"at": (6, 0), "demand": 5}}
    return write_world(folder, RING, sites, zones, **{"capacity": 40, "vehicles": 1, **keys})


def two_trips(folder, zones=()):
    """The same roads. One truck of 10 kg needs a trip for A's 10 kg of rice, and another for B's two tents."""
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "rice": 10, "tents": 0}}
    sites["B"] = {"at": (6, 0), "rice": 0, "tents": 2}
    scenario = write_world(folder, RING, sites, zones, capacity=10, vehicles=1, trips=2, cover_losses=False)
    goods = '\n[[goods]]\nname = "rice"\n\n[[goods]]\nname = "tents"\nweight = 5\nwhole_units = true\n'
    scenario.write_text(scenario.read_text(encoding="utf-8") + goods, encoding="utf-8")
    return scenario
