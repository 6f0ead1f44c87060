"""Having the search compiled and on disk before it is needed."""

from vrpi_geo.jit import compile_ahead
from vrpi_geo.matrix.generate import random_matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.objectives import FULFILLMENT
from vrpi_geo.solve.search import Budget, Search
from vrpi_geo.solve.search.kernels.step import take_steps


def compile_search() -> None:
    """Take one step of the search on a tiny instance."""
    instance, _ = matrix_instance(random_matrix(2))
    Search(instance, FULFILLMENT, 0, 1).run(Budget(Clock(), steps=1))


def compile_search_ahead() -> None:
    """On a first run, let another core compile the search while this one reads the roads and finds the ways."""
    compile_ahead(take_steps, compile_search)
