"""Small roads and hazards drawn in metres east and north of an origin."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from tests.lines import from_lines
from vrpi_geo.frame import Frame
from vrpi_geo.reduction.place_graph import PlaceGraph
from vrpi_geo.risk.assess import assess
from vrpi_geo.settings.risk import LayerSettings

ROAD = [(0, 0), (4000, 0)]


def strip(west, east, south=-300, north=300):
    return shapely.box(west, south, east, north)


def feature(geometry, properties):
    return {"type": "Feature", "geometry": geometry and shapely.geometry.mapping(geometry), "properties": properties}


@dataclass
class World:
    folder: Path
    frame: Frame = Frame(11.0, 46.0)  # noqa: RUF009
    files: int = 0

    def lonlat(self, points):
        return self.frame.to_lonlat(np.array(points, dtype=float))

    def roads(self, *lines, tags=None):
        return from_lines([self.lonlat(line) for line in lines or [ROAD]], tags)

    def path(self, suffix):
        self.files += 1
        return self.folder / f"hazard{self.files}{suffix}"

    def layer(self, *features, degrees=False, **keys):
        """Each feature is a shape with its probability or its properties."""
        written = []
        for shape, own in features:
            placed = shape if degrees or shape is None else shapely.transform(shape, self.lonlat)
            written.append(feature(placed, own if isinstance(own, dict) else {"probability": own}))
        file = self.path(".geojson")
        file.write_text(json.dumps({"type": "FeatureCollection", "features": written}), encoding="utf-8")
        return LayerSettings(file=file, **keys)

    def raster(self, values, cell, west=0.0, north=None, profile=None, scale=None, **keys):
        """Square cells of ``cell`` metres. The middle row lies on the x axis unless ``north`` is given."""
        import rasterio

        bands = np.array(values, ndmin=3, dtype=(profile or {}).get("dtype", "float32"))
        count, height, width = bands.shape
        transform = rasterio.Affine(cell, 0, west, 0, -cell, height * cell / 2 if north is None else north)
        options = {"crs": self.frame.crs.to_wkt(), "transform": transform, "dtype": "float32", **(profile or {})}
        file = self.path(".tif")
        with rasterio.open(file, "w", driver="GTiff", width=width, height=height, count=count, **options) as raster:
            raster.write(bands)
            if scale:
                raster.scales, raster.offsets = [scale[0]], [scale[1]]
        return LayerSettings(file=file, **keys)

    def node(self, risk, point):
        distance = np.hypot(*(risk.network.node_xy - risk.network.frame.to_xy(self.lonlat([point]))).T)
        assert distance.min() < 0.1
        return int(distance.argmin())

    def reach(self, risk, start=ROAD[0], end=ROAD[1]):
        """The best chance of getting from one node to another, the level at the start included."""
        return reaches_from(risk, self.node(risk, start), [self.node(risk, end)])[0]

    def drive(self, *layers, line=ROAD):
        """The chance of getting along one road."""
        return self.reach(assess(self.roads(line), layers), line[0], line[-1])


def reaches_from(risk, start, nodes):
    roads = PlaceGraph.of(risk, np.array([start, *nodes]), 1, np.isfinite(risk.hazard), "distance")
    return np.exp(-roads.totals(0, [1e-9, 1, 0], 1 + np.arange(len(nodes)))[:, 1])


def closed_metres(risk):
    return risk.network.length[risk.closed].sum()


def notes(risk):
    return " ".join(note for layer in risk.layers for note in layer.notes)
