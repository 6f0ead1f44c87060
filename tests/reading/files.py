"""Tiny files for the tests of reading."""

import json
import zipfile

import numpy as np
import pyogrio.raw
import shapely

SQUARE = [[10, 50], [11, 50], [11, 51], [10, 51], [10, 50]]


def write(folder, name, content):
    path = folder / name
    content = content if isinstance(content, str | bytes) else json.dumps(content)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def write_gdal(path, shapes, crs="EPSG:4326", layer=None, encoding=None, **columns):
    fields = [np.array(values, dtype=object if isinstance(values[0], str) else None) for values in columns.values()]
    kind = shapes[0].geom_type
    wkb = shapely.to_wkb(shapes)
    pyogrio.raw.write(
        str(path), wkb, fields, list(columns), crs=crs, layer=layer, geometry_type=kind, encoding=encoding
    )
    return path


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def write_workbook(path, **sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
