"""Look-ups in the distance tables of resources/rules."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from ..channels import CO, FIRST, IF, SECOND, THIRD
from ..resources import rule_table

Row = dict[str, str]
_COLUMNS = {
    CO: ("co_km", "co_required_km"),
    FIRST: ("first_km", "first_required_km"),
    SECOND: ("second_km", "second_third_km"),
    THIRD: ("third_km", "second_third_km"),
    IF: ("if_km",),
}


@cache
def keyed(name: str, key_columns: int = 1) -> dict[tuple[str, ...], Row]:
    """A table's rows by their first columns."""
    return {tuple(row.values())[:key_columns]: row for row in rule_table(name)}


def fm_figure(row: Row | None, relation: str) -> float | None:
    """A row's distance for a relation of channels; None where there is no such row, or the cell is empty."""
    return next((float(row[column]) for column in _COLUMNS[relation] if row and row.get(column)), None)


@cache
def pair_figure(name: str, one: str, other: str, relation: str) -> float | None:
    """The distance between two classes. The tables list each pair once, for both directions."""
    rows = keyed(name, 2)
    return fm_figure(rows.get((one, other)) or rows.get((other, one)), relation)


@cache
def table_classes(name: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(key[0] for key in keyed(name)))


class Edition(NamedTuple):
    section: str
    subject: str
    edition: str
    in_force: bool


def section_of(citation: str) -> str:
    """73.207 for 73.207(b)(1)."""
    return citation.partition("(")[0]


def edition(rule: str) -> Edition | None:
    """The edition of the section in a citation; None if editions.csv does not list it."""
    row = keyed("editions").get((section_of(rule),))
    return Edition(row["section"], row["subject"], row["edition"], row["in_force"] == "yes") if row else None
