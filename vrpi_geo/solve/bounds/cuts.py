"""Capacity cuts: a set of sites must be entered by as many trucks as its loads fill, rounded up."""

import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.bounds.bound import ratio, round_up
from vrpi_geo.solve.bounds.flow import Flow

_SEEDS = 128
_LEAST_BREACH = 0.02
_LEAST_LOAD = 0.01
_LARGEST_SET = 250
"""Larger sets give dense rows, which slow the linear program more than they raise the bound."""
_MOST_WEIGHED = 12
"""Where sites may go short, sets have at most this many."""


class Cuts:
    """Writes and finds the cuts of a flow model. A cut is two rows of flags, each with one flag for every place.

    The first row is its set. Where sites may go short, a set needs one truck less for each shortfall the size of its
    last truck's load. An empty truck is then nearly free, so trucks from the places in the second row are weighed:
    their cargo counts in their stead, as one truck for each such last load.
    """

    def __init__(self, flow: Flow) -> None:
        network = flow.network
        outlook = network.outlook
        self._flow = flow
        self._must = flow.must_meet
        self.tail, self.head = network.place[network.arcs.tail], network.place[network.arcs.head]
        arriving, kind = network.arriving, network.vehicle_type[network.arcs.head]
        self.carrying = arriving > 0
        largest = outlook.capacity[outlook.count > 0].max()
        self._of_each_good = outlook.least_loads * outlook.measure.size / largest
        self._truckloads = self._of_each_good.sum(axis=1)
        self._weight = ratio(
            arriving * outlook.capacity[kind] / largest, outlook.credit(outlook.reach)[kind, self.head]
        )
        self._weight = np.maximum(self._weight, _LEAST_LOAD) * self.carrying
        """For each arc, the most that a full truck on it brings, in those truckloads."""

    def single_sites(self) -> Bools:
        sets = np.eye(len(self._truckloads), dtype=bool)[self._truckloads > 0]
        return np.stack([sets, np.zeros_like(sets)], axis=1)

    def entering(self, sets: Bools, arcs: Ints) -> Bools:
        """Sets by arcs: whether the arc can bring cargo into the set."""
        return sets[:, self.head[arcs]] & ~sets[:, self.tail[arcs]] & self.carrying[arcs]

    def entries(self, cuts: Bools, arcs: Ints, full: Bools) -> sparse.csr_array:
        """Cuts by columns, each of which is the ``full`` or else the empty trucks on one of the ``arcs``."""
        row, column = np.nonzero(self.entering(cuts[:, 0], arcs))
        last = _trucks(cuts[:, 0] @ self._truckloads)[1]
        weight = (self._weight[arcs] * full)[column] / last[row]
        values = np.where(cuts[row, 1, self.tail[arcs][column]], weight, 1.0)
        kept = values > 0
        return sparse.csr_array((values[kept], (row[kept], column[kept])), shape=(len(cuts), len(arcs)))

    def other_entries(self, cuts: Bools) -> tuple[sparse.csr_array, Floats]:
        """Cuts by the model's other columns, and each row's lower limit."""
        trucks, last = _trucks(cuts[:, 0] @ self._truckloads)
        entries = np.zeros((len(cuts), len(self._flow.other_cost)))
        if self._must:
            entries[:, -1] = -trucks
            return sparse.csr_array(entries), np.zeros(len(cuts))
        entries[:, self._flow.shares] = cuts[:, 0, :, None] * -self._of_each_good / last[:, None, None]
        return sparse.csr_array(entries), (trucks - 1) * (1 - 1 / last)

    def prices(self, cuts: Bools, duals: Floats) -> tuple[Floats, Floats]:
        """What a truck on each arc earns from these cuts, and what its cargo earns."""
        (inside, weighed), duals = cuts[duals != 0].swapaxes(0, 1), duals[duals != 0]

        def earned(origins: Bools, rates: Floats) -> Floats:
            return ((origins & ~inside).T @ (inside * rates[:, None]))[self.tail, self.head]

        counted = earned(~weighed, duals) * self.carrying
        if not weighed.any():
            return counted, np.zeros(len(counted))
        return counted, earned(weighed, duals / _trucks(inside @ self._truckloads)[1]) * self._weight

    def find(self, trucks: Floats, cargo: Floats, others: Floats, rng: np.random.Generator) -> Bools:
        """Cuts that these values of the columns break."""
        counts, weights = self._between_places(trucks * self.carrying), self._between_places(cargo * self._weight)
        served = (self._of_each_good * others[self._flow.shares]).sum(axis=1)
        order, entered = self._grow(counts if self._must else np.minimum(counts, 3 * weights), served, rng)
        needed, last = _trucks(np.cumsum(self._truckloads[order], axis=1))
        if self._must:
            breach = needed * others[-1] - entered
        else:
            by_count, by_weight = (np.cumsum(flows.T[order], axis=1) for flows in (counts, weights))
            by_weight = np.where((needed > 1)[..., None], by_weight / last[..., None], np.inf)
            outside = np.cumsum(order[..., None] == np.arange(len(served)), axis=1) == 0
            # A place that sends nothing is weighed too, or the next solution would send an empty truck from it.
            weighed = outside & (by_weight < by_count + 1e-9)
            weighed[..., : self._flow.network.outlook.instance.depots] = False
            entered = (np.where(weighed, by_weight, by_count) * outside).sum(axis=2)
            breach = (needed - 1) * (1 - 1 / last) + np.cumsum(served[order], axis=1) / last - entered

        # Small sets give sparse rows, so each seed offers its worst set and its worst for the size.
        seed, step, found = np.arange(len(order)), np.arange(order.shape[1]), []
        for score in breach, breach / (step + 1):
            ends = np.where(breach > _LEAST_BREACH, score, 0.0).argmax(axis=1)
            cuts = np.zeros((len(seed), 2, len(served)), dtype=bool)
            cuts[seed[:, None], 0, order] = step <= ends[:, None]
            if not self._must:
                cuts[:, 1] = weighed[seed, ends]
            found.append(cuts[breach[seed, ends] > _LEAST_BREACH])
        distinct = {cut.tobytes(): cut for cut in np.concatenate(found)}
        return np.array(list(distinct.values()), dtype=bool).reshape(-1, 2, len(served))

    def _between_places(self, amounts: Floats) -> Floats:
        size, used = len(self._truckloads), np.flatnonzero(amounts > 0)
        sums = np.bincount(self.tail[used] * size + self.head[used], amounts[used], size * size)
        return sums.reshape(size, size).astype(float)

    def _grow(self, flows: Floats, served: Floats, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """Sets grown greedily from seeds, side by side: the site added at each step, and what then enters the set."""
        instance, needy = self._flow.network.outlook.instance, np.flatnonzero(self._truckloads)
        added = np.resize(rng.permutation(needy), min(_SEEDS, 6 * len(needy)))
        seed, joining = np.arange(len(added)), flows + flows.T
        # Seeds differ in how much they favour large loads, and in a little noise that breaks ties.
        liking = rng.random((len(seed), 1)) * served + 0.05 * rng.random((len(seed), len(served)))
        liking[:, : instance.depots] = -np.inf
        growth = np.tile(flows.sum(axis=0), (len(seed), 1))
        steps = min(len(instance.sites), _LARGEST_SET if self._must else _MOST_WEIGHED)
        order, grown = np.zeros((len(seed), steps), dtype=int), np.zeros((len(seed), steps))
        for step in range(steps):
            order[:, step], grown[:, step] = added, growth[seed, added]
            growth -= joining[added]
            growth[seed, added] = np.inf
            added = (liking - growth).argmax(axis=1)
        return order, np.cumsum(grown, axis=1)


def is_single(cuts: Bools) -> Bools:
    """Which of the cuts just count the trucks into one site."""
    return np.count_nonzero(cuts, axis=(1, 2)) == 1


def _trucks(truckloads: Floats) -> tuple[Floats, Floats]:
    """The trucks needed, and the last one's load. Overstating a tiny one keeps a cut true and well scaled."""
    trucks = round_up(truckloads)
    return trucks, np.where(trucks > 1, np.clip(truckloads - trucks + 1, _LEAST_LOAD, 1.0), truckloads)
