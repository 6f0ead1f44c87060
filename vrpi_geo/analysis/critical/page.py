"""The page of a ranking: its lists, and a numbered mark on the map for each entry."""

import folium

from vrpi_geo.analysis.critical import words
from vrpi_geo.analysis.critical.record import RankingRecord
from vrpi_geo.analysis.pages import analysis_map, drawn
from vrpi_geo.report.map_data import centre_of, on_map, place_numbers


def ranking_map(ranking: RankingRecord) -> folium.Map:
    """The page, which works offline."""
    plan = ranking._plan
    number, centre = place_numbers(plan), centre_of(plan)
    lists = words.lists(ranking)
    entries = [(group, entry) for group, listed in lists.items() for entry in words.shown(listed)]
    marks = [
        {
            "group": group,
            "rank": entry.rank,
            "name": entry.name,
            "estimate": entry.basis == "estimate",
            "at": on_map(entry.position, centre)[0],
            "path": on_map(entry.path, centre),
            "sites": [number[site] for site in entry.sites if site in number],
        }
        for group, entry in entries
    ]
    data = {**drawn(plan, centre), "marks": marks}
    title = f"{ranking.name}: critical zones and roads"
    values = {"ranking": ranking, "plan": plan, "lists": lists, "entries": entries, "words": words}
    return analysis_map("critical", title, [plan], ranking._terrain, ranking._tiles, data, **values)
