"""Trips on tiny road worlds, with their directions."""

from itertools import pairwise

from tests.reduction.worlds import places
from vrpi_geo.directions.trips import with_directions
from vrpi_geo.record.plan import Stop, Trip
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.reduction.tracing import trace


def directions(network, *points, layers=(), max_risk=0.8):
    """The legs of the quickest trip from the first point round the others. It pays no heed to risk."""
    reduction = reduce(survey(network, places(*points), layers, 500), loss_cost=0, workers=1)
    pairs = list(pairwise([*range(len(points)), 0]))
    tags = [int(reduction.legs.tag[reduction.legs.between(*pair)[0]]) for pair in pairs]
    paths = trace(reduction, [(*pair, tag) for pair, tag in zip(pairs, tags, strict=True)])
    stops = [Stop(site=f"P{number}", load=1, reach=1) for number in range(1, len(points))]
    trip = Trip(vehicle="1", depot="P0", travel_cost=0, stops=stops)
    return with_directions([trip], [paths], reduction, max_risk)[0].directions
