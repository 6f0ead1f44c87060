"""Segments and limits, beside the checker and the timetable, which share no code with them."""

import numpy as np
import pytest

from tests.search.instances import busy_day
from vrpi_geo.model import Trip, Vehicle
from vrpi_geo.model.timetable import timetable
from vrpi_geo.solve.evaluate import Evaluator, merge


def flat(segment):
    return [segment.cost, *segment.loading, *segment.timing]


def random_trip(instance, vehicle_type, random):
    kind = instance.fleet[vehicle_type]
    while True:
        stops = random.choice(instance.sites, random.integers(1, 4), replace=False).tolist()
        pairs = zip([kind.depot, *stops], [*stops, kind.depot], strict=True)
        ways = [instance.legs.between(*pair, kind.profile) for pair in pairs]
        if all(ways):
            return Trip(tuple(stops), tuple(int(random.choice(way)) for way in ways))


@pytest.mark.parametrize("seed", range(5))
def test_merge_is_associative(seed):
    instance, random = busy_day(seed, windows=True), np.random.default_rng(seed)
    evaluator = Evaluator(instance)

    def joined(pieces, legs):
        """The pieces merged with brackets in random places."""
        if not legs:
            return pieces[0]
        cut = random.integers(len(legs))
        return merge(joined(pieces[: cut + 1], legs[:cut]), legs[cut], joined(pieces[cut + 1 :], legs[cut + 1 :]))

    for _ in range(40):
        pieces = [evaluator.stop(site, random.uniform(1, 9)) for site in random.choice(instance.sites, 5)]
        legs = [evaluator.leg(2, leg) for leg in random.integers(len(instance.legs.cost), size=4)]
        assert flat(joined(pieces, legs)) == pytest.approx(flat(joined(pieces, legs)), abs=1e-9)


def test_a_day_is_drivable_exactly_where_its_timetable_and_its_risks_keep_the_limits():
    verdicts = []
    for seed in range(12):
        instance, random = busy_day(seed), np.random.default_rng(seed)
        kind = instance.fleet[0]
        for _ in range(40):
            trips = tuple(random_trip(instance, 0, random) for _ in range(random.integers(1, kind.trips + 1)))
            holds = True
            for trip, times in zip(trips, timetable(instance, Vehicle(0, trips)), strict=True):
                reach = np.cumprod(instance.legs.survival[list(trip.legs)])
                holds &= reach[-2] >= instance.min_reliability and 1 - reach[-1] <= instance.max_risk
                holds &= (times.starts <= instance.closes[list(trip.stops)] + 1e-9).all()
                holds &= times.duration <= kind.max_duration and times.home <= kind.shift_end
            assert Evaluator(instance).is_drivable(Vehicle(0, trips)) == holds
            verdicts.append(holds)
    assert 0.2 < np.mean(verdicts) < 0.8
