"""City-sized scenarios for the benchmarks. Each is written into a folder that the caller chooses."""

import json
from pathlib import Path

import numpy as np
import shapely

from vrpi_geo.reduction.arcs import pieces
from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

PORTO = Path(__file__).resolve().parents[2] / "shared" / "data" / "roads" / "porto_portugal.osm.pbf"
NO_PORTO = f"Skipped: ../shared/data/roads/{PORTO.name} is absent."


def porto(folder: Path, sites: int = 200, hazards: int = 300, seed: int = 0) -> Path:
    """Write made-up sites and hazards on Porto's real roads, and return the path of the scenario file.

    Sites lie within 30 m of random junctions, and the depot at the most central. Hazards are ragged polygons of 40
    corners, 200 to 1,000 m across, with probabilities from 0.02 to 0.4; every twentieth is a closure. Demands are 50
    to 330, and as many trucks of 2,000 as are needed carry them.
    """
    network = load_roads(RoadSettings(roads=PORTO))
    piece = pieces(network, network.arc_allowed)
    junctions = network.node_xy[piece == np.bincount(piece).argmax()]
    depot = junctions[np.linalg.norm(junctions - np.median(junctions, axis=0), axis=1).argmin()]
    for_hazards, for_sites = np.random.default_rng(seed).spawn(2)

    clear_of_depot = junctions[np.linalg.norm(junctions - depot, axis=1) > 1500]
    features = []
    for number, centre in enumerate(for_hazards.choice(clear_of_depot, hazards, replace=False), 1):
        corners = np.exp(2j * np.pi * np.arange(40) / 40) * for_hazards.uniform(100, 500)
        corners *= for_hazards.uniform(0.8, 1.2, 40)
        outline = network.frame.to_lonlat(centre + np.column_stack([corners.real, corners.imag])).round(6)
        probability = round(for_hazards.uniform(0.02, 0.4), 2) if number % 20 else 1
        geometry = shapely.geometry.mapping(shapely.Polygon(outline))
        features.append({"type": "Feature", "properties": {"probability": probability}, "geometry": geometry})

    spots = for_sites.choice(junctions, sites, replace=False) + for_sites.uniform(-20, 20, (sites, 2))
    rows = ["id,name,role,lon,lat,demand"]
    for number, (lon, lat) in enumerate(network.frame.to_lonlat(np.vstack([depot, spots]))):
        who, demand = (f"S{number},Site {number},site", for_sites.integers(50, 331)) if number else ("D,Depot,depot", 0)
        rows.append(f"{who},{lon:.6f},{lat:.6f},{demand}")

    files = {
        "sites.csv": "\n".join(rows) + "\n",
        "hazards.geojson": json.dumps({"type": "FeatureCollection", "features": features}),
        "scenario.toml": f'name = "Porto, with made-up sites and hazards"\n'
        f"roads = {json.dumps(str(PORTO), ensure_ascii=False)}\n"
        'sites = "sites.csv"\ncapacity = 2000\n\n[[risk]]\nfile = "hazards.geojson"\n',
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "scenario.toml"


def working_day(scenario: Path) -> Path:
    """Give Porto's scenario three goods, two kinds of truck with their own roads, several trips and opening hours."""
    random, sites = np.random.default_rng(0), scenario.with_name("sites.csv")
    header, depot, *rows = sites.read_text(encoding="utf-8").splitlines()
    hours = random.choice([",", ",", "07:00,12:00", "11:00,17:00"], len(rows))
    rows = [f"{row},{random.integers(20, 80)},{random.integers(3)},{own}" for row, own in zip(rows, hours, strict=True)]
    sites.write_text("\n".join([f"{header},food,tents,opens,closes", f"{depot},,,,", *rows, ""]), encoding="utf-8")
    keys = (
        'trips = 3\nshift = "07:00-19:00"\nreload_time = 30\nservice_time = 10\nstop_cost = 10\ncover_losses = false\n'
    )
    count = len(rows) // 20 + 1
    tables = (
        f'[[fleet]]\nname = "Lorry"\nvehicles = {count}\ncapacity = 3000\ntruck_weight = 12\ntruck_height = 3.8\n'
        f'[[fleet]]\nname = "Van"\nvehicles = {count}\ncapacity = 1200\ncost_factor = 0.6\n'
        '[[goods]]\nname = "water"\ncolumn = "demand"\n[[goods]]\nname = "food"\n'
        '[[goods]]\nname = "tents"\nweight = 25\nwhole_units = true\n'
    )
    text = scenario.read_text(encoding="utf-8").replace("capacity = 2000\n", keys)
    scenario.write_text(text + tables, encoding="utf-8")
    return scenario
