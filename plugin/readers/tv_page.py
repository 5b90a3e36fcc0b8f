"""TV Query's list page, copied from a browser as text: a table with no delimiter, between menus and notes."""

from __future__ import annotations

import re

LINK = "KML/Fill/Text"  # stands on every row of the table
_LONGEST_ROW = 400
_HEIGHT = r"(-?[\d.]+|-) m"
_ROW = re.compile(
    rf"(?P<call>\S+) {LINK} (?P<channel>\d{{1,2}})(?: \d{{1,3}})? (?P<service>[A-Z]{{2,5}}) "
    r"(?P<status>CP MOD|CP OFF|\S+)(?: [YN])? (?P<place>.{1,60}?) (?P<state>[A-Z]{2}|-) (?P<country>US|CA|MX|V[IG]|BV) "
    r"(?:(?P<file>\S+(?: -\S+)?) )?(?P<facility>\d+|-) (?P<erp>[\d.]+|-\.?) kW(?: (?P<antenna>DA|ND))? "
    rf"{_HEIGHT} {_HEIGHT} {_HEIGHT} "
    r"(?P<point>[NS] \d+ \d+ [\d.]+ [WE] \d+ \d+ [\d.]+)(?: (?P<asrn>\d{7}))?(?: (?P<licensee>.*))?"
)


def as_query(text: str) -> str | None:
    """The page with each row in the layout of TV Query's text file, line for line; None if it is no such page.

    A row that does not fit stays as it is, to be rejected by its line.
    """
    if LINK not in text[:20_000] or " kW" not in text[:20_000]:
        return None
    return "\n".join(_record(line) or line.replace("|", " ") for line in text.splitlines())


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
