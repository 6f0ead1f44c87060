"""What must not change a reach, on seeded random towns, and the rules against a sampled brute force."""

import json
from itertools import pairwise, product

import numpy as np
import pyproj
import pytest
import shapely
from pytest import approx

from tests.risk.world import reaches_from, strip
from vrpi_geo.risk.assess import assess
from vrpi_geo.roads.cutting import cut

SEEDS = range(3)


def town(world, random):
    spots = {at: 400.0 * np.array(at) + random.uniform(-120, 120, 2) for at in product(range(6), repeat=2)}
    pairs = [
        (a, b) for a in spots for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in spots and random.random() < 0.8
    ]
    lines = [[spots[a], (spots[a] + spots[b]) / 2 + random.uniform(-60, 60, 2), spots[b]] for a, b in pairs]
    return world.roads(*lines, tags=[{"bridge": "yes"} if random.random() < 0.15 else {} for _ in lines])


def blobs(random, count=14):
    kinds = [{"probability": q} for q in (0.1, 0.2, 0.4)] * 3 + [{"probability_per_km": 0.3}, {"probability": 1}]
    corners = random.uniform(0, 2000, (count, 1, 2)) + random.uniform(-250, 250, (count, 5, 2))
    return [(shapely.MultiPoint(own).convex_hull, kinds[random.integers(len(kinds))]) for own in corners]


def reaches(roads, layer, nodes=None):
    """From each of a few nodes to all others."""
    risk, nodes = assess(roads, [layer]), nodes or len(roads.node_xy)
    return np.array([reaches_from(risk, start, range(nodes)) for start in range(0, nodes, 7)])


@pytest.mark.parametrize("seed", SEEDS)
def test_cutting_edges_changes_no_reach(world, seed):
    random = np.random.default_rng(seed)
    roads = town(world, random)
    pieces, _, _ = cut(roads, random.integers(len(roads.tail), size=300), random.random(300))
    points = [(shapely.Point(xy), 0.3) for xy in random.uniform(0, 2000, (30, 2))]
    followed = [
        (line.offset_curve(4), 0.2)
        for line in shapely.transform(roads.lines[::5], lambda xy: world.frame.to_xy(roads.frame.to_lonlat(xy)))
    ]
    cells = random.choice([0, 0, 0, 0, 0.1, 0.3], (30, 30))
    for layer in (
        world.layer(*blobs(random), *points, exempt=["bridge"], radius=60, gap=300),
        world.layer(*followed, *blobs(random, 4), lines="along"),
        world.raster(cells, 70, north=2000, gap=150),
    ):
        assert reaches(pieces, layer, len(roads.node_xy)) == approx(reaches(roads, layer), abs=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("overlap", ["max", "combine"])
def test_cutting_polygons_and_reordering_them_changes_no_reach(world, seed, overlap):
    random = np.random.default_rng(seed)
    roads, features = town(world, random), blobs(random)
    halves = [
        (shape & strip(*side, -1e4, 1e4), own)
        for shape, own in features
        for side in pairwise([-1e4, shape.centroid.x, 1e4])
    ]
    shuffled = [halves[index] for index in random.permutation(len(halves))]
    whole = reaches(roads, world.layer(*features, overlap=overlap))
    assert whole.min() < 0.9
    assert reaches(roads, world.layer(*shuffled, overlap=overlap)) == approx(whole, abs=1e-4)


@pytest.mark.parametrize("code", [32632, 3857, 3035])
def test_changing_the_crs_changes_no_reach(world, code):
    random = np.random.default_rng(code)
    roads, features = town(world, random), blobs(random)
    project = pyproj.Transformer.from_crs(world.frame.crs, code, always_xy=True).transform
    moved = [(shapely.transform(shape, project, interleaved=False), own) for shape, own in features]
    layer = world.layer(*moved, degrees=True)
    content = json.loads(layer.file.read_text()) | {"crs": {"type": "name", "properties": {"name": f"EPSG:{code}"}}}
    layer.file.write_text(json.dumps(content))
    assert reaches(roads, layer) == approx(reaches(roads, world.layer(*features)), abs=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_road_agrees_with_a_brute_force_by_the_metre(world, seed):
    random = np.random.default_rng(seed)
    bands = [(west, west + random.integers(5, 300), random.uniform(0, 0.6)) for west in random.integers(0, 3700, 20)]
    gap, level = int(random.integers(50, 600)), np.zeros(4000)
    for west, east, q in bands:
        level[max(west - 5, 0) : east + 5] = np.maximum(level[max(west - 5, 0) : east + 5], -np.log(1 - q))
    filled = level.copy()
    for rim in np.unique(level):
        for left, right in pairwise(np.flatnonzero(level >= rim)):
            if 0 < right - left - 1 <= gap:
                filled[left:right] = np.maximum(filled[left:right], rim)
    layer = world.layer(*((strip(west, east), q) for west, east, q in bands), gap=gap + 0.5)
    assert world.drive(layer) == approx(np.exp(-np.maximum(np.diff(filled, prepend=0), 0).sum()))


@pytest.mark.parametrize("seed", range(3))
def test_a_finer_noisy_raster_changes_a_reach_little(world, seed):
    coarse = np.array([[0, 0.1, 0.2, 0.3, 0.3, 0.2, 0.1, 0]])
    fine = np.kron(coarse, np.ones((50, 50))) * np.random.default_rng(seed).uniform(0.9, 1.1, (50, 400))
    assert world.drive(world.raster(coarse, 500)) == approx(0.7)
    assert world.drive(world.raster(fine, 10)) == approx(0.7, abs=0.04)


@pytest.mark.parametrize("seed", range(3))
def test_a_dry_road_through_a_flood_stays_dry(world, seed):
    xs = np.sort(np.random.default_rng(seed).choice(np.arange(100, 3900, 50), 12, replace=False))
    streets = [[(x, -400), (x, 0), (x, 400)][side % 2 :] for side, x in enumerate(xs)]
    roads, cells = world.roads([(0, 0), *((x, 0) for x in xs), (4000, 0)], *streets), np.full((51, 200), 0.5)
    cells[25] = 0
    for layer in (world.layer((strip(0, 4000, -500, 500) - strip(0, 4000, -8, 8), 0.5)), world.raster(cells, 20)):
        risk = assess(roads, [layer])
        assert world.reach(risk) == 1
        assert world.reach(risk, (0, 0), (xs[0], 400)) == approx(0.5)
