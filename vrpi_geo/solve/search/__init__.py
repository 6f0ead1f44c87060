"""The heuristic search, which the settings call ``grasp``.

Randomised greedy starts are improved by large neighbourhood search with string removal, under simulated annealing
(``kernels``). A population of such plans is recombined by crossover, and set partitioning picks the best mix of the
routes that were found. ``parameters`` holds every tuned value.
"""

from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.replanning import repair
from vrpi_geo.solve.search.search import Observer, Search
from vrpi_geo.solve.search.worker import MOST_TRIPS

__all__ = ["MOST_TRIPS", "Budget", "Observer", "Search", "repair"]
