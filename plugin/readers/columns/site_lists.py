"""Tower lists, which were made for other ends and use our words for other things."""

from __future__ import annotations

import re

from .. import services, values
from . import contents as tests
from .contents import TESTS, Contents
from .layout import Layout, label_of
from .meanings import words_of

_TOWER_NUMBER = re.compile(r"\b(asrn?|registration|reg(no|num\w*)?|(tower|structure|site|struct) (id|no|num|number))\b")
_UTM_ZONE = re.compile(r"\s*((1\d|[4-9]|20|5\d)\s?[C-X]?|[1-3]\s?[C-HJ-X])\s*")


def drop_what_means_something_else(
    layout: Layout, contents: Contents, open_fields: list[str], needs_channel: bool
) -> None:
    """Drops a tower list's columns that only look like ours: a tenant's service, a UTM zone, a link's frequency."""

    own_tests = {**TESTS, "channel": _is_broadcast, "frequency": _is_broadcast, "service": services.is_site_service}

    def drop(name: str) -> None:
        title = layout.title(layout.columns.pop(name))
        layout.remarks.append(f"{title} was passed over: it does not hold the {label_of(name)} of an FM or TV site.")

    def fits(name: str, least: float) -> bool:
        column = layout.columns.get(name) if name in open_fields else None
        return column is None or not contents.is_filled(column) or contents.share(column, own_tests[name]) >= least

    for name in ("channel", "frequency"):
        if not needs_channel and len(contents.rows) > 1 and not fits(name, 0.01):
            drop(name)
    if not {"channel", "frequency"} & set(layout.columns):
        for name in ("service", "band", "class", "zone", "facility_id", "proceeding", "point_kind"):
            if not fits(name, 1 if name in ("service", "band", "zone") else 0.5):
                drop(name)
    elif "zone" in {*open_fields} & {*layout.columns} and contents.mostly(layout.columns["zone"], _UTM_ZONE.fullmatch):
        drop("zone")


def _is_broadcast(raw: str) -> bool:
    """Whether a cell is an FM or TV channel. A mistyped FM frequency counts, so that its row is refused."""
    return bool(tests.passes(tests.channel, raw)) or 76 <= values.megahertz(raw) <= 109


def find_name(layout: Layout, contents: Contents, open_fields: list[str]) -> None:
    """If no column names the sites, takes one of registration numbers or other ids for their names."""
    if "name" in open_fields and not {"name", "call_sign"} & set(layout.columns):
        numbers = [one for one in layout.unused if _TOWER_NUMBER.search(" ".join(words_of(layout.titles[one])))]
        others = [one for one in layout.unused if {"name", "id", "number", "no"} & set(words_of(layout.titles[one]))]
        for column in (layout.columns.get("asrn"), *numbers, layout.columns.get("coded_id"), *others):
            if column is not None and len(contents.counts(column)) * 2 > len(contents.rows):
                layout.columns["name"] = column
                layout.remarks.append(f"The sites were named from {layout.title(column)}.")
                return
