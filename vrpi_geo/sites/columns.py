"""Which column of a list of sites holds what."""

from dataclasses import dataclass

from vrpi_geo.reading.cells import as_text, folded, is_blank, words
from vrpi_geo.reading.headers import Heading
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.numbers import readings
from vrpi_geo.settings.sites import SiteSettings

_ID = Heading("id siteid")
_LIKE_ID = Heading(
    "code sitecode pcode codigo kod ssid ref no sno nr number uid", "id code pcode uuid", r"#(loc|site).*\+(code|id)"
)
_NAME = Heading(
    "name sitename nombre nom nome naam nama ad adi isim название الاسم اسم "
    "site camp shelter facility village settlement place title label",
    "name nombre nom nome",
    r"#(loc|site)(?!.*\+(code|id|type))",
)
_DEMAND = Heading(
    "demand demands demanda demande bedarf nachfrage talep спрос потребность الطلب need needs needed neededamount "
    "besoin besoins necesidad quantity qty cantidad quantite quantidade menge requirement required amount",
    "demand demanda demande",
)
_PEOPLE = Heading(
    "individuals population people persons beneficiaries idps pop households families",
    "individuals population people persons beneficiaries idps pop households families",
    r"#(inneed|affected|population|targeted)",
)
_ROLE = Heading("role rol rolle papel")
_LIKE_ROLE = ("type", "kind", "category", "sitetype", "tipo", "typ")
_DEPOT_FLAGS = ("depot", "isdepot")
_OTHERS = {
    "safety_stock": Heading("safetystock safety bufferstock stockdesecurite stockdeseguridad"),
    "priority": Heading("priority prioridad priorite prioridade prioritat oncelik"),
    "service_time": Heading("servicetime servicetimemin servicetimeminutes serviceminutes servicemin unloadingtime"),
    "supply": Heading("supply oferta"),
}
_DEPOT_TYPES = frozenset({"depot", "depots", "deposito", "depo"})
_DEPOT_ROLES = _DEPOT_TYPES | {"warehouse", "hub", "entrepot", "almacen", "склад", "مستودع"}
"""As a type of site, a warehouse may well be a shelter; as a role it is a depot."""
_YES = frozenset({"1", "true", "yes", "y", "x", "si", "oui", "ja", "evet", "wahr", "vrai"})


@dataclass(frozen=True)
class SiteColumns:
    """The name of each column in the file, or None where it has none."""

    id: str | None
    name: str | None
    role: str | None
    demand: str | None
    safety_stock: str | None
    priority: str | None
    service_time: str | None
    supply: str | None


def site_columns(table: Table, settings: SiteSettings) -> SiteColumns:
    """The columns that the settings name, and for the rest those with a usual name."""
    demand = _DEMAND.find(table, settings.demand_column, "demand_column")
    # A column such as `needs` may list goods in words.
    if demand and not settings.demand_column and folded(demand) != "demand":
        demand = demand if any(map(readings, table.columns[demand])) else None
    return SiteColumns(
        id=_id_column(table, settings.id_column),
        name=_name_column(table, settings.name_column),
        role=_role_column(table),
        demand=demand,
        **{
            kind: found if (found := heading.find(table, None, None)) != demand else None
            for kind, heading in _OTHERS.items()
        },
    )


def marks_depot(column: str, cell: object) -> bool:
    """Whether a cell in the column of roles marks a depot."""
    text = as_text(cell)
    if folded(column) in (*_DEPOT_FLAGS, *_LIKE_ROLE):
        return folded(text) in (_YES if folded(column) in _DEPOT_FLAGS else _DEPOT_TYPES)
    return bool(_DEPOT_ROLES & set(words(text))) and not {"no", "non", "not"} & set(words(text))


def likely_depot(table: Table) -> int | None:
    """The one row whose name or type has a word such as warehouse, if there is just one."""
    columns = [*_NAME.matches(table), *(name for name in table.columns if folded(name) in _LIKE_ROLE)]
    rows = {row for name in columns for row, cell in enumerate(table.columns[name]) if marks_depot("role", cell)}
    return rows.pop() if len(rows) == 1 else None


def _id_column(table: Table, given: str | None) -> str | None:
    """A column that only looks like ids, such as a district's code, serves if it tells all sites apart."""
    found = _ID.find(table, given, "id_column")
    if found is not None and (given or any(map(as_text, table.columns[found]))):
        return found
    for name in _LIKE_ID.ranked(table):
        if len(set(map(as_text, table.columns[name])) - {""}) == len(table):
            return name
    return None


def _name_column(table: Table, given: str | None) -> str | None:
    """Of several that fit, such as a camp's name and its district's, the one with the most different names."""
    if given is not None:
        return _NAME.find(table, given, "name_column")
    return max(_NAME.matches(table), key=lambda name: len(set(map(as_text, table.columns[name]))), default=None)


def _role_column(table: Table) -> str | None:
    if role := _ROLE.find(table, None, None):
        return role
    for name, cells in table.columns.items():
        if folded(name) in (*_LIKE_ROLE, *_DEPOT_FLAGS):
            # A column `depot` may instead number the depot that serves each site.
            flags = folded(name) in _LIKE_ROLE or not any(min(readings(cell).values(), default=0) > 1 for cell in cells)
            if flags and any(marks_depot(name, cell) for cell in cells):
                return name
    return None


def demand_candidates(table: Table) -> tuple[str | None, list[str]]:
    """A column that counts people, if there is one, and all columns of numbers."""
    numeric = [
        name
        for name, cells in table.columns.items()
        if (filled := [cell for cell in cells[:200] if not is_blank(cell)]) and all(map(readings, filled))
    ]
    return next((name for name in _PEOPLE.ranked(table) if name in numeric), None), numeric
