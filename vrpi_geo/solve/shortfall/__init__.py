"""Why a site gets less than it wants.

Each reason begins with a word for the limit and a colon, such as ``supply:`` or ``time:``, on which programs may rely.
"""

from vrpi_geo.solve.shortfall.binding import reasons
from vrpi_geo.solve.shortfall.obstacles import unservable, unservable_goods

__all__ = ["reasons", "unservable", "unservable_goods"]
