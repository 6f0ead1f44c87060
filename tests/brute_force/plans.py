"""The program whose solutions are all plans: how many trucks drive each day, and what they carry."""

import math
from collections import defaultdict

import numpy as np

from tests.brute_force.program import Program
from vrpi_geo.model import Trip, Vehicle


class Plans(Program):
    """Trucks that drive the same day share one set of variables, which holds the sum of their loads.

    Such a sum cannot always be shared out under min_load, or where whole units travel with other goods. ``singles``
    says for each day how many of its trucks have variables of their own.
    """

    def __init__(self, instance, must_meet, days, singles):
        super().__init__()
        self._instance, self._days = instance, days
        self._wanted = np.array([good.demand + must_meet * good.safety_stock for good in instance.goods]).T
        self.cost = {self.variable(upper=0): 0.0}
        self.expected = {pair: {} for pair, wanted in np.ndenumerate(self._wanted) if wanted > 0}
        """For each (site, good) that is wanted: the reach of each of its loads."""
        self._convoys, self._shared = [], []
        self._driven, self._visits, self._loaded = defaultdict(dict), defaultdict(dict), defaultdict(dict)
        for number in range(len(days)):
            earlier = None
            for most in [1] * singles[number] + [math.inf]:
                trucks = self._add_convoy(number, most)
                if earlier is not None:
                    self.require({trucks: 1, earlier: -min(most, 1000)}, upper=0)
                earlier = trucks
            self._shared.append(earlier)
        self._limit_fleet_and_stock()
        for pair in self.expected:
            self._limit_site(pair, must_meet)

    def repeated_days(self):
        """The days whose summed loads in the latest solution may be impossible to share out."""
        goods = self._instance.goods
        if not self._instance.min_load and (len(goods) == 1 or not any(good.whole_units for good in goods)):
            return []
        if any(self.values[trucks] > 1 for trucks in self._shared):
            self.break_tie(dict.fromkeys(self._shared, 1))
        return [day for day, trucks, _ in self._convoys if self.values[trucks] > 1]

    def vehicles(self):
        """The latest solution as a plan."""
        self._unload_surplus()
        goods, vehicles = self._instance.goods, []
        for number, trucks, loads in self._convoys:
            day, count = self._days[number], int(self.values[trucks])
            for truck in range(count):
                trips = []
                for (stops, legs), columns in zip(day.trips, loads, strict=True):
                    sums = np.zeros((len(stops), len(goods)))
                    for (site, good), column in columns.items():
                        sums[stops.index(site), good] = self.values[column] * (self.values[column] > 1e-7)
                    # Whole units are dealt out in turn, like cards.
                    dealt = np.diff((np.cumsum(sums, axis=0) + truck) // count, axis=0, prepend=0)
                    shared = np.where([good.whole_units for good in goods], dealt, sums / count)
                    trips.append(Trip(stops, tuple(map(int, legs)), tuple(map(tuple, shared.tolist()))))
                vehicles.append(Vehicle(day.kind, tuple(trips)))
        return tuple(vehicles)

    def _add_convoy(self, number, most):
        day, trucks = self._days[number], self.variable(upper=most, whole=True)
        self.cost[trucks] = day.cost
        truck = self._instance.fleet[day.kind]
        self._driven[("type", day.kind) if truck.pool is None else ("pool", truck.pool), truck.count][trucks] = 1
        self._convoys.append((number, trucks, [self._add_trip(truck, trucks, reaches) for reaches in day.reaches]))
        return trucks

    def _add_trip(self, truck, trucks, reaches):
        instance, goods, loads = self._instance, self._instance.goods, {}
        for site, reach in reaches.items():
            self._visits[site][trucks] = 1
            weights, heaviest = {}, 0.0
            for number, good in enumerate(goods):
                if reach > 0 and (site, number) in self.expected and (truck.goods is None or number in truck.goods):
                    load = loads[site, number] = self.variable(whole=good.whole_units)
                    self.expected[site, number][load] = reach
                    self._loaded[number, truck.depot][load] = 1
                    fits = min(truck.capacity / good.weight, truck.volume / good.volume if good.volume else math.inf)
                    useful = math.ceil(self._wanted[site, number] / (reach if instance.cover_losses else 1))
                    most = min(useful, math.floor(fits + 1e-9) if good.whole_units else fits)
                    self.require({load: 1, trucks: -most}, upper=0)
                    weights[load], heaviest = good.weight, heaviest + most * good.weight
            if instance.min_load and weights:
                drops = self.variable(whole=True)
                whole_demand = sum(good.demand[site] * good.weight for good in goods)
                least = min(instance.min_load, whole_demand or sum(g.safety_stock[site] * g.weight for g in goods))
                self.require({drops: 1, trucks: -1}, upper=0)
                self.require(weights | {drops: -least}, lower=0)
                self.require(weights | {drops: -heaviest}, upper=0)
        for measure, limit in ("weight", truck.capacity), ("volume", truck.volume):
            sizes = {load: getattr(goods[number], measure) for (_, number), load in loads.items()}
            if limit < math.inf and any(sizes.values()):
                if len(goods) == 1 and goods[0].whole_units:
                    limit = max(sizes.values()) * math.floor(limit / max(sizes.values()) + 1e-9)
                self.require(sizes | {trucks: -limit}, upper=0)
        return loads

    def _limit_fleet_and_stock(self):
        instance = self._instance
        for (_, count), terms in self._driven.items():
            self.require(terms, upper=math.inf if count is None else count)
        for terms in () if instance.split else self._visits.values():
            self.require(terms, upper=1)
        for number, good in enumerate(instance.goods):
            at_depots = [self._loaded[number, depot] for depot in range(instance.depots)]
            for supply, terms in zip(good.depot_supply, at_depots, strict=True):
                self.require(terms, upper=supply)
            self.require({load: 1 for terms in at_depots for load in terms}, upper=good.supply)

    def _limit_site(self, pair, must_meet):
        instance, wanted, terms = self._instance, self._wanted[pair], self.expected[pair]
        least, whole = wanted if must_meet else 0, instance.goods[pair[1]].whole_units
        if not instance.cover_losses:
            self.require(dict.fromkeys(terms, 1), least, math.ceil(wanted) if whole else wanted)
            return
        self.require(terms, least, math.inf if whole else wanted)
        if whole and instance.min_load:
            # One unit may go beyond the demand, if the site would be short without it.
            last = {load: self.variable(upper=1, whole=True) for load in terms}
            for load, is_last in last.items():
                self.require({is_last: 1, load: -1}, upper=0)
            self.require(dict.fromkeys(last.values(), 1), upper=1)
            self.require(terms | {last[load]: 1e-4 - reach for load, reach in terms.items()}, upper=wanted)

    def _unload_surplus(self):
        """Without min_load the program allows needless whole units, because that is quicker and changes no value."""
        for pair, terms in self.expected.items() if self._instance.cover_losses else ():
            while self._instance.goods[pair[1]].whole_units and (used := [at for at in terms if self.values[at]]):
                safest = max(used, key=terms.get)
                if sum(self.values[load] * terms[load] for load in used) - terms[safest] < self._wanted[pair]:
                    break
                self.values[safest] -= 1
