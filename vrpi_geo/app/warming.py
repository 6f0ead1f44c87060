"""Getting the solver ready while the user is still looking round."""

import tempfile
import threading

from vrpi_geo.errors import VrpiError
from vrpi_geo.jit import compile_seconds
from vrpi_geo.planning.scenario import Scenario
from vrpi_geo.planning.town import generate_scenario
from vrpi_geo.progress import log


class Warming(threading.Thread):
    """Plans a tiny made-up town, which compiles the kernels or loads them."""

    def __init__(self) -> None:
        super().__init__(name="vrpi-geo warming", daemon=True)

    def run(self) -> None:
        try:
            with tempfile.TemporaryDirectory(prefix="vrpi-geo-") as folder:
                town = generate_scenario(folder, sites=6, edges=200, hazards=1)
                Scenario(town, method="grasp", iterations=20, suggest_safer=False).plan()
        except (VrpiError, OSError) as error:
            log.debug("The solver will be compiled by the first plan instead: %s", error)

    @property
    def compiling(self) -> bool:
        """Whether kernels are being compiled, here or by a plan that needs others."""
        spent = compile_seconds()
        return (self.is_alive() and spent > 0) or compile_seconds() > spent
