"""A GPX 1.1 track with waypoints for each truck."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from vrpi_geo.record.plan import PlanRecord, Trip
from vrpi_geo.report.findings import label, load, places_by_id, truck
from vrpi_geo.report.text import amount, duration, percent, printable
from vrpi_geo.report.tracks import whole_track


def gpx_names(trips: Sequence[Trip]) -> list[str]:
    """Each truck's file name: by its own number where all trucks are numbered, else by its place in the plan."""
    numbers = [trip.vehicle for trip in trips]
    if len(set(numbers)) < len(numbers) or not all(re.fullmatch("[1-9][0-9]{0,5}", number) for number in numbers):
        numbers = [str(place + 1) for place in range(len(trips))]
    return [f"truck-{number}.gpx" for number in numbers]


def gpx_files(plan: PlanRecord) -> dict[str, bytes]:
    """The content of each truck's file, by name."""
    places = places_by_id(plan)
    files = {}
    for name, trip in zip(gpx_names(plan.routes), plan.routes, strict=True):
        root = Element("gpx", version="1.1", creator="vrpi-geo", xmlns="http://www.topografix.com/GPX/1/1")
        _describe(SubElement(root, "metadata"), name=truck(trip), desc=plan.attribution)
        depot = places[trip.depot]
        waypoints = [(depot, label(depot), f"Depot. Load {amount(load(trip))}.", "Flag, Green")]
        for number, stop in enumerate(trip.stops, 1):
            words = f"Unload {amount(stop.load)}. Chance of getting here: {percent(stop.reach)}."
            if stop.arrival is not None:
                words += f" {duration(stop.arrival)} after leaving."
            waypoints.append((places[stop.site], f"{number}. {label(places[stop.site])}", words, "Flag, Blue"))
        for place, heading, words, symbol in waypoints:
            if place.position:
                _describe(_point(root, "wpt", *place.position), name=heading, cmt=words, desc=words, sym=symbol)
        track = SubElement(root, "trk")
        _describe(track, name=truck(trip))
        segment = SubElement(track, "trkseg")
        for lon, lat in whole_track(trip).tolist():
            _point(segment, "trkpt", lon, lat)
        indent(root, space="")
        files[name] = tostring(root, encoding="utf-8", xml_declaration=True)
    return files


def _point(parent: Element, tag: str, lon: float, lat: float) -> Element:
    # GPX allows -180 but not 180.
    return SubElement(parent, tag, lat=f"{lat:.6f}", lon=f"{(round(lon, 6) + 180) % 360 - 180:.6f}")


def _describe(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            SubElement(parent, tag).text = printable(text)
