"""Roads that a layer spares, such as bridges over a flood."""

import difflib
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.errors import InputError
from vrpi_geo.risk.axis import Pieces
from vrpi_geo.risk.streets import Streets
from vrpi_geo.roads.components import components
from vrpi_geo.roads.defaults import CLASS_SPEEDS
from vrpi_geo.roads.network import RoadNetwork, Trait

_TRAITS = {
    "bridge": Trait.BRIDGE,
    "tunnel": Trait.TUNNEL,
    "embankment": Trait.EMBANKMENT,
    "ford": Trait.FORD,
    "ferry": Trait.FERRY,
}


def exempt_edges(network: RoadNetwork, words: Sequence[str]) -> Bools:
    """The edges that have one of the traits or road classes in ``words``."""
    exempt = np.zeros(len(network.tail), dtype=bool)
    for typed in words:
        word = typed.strip().lower()
        if word in _TRAITS:
            # A low-water bridge is built to be flooded.
            is_ford = (network.traits & Trait.FORD > 0) & (word == "bridge")
            exempt |= (network.traits & _TRAITS[word] > 0) & ~is_ford
        elif word in network.kinds:
            exempt |= network.kind == network.kinds.index(word)
        elif word not in CLASS_SPEEDS:
            nearest = difflib.get_close_matches(word, [*_TRAITS, *network.kinds, *CLASS_SPEEDS], n=1)
            guess = f' Did you mean "{nearest[0]}"?' if nearest else ""
            raise InputError(
                f'exempt = "{typed}" is no kind of road.{guess} Use {", ".join(_TRAITS)} or a class of these roads: '
                f"{', '.join(network.kinds)}."
            )
    return exempt


def carry_ends(pieces: Pieces, level: Floats, streets: Streets, exempt: Bools) -> Floats:
    """Give each connected run of exempt edges the lowest level at the places where it ends or meets other roads."""
    if not level.any():
        return level
    network, node = streets.network, streets.node
    run = components(len(network.node_xy), network.tail[exempt], network.head[exempt])
    own = np.repeat(exempt, 2)
    meets_others = np.bincount(node[~own], minlength=len(run)) > 0
    ends = np.flatnonzero(own & (meets_others | (streets.degree == 1))[node])
    lowest = np.full(len(run), np.inf)
    np.minimum.at(lowest, run[node[ends]], level[pieces.at_end[ends]])
    lowest[np.isinf(lowest)] = 0.0
    return np.where(pieces.spread(exempt), pieces.spread(lowest[run[network.tail]]), level)
