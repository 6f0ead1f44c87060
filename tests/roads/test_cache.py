import dataclasses
import os

import numpy as np
import pytest

from tests.roads.helpers import STEP, load, osm_xml
from vrpi_geo.roads import cache
from vrpi_geo.roads import load as loading

NODES = {1: (0, 0), 2: (0.001, 0), 3: (0.003, 0)}
TEXT = osm_xml(NODES, [([1, 2, 9], {"highway": "primary", "name": "Ñ"}), ([2, 3], {"highway": "track"})])


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("VRPI_GEO_CACHE", str(tmp_path / "cache"))
    (tmp_path / "roads.osm").write_text(TEXT, encoding="utf-8")
    return tmp_path / "roads.osm"


def test_a_second_run_reads_nothing_and_gives_the_same(path, monkeypatch):
    first = load(path, tracks=False)
    monkeypatch.setattr(loading, "read_ways", None)
    second = load(path, tracks=False, cost="distance")
    for field in dataclasses.fields(first):
        one, other = getattr(first, field.name), getattr(second, field.name)
        assert np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other


def test_other_content_or_settings_are_read_afresh(path):
    assert load(path).length.sum() == pytest.approx(3 * STEP)
    assert load(path, tracks=False).length.sum() == pytest.approx(STEP)
    stamp = path.stat().st_mtime_ns
    path.write_text(TEXT.replace("0.003", "0.004"), encoding="utf-8")
    os.utime(path, ns=(stamp, stamp))
    assert load(path).length.sum() == pytest.approx(4 * STEP)


@pytest.mark.parametrize("damage", ["empty", "short", "changed"])
def test_a_damaged_entry_is_rebuilt(path, damage):
    lengths = load(path).length
    (entry,) = path.parent.glob("cache/networks/*")
    whole = entry.read_bytes()
    changed = whole.replace(lengths.tobytes(), (2 * lengths).tobytes())
    entry.write_bytes({"empty": b"", "short": whole[:500], "changed": changed}[damage])
    assert load(path).length == pytest.approx([STEP, 2 * STEP])
    assert cache.fetch(entry) is not None


def test_a_cache_that_cannot_be_written(path, monkeypatch):
    monkeypatch.setenv("VRPI_GEO_CACHE", str(path / "beneath a file"))
    assert load(path).length == pytest.approx([STEP, 2 * STEP])


def test_old_entries_are_dropped(path, monkeypatch):
    monkeypatch.setattr(cache, "KEPT_NETWORKS", 2)
    for weight in (1, 2, 3):
        load(path, truck_weight=weight)
    assert len(list(path.parent.glob("cache/networks/*"))) == 2
