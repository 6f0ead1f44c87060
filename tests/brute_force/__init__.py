"""Tiny random instances, and their optimum from the list of all that a truck can do.

It shares no code with the product's solver, and reads only the plain fields of an instance.
"""

from tests.brute_force.optimum import Best, brute_force
from tests.brute_force.random_days import DAY_SETTINGS, random_day
from tests.brute_force.random_instances import SETTINGS, random_instance, with_shortest_paths

__all__ = ["DAY_SETTINGS", "SETTINGS", "Best", "brute_force", "random_day", "random_instance", "with_shortest_paths"]
