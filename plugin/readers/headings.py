"""Which column of a user's table holds which field."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from ..core.errors import InputError, quoted
from ..core.vocabulary import NAD27, NAD83
from .table import Row, Table

HEADER_SEARCH_ROWS = 50
DMS_PARTS = ("degrees", "minutes", "seconds", "letter")
# Headings without case, spaces or punctuation; the first of a field's names that is present wins.
_NAMES = {
    "latitude": "latitude lat latdd latitudedd latdec latdecimal decimallatitude latdms "
    "nlat latn latituden northlatitude y",
    "longitude": "longitude lon long lng londd longdd longitudedd londec londecimal decimallongitude londms longdms "
    "wlon wlong lonw longw longitudew westlongitude x",
    "coordinates": "coordinates coords coordinate latlon latlong latlng latitudelongitude position",
    "channel": "rfchannel rfchan rfch rf physicalchannel realchannel digitalchannel dtvchannel channel chan ch "
    "channelnumber channelno fmchannel tvchannel stationchannel channelclass",
    "frequency": "frequency freq mhz frequencymhz freqmhz",
    "class": "class stationclass fmclass fmstationclass cls",
    "service": "service servicetype servicecode svc serv",
    "band": "band",
    "call_sign": "callsign call callletters calls station",
    "name": "name sitename site towername tower label",
    "facility_id": "facilityid facid facility idfacility facilityidnumber facilityno facilitynumber facilityi",
    "coded_id": "id",
    "zone": "zone tvzone fmzone",
    "status": "status fmstatus recordstatus licensestatus",
    "community": "community city communityoflicense cityoflicense town",
    "state": "state st stateabbr statecode province",
    "country": "country countrycode",
    "erp_kw": "erpkw erp powerkw",
    "haat_m": "haatm haat",
    "file_number": "filenumber fileno filenum file filenumbe",
    "point_kind": "pointkind",
    "contour_km": "contourkm contour translatordist",
    "proceeding": "proceeding",
    "exceptions": "exceptions",
    "point_note": "pointnote",
    "licensee": "licensee",
    "fcc_service": "fccservice fccservic",
    "fcc_status": "fccstatus",
    "reading_service": "readingservice readingse",
    "source": "source",
    "datum": "datum",
    **{
        f"{axis}_{part}": " ".join(start + end for start in starts for end in ends)
        for axis, starts in (("latitude", ("lat", "latitude")), ("longitude", ("lon", "long", "longitude")))
        for part, ends in zip(
            DMS_PARTS,
            (
                ("deg", "degs", "degree", "degrees", "d"),
                ("min", "mins", "minute", "minutes", "m", "mm"),
                ("sec", "secs", "second", "seconds", "s", "ss"),
                ("dir", "direction", "hemisphere", "ns", "ew"),
            ),
        )
    },
}
_FIELD_OF = {name: (field, rank) for field, names in _NAMES.items() for rank, name in enumerate(names.split())}
RECORD_FIELDS = frozenset(name for name in _NAMES if not name.startswith(("lat", "lon", "coo", "coded", "datum")))
_DECISIVE = ("latitude", "longitude", "coordinates", "channel", "frequency", "class")
_UNITS = {"erp_kw": "kw", "haat_m": "m meters metres", "contour_km": "km"}
_VIRTUAL = re.compile("virtual|psip|display|major")
_DATUM = r"nad[\W_]?(?:19)?{0}|(?:lat|lon|long|itude)[\W_]?{0}\b"


class ColumnsNeededError(InputError):
    """The headings do not say which column is which; the user can."""

    def __init__(self, message: str, header: Row, sample: list[Row], guess: dict[str, int], has_points: bool) -> None:
        super().__init__(message)
        self.header, self.sample, self.guess, self.has_points = header, sample, guess, has_points


class Header(NamedTuple):
    place: int  # among the table's rows; -1 if the table has no headings
    columns: dict[str, int]


def field_of(heading: str) -> tuple[str, int] | None:
    """The field that a heading names, and how far down its list of names."""
    text = heading.lower()
    if len(text) > 60 or _VIRTUAL.search(text):
        return None
    text = re.sub(r"nad[ _-]?(19)?(27|83)|wgs[ _-]?84", "", text)
    # What stands in brackets is a unit or a format: "Latitude (deg)" is the whole latitude.
    name, *bracketed = re.split(r"[(\[]", text, maxsplit=1)
    keys = (re.sub("[^a-z]", "", part) for part in (name, text))
    found = next((_FIELD_OF[key] for key in keys if key in _FIELD_OF), None)
    unit = re.sub("[^a-z]", "", "".join(bracketed))
    # ERP in dBk taken for kW would be a misreading; with no ERP at all, the rules ask for review.
    return None if found and unit and unit not in _UNITS.get(found[0], unit).split() else found


def match(headings: list[str]) -> dict[str, int]:
    ranked = sorted((found[1], index, found[0]) for index, found in enumerate(map(field_of, headings)) if found)
    columns: dict[str, int] = {}
    for _, index, field in ranked:
        columns.setdefault(field, index)
    # Degrees, minutes and seconds, twice over and not named further: latitude comes first.
    for part in DMS_PARTS[:3]:
        bare = [index for index, heading in enumerate(headings) if heading.strip().lower() in (part, part[:3])]
        if len(bare) == 2:
            columns.update({f"latitude_{part}": bare[0], f"longitude_{part}": bare[1]})
    for axis in ("latitude", "longitude"):
        if f"{axis}_minutes" in columns and f"{axis}_degrees" not in columns and axis in columns:
            columns[f"{axis}_degrees"] = columns.pop(axis)
        if f"{axis}_minutes" not in columns and f"{axis}_degrees" in columns:
            columns.setdefault(axis, columns.pop(f"{axis}_degrees"))
    return columns


def best_header(rows: list[Row]) -> Header:
    """Titles and notes may stand above the headings."""
    found = [Header(index, match(row.cells)) for index, row in enumerate(rows[:HEADER_SEARCH_ROWS])]
    usable = next((header for header in found if has_position(header.columns)), None)
    return usable or max(found, key=lambda header: len(header.columns), default=Header(-1, {}))


def has_position(columns: Mapping[str, int]) -> bool:
    pairs = (("latitude", "longitude"), ("latitude_degrees", "longitude_degrees"), ("coordinates",))
    return any(all(name in columns for name in pair) for pair in pairs)


def find_header(table: Table, needs_channel: bool, chosen: Mapping[str, int] | None = None) -> Header:
    """`chosen` is the user's own choice of columns."""
    header = Header(0, match(table.rows[0].cells)) if table.has_points else best_header(table.rows)
    if len(header.columns) < 2 and not table.has_points:
        header = _likely_header(table.rows)
    if chosen is not None:
        header = header._replace(columns=dict(chosen))
    row = table.rows[header.place] if header.place >= 0 else Row(0, [])
    missing = [] if table.has_points or has_position(header.columns) else ["latitude and longitude"]
    if needs_channel and not {"channel", "frequency"} & set(header.columns):
        missing.append("channel or frequency")
    if missing:
        found = f"Its headings are {quoted(row.text)}." if row.text else "It seems to have no headings."
        problem = f"No column was found for the {', or the '.join(missing)}. {found}"
    else:
        problem = _doubled(row, header.columns) if chosen is None else ""
    if problem:
        sample = [one for one in table.rows[header.place + 1 : header.place + 20] if one.text][:4]
        raise ColumnsNeededError(problem, row, sample, header.columns, table.has_points)
    return header


def _likely_header(rows: list[Row]) -> Header:
    """The first of the widest rows, unless it holds figures: then the table has no headings."""
    top = rows[:HEADER_SEARCH_ROWS]
    index = max(range(len(top)), key=lambda at: sum(bool(cell.strip()) for cell in top[at].cells), default=-1)
    if index < 0 or any(
        re.search(r"\d\d", cell) and not re.search("[a-z]{3}", cell.lower()) for cell in top[index].cells
    ):
        return Header(-1, {})
    return Header(index, match(top[index].cells))


def _doubled(row: Row, columns: Mapping[str, int]) -> str:
    seen: dict[tuple[str, int], str] = {}
    for heading in row.cells:
        found = field_of(heading)
        if found and found[0] in _DECISIVE:
            if found in seen:
                return f"Two columns could be the {found[0]}: {quoted(seen[found])} and {quoted(heading)}."
            seen[found] = heading
        # In TV lists a plain "Channel" beside another is often the virtual one, which spacing does not follow.
        is_other_channel = re.search("chan(?!ge)", heading.lower()) and not (found or _VIRTUAL.search(heading.lower()))
        if is_other_channel and "channel" in columns and "rf" not in row.cells[columns["channel"]].lower():
            return f"Two columns could be the channel: {quoted(row.cells[columns['channel']])} and {quoted(heading)}."
    return ""


def datum_named(text: str) -> str:
    """The datum that a heading or a title names, if it names just one."""
    old, new = (
        re.search(pattern, text.lower()) for pattern in (_DATUM.format(27), _DATUM.format(83) + r"|wgs[\W_]?84")
    )
    return NAD27 if old and not new else NAD83 if new and not old else ""
