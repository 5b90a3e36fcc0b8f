"""What was understood of a table's columns, and what the user may say instead."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Union

from ...core.errors import InputError, quoted
from .. import values
from ..table import Row, cell_at
from .meanings import FIELDS, POSITION_FIELDS, meaning_of
from .words import UNITS

NO_COLUMN = -1
POSITION = "latitude and longitude"  # the key of a question about them
FORMAT = "format"  # the key under which the user says how coordinates are written
_LABELS = {
    "erp_kw": "ERP",
    "vertical_erp_kw": "vertical ERP",
    "haat_m": "HAAT",
    "rcamsl_m": "RCAMSL",
    "height_agl_m": "height above ground",
    "contour_protection": "73.215 status",
    "noncommercial": "commercial status",
    "ground_m": "ground elevation",
    "asrn": "registration number",
    "structure_m": "structure height",
    "occupied_floor_m": "occupied floor's height",
    "allotment_lat": "allotment latitude",
    "allotment_lon": "allotment longitude",
}


class ColumnsNeededError(InputError):
    """The headings do not say which column is which; the user can."""

    def __init__(self, message: str, header: Row, sample: list[Row], guess: dict[str, int], has_points: bool) -> None:
        super().__init__(message)
        self.header, self.sample, self.guess, self.has_points = header, sample, guess, has_points
        self.example = ""  # a choice that would answer the question, as `Amendments.parse` reads it
        self.open_fields: list[str] = []


class Amendments(dict[str, Union[int, str]]):
    """The columns that the user chose for some fields, by index or heading. The others are found as usual."""

    @classmethod
    def parse(cls, text: str) -> Amendments:
        """Reads the user's choices from text such as `channel=Real Ch; latitude=5; state=`."""
        found = cls()
        for part in filter(str.strip, re.split(r"[;\n]|,(?=[\w\s]+=)", text)):
            name, equals, column = (piece.strip() for piece in part.partition("="))
            key, meaning = re.sub(r"\W+", "_", name.lower()), meaning_of(name)
            key = key if key in (*FIELDS, FORMAT) or not meaning else meaning.field
            if not equals or key not in (*FIELDS, FORMAT):
                raise InputError(
                    f"{quoted(part)} is not a choice of a column. Write it like channel=Real Ch; latitude=5. The "
                    f"fields are {', '.join(one for one in FIELDS if not one.startswith(('coded', 'fcc', 'source')))}."
                )
            found[key] = column.strip("'\"")
        return found

    def columns(self, titles: list[str], width: int) -> dict[str, int]:
        return {name: _index(column, titles, width) for name, column in self.items() if name != FORMAT}


def _index(column: int | str, titles: list[str], width: int) -> int:
    if isinstance(column, int):
        return column
    named = [index for index, title in enumerate(titles) if title.casefold().split() == column.casefold().split()]
    if column and len(named) == 1:
        return named[0]
    if column.lower() in ("", "none"):
        return NO_COLUMN
    if column.isascii() and column.isdigit() and len(column) < 6 and 1 <= int(column) <= width:
        return int(column) - 1
    if named:
        raise InputError(f"Several columns are headed {quoted(column)}. Give the number of one, counting from 1.")
    known = ", ".join(f"{number} {quoted(title)}" for number, title in enumerate(titles[:40], 1))
    raise InputError(f"There is no column {quoted(column)}. The columns are {known or f'1 to {width}'}.")


@dataclass
class Layout:
    titles: list[str]
    sample: list[Row]
    has_points: bool = False
    row_count: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    form: str = ""  # how the coordinates are written, where the cells do not say
    units: dict[str, str] = field(default_factory=dict)
    unit_columns: dict[str, int] = field(default_factory=dict)  # by field, where each row gives its own unit
    asides: dict[str, int] = field(default_factory=dict)  # columns that are no field, but bear on one
    codes: dict[str, Mapping[str, str]] = field(default_factory=dict)  # what a field's values stand for
    fixed: dict[str, str] = field(default_factory=dict)  # what holds for every row
    spares: list[tuple[dict[str, int], dict[str, int]]] = field(default_factory=list)  # if these are blank, those
    fm_spares: list[int] = field(default_factory=list)  # channel columns that serve for FM, which has no virtual ones
    own_positions: list[tuple[dict[str, int], str]] = field(default_factory=list)  # of map features, with their form
    rival_channels: list[int] = field(default_factory=list)  # columns of unknown meaning that could be the channel
    remarks: list[str] = field(default_factory=list)
    decisions: list[str] = field(default_factory=list)  # those of the remarks that chose between rival columns
    questions: dict[str, tuple[str, str]] = field(default_factory=dict)  # by field: the question, and an answer

    def title(self, column: int) -> str:
        title = " ".join(cell_at(self.titles, column).split())
        return quoted(title) if title else f"column {column + 1}"

    def named(self, columns: Mapping[str, int]) -> str:
        return " with ".join(self.title(column) for column in sorted(columns.values())[:2])

    def answer(self, columns: Mapping[str, int]) -> str:
        def name(column: int) -> object:
            title = cell_at(self.titles, column)
            return title.strip() if self.titles.count(title) == 1 and re.fullmatch(r"[^;=\n]+", title) else column + 1

        return "; ".join(f"{one}={name(column)}" for one, column in columns.items())

    @property
    def position(self) -> dict[str, int]:
        return {name: column for name, column in self.columns.items() if name in POSITION_FIELDS}

    @property
    def unused(self) -> list[int]:
        others = [
            self.unit_columns,
            self.asides,
            *(spare for _, spare in self.spares),
            *(own for own, _ in self.own_positions),
        ]
        used = {column for columns in (self.columns, *others) for column in columns.values()}
        return [column for column, title in enumerate(self.titles) if title.strip() and column not in used]

    def fields(self, cells: list[str]) -> dict[str, str]:
        found = picked(self.columns, cells)
        for usual, spare in self.spares:
            if not any(values.text(found.get(name, "")) for name in usual):
                found.update(picked(spare, cells))
        for column in self.fm_spares:
            cell = cell_at(cells, column)
            if not values.text(found["channel"]) and re.match(r"\W*[23]\d\d(?!\d)", cell):
                found["channel"] = cell
        units = self.units
        if self.asides or self.unit_columns:
            found.update(picked(self.asides, cells))
            own = {name: values.text(cell) for name, cell in picked(self.unit_columns, cells).items()}
            units = {**units, **{name: UNITS.get(cell.lower(), cell) for name, cell in own.items() if cell}}
        for name, unit in units.items():
            cell = found[name]  # an angle's own sign of degrees does not say which way it runs
            found[name] = values.with_unit(
                re.sub(r"(?i)\s*(°|deg[a-z]*)\s*$", "", cell) if name == "rotation" else cell, unit
            )
        for name, codes in self.codes.items():
            found[name] = codes.get(found[name].strip(), "")
        if self.fixed:
            found.update(self.fixed)
        return found

    def question(self, header: Row) -> ColumnsNeededError:
        text = " ".join(dict.fromkeys(question for question, _ in self.questions.values()))
        error = ColumnsNeededError(text, header, self.sample, self.columns, self.has_points)
        error.example = "; ".join(answer for _, answer in self.questions.values())
        error.open_fields = list(self.questions)
        return error


def label_of(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " "))


def picked(columns: Mapping[str, int], cells: list[str]) -> dict[str, str]:
    try:
        return {name: cells[column] for name, column in columns.items()}
    except IndexError:
        return {name: cell_at(cells, column) for name, column in columns.items()}
