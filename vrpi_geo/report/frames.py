"""Routes, sites and roads as GeoDataFrames."""

import io
from itertools import product

import geopandas
import numpy as np
import shapely

from vrpi_geo.record.plan import PlanRecord, Site
from vrpi_geo.reduction.reach import road_reach
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.chances import completed
from vrpi_geo.report.geojson import line_geometry, route_features, route_properties
from vrpi_geo.report.road_drawing import own_probability

WGS84 = "EPSG:4326"


def routes_frame(plan: PlanRecord) -> geopandas.GeoDataFrame:
    """A row for each trip, as in ``routes.geojson``. A matrix plan has no CRS."""
    columns = [*route_properties(plan), "geometry"]
    return geopandas.GeoDataFrame.from_features(route_features(plan), crs=_crs(plan), columns=columns)


def sites_frame(plan: PlanRecord) -> geopandas.GeoDataFrame:
    """A row for each site, with the keys that it has in ``plan.json``. A matrix plan has no CRS.

    Goods and the hand-over point get columns of their own, so that the frame can be saved in any GIS format.
    """
    sites = completed(plan).sites
    keys = [key for key in Site.model_fields if key not in ("position", "goods", "hand_over")]
    columns = {key: [getattr(site, key) for site in sites] for key in keys}
    hand_overs = [site.hand_over for site in sites]
    for axis, key in enumerate(("lon", "lat")):
        columns[f"hand_over_{key}"] = [point.position[axis] if point else np.nan for point in hand_overs]
    columns["hand_over_km"] = [point.km if point else np.nan for point in hand_overs]
    for good, key in product(plan.goods, ("demand", "loaded", "expected")):
        columns[f"{key}_{good.name}"] = [getattr(site.goods.get(good.name), key, 0.0) for site in sites]
    points = [site.position and shapely.Point(site.position) for site in sites]
    return geopandas.GeoDataFrame(columns, geometry=geopandas.GeoSeries(points), crs=_crs(plan))


def roads_frame(terrain: Terrain) -> geopandas.GeoDataFrame:
    """A row for each edge, with its own interdiction ``probability`` and its best ``reach`` from a depot."""
    network = terrain.risk.network
    lonlat = network.frame.to_lonlat(network.points)
    lines = shapely.from_ragged_array(shapely.GeometryType.LINESTRING, lonlat, (network.offsets,))
    west, _, east, _ = shapely.bounds(lines).T
    for edge in np.flatnonzero(east - west > 180):
        lines[edge] = shapely.geometry.shape(line_geometry(shapely.get_coordinates(lines[edge])))
    columns = {
        "name": np.array(network.names, dtype=object)[network.name],
        "highway": np.array(network.kinds, dtype=object)[network.kind],
        "oneway": network.oneway,
        "km": network.length / 1000,
        "minutes": network.minutes,
        "probability": own_probability(terrain.risk),
        "reach": road_reach(terrain),
        "closed": terrain.risk.closed,
    }
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=WGS84)


def roads_geopackage(terrain: Terrain) -> bytes:
    """The content of a GeoPackage with the one layer ``roads``."""
    stream = io.BytesIO()
    roads_frame(terrain).to_file(stream, driver="GPKG", layer="roads", engine="pyogrio")
    return stream.getvalue()


def _crs(plan: PlanRecord) -> str | None:
    return WGS84 if plan.unit else None
