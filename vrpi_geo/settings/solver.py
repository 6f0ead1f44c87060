"""Settings for solving."""

import os
from pathlib import Path
from typing import Literal

from pydantic import Field

from vrpi_geo.settings.base import Group


class SolverSettings(Group):
    objective: Literal["auto", "cost", "fulfillment", "fair", "service"] = Field(
        "auto", description="The goal. auto is service with a service level, else cost or, if need be, fulfillment."
    )
    method: Literal["auto", "grasp", "exact", "thesis"] = Field("auto", description="How to solve.")
    epsilon: float | None = Field(None, ge=0, description="The weight of cost against deliveries under fulfillment.")
    time_limit: float | None = Field(None, gt=0, description="Seconds for solving. The default suits the size.")
    iterations: int | None = Field(
        None, ge=1, description="Search steps for each worker, in place of a time limit, for a repeatable plan."
    )
    seed: int = Field(0, ge=0, description="The seed of the search's random numbers.")
    workers: int | None = Field(None, ge=1, le=256, description="Threads to use. Default: the cores, up to 4.")
    start_from: Path | None = Field(None, description="An earlier plan.json to repair instead of starting afresh.")


def default_workers() -> int:
    """The cores that this process may use, up to 4."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)
