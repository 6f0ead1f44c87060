import pytest

import vrpi_geo
from tests.app.world import write_world
from tests.report.conftest import browser as browser


@pytest.fixture(scope="package")
def planned(tmp_path_factory):
    """A truck takes 1,057 kg east to A through a zone at km 3. A loop from km 2 to km 4 is 2 km longer."""
    roads = [[(0, 0), (2, 0), (4, 0), (5, 0)], [(2, 0), (2, 1), (4, 1), (4, 0)]]
    sites = {"D": {"at": (0, 0)}, "A": {"at": (5, 0), "demand": 1057, "phone": "+258 84 123 4567"}}
    keys = {"capacity": 2000, "unit": "kg", "shift": "07:00-17:00", "service_time": 20, "cover_losses": False}
    scenario = write_world(tmp_path_factory.mktemp("world"), roads, sites, [(3, 0, 0.3)], **keys)
    return vrpi_geo.plan(scenario, iterations=10, workers=1, suggest_safer=False)
