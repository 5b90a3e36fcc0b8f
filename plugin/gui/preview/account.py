"""The preview's tables and sentences."""

from __future__ import annotations

from collections import Counter
from functools import partial
from operator import attrgetter
from typing import Any

from ...core.channels import frequency_text
from ...core.contours.antenna import HEIGHT_TITLES
from ...core.coordinates import LATITUDE, LONGITUDE, dms
from ...core.station import Station
from ...core.vocabulary import COUNTRY_NAMES, SERVICE_NAMES
from ...layers.importing import Imported
from ...readers.columns.meanings import MOST_COLUMNS
from ...readers.table import Row
from ..widgets import TableColumn

_MOST_COLUMNS_NAMED = 20


def _country(code: str) -> str:
    return " or ".join(COUNTRY_NAMES.get(one, one) for one in code.split("/"))


def record_columns(for_sites: bool) -> list[TableColumn]:
    def plain(title: str, field: str) -> TableColumn:
        return TableColumn(title, title, attrgetter(field))

    shared = [
        plain("Name" if for_sites else "Call sign", "name"),
        TableColumn("Service", "Service", lambda one: SERVICE_NAMES[one.service]),
        TableColumn("Channel", "The RF channel", lambda one: f"{one.channel} ({frequency_text(one.channel)})"),
        plain("Class", "station_class"),
        TableColumn("Latitude", "On NAD83", lambda one: dms(one.lat, LATITUDE)),
        TableColumn("Longitude", "On NAD83", lambda one: dms(one.lon, LONGITUDE)),
        plain("Community", "community"),
        plain("State", "state"),
    ]
    erp = TableColumn("ERP (kW)", "Effective radiated power", attrgetter("erp_kw"), "{:g}".format)
    height = TableColumn("Height", "The antenna's height that counts", _height)
    if for_sites:
        return [*shared, plain("Facility id", "facility_id"), erp, height]
    return [*shared, plain("Country", "country"), erp, plain("Status", "status"), height]


def _height(record: object) -> str:
    heights = ((getattr(record, name), title) for name, title in HEIGHT_TITLES.items())
    return next((f"{metres:.0f} m {title}" for metres, title in heights if metres is not None), "")


def file_columns(titles: list[str], sample: list[Row]) -> list[TableColumn]:
    """The file as it stands, for when nothing can be loaded from it."""

    def cell(index: int, row: Row) -> str:
        return "".join(row.cells[index : index + 1])

    width = min(max([len(titles), *(len(row.cells) for row in sample)]), MOST_COLUMNS)
    names = (cell(index, Row(0, titles)).strip() or f"Column {index + 1}" for index in range(width))
    return [TableColumn(name, "", partial(cell, index)) for index, name in enumerate(names)]


SKIPPED_COLUMNS = [
    TableColumn("Line", "In the file", lambda row: row.line or None),
    TableColumn("Why", "Why the row was not loaded", attrgetter("reason")),
    TableColumn("Row", "As it stands in the file", attrgetter("text")),
]


def counts(batch: Imported[Any]) -> str:
    def listed(found: Counter[str]) -> str:
        return ", ".join(f"{name} {count:,}" for name, count in found.most_common())

    services = Counter(SERVICE_NAMES[one.service] for one in batch.records)
    codes = Counter(one.country for one in batch.records if isinstance(one, Station))
    countries = Counter({_country(code): count for code, count in codes.items()})
    return f"By service: {listed(services)}." + (f"\nBy country: {listed(countries)}." if countries else "")


def assumptions(batch: Imported[Any]) -> list[str]:
    layout = batch.layout
    unused = [layout.title(column) for column in layout.unused] if layout else []
    more = f" and {len(unused) - _MOST_COLUMNS_NAMED} more" if len(unused) > _MOST_COLUMNS_NAMED else ""
    passed_over = [f"Columns not used: {', '.join(unused[:_MOST_COLUMNS_NAMED])}{more}."] if unused else []
    return [*batch.remarks, *passed_over]
