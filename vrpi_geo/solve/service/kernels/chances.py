"""A site's chance under the present plan. It is the rule of ``model.chances``, in a form that allocates nothing."""

import math

from vrpi_geo.jit import inner
from vrpi_geo.solve.service.kernels.data import ROUNDING, ServiceData
from vrpi_geo.solve.service.kernels.state import NONE, State
from vrpi_geo.solve.service.parameters import LEAST_GAIN, MOST_GROUPS


@inner
def chance_of(data: ServiceData, state: State, site: int, absent: int) -> float:
    """The chance that a site gets its whole demand without the stop ``absent``, which may be ``NONE``.

    Without backups all stops must arrive, so they form one group. With backups each stop is a group. Those beyond
    ``MOST_GROUPS`` join the last group, which can only make the chance seem lower than it is.
    """
    most = MOST_GROUPS if state.served[site].backups else 1
    groups = sources = 0
    visit = state.served[site].first
    while visit != NONE:
        if visit != absent:
            if groups < most:
                for good in range(len(data.goods)):
                    state.group_loads[groups, good] = 0.0
                groups += 1
            for good in range(len(data.goods)):
                state.group_loads[groups - 1, good] += state.loads[visit, good]
            sources = _add_gates(data, state, visit, groups - 1, sources)
        visit = state.visits[visit].sibling
    alone = 1.0
    for source in range(sources):
        state.source_of[state.sources[source].key] = 0
        alone *= state.passing[source, 0]
    if groups > 1:
        return _by_inclusion_and_exclusion(data, state, site, groups, sources)
    return alone if groups and _suffices(data, state, site, 1) else 0.0


@inner
def deficit_at(data: ServiceData, site: int, chance: float) -> float:
    """The site's deficit at this chance."""
    lacking = 1 - chance / data.sites[site].level
    return data.sites[site].worth * lacking if lacking > ROUNDING else 0.0


@inner
def chance_to_justify_a_backup(data: ServiceData, site: int, without: float) -> float:
    """The least chance with a backup that makes it worth sending. Small gains count if they can add up to the level."""
    lacking = data.sites[site].level * (1 - ROUNDING) - without
    return without + min(LEAST_GAIN, lacking / data.backups) if lacking > 0 else math.inf


@inner
def can_gain(data: ServiceData, state: State, site: int) -> bool:
    """Whether it is worth trying to raise a site's chance."""
    best = data.sites[site].best_together if data.backups else data.sites[site].best_alone
    least = 0.0 if state.choices[0].thorough else deficit_at(data, site, best)
    return state.served[site].deficit > least * (1 + 1e-6)


@inner
def rise_in_deficits(data: ServiceData, state: State, visit: int, skipped: int, store: bool) -> float:
    """What the sites from this visit to the end of the day have lost since their deficits were last stored."""
    rise = 0.0
    while visit != NONE:
        site = state.visits[visit].node
        if site >= data.depots and site != skipped:
            deficit = deficit_at(data, site, chance_of(data, state, site, NONE))
            rise += deficit - state.served[site].deficit
            if store:
                state.served[site].deficit = deficit
        visit = state.visits[visit].after
    return rise if abs(rise) > 1e-13 else 0.0


@inner
def _add_gates(data: ServiceData, state: State, visit: int, group: int, sources: int) -> int:
    """Enter all that the truck passes before a stop into the table ``passing``. Returns the number of sources."""
    own, truck = 1.0, state.visits[visit].truck
    while state.visits[visit].before != NONE:
        leg = data.legs[state.visits[visit].leg]
        own *= leg.own
        for index in range(leg.first, leg.past):
            passage = data.passages[index]
            sources = _pass(state, passage.zone, passage.survival, passage.floor, sources)
        visit = state.visits[visit].before
    if own < 1:
        sources = _pass(state, data.zones + truck, own, 0.0, sources)
    for row in range(sources):
        source = state.sources[row]
        state.passing[row, group] = min(state.passing[row, group], max(source.survival, source.floor))
        source.survival = source.floor = 1.0
    return sources


@inner
def _pass(state: State, key: int, survival: float, floor: float, sources: int) -> int:
    if not state.source_of[key]:
        new = state.sources[sources]
        new.key, new.survival, new.floor = key, 1.0, 1.0
        for group in range(MOST_GROUPS):
            state.passing[sources, group] = 1.0
        sources += 1
        state.source_of[key] = sources
    source = state.sources[state.source_of[key] - 1]
    source.survival *= survival
    source.floor = min(source.floor, floor)
    return sources


@inner
def _by_inclusion_and_exclusion(data: ServiceData, state: State, site: int, groups: int, sources: int) -> float:
    together, lowest, sets = state.together, state.lowest, 1 << groups
    for members in range(sets):
        together[members] = 1.0
    lowest[0] = 1.0
    for source in range(sources):
        for group in range(groups):
            for others in range(1 << group):
                members = others | 1 << group
                lowest[members] = min(lowest[others], state.passing[source, group])
                together[members] *= lowest[members]
    for group in range(groups):
        for members in range(sets):
            if not members >> group & 1:
                together[members] -= together[members | 1 << group]
    chance = 0.0
    for members in range(1, sets):
        if _suffices(data, state, site, members):
            chance += together[members]
    return chance


@inner
def _suffices(data: ServiceData, state: State, site: int, members: int) -> bool:
    """Whether the loads of a set of groups make up the whole demand."""
    for good in range(len(data.goods)):
        arrived, group = 0.0, 0
        while members >> group:
            arrived += state.group_loads[group, good] * (members >> group & 1)
            group += 1
        if arrived < data.needs[site, good] * (1 - 100 * ROUNDING):
            return False
    return True
