"""Capacity cuts: a set of sites must be entered by as many trucks as its loads fill, rounded up."""

import numpy as np
from scipy import sparse

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.solve.bounds.flow import Flow
from vrpi_geo.solve.bounds.outlook import round_up

_SEEDS = 128


class Cuts:
    """Writes and finds the cuts of a flow model. A set is a row of flags, one for each place.

    Where sites may go short, a set needs one truck less for each shortfall the size of its last truck's load.
    """

    def __init__(self, flow: Flow) -> None:
        network = flow.network
        outlook = network.outlook
        self._flow = flow
        self._must = outlook.objective == "cost"
        self.tail, self.head = network.place[network.arcs.tail], network.place[network.arcs.head]
        self.carrying = network.arriving() > 0
        loads = outlook.least_loads(self._must and outlook.instance.whole_units)
        part = np.divide(flow.attainable, outlook.wanted, out=np.zeros(len(loads)), where=loads > 0)
        self._truckloads = loads * part / outlook.capacity[outlook.count > 0].max()

    def single_sites(self) -> Bools:
        return np.eye(len(self._truckloads), dtype=bool)[self._truckloads > 0]

    def entries(self, sets: Bools, arcs: Ints) -> sparse.csr_array:
        """Sets by arcs: 1 where the arc can bring cargo into the set."""
        entering = sets[:, self.head[arcs]] & ~sets[:, self.tail[arcs]] & self.carrying[arcs]
        return sparse.csr_array(entering).astype(float)

    def other_entries(self, sets: Bools) -> tuple[sparse.csr_array, Floats]:
        """Sets by the model's other columns, and each row's lower limit."""
        trucks, last = _trucks(sets @ self._truckloads)
        entries = np.zeros((len(sets), len(self._flow.other_cost)))
        if self._must:
            entries[:, -1] = -trucks
            return sparse.csr_array(entries), np.zeros(len(sets))
        entries[:, self._flow.shares] = sets * -self._truckloads / last[:, None]
        return sparse.csr_array(entries), (trucks - 1) * (1 - 1 / last)

    def prices(self, sets: Bools, duals: Floats) -> Floats:
        """What each arc earns from these cuts."""
        inside, duals = sets[duals != 0].astype(float), duals[duals != 0]
        return ((1 - inside).T @ (inside * duals[:, None]))[self.tail, self.head] * self.carrying

    def find(self, trucks: Floats, others: Floats, rng: np.random.Generator) -> Bools:
        """Sets whose cut these values of the columns break, grown greedily from seeds, all side by side."""
        needy = np.flatnonzero(self._truckloads)
        size = len(self._truckloads)
        used = np.flatnonzero((trucks > 0) & self.carrying)
        flows = np.bincount(self.tail[used] * size + self.head[used], trucks[used], size * size).reshape(size, size)
        joining = flows + flows.T
        served = self._truckloads * others[self._flow.shares]

        added = np.resize(rng.permutation(needy), min(_SEEDS, 6 * len(needy)))
        seed = np.arange(len(added))
        # Seeds differ in how much they favour large loads, and in a little noise that breaks ties.
        liking = rng.random((len(seed), 1)) * served + 0.05 * rng.random((len(seed), size))
        liking[:, : self._flow.network.outlook.instance.depots] = -np.inf
        growth = np.tile(flows.sum(axis=0), (len(seed), 1))
        steps = len(self._flow.network.outlook.instance.sites)
        order, broken = np.zeros((len(seed), steps), dtype=int), np.zeros((len(seed), steps))
        for step in range(steps):
            order[:, step], broken[:, step] = added, growth[seed, added]
            growth -= joining[added]
            growth[seed, added] = np.inf
            added = (liking - growth).argmax(axis=1)
        needed, last = _trucks(np.cumsum(self._truckloads[order], axis=1))
        if self._must:
            needed *= others[-1]
        else:
            needed = (needed - 1) * (1 - 1 / last) + np.cumsum(served[order], axis=1) / last
        broken = needed - np.cumsum(broken, axis=1)

        # Small sets give sparse rows, so each seed offers its worst set and its worst for the size.
        found = []
        for score in broken, broken / np.arange(1, steps + 1):
            ends = np.where(broken > 0.02, score, 0.0).argmax(axis=1)
            sets = np.zeros((len(seed), size), dtype=bool)
            sets[seed[:, None], order] = np.arange(steps) <= ends[:, None]
            found.append(sets[broken[seed, ends] > 0.02])
        distinct = {row.tobytes(): row for row in np.concatenate(found)}
        return np.array(list(distinct.values()), dtype=bool).reshape(-1, size)


def _trucks(truckloads: Floats) -> tuple[Floats, Floats]:
    """The trucks needed, and the last one's load. Overstating a tiny one keeps a cut true and well scaled."""
    trucks = round_up(truckloads)
    return trucks, np.where(trucks > 1, np.clip(truckloads - trucks + 1, 0.01, 1.0), truckloads)
