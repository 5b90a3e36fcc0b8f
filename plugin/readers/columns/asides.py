"""Columns that say something of the others: a unit, a datum, that a record is a translator."""

from __future__ import annotations

import re

from ...core import call_signs
from ...core.channels import FM_CHANNELS
from ...core.vocabulary import FM_TRANSLATOR
from .. import datum_notes, services, values
from .contents import TESTS, Contents
from .layout import Layout, label_of
from .meanings import AMOUNT_FIELDS, meaning_of, spelled_out, whose, words_of
from .words import OTHER, TRANSMITTER, UNITS

_OF_POWER = ("W", "KW", "DBK", "DBW")
_OF_LENGTHS = frozenset(("height", "hgt", "ht", "agl", "amsl", "elevation", "width", "face", "m", "ft"))
_UNREAD_POWER = ("mw", "dbm")  # MW and mW are a thousand million apart


def find_translators(layout: Layout, contents: Contents) -> None:
    def is_translator(raw: str) -> bool:
        return call_signs.service_of(raw, FM_CHANNELS[0]) == FM_TRANSLATOR

    for column in layout.unused if "class" in layout.columns else ():
        title = layout.titles[column]
        is_headed = services.speaks_of_translators(title) and not meaning_of(title)
        if is_headed or (whose(words_of(title)) != OTHER and contents.mostly(column, is_translator, 0.5)):
            layout.asides.setdefault("translator", column)


def find_datum(layout: Layout, contents: Contents, open_fields: list[str]) -> None:
    """Finds an unused column that gives the datum: as a year or a code under a heading such as NAD, or in remarks."""
    for column in layout.unused if "datum" in open_fields and "datum" not in layout.columns else ():
        words = words_of(layout.titles[column])
        if whose(words) == OTHER:
            continue
        if not ({"nad", "epsg", "srid", "crs", "srs"} & set(words) and contents.mostly(column, values.datum, 0.5)):
            is_named = "nad" in (text := "|".join(contents.cells(column)).lower()) and "27" in text
            named = {raw.strip(): datum_notes.stated(raw) for raw in contents.counts(column)} if is_named else {}
            if not any(named.values()):
                continue
            layout.codes["datum"] = named
        layout.columns["datum"] = column
        layout.remarks.append(f"The datum was read from {layout.title(column)}.")
        return


def power_unit(titles: list[str]) -> str:
    """The unit of power that these headings name; empty if they name none."""
    words = re.findall("[a-z]+", spelled_out(" ".join(titles)).lower())
    return next((UNITS.get(word, word) for word in words if UNITS.get(word) in _OF_POWER or word in _UNREAD_POWER), "")


def find_power(layout: Layout, contents: Contents, open_fields: list[str]) -> None:
    """Takes the only unused column headed with a unit of power as the ERP."""
    found = [
        column
        for column in layout.unused
        if power_unit([layout.titles[column]])
        and not meaning_of(layout.titles[column])
        and not _OF_LENGTHS.intersection(words_of(layout.titles[column]))
        and contents.mostly(column, TESTS["erp_kw"], 0.5)
    ]
    is_open = "erp_kw" in open_fields and "erp_kw" not in layout.columns and len(found) == 1
    for column in found:
        if is_open and whose(words_of(layout.titles[column])) not in (OTHER, TRANSMITTER):
            layout.columns["erp_kw"] = column
            layout.remarks.append(f"The ERP was read from {layout.title(column)}.")


def find_units(layout: Layout, contents: Contents) -> None:
    """A column of units serves the field that its heading names, or else the one on its left, or all that it fits."""
    amounts = {name: column for name, column in layout.columns.items() if name in AMOUNT_FIELDS}
    for column in layout.unused if amounts else ():
        if not contents.mostly(column, lambda raw: raw.strip().lower() in (*UNITS, *_UNREAD_POWER), 0.5):
            continue
        words, meaning = words_of(layout.titles[column]), meaning_of(layout.titles[column])
        is_power = contents.share(column, lambda raw: power_unit([raw])) > 0.5
        fitting = [name for name in amounts if name.endswith("_kw") == is_power]
        beside = [name for name in fitting if amounts[name] == column - 1]
        is_headed = any(word.startswith(("unit", "unid", "uom")) for word in words)
        if meaning:
            served = [name for name in fitting if name.removeprefix("vertical_") == meaning.field]
        else:
            served = beside or (fitting if is_headed and (len(words) == 1 or "height" in words) else [])
        for name in served:
            layout.unit_columns[name] = column
            layout.remarks.append(f"The unit of the {label_of(name)} was read from {layout.title(column)}.")
