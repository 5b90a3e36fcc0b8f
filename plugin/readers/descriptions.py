"""The fields that KML and GPX files keep in a description, as an HTML table or as lines of `name: value`."""

from __future__ import annotations

import html
import re

from . import limits
from .files import LONGEST_LINE
from .table import Row

_HOLDERS = ("description", "desc", "cmt", "popupinfo")
_PAIR = re.compile(r"\s*([^\W\d][^:=]{0,39}?)\s*[:=]\s*(.*)")


def _plain(markup: str) -> str:
    return " ".join(html.unescape(re.sub("<[^<>]*>", " ", markup)).split())


def _pairs(text: str) -> dict[str, str]:
    rows = [
        [_plain(cell) for cell in re.split(r"(?i)<t[dh]\b[^<>]*>", row)[1:]] for row in re.split(r"(?i)<tr\b", text)[1:]
    ]
    if (
        len(rows) == 2
        and len(rows[0]) == len(rows[1])
        and not re.search(r"\d", "".join(rows[0][1:]))
        and (len(rows[0]) > 2 or re.match(r"\d", rows[1][0]))
    ):
        return dict(zip(*rows))  # headings above their values
    found = {cells[0].rstrip(": "): cells[1] for cells in rows if len(cells) == 2}
    lines = re.split(r"(?i)<br\b[^<>]*>|</(?:p|li|div|tr)>|[\n|]|[;,] (?=[A-Za-z][\w ()]{0,30}[:=])", text)
    matches = (_PAIR.fullmatch(_plain(line)) for line in lines if not found)
    return found or {match[1]: match[2] for match in matches if match}


def with_described_fields(rows: list[Row]) -> list[Row]:
    """The first row names the fields. Those found in descriptions are added after them."""
    names = rows[0].cells
    holders = [index for index, name in enumerate(names) if name.lower() in _HOLDERS]
    found = [_pairs("\n".join(row.cells[index][:LONGEST_LINE] for index in holders)) for row in rows[1:] if holders]
    added = list(dict.fromkeys(name for pairs in found for name in pairs if name))
    if not added:
        return rows
    limits.check_cells(len(added) * len(rows))
    body = [
        row._replace(cells=row.cells + [pairs.get(name, "") for name in added]) for row, pairs in zip(rows[1:], found)
    ]
    return [Row(0, names + added), *body]
