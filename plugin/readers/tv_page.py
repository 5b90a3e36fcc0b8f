"""TV Query's list page, copied from a browser as text: a table with no delimiter, between menus and notes."""

from __future__ import annotations

import re

from ..core.errors import InputError

LINK = "KML/Fill/Text"  # stands on every row of the table
_LONGEST_ROW = 400
_FOOTER = re.compile(r"(?<![\d,])(\d[\d,]{0,8})\s+Records?\s+Retrieved", re.IGNORECASE)
_HEIGHT = r"(-?[\d.]+|-) m"
_ROW = re.compile(
    rf"(?P<call>\S+) {LINK} (?P<channel>\d{{1,2}})(?: \d{{1,3}})? (?P<service>[A-Z]{{2,5}}) "
    r"(?P<status>CP MOD|CP OFF|\S+)(?: [YN])? (?P<place>.{1,60}?) (?P<state>[A-Z]{2}|-) (?P<country>US|CA|MX|V[IG]|BV) "
    r"(?:(?P<file>\S+(?: -\S+)?) )?(?P<facility>\d+|-) (?P<erp>[\d.]+|-\.?) kW(?: (?P<antenna>DA|ND))? "
    rf"{_HEIGHT} {_HEIGHT} {_HEIGHT} "
    r"(?P<point>[NS] \d+ \d+ [\d.]+ [WE] \d+ \d+ \d+\.\d+)(?: (?P<asrn>\d{7}))?(?: (?P<licensee>.*))?"
)


def as_query(text: str) -> str | None:
    """The page with each row in the layout of TV Query's text file, line for line; None if it is no such page.

    A row that does not fit stays as it is, to be rejected by its line.
    """
    if not _is_page(text):
        return None
    if re.search("NAD ?27", text):
        raise InputError("This page of TV Query speaks of NAD27, and only its NAD83 layout is read. Use its text file.")
    return "\n".join(_record(line) or line.replace("|", " ") for line in text.splitlines())


def is_cut_off(text: str) -> bool:
    """Whether it is such a page, and lacks the count under its last row or some of the rows that are counted."""
    if not _is_page(text):
        return False
    counted = sum(int(count.replace(",", "")) for count in _FOOTER.findall(text))
    return not _FOOTER.search(text, text.rfind(LINK)) or counted > text.count(LINK)


def _is_page(text: str) -> bool:
    return LINK in text[:20_000] and " kW" in text[:20_000]


def _record(line: str) -> str | None:
    row = _ROW.fullmatch(" ".join(line.split())) if line.count(LINK) == 1 and len(line) < _LONGEST_ROW else None
    if row is None:
        return None
    said = row.groupdict("")
    haat_m, rcamsl_m, above_ground_m = row.groups()[-6:-3]
    cells = [
        *("", said["call"], "-", said["service"], said["channel"], said["antenna"] or "ND", "", "-", "-"),
        *(said["status"], said["place"], said["state"], said["country"], said["file"], f"{said['erp']} kW", "-"),
        *(haat_m, "-", said["facility"], *said["point"].split(), said["licensee"].replace("|", "/"), "", "", ""),
        *(rcamsl_m, "", "", "", said["asrn"], above_ground_m, "", ""),
        "NAD83",  # where the LMS id would stand, which marks a row as of the current layout and datum
    ]
    return "|".join([*cells, ""])
