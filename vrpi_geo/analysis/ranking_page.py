"""The page of a ranking: its lists, and a numbered mark on the map for each entry."""

import folium
import numpy as np

from vrpi_geo.analysis import ranking as words
from vrpi_geo.analysis.pages import analysis_map
from vrpi_geo.analysis.ranking import Ranking
from vrpi_geo.frame import unwrapped
from vrpi_geo.report.map import place_data, route_data


def ranking_map(ranking: Ranking) -> folium.Map:
    plan = ranking._plan
    _, number, centre = place_data(plan)
    lists = dict(zip(("zone", "cutting", "detour"), words.lists(ranking), strict=True))
    entries = [(group, entry) for group, listed in lists.items() for entry in words.shown(listed)]
    marks = [
        {
            "group": group,
            "rank": entry.rank,
            "name": entry.name,
            "estimate": entry.basis == "estimate",
            "at": unwrapped(np.array([entry.position]), centre)[0, ::-1].tolist(),
            "path": unwrapped(np.array(entry.path).reshape(-1, 2), centre)[:, ::-1].tolist(),
            "sites": [number[site] for site in entry.sites if site in number],
        }
        for group, entry in entries
    ]
    data = {"routes": route_data(plan.routes, number, centre), "marks": marks}
    title = f"{ranking.name}: critical zones and roads"
    values = {"ranking": ranking, "plan": plan, "lists": lists, "entries": entries, "words": words}
    return analysis_map("ranking", title, [plan], ranking._terrain, ranking._tiles, data, **values)
