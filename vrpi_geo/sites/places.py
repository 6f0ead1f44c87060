"""Depots and sites as the user gave them."""

from dataclasses import dataclass, field

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.sites.naming import look_up

NO_POSITION = "no position: its row in the list of sites has no coordinates"
"""Why a site of ``Places.unplaced`` gets nothing."""


@dataclass(frozen=True, eq=False)
class Places:
    """The depots, then the sites in the order of their file. Arrays hold a float64 for each."""

    ids: tuple[str, ...]
    names: tuple[str, ...]
    """The id stands in where there is no name."""
    depots: int
    lonlat: Floats
    demands: Floats
    """With a column for each good, in its own units; one column where there are no goods. So are the two stocks."""
    safety_stocks: Floats
    priority: Floats
    service_time: Floats
    """Minutes; NaN where the file gives none."""
    supplies: Floats
    """Infinite where the file gives none, and for every site."""
    origins: tuple[str, ...]
    """Where each came from, for messages: "camps.csv, row 7"."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the file was read."""
    swapped: tuple[int, ...] = ()
    """The places whose latitude and longitude were given the other way round."""
    aliases: dict[str, int] = field(default_factory=dict)
    """The place that each ``depot`` setting stands for, by the setting's text."""
    opens: Floats = field(default_factory=lambda: np.zeros(0))
    """The earliest start of unloading, in minutes after midnight; NaN where the file gives none, and for depots."""
    closes: Floats = field(default_factory=lambda: np.zeros(0))
    """The latest start. Both are over 1440 in the part of a night shift that is after midnight."""
    trucks: Bools = field(default_factory=lambda: np.zeros((0, 1), dtype=bool))
    """With a column for each ``[[fleet]]`` table, or one where there is none: whether its trucks may stop here."""
    service_level: Floats = field(default_factory=lambda: np.zeros(0))
    """The chance of getting its whole demand that the site asks for; NaN where the file gives none."""
    contacts: tuple[str, ...] = ()
    """Names and phone numbers; empty text where the file gives none."""
    unplaced: "Places | None" = None
    """The sites that need a load but have no position. No stage works on them; a plan lists them as unreachable."""

    def __post_init__(self) -> None:
        """Fill the fields that were left out."""
        size, unknown = len(self.ids), np.full(len(self.ids), np.nan)
        blanks = {"opens": unknown, "closes": unknown, "service_level": unknown, "contacts": ("",) * size}
        for name, blank in (blanks | {"trucks": np.ones((size, 1), dtype=bool)}).items():
            if not len(getattr(self, name)):
                object.__setattr__(self, name, blank)

    @property
    def demand(self) -> Floats:
        """Each place's demand for the first good, which is the only one where the scenario names no goods."""
        return self.demands[:, 0]

    @property
    def safety_stock(self) -> Floats:
        """Each place's safety stock of the first good."""
        return self.safety_stocks[:, 0]

    @property
    def supply(self) -> Floats:
        """Each place's supply of the first good."""
        return self.supplies[:, 0]

    def find(self, wanted: str) -> int:
        """The place with this id or name, or the depot that a setting gave as LAT,LON."""
        return self.aliases[wanted] if wanted in self.aliases else look_up(wanted, self.ids, self.names)
