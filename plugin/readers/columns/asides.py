"""Columns that say something of the others: a unit, a datum, that a record is a translator."""

from __future__ import annotations

import re
from collections.abc import Collection

from ...core import call_signs
from ...core.channels import FM_CHANNELS
from ...core.vocabulary import FM_TRANSLATOR
from .. import datum_notes, services, site_details, values
from ..table import cell_at
from .contents import TESTS, Contents
from .layout import Layout, label_of
from .meanings import AMOUNT_FIELDS, meaning_of, spelled_out, whose, words_of
from .site_headings import COMMERCIAL
from .words import OTHER, TRANSMITTER, UNITS

_OF_POWER = ("W", "KW", "DBK", "DBW")
_OF_LENGTHS = frozenset(("height", "hgt", "ht", "agl", "amsl", "elevation", "width", "face", "m", "ft"))
_OF_HEIGHTS = frozenset(("height", "heights", "hgt", "ht", "agl", "amsl", "elevation", "elev", "altitude", "ground"))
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


def find_units(layout: Layout, contents: Contents, open_fields: Collection[str] = AMOUNT_FIELDS) -> None:
    """A column of units serves the field that its heading names or that is on its left, and then every other field of
    that kind which names no unit. Where such columns disagree, the user is asked about the others."""
    amounts = {name: column for name, column in layout.columns.items() if name in AMOUNT_FIELDS}
    bare = [name for name, column in amounts.items() if not _names_a_unit(cell_at(layout.titles, column))]
    shared: dict[str, list[int]] = {}  # by field, the columns that could serve it
    for column in layout.unused if amounts else ():
        if not contents.mostly(column, lambda raw: raw.strip().lower() in (*UNITS, *_UNREAD_POWER), 0.5):
            continue
        endings = _endings_served(contents, column)
        fitting = [name for name in amounts if name.endswith(endings)]
        wanting = [name for name in fitting if name in bare]
        if meaning := meaning_of(layout.titles[column]):
            own = [name for name in fitting if name.removeprefix("vertical_") == meaning.field]
            is_shared = bool(own)
        else:
            beside = [name for name in fitting if amounts[name] == column - 1]
            own = [name for name in beside if name in wanting or not wanting]
            is_shared = bool(beside) or _is_headed_as_units(layout.titles[column])
        layout.unit_columns.update(dict.fromkeys(own, column))
        for name in wanting if is_shared else ():
            if name.endswith(endings[0]):
                shared.setdefault(name, []).append(column)
    for name, columns in shared.items():
        if name not in layout.unit_columns:
            _share_units(layout, contents, name, columns, name in open_fields)
    for name, column in layout.unit_columns.items():
        layout.remarks.append(f"The unit of the {label_of(name)} was read from {layout.title(column)}.")


def _names_a_unit(title: str) -> bool:
    meaning = meaning_of(title)
    return bool(meaning.unit if meaning else UNITS.keys() & words_of(title))


def _unit(raw: str) -> str:
    return UNITS.get(raw.strip().lower(), raw.strip())


def _endings_served(contents: Contents, column: int) -> tuple[str, ...]:
    """How the names end of the fields that a column of units fits. The first is the kind that it is usual for."""
    if contents.share(column, lambda raw: power_unit([raw])) > 0.5:
        return ("_kw",)
    return ("_km", "_m") if contents.share(column, lambda raw: _unit(raw) in ("KM", "MI")) > 0.5 else ("_m", "_km")


def _is_headed_as_units(title: str) -> bool:
    """Whether a heading speaks of units, and of nothing in particular or of heights."""
    words = words_of(title)
    others = {word for word in words if not word.startswith(("unit", "unid", "uom"))}
    return others != set(words) and (others <= {"of", "measure", "measurement"} or bool(others & _OF_HEIGHTS))


def _share_units(layout: Layout, contents: Contents, name: str, columns: list[int], may_ask: bool) -> None:
    first, *others = columns
    if not any(contents.compared(first, other, _unit)[1] for other in others):
        layout.unit_columns[name] = first
    elif may_ask:
        column, usual = layout.columns[name], {"m": "metres", "km": "kilometres", "kw": "kW"}[name.rpartition("_")[2]]
        question = f"{layout.title(column)} names no unit, and the columns of units disagree."
        advice = f"Put the unit in its heading, or choose the column to have it read in {usual}."
        layout.questions.setdefault(name, (f"{question} {advice}", layout.answer({name: column})))


def find_commercial(layout: Layout, contents: Contents) -> None:
    """Under a heading such as "Commercial", a yes means what a no does under "Noncommercial"."""
    column = layout.columns.get("noncommercial")
    if column is not None and re.fullmatch(COMMERCIAL, "".join(words_of(cell_at(layout.titles, column)))):
        layout.codes["noncommercial"] = {raw.strip(): site_details.negated(raw) for raw in contents.counts(column)}
