"""The least that a plan must drive, from the round trips that its loads force and a spanning tree."""

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.solve.bounds.bound import round_up
from vrpi_geo.solve.bounds.outlook import Outlook
from vrpi_geo.solve.bounds.round_trips import distances


class Travel:
    """The least cost between places on any truck's roads, without its ``cost_factor``.

    All depots are taken as one, node 0, and the sites follow it.
    """

    def __init__(self, outlook: Outlook) -> None:
        instance, first = outlook.instance, outlook.instance.depots
        trucks = [instance.fleet[kind] for kind in np.flatnonzero(outlook.count)]
        self._first = first
        self._cost = cost = np.full((len(instance.sites) + 1,) * 2, np.inf)
        for profile in {truck.profile for truck in trucks}:
            least = instance.legs.least_cost(profile)
            depots = [truck.depot for truck in trucks if truck.profile == profile]
            cost[1:, 1:] = np.minimum(cost[1:, 1:], least[first:, first:])
            cost[0, 1:] = np.minimum(cost[0, 1:], least[depots, first:].min(axis=0))
            cost[1:, 0] = np.minimum(cost[1:, 0], least[first:, depots].min(axis=1))
        self._out, self._home = distances(cost, 0, 1), distances(cost.T, 0, 1)

    @property
    def round_trips(self) -> Floats:
        """For each node of the instance: the least cost of a trip that stops there."""
        return np.append(np.zeros(self._first), (self._out + self._home)[1:])

    def least(self, truckloads: Floats) -> float:
        """The least travel cost of bringing each node of the instance so many loads of the largest truck.

        A leg's cost is the progress that it makes outwards or homewards, plus a sideways rest. A trip's progress adds
        up to at least the round trip to its farthest stop, and the legs of a plan join every needy site to a depot.
        """
        trips, loads = self.round_trips[truckloads > 0], truckloads[truckloads > 0]
        farthest_first = np.argsort(-trips)
        trucks_beyond = round_up(np.cumsum(loads[farthest_first]))
        radial = float(np.diff(trucks_beyond, prepend=0.0) @ trips[farthest_first])

        usable = np.flatnonzero(np.isfinite(self._out + self._home))
        cost, out, home = self._cost[np.ix_(usable, usable)], self._out[usable], self._home[usable]
        outwards, homewards = out - out[:, None], home[:, None] - home
        sideways = np.maximum(cost - np.maximum(outwards, homewards), 0.0)
        progress = np.abs(outwards - homewards) / 2
        needy = truckloads[self._first - 1 :][usable] > 0
        return max(
            share * radial + _spanning_tree(sideways + (1 - share) * progress, needy) for share in (0.0, 0.7, 1.0)
        )


def _spanning_tree(lengths: Floats, needy: Bools) -> float:
    """The length of the shortest tree that joins the needy nodes to the others, which count as joined already."""
    lengths = np.minimum(lengths, lengths.T)
    joined = np.where(needy, 0.0, np.inf)
    nearest = lengths[joined > 0].min(axis=0) + joined
    total = 0.0
    for _ in range(np.count_nonzero(needy)):
        node = nearest.argmin()
        total += nearest[node]
        joined[node] = np.inf
        nearest = np.minimum(nearest, lengths[node]) + joined
    return float(total)
