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
