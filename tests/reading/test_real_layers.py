import pytest
import shapely

from vrpi_geo.errors import InputError
from vrpi_geo.reading.vectors import list_layers, read_layer


@pytest.mark.parametrize(
    ("name", "features", "missing", "corner"),
    [
        ("geojson_forms/invalid_unclosed.geojson", 1, 0, (13.376753, 52.515641)),
        ("geojson_forms/newline_delimited.geojsonl", 2, 0, (-122.7282, 45.5801)),
        ("geojson_forms/rs_delimited.geojsons", 2, 0, (-122.7282, 45.5801)),
        ("geojson_forms/problematic_3d_coordinates.geojson", 1, 0, (13.385948, 52.508068)),
        ("geojson_forms/problematic_crosses_antimeridian.geojson", 1, 0, (177.912, -18.288)),
        ("geojson_forms/problematic_feature_null_geometry.geojson", 1, 1, None),
        ("geojson_forms/problematic_holes.geojson", 1, 0, (13.378842, 52.508005)),
        ("geojson_forms/problematic_self_intersection_large.geojson", 1, 0, (13.381302, 52.507252)),
        ("geojson_forms/spec_example_featurecollection.geojson", 3, 0, (102, 0.5)),
        ("geojson_forms/valid_feature_null_properties.geojson", 1, 0, (12.624027, 52.326463)),
        ("geojson_forms/valid_featurecollection_empty_features.geojson", 0, 0, None),
        ("geojson_forms/valid_featurecollection_with_geometrycollection.geojson", 1, 0, (11.691336, 51.804026)),
        ("geojson_forms/valid_geometry_polygon.geojson", 1, 0, (12.624027, 52.326463)),
        ("firms_viirs_south_asia_24h.csv", 2300, 0, (101.32668, 14.08573)),
        ("nws_alerts_active.json", 396, 325, None),
    ],
)
def test_features(real_data, name, features, missing, corner):
    geometry = read_layer(real_data / "hazards" / name).geometry
    assert (len(geometry), shapely.is_missing(geometry).sum()) == (features, missing)
    assert corner is None or tuple(shapely.get_coordinates(geometry)[0]) == corner


def test_attributes_from_html(real_data):
    layer = read_layer(real_data / "hazards" / "EMSR332_flood_observed_event_a.kmz")
    assert (layer.columns["Event Type"][0], layer.columns["Damage Grading"][0]) == ("5-Flood", "Not Analysed")


def test_copernicus_zip_agrees_with_gdal(real_data, tmp_path):
    import zipfile

    import geopandas as gpd

    (path,) = (real_data / "hazards").glob("EMSR190*.zip")
    assert len(list_layers(path)) == 8
    with zipfile.ZipFile(path) as archive:
        archive.extractall(tmp_path)
    expected = gpd.read_file(next(tmp_path.glob("*transportation*.shp"))).to_crs(4326)
    assert shapely.hausdorff_distance(read_layer(path, "transportation").geometry, expected.geometry.array).max() < 1e-6


def test_degrees_labelled_as_utm(real_data):
    with pytest.raises(InputError, match="look like degrees"):
        read_layer(real_data / "roads" / "beira_wrong_crs.gpkg")
