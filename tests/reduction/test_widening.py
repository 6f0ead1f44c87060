"""A cropped network is given up whenever the roads outside could help."""

from dataclasses import replace

import numpy as np
import pytest

from tests.reduction.worlds import layer, legs_between, places, roads
from vrpi_geo.reduction import widening
from vrpi_geo.roads.edges import select
from vrpi_geo.settings.risk import RiskSettings
from vrpi_geo.settings.roads import RoadSettings


@pytest.mark.parametrize(
    ("hazard", "widened", "safest"),
    [
        (None, False, (4, 1)),
        ((1, -1, 2, 1, 1), True, (44, 1)),
        ((1, -1, 2, 1, 0.1), True, (44, 1)),
        ((3, -1, 5, 1, 0.1), False, (4, 0.9)),
    ],
    ids=["no risk", "a closure", "a zone with a way round", "a zone round the site"],
)
def test_the_long_way_round_is_never_lost(hazard, widened, safest, tmp_path, monkeypatch):
    network = roads([(0, 0), (4, 0)], [(0, 0), (0, 10)], [(4, 0), (4, 10)], [(0, 10), (0, 20), (4, 20), (4, 10)])
    near = select(replace(network, boundary=np.array([network.tail[3], network.head[3]])), np.arange(3))
    asked = []

    def widening_roads(*_):
        for part in (near, network):
            asked.append(part is network)
            yield part

    monkeypatch.setattr(widening, "widening_roads", widening_roads)
    risk = RiskSettings(risk=[layer(tmp_path, "Flood", hazard)] if hazard else [], loss_cost=0)
    reduction = widening.load_and_reduce(RoadSettings(cost="distance"), places((0, 0), (4, 0)), risk, 1000)
    assert asked[-1] == widened
    assert legs_between(reduction, 0, 1)[-1] == pytest.approx(safest, rel=1e-3)
