"""What a table's titles, section headings and footnotes say of its rows."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..core.channels import band_of
from ..core.station import UNKNOWN_CHANNEL, Station, Trace
from . import traces
from .table import Row, Table

_LONGEST = 300
_COUNT = r"\d[\d,]{0,8}"
_THINGS = r"(rows?|records?|results?|stations?|entries|matches|items|lines|hits)"
_PART = re.compile(
    r"(?i)\b(truncated|cut off|abridged|excerpt)\b|\b(limit|maximum)\b.{0,30}\b(reached|exceeded)|"
    rf"\bexceeded\b.{{0,30}}limit|\bmore (rows|records|results)\b|\b(only the|limited to( the)?) (first )?\d|"
    rf"\b(partial|incomplete)\W+(list|table|data|export|{_THINGS})|^\W*(partial|incomplete)\W*$|"
    rf"\b(list|listing|table|data|export|{_THINGS}) (is |are |may be )?(partial|incomplete|not complete)|"
    rf"\bnot (all {_THINGS}|a (complete|full))\b|\b(top|first|last|nearest|closest) {_COUNT} (\w+ )?{_THINGS}\b|"
    rf"(?<![\d,])[1-9][\d,]* (\w+ ){{0,2}}"
    r"(omitted|hidden|skipped|remaining|left out|not (shown|listed|displayed))\b|"
    rf"(?<!\d )\b{_THINGS} (were |are )?(omitted|not shown)|"
    rf"\b{_COUNT} (more|others|further|additional)( {_THINGS})?\W*$"
)
_SHARE = re.compile(rf"(?i)\b({_COUNT})(?: \w+)? (?:out )?of ({_COUNT})\b")
_PAGE = re.compile(r"(?i)\b(?:page|pg|p)\.? ?(\d{1,6}) ?(?:of|/) ?(\d{1,6})\b")
_OF_A_DOCUMENT = re.compile(r"(?i)\b(page|sheet|table|exhibit) \d")
_GOES_ON = re.compile(r"(?i)\b(continue[ds]|cont'?d|next page|overleaf|(load|show|see) more)\b|^\s*(\.{3}|\u2026)\s*$")


def is_note(row: Row) -> bool:
    cells = row.cells
    return 0 < len(cells) - cells.count("") <= 2 and not traces.may_be_station(row)


def of_table(table: Table) -> list[Row]:
    """A table's notes: whatever stands above its headings, and the short rows among and below its records."""
    first = next((index for index, row in enumerate(table.rows) if row.has_figures), len(table.rows))
    # The last full row above the records is their headings.
    end = next(
        (index for index in reversed(range(first)) if not is_note(table.rows[index]) and table.rows[index].text), 0
    )
    return [*table.rows[:end], *filter(is_note, table.rows[end:])]


def say_cut_off(tables: list[Table]) -> bool:
    """Whether the tables' notes say that rows are missing. Page numbers do not, if every page is there."""
    pages: dict[int, set[int]] = {}
    for table in tables:
        last = next((row.line for row in reversed(table.rows) if row.has_figures and not is_note(row)), 0)
        for row in table.notes:
            text = row.text[:_LONGEST]
            if _says_part(text) or (table is tables[-1] and row.line > last and _GOES_ON.search(text)):
                return True
            for page, count in _PAGE.findall(text):
                pages.setdefault(int(count), set()).add(int(page))
    return any(len(seen) < count for count, seen in pages.items())


def _says_part(text: str) -> bool:
    shares = [] if _OF_A_DOCUMENT.search(text) or _PAGE.search(text) else _SHARE.findall(text)
    is_share = any(int(shown.replace(",", "")) < int(total.replace(",", "")) for shown, total in shares)
    return is_share or bool(_PART.search(text))


def cut_off_traces(name: str, stations: Iterable[Station]) -> list[Trace]:
    """Traces for what a cut-off file lacks: stations anywhere, on any channel of the bands that it holds."""
    bands = sorted({band_of(channel) for channel in {one.channel for one in stations}})
    reason = "The file says that it is cut off. Get it whole, or remove it from the sources."
    return [Trace(name, UNKNOWN_CHANNEL, None, None, "", band, reason) for band in bands]
