"""What a list of sites holds and how it would be read."""

from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.frame import extent_text
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.reading.headers import column_list
from vrpi_geo.reading.pasting import setting
from vrpi_geo.settings.sites import SiteSettings
from vrpi_geo.sites.advice import needed_settings
from vrpi_geo.sites.columns import demand_candidates, site_columns
from vrpi_geo.sites.depots import marked_depots
from vrpi_geo.sites.load import places_of
from vrpi_geo.sites.naming import read_ids, read_names
from vrpi_geo.sites.places import Places
from vrpi_geo.sites.positions import read_list


def describe_sites(path: Path, settings: SiteSettings) -> tuple[list[str], list[str]]:
    """Lines of text for people, and lines of TOML with the columns that were found and the settings still needed."""
    listed = read_list(path, settings)
    lines = [f"{listed.table.item.capitalize()}s: {len(listed.table):,}. Columns: {column_list(listed.table)}"]
    pasted: list[str] = []
    try:
        columns = site_columns(listed.table, settings)
        found = vars(columns) | (vars(listed.coordinates) if listed.coordinates else {})
        used = [f"{kind} from {quoted(name)}" for kind, name in found.items() if name]
        lines.append("Takes " + ", ".join(used if listed.coordinates else [*used, "positions from the geometry"]))
        keys = {f"{kind}_column": name for kind, name in found.items() if name}
        pasted += [setting(key, name) for key, name in keys.items() if key in SiteSettings.model_fields]
        ids = read_ids(listed.table, columns.id)
        has_depot = bool(marked_depots(listed.table, columns.role, ids, read_names(listed.table, columns.name, ids)))
        pasted += needed_settings(listed, columns, has_demand=columns.demand is not None, has_depot=has_depot)
        demand = columns.demand or demand_candidates(listed.table)[0]
        trial = settings.model_copy(update={"demand": 0.0} if demand is None else {"demand_column": demand})
        lines += _summary(places_of(listed, trial, needs_depot=False), demand)
    except InputError as error:
        lines.append(f"To mend: {error}")
    return lines, pasted


def _summary(places: Places, demand: str | None) -> list[str]:
    sites = range(places.depots, len(places.ids))
    total = f"{quoted(demand)} adds up to {places.demand.sum():,.10g}" if demand else "no demand is given"
    return [
        f"Sites: {len(sites):,}, and {total}",
        f"Depots: {listing(map(quoted, places.names[: places.depots])) or 'none marked'}",
        extent_text(places.lonlat),
        *(
            "  {} at latitude {:.5f}, longitude {:.5f}".format(quoted(places.names[site]), *places.lonlat[site, ::-1])
            for site in sites[:3]
        ),
        *places.notes,
    ]
