"""JSON records as a table: a bare list, or the reply of a server such as KoboToolbox, ODK Central or CKAN."""

import json
from collections.abc import Iterator
from typing import Any

from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.reading.layer import Request, Table, columns_of, counting
from vrpi_geo.reading.tables import header_score

Record = dict[str, Any]
_LISTS = ("results", "records", "value", "data", "items", "rows")
"""What servers call their list of records."""
_NEXT_PAGE = ("next", "@odata.nextLink", "nextPageToken", "next_page", "offset")
_TOTALS = ("count", "total", "total_count", "totalCount", "@odata.count")


def records_table(records: list[Record], label: str, request: Request) -> Table:
    """A row for each record. A value inside a group is the column ``group/name``, as KoboToolbox heads it."""
    request.check_shape(label, len(records))
    columns = columns_of([dict(_flat(record)) for record in records], label)
    return Table(label=label, columns=columns, numbers=counting(len(records)), item="record")


def _lists(holder: Record) -> Iterator[tuple[str, list[Record], Record]]:
    """Each list of records, with its key and the object that holds it."""
    for name, value in holder.items():
        if isinstance(value, dict):
            yield from _lists(value)
        elif isinstance(value, list) and (value or name in _LISTS) and all(isinstance(item, dict) for item in value):
            yield name, value, holder


def reply_records(reply: Record, label: str, request: Request) -> list[Record]:
    """The list of records inside an object, or the object if it is itself a record. One page of several is refused."""
    lists = list(_lists(reply))
    placed = [found for found in lists if found[1] and header_score(list(found[1][0]), request) >= 2]
    usual = [found for found in lists if found[0] in _LISTS]
    # A single record may hold lists of its own, such as its attachments.
    is_record = "_id" in reply or header_score(list(reply), request) >= 2
    lists = [] if "_id" in reply else placed or usual or ([] if is_record else lists)
    if not lists and is_record:
        return [reply]
    if not lists:
        raise InputError(
            f"{label} is JSON but not GeoJSON: {quoted(reply)} is not a feature, a geometry or a list of records. "
            "Export GeoJSON."
        )
    if len(lists) > 1:
        names = listing(quoted(name) for name, _, _ in lists)
        raise InputError(f"{label} holds several lists of records: {names}. Keep one, or join them into one.")
    _, records, holder = lists[0]
    total = max((holder[key] for key in _TOTALS if isinstance(holder.get(key), int)), default=0)
    if total > len(records) or any(isinstance(holder.get(key), str) and holder[key].strip("0") for key in _NEXT_PAGE):
        of_all = f" of {total:,}" if total > len(records) else ""
        raise InputError(
            f"{label} is one page of a server's reply, with only {len(records):,}{of_all} records. "
            "Export all of them, for example as a workbook or CSV."
        )
    return records


def _flat(record: Record, group: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict) and "coordinates" in value and "type" in value:
            yield group + name, json.dumps(value)
        elif isinstance(value, dict):
            yield from _flat(value, f"{group}{name}/")
        else:
            # KoboToolbox writes [null, null] for a record with no position.
            yield group + name, None if value == [None, None] else value
