"""The heuristic: randomised greedy starts, ruin and recreate under annealing, crossing, and recombination of routes."""

from vrpi_geo.solve.search.budget import Budget
from vrpi_geo.solve.search.grasp import Search
from vrpi_geo.solve.search.repair import repair
from vrpi_geo.solve.search.worker import MOST_TRIPS

__all__ = ["MOST_TRIPS", "Budget", "Search", "repair"]
