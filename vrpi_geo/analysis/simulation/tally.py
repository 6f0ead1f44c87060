"""Playing many periods in batches, and counting what each site and the fleet live through."""

import math

import numpy as np
from pydantic import Field
from scipy.sparse import csr_array

from vrpi_geo.analysis.simulation.draws import Draw
from vrpi_geo.analysis.simulation.intervals import chance_of, mean_of, quantile_of
from vrpi_geo.analysis.simulation.needs import ENOUGH, Need
from vrpi_geo.analysis.simulation.record import Figures, Stopped
from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.settings.base import Group
from vrpi_geo.settings.risk import Probability

BATCH = 500_000
"""About how many numbers an array of one batch holds."""
KEPT = 5_000_000
"""The most spells, times sites, that are kept for finding the opening stock."""


class Play(Group):
    periods: int = Field(ge=1, le=10**10)
    horizon: int = Field(ge=1, le=1000)
    level: Probability = Field(gt=0, lt=1)
    stock: float = Field(ge=0)
    seed: int = Field(ge=0)

    @property
    def spells(self) -> int:
        """The periods are cut into spells of ``horizon``, and the last spell is filled up."""
        return math.ceil(self.periods / self.horizon)


def play(needs: list[Need], draw: Draw, asked: Play, random: np.random.Generator) -> tuple[list[Figures], Stopped]:
    """The figures of each site and of the fleet."""
    horizon, ends = asked.horizon, np.flatnonzero(draw.is_end)
    sites, stopped = _Sites(needs, len(draw.is_end), asked), np.zeros(len(ends) + 1)
    at_once = max(1, BATCH // (horizon * max(sites.demand.size, len(draw.lasting), len(draw.is_end), 1)))
    for done in range(0, asked.spells, at_once):
        batch = min(at_once, asked.spells - done)
        reached = draw.reached(random, batch, horizon)
        counted = np.arange(horizon)[:, None] + horizon * np.arange(done, done + batch) < asked.periods
        sites.add(reached, counted, done)
        stopped += np.bincount((~reached[ends]).sum(axis=0)[counted], minlength=len(stopped))
    # Where a zone lasts, the periods of a spell are alike, and are only worth one trial together.
    trials = asked.spells if draw.lasting.any() else asked.periods
    return sites.figures(trials), fleet_figures(stopped, trials)


def fleet_figures(periods_with: Floats, trials: int) -> Stopped:
    """``periods_with`` counts the periods with no truck stopped, with one, and so on."""
    trucks, shares = np.arange(len(periods_with)), periods_with / periods_with.sum()
    total, squares = trials * float(shares @ trucks), trials * float(shares @ trucks**2)
    mean, mean_interval = mean_of(total, squares, trials, len(trucks) - 1)
    chance, chance_interval = chance_of(trials * (1 - shares[0]), trials)
    return Stopped(
        mean=mean,
        mean_interval=mean_interval,
        chance_of_any=chance,
        chance_of_any_interval=chance_interval,
        distribution=shares.tolist(),
    )


class _Sites:
    """The running counts of all sites. Tables are ``(goods, sites, ...)``, and all amounts in them are weights."""

    def __init__(self, needs: list[Need], points: int, asked: Play) -> None:
        self.asked, sites = asked, len(needs)
        goods = max((len(need.demand) for need in needs), default=1)
        self.demand, self.ration = np.zeros((2, goods, sites, 1))
        cells = []
        for site, need in enumerate(needs):
            self.demand[: len(need.demand), site, 0] = need.demand * need.weights
            self.ration[: len(need.demand), site, 0] = (need.demand - need.planned_shortage) * need.weights
            weights = np.ndenumerate(need.loads * need.weights)
            cells += [(good * sites + site, need.points[drop], load) for (drop, good), load in weights]
        row, point, load = np.array(cells).reshape(-1, 3).T
        self.loads = csr_array((load, (row.astype(int), point.astype(int))), shape=(goods * sites, points))
        # Deliveries are summed as differences from the full loads, which keeps a certain one exact.
        self.full = (self.loads @ np.ones(points)).reshape(goods, sites).sum(axis=0)
        self.missed, self.squares, self.nothing, self.whole = np.zeros((4, sites))
        self.visited, self.ran_out, self.unlucky = np.zeros((3, sites))
        self.stocks = np.empty((sites, min(asked.spells, max(1000, KEPT // max(sites, 1)))))

    def add(self, reached: Bools, counted: Bools, done: int) -> None:
        """Count a batch of spells, after ``done`` earlier ones. ``counted`` leaves out the periods that fill up."""
        flat = reached.reshape(len(reached), counted.size)
        delivered = (self.loads @ flat).reshape(*self.demand.shape[:2], *counted.shape)
        weight = delivered.sum(axis=0)
        lost, nothing = (self.full[:, None, None] - weight) * counted, weight == 0
        self.missed += lost.sum(axis=(1, 2))
        self.squares += np.einsum("ijk,ijk->i", lost, lost)
        self.nothing += (nothing & counted).sum(axis=(1, 2))
        self.whole += ((delivered >= ENOUGH * self.demand[..., None]).all(axis=0) & counted).sum(axis=(1, 2))
        self.visited += (~nothing.all(axis=1)).sum(axis=1)
        deficit = _worst_deficit(delivered, self.demand)
        self.ran_out += self._run_out(deficit)
        rationed = (self.ration < self.demand).any()
        self.unlucky += self._run_out(_worst_deficit(delivered, self.ration) if rationed else deficit)
        # A stock holds the goods in the proportions of the demand, so the good that falls furthest behind decides it.
        per_unit = np.divide(
            self.demand.sum(axis=0), self.demand, out=np.zeros_like(self.demand), where=self.demand > 0
        )
        room = self.stocks[:, done : done + counted.shape[1]]
        room[:] = np.where(deficit > self._rounding, deficit * per_unit, 0.0).max(axis=0)[:, : room.shape[1]]

    def figures(self, trials: int) -> list[Figures]:
        """``trials`` is the number of independent trials that the periods are worth."""
        asked, found = self.asked, []
        worth = trials / asked.periods
        self.stocks.sort(axis=1)
        for site, most in enumerate(self.full.tolist()):
            mean_lost, (low, high) = mean_of(worth * self.missed[site], worth * self.squares[site], trials, most)
            most_stock = asked.horizon * float(self.demand[:, site].sum())
            estimates = {
                "mean": (most - mean_lost, (most - high, most - low)),
                "chance_of_nothing": chance_of(worth * self.nothing[site], trials),
                "chance_of_running_out": chance_of(self.ran_out[site], asked.spells),
                "opening_stock": quantile_of(self.stocks[site], 1 - asked.level, most_stock),
                "chance": chance_of(worth * self.whole[site], trials),
                "chance_of_a_delivery": chance_of(self.visited[site], asked.spells),
                "chance_of_running_out_by_bad_luck": chance_of(self.unlucky[site], asked.spells),
            }
            values = {key: value for key, (value, _) in estimates.items()}
            intervals = {f"{key}_interval": interval for key, (_, interval) in estimates.items()}
            found.append(Figures.model_validate({**values, **intervals}))
        return found

    @property
    def _rounding(self) -> Floats:
        return (1 - ENOUGH) * self.asked.horizon * self.demand

    def _run_out(self, deficit: Floats) -> Floats:
        """For each site: the spells in which its stock of some good does not cover the deficit."""
        return np.asarray((deficit > self.asked.stock * self.demand + self._rounding).any(axis=0).sum(axis=1))


def _worst_deficit(delivered: Floats, used: Floats) -> Floats:
    """For each good, site and spell: the most by which deliveries have fallen behind what is used in each period."""
    behind = used - delivered[:, :, 0]
    worst = behind.copy()
    for period in range(1, delivered.shape[2]):
        behind += used - delivered[:, :, period]
        np.maximum(worst, behind, out=worst)
    return worst
