"""The fields that KML and GPX files keep in a description, as an HTML table or as lines of `name: value`."""

from __future__ import annotations

import html
import re

from ..core import call_signs
from . import limits
from .columns.meanings import meaning_of
from .files import LONGEST_LINE
from .table import Row, cell_at

_Pairs = list[tuple[str, str]]
_Record = dict[tuple[str, int], str]  # by name, and how often that name came before
_FREQUENCY = re.compile(r"(?<![\d.-])(?:8[7-9]|9\d|10[0-7])\.[13579](?![\d.])")
_CLASS = re.compile(r"\b(?i:class) (A|B1?|C[0-3]?|D)\b")
_RF_CHANNEL = re.compile(r"(?i)\b(?:RF|physical|real)(?: ch(?:annel|\.)?)? (\d\d?)\b")
_HOLDERS = ("description", "desc", "cmt", "popupinfo")
_PAIR = re.compile(r"\s*([^\W\d][^:=]{0,39}?)\s*[:=]\s*(.*)")


def _plain(markup: str) -> str:
    return " ".join(html.unescape(re.sub("<[^<>]*>", " ", markup)).split())


def _pairs(text: str) -> _Pairs:
    rows = [
        [_plain(cell) for cell in re.split(r"(?i)<t[dh]\b[^<>]*>", row)[1:]] for row in re.split(r"(?i)<tr\b", text)[1:]
    ]
    is_headed = len(rows) == 2 and len(rows[0]) == len(rows[1]) and not re.search(r"\d", "".join(rows[0][1:]))
    if is_headed and (len(rows[0]) > 2 or re.match(r"\d", cell_at(rows[1], 0))):
        return list(zip(*rows))  # headings above their values
    found = [(cells[0].rstrip(": "), cells[1]) for cells in rows if len(cells) == 2]
    lines = re.split(r"(?i)<br\b[^<>]*>|</(?:p|li|div|tr)>|[\n|]|[;,] (?=[A-Za-z][\w ()]{0,30}[:=])", text)
    matches = (_PAIR.fullmatch(_plain(line)) for line in lines if not found)
    return found or [(match[1], match[2]) for match in matches if match]


def _field(name: str) -> str:
    meaning = meaning_of(name)
    return meaning.field if meaning else ""


def _in_prose(title: str, text: str, fields: set[str]) -> _Pairs:
    """The fields found in a name such as "KAAA 95.9 FM" and in running text, other than the known `fields`."""
    prose = _plain(f"{title} {text}")
    found = [("RF channel", channel) for channel in dict.fromkeys(_RF_CHANNEL.findall(prose))]
    calls = [word for word in re.findall(r"[\w-]+", title) if word.isupper() and call_signs.country_of(word)]
    if not fields & {"channel", "frequency"} and (calls or re.search(r"(?i)(\b|\d)(FM|MHz)\b", title)):
        tuned = [("Frequency", one) for one in dict.fromkeys(_FREQUENCY.findall(title))]
        classes = set(_CLASS.findall(prose)) if "class" not in fields else set()
        if len(tuned) == 1:
            found += [("Call sign", calls[0])] if len(calls) == 1 and "call_sign" not in fields else []
            found += [("Class", *classes)] if len(classes) == 1 else []
        found += tuned
    return found


def _records(pairs: _Pairs) -> list[_Record]:
    """A description's fields as records: several if it has several channels. Other repeated names make columns."""
    pairs = [pair for pair in pairs if pair[0]]
    tuning = {pair for pair in pairs if _field(pair[0]) in ("channel", "frequency")}
    is_several = len(tuning) > len(dict(tuning))
    found: list[_Record] = [{}]
    seen: dict[str, int] = {}
    for name, value in pairs if is_several else dict.fromkeys(pairs):
        if is_several and name in seen:
            found.append({})
            seen = {}
        seen[name] = seen.get(name, -1) + 1
        found[-1][name, seen[name]] = value
    return found


def with_described_fields(rows: list[Row]) -> list[Row]:
    """A map file's rows, whose first names the fields, with columns added for the fields in their descriptions."""
    names = rows[0].cells
    holders = [index for index, name in enumerate(names) if name.lower() in _HOLDERS]
    if not holders:
        return rows
    titles, fields = [index for index, name in enumerate(names) if name.lower() == "name"], set(map(_field, names))
    found = []
    for row in rows[1:]:
        title, text = ("\n".join(row.cells[index][:LONGEST_LINE] for index in part) for part in (titles, holders))
        pairs = _pairs(text)
        pairs += _in_prose(title, text, fields | {_field(name) for name, _ in pairs})
        found += [(row, record) for record in _records(pairs)]
    added = list(dict.fromkeys(key for _, record in found for key in record))
    limits.check_cells(len(added) * len(found))
    body = [row._replace(cells=row.cells + [record.get(key, "") for key in added]) for row, record in found]
    return [Row(0, names + [name for name, _ in added]), *body]
