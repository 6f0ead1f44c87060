"""Settings for solving."""

import os
from pathlib import Path
from typing import Literal

from pydantic import Field

from vrpi_geo.settings.base import Group


class SolverSettings(Group):
    objective: Literal["auto", "cost", "fulfillment", "fair", "service"] = Field(
        "auto",
        description="The goal of the plan. auto means service if a service level is set. "
        "Otherwise it means cost, or fulfillment if demand cannot be met.",
    )
    method: Literal["auto", "grasp", "exact", "thesis"] = Field(
        "auto", description="The method that solves the problem."
    )
    epsilon: float | None = Field(
        None, ge=0, description="For the objective fulfillment: how much delivery one unit of cost is worth."
    )
    time_limit: float | None = Field(
        None, gt=0, description="Seconds for solving. The default depends on the number of sites."
    )
    iterations: int | None = Field(
        None, ge=1, description="Search steps for each worker. Use it instead of a time limit to get a repeatable plan."
    )
    seed: int = Field(0, ge=0, description="The seed of the search's random numbers.")
    workers: int | None = Field(
        None, ge=1, le=256, description="How many processor cores to use. Default: all, up to 4."
    )
    start_from: Path | None = Field(
        None, description="An earlier plan, or its folder. The new plan changes it only where that helps."
    )


def default_workers() -> int:
    """The cores that this process may use, up to 4."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)
