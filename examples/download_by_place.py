"""A plan on roads that are downloaded from OpenStreetMap by a place's name. The first run needs the network.

The sites, their demands and the hazard are made up.
"""

import geopandas
import pandas
import shapely

import vrpi_geo

sites = pandas.DataFrame(
    {
        "name": ["Store", "North camp", "South camp"],
        "lat": [37.8244, 37.8300, 37.8170],
        "lon": [-122.2316, -122.2380, -122.2260],
        "demand": [0, 800, 1500],
    }
)
landslide = geopandas.GeoDataFrame(
    {"probability": [0.3]}, geometry=[shapely.box(-122.232, 37.819, -122.226, 37.822)], crs="EPSG:4326"
)

plan = vrpi_geo.plan(
    place="Piedmont, California, USA", sites=sites, depot="Store", risk=landslide, capacity=2000, out="out/piedmont"
)
print(plan.summary())
