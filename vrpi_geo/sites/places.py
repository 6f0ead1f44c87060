"""Depots and sites as the user gave them."""

from dataclasses import dataclass, field

from vrpi_geo.arrays import Floats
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
    demand: Floats
    safety_stock: Floats
    priority: Floats
    service_time: Floats
    """Minutes; NaN where the file gives none."""
    supply: Floats
    """Infinite where the file gives none, and for every site."""
    origins: tuple[str, ...]
    """Where each came from, for messages: "camps.csv, row 7"."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the file was read."""
    swapped: tuple[int, ...] = ()
    """The places whose latitude and longitude were given the other way round."""
    aliases: dict[str, int] = field(default_factory=dict)
    """The place that each ``depot`` setting stands for, by the setting's text."""
    unplaced: "Places | None" = None
    """The sites that need a load but have no position. No stage works on them; a plan lists them as unreachable."""

    def find(self, wanted: str) -> int:
        """The place with this id or name, or the depot that a setting gave as LAT,LON."""
        return self.aliases[wanted] if wanted in self.aliases else look_up(wanted, self.ids, self.names)
