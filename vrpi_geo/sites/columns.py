"""Which column of a list of sites holds what."""

import re
from dataclasses import dataclass

from vrpi_geo.reading.cells import as_text, folded, is_blank, words
from vrpi_geo.reading.headers import Heading, named_column, one_column, own_name, without_unit
from vrpi_geo.reading.layer import Table
from vrpi_geo.reading.numbers import readings
from vrpi_geo.settings.scenario import Settings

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
_TOTAL_WORDS = "total tot number no num nb of the in at site camp all current estimated est count idp displaced"
_ROLE = Heading("role rol rolle papel")
_LIKE_ROLE = ("type", "kind", "category", "sitetype", "tipo", "typ")
_DEPOT_FLAGS = ("depot", "isdepot")
_OTHERS = {
    "safety_stock": Heading("safetystock safety bufferstock stockdesecurite stockdeseguridad"),
    "priority": Heading("priority prioridad priorite prioridade prioritat oncelik"),
    "service_time": Heading("servicetime servicetimemin servicetimeminutes serviceminutes servicemin unloadingtime"),
    "supply": Heading("supply oferta"),
}
OPENS = Heading("opens opensat openingtime opentime openfrom opening open ouverture apertura abertura")
CLOSES = Heading("closes closesat closingtime closetime openuntil closing close fermeture cierre fechamento")
TRUCKS = Heading("trucks allowedtrucks trucksallowed trucktypes")
SERVICE_LEVEL = Heading("servicelevel niveaudeservice niveldeservicio niveldeservico")
_CONTACT = (
    "contact contacts contacto contato phone telephone tel mobile whatsapp focal telefono telefone celular الهاتف"
)
_WITH_CONTACT = "site camp name person point number no nr details cell of de du nom nombre nome numero رقم 1 2"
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


def site_columns(table: Table, settings: Settings) -> SiteColumns:
    """The columns that the settings name, and for the rest those with a usual name."""
    goods = {folded(good.name) for good in settings.goods}
    # Several goods name their own columns, which may well be headed "Demand (water)" and "Demand (food)".
    by_goods = len(goods) > 1 or any(good.column for good in settings.goods)
    demand = None if by_goods else _DEMAND.find(table, settings.demand_column, "demand_column")
    # A column such as `needs` may list goods in words.
    if demand and not settings.demand_column and folded(demand) != "demand":
        demand = demand if any(map(readings, table.columns[demand])) else None

    def plain(kind: str) -> list[str]:
        own = [name for name, ends in columns_for_goods(table, kind).items() if ends & goods]
        return [name for name in _OTHERS[kind].matches(table) if name not in own]

    return SiteColumns(
        id=_id_column(table, settings.id_column),
        name=_name_column(table, settings.name_column),
        role=_role_column(table),
        demand=demand,
        **{kind: found if (found := one_column(table, plain(kind), None)) != demand else None for kind in _OTHERS},
    )


def columns_for_goods(table: Table, kind: str) -> dict[str, set[str]]:
    """The columns such as ``supply_water (l)``, each with the rest of its header, folded with and without brackets."""
    start, found = folded(kind), {}
    for name in table.columns:
        own = own_name(table, name)
        if folded(own).startswith(start) and folded(own) != start:
            found[name] = {folded(own).removeprefix(start), without_unit(own).removeprefix(start)}
    return found


def contact_columns(table: Table) -> list[str]:
    """Up to three columns of names and phone numbers. "Mobile clinic" and "Last contact" are not among them."""
    marks, allowed = set(_CONTACT.split()), set(f"{_CONTACT} {_WITH_CONTACT}".split())
    said = {name: set(words(own_name(table, name)[:200])) for name in table.columns}
    tagged = [name for name in said if re.match(r"#contact(?!.*\+email)", table.tags.get(name, ""))]
    return [name for name in said if name in tagged or (said[name] & marks and said[name] <= allowed)][:3]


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
    """A column headed ``id`` is meant as that. One that only looks like ids serves if it tells all sites apart."""
    if given is not None:
        return named_column(table, given, "id_column") if given else None
    filled = [name for name in _ID.ranked(table) if any(map(as_text, table.columns[name]))]
    # KoboToolbox numbers its records in a column _id, beside any id that the form asks for.
    if own := [name for name in filled if without_unit(name) == "id" and not name.startswith("_")]:
        return one_column(table, own, "id_column")
    for name in (*filled, *_LIKE_ID.ranked(table)):
        if _tells_apart(table, name):
            return name
    return None


def unusable_ids(table: Table, used: str | None, given: str | None) -> str | None:
    """The column such as ``Site ID`` that was set aside, because it repeats or has blanks."""
    found = next((name for name in _ID.ranked(table) if any(map(as_text, table.columns[name]))), None)
    if found is None and used is None:
        # A code that many rows share is that of a district, and was never meant as an id.
        distinct = {name: set(map(as_text, table.columns[name])) - {""} for name in _LIKE_ID.ranked(table)}
        found = next((name for name, codes in distinct.items() if len(codes) >= len(table) / 2), None)
    return found if found and given is None and found != used and not _tells_apart(table, found) else None


def _tells_apart(table: Table, column: str) -> bool:
    return len(set(map(as_text, table.columns[column])) - {""}) == len(table)


def _name_column(table: Table, given: str | None) -> str | None:
    """Of several that fit, such as a camp's name and its district's, the one with the most different names."""
    if given is not None:
        return _NAME.find(table, given, "name_column")
    names = [name for name in _NAME.matches(table) if name not in contact_columns(table)]
    return max(names, key=lambda name: len(set(map(as_text, table.columns[name]))), default=None)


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
    """The column that is most likely to count all people at each site, if there is one, and all columns of numbers."""
    rows, numbers = min(len(table), 1000), {}
    for name, cells in table.columns.items():
        filled = [readings(cell) for cell in cells[:rows] if not is_blank(cell)]
        if filled and all(filled):
            numbers[name] = [max(found.values()) for found in filled]

    def merit(name: str) -> tuple[bool, bool, float]:
        """A total is filled in nearly everywhere, names no subgroup or side question, and is larger than its parts."""
        plain = set(words(own_name(table, name))) <= set(f"{_PEOPLE.words} {_TOTAL_WORDS}".split())
        return len(numbers[name]) >= 0.8 * (rows - 1), plain, sum(numbers[name])

    counts = [name for name in _PEOPLE.ranked(table) if len(numbers.get(name, ())) >= rows / 2]
    return max(counts, key=merit, default=None), list(numbers)
