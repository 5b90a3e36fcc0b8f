"""Patterns, their rotation and the 73.215 flag, from the LMS tables into the stations that have an `lms_id`."""

from __future__ import annotations

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Callable, NamedTuple, Optional, TypeVar

from ...core.contours.pattern import pattern_of
from ...core.errors import InputError, Progress, no_progress, stage
from ...core.station import Station
from ...core.vocabulary import FM
from ..additions import Addition, Joined, applied
from ..contour_join import with_seal_kept
from .tables import ANTENNAS, FIELDS, FILINGS, LOCATIONS, NAMES, Table, find_tables

PATTERNS, STATUS = "patterns", "73.215 status"
# Why a station gets no pattern.
ABSENT, AMBIGUOUS, UNREADABLE = "absent", "ambiguous", "unreadable"
PARTIAL, NOT_NORMALISED, AT_ODDS = "partial", "not normalised", "at odds"
_LEFT_OUT = {
    ABSENT: "the tables hold none for the filing",
    AMBIGUOUS: "the filing has several antennas or locations",
    UNREADABLE: "a row cannot be read, or contradicts another",
    PARTIAL: "the pattern does not cover every 10 degrees",
    NOT_NORMALISED: "the pattern is not relative field with a peak of 1",
    AT_ODDS: "the record and the tables differ on the rotation, or on whether the antenna is directional",
}
_DIRECTIONAL, _NOT_DIRECTIONAL = ("drl", "dots", "dir"), ("non", "ndir")
_FLAGS = {"y": True, "n": False}
_LEAST_PEAK = 0.95  # a lobe may lie between two tabulated azimuths
_WIDEST_GAP = 10.001
_MOST_POINTS = 3600
_SAME_ROTATION = 0.5  # degrees
_Cells = Optional[tuple[str, ...]]
_Found = TypeVar("_Found")
_Reader = Callable[[Mapping[str, Table], Collection[str], Progress], dict[str, _Found]]


class _Antenna(NamedTuple):
    """What the tables say of a filing's antenna. `fault` is why it has no pattern."""

    kind: str = ""
    rotation: float | None = None
    pattern: str = ""
    fault: str = ABSENT


class Lms(NamedTuple):
    """What the tables say of some filings, by their ids. None stands for tables that could not be read."""

    antennas: Mapping[str, _Antenna] | None
    flags: Mapping[str, bool] | None
    missing: dict[str, str]  # why PATTERNS or STATUS could not be read
    passed_over: list[str]  # a sentence for each file that was refused, though nothing lacks for it

    @property
    def has_any(self) -> bool:
        return bool(self.antennas or self.flags)

    def join(self, records: Iterable[Station]) -> Joined:
        """The records with their patterns and flags. A record keeps a pattern or a flag of its own."""
        return applied((one, self._addition(one) or None) for one in records)

    def _antenna(self, station: Station) -> _Antenna | None:
        is_wanted = self.antennas is not None and station.lms_id and not station.pattern
        return (self.antennas or {}).get(station.lms_id, _Antenna()) if is_wanted else None

    def _addition(self, station: Station) -> Addition:
        added: dict[str, object] = {}
        if self.flags and station.lms_id in self.flags and _lacks_flag(station):
            added["contour_protection"] = self.flags[station.lms_id]
        antenna = self._antenna(station)
        if antenna and station.directional and not _fault(station, antenna):
            # The Query's rotation and the table's are one figure, and the pattern is kept as it is before it.
            added["rotation"] = station.rotation if antenna.rotation is None else antenna.rotation
            added["pattern"] = antenna.pattern
            return with_seal_kept(station, added)
        return added

    def left_out(self, records: Iterable[Station]) -> Counter[str]:
        """How many of these records get no pattern, by the reason."""
        return Counter(why for one in records if (antenna := self._antenna(one)) and (why := _fault(one, antenna)))

    def account(self, joined: Sequence[Station]) -> list[str]:
        """Sentences on what the joined records now have, and on what they still lack."""
        if not any(one.lms_id for one in joined):
            return ["No station has an LMS id, by which the LMS tables are joined. Today's FM and TV Query give one."]
        directional, fm = [one for one in joined if one.directional], [one for one in joined if one.service == FM]
        patterns, flags = sum(bool(one.pattern) for one in directional), sum(not _lacks_flag(one) for one in fm)
        return [
            f"{patterns:,} of {len(directional):,} directional records have a pattern, and {flags:,} of {len(fm):,} "
            "full-service FM records a 73.215 status.",
            *(f"No pattern was taken for {count:,}: {_LEFT_OUT[why]}." for why, count in self.left_out(joined).items()),
            *self.passed_over,
        ]


def _lacks_flag(station: Station) -> bool:
    return station.service == FM and station.contour_protection is None


def read_lms(paths: Sequence[Path], records: Sequence[Station], progress: Progress = no_progress) -> Lms:
    """Reads what these records lack from the tables in these files or folders.

    Patterns and flags come from different tables, so either may be had without the other.
    """
    tables, refusals = find_tables(paths)
    if not tables:
        raise InputError(" ".join(refusals) or f"There is none of the LMS tables that are used: {', '.join(NAMES)}.")

    def read(
        what: str, names: Sequence[str], reader: _Reader[_Found], lacking: Iterable[Station], step: Progress
    ) -> dict[str, _Found] | None:
        if is_held[what] and not refusals and tables.keys().isdisjoint(names):
            return None  # only the other tables were still wanted
        try:
            if absent := [name for name in names if name not in tables]:
                raise InputError(" ".join([f"The LMS tables lack {' and '.join(absent)}.", *refusals]))
            return reader(tables, {one.lms_id for one in lacking} - {""}, step)
        except InputError as error:
            missing[what] = str(error)
            return None

    missing: dict[str, str] = {}
    is_held = {
        PATTERNS: any(one.pattern for one in records),
        STATUS: any(one.contour_protection is not None for one in records),
    }
    bare, unflagged = (one for one in records if not one.pattern), filter(_lacks_flag, records)
    antennas = read(PATTERNS, (LOCATIONS, ANTENNAS, FIELDS), _antennas, bare, stage(progress, 0, 0.8))
    flags = read(STATUS, (FILINGS,), _flags, unflagged, stage(progress, 0.8, 1))
    return Lms(antennas, flags, missing, refusals if len(tables) == len(NAMES) else [])


def as_held(records: Sequence[Station], read: Lms | None) -> Lms:
    """What earlier tables gave these records, of the kinds that `read` lacks. A filing's antenna does not change."""
    known = [one for one in records if one.lms_id]
    antennas = {one.lms_id: _Antenna("", one.rotation, one.pattern, "") for one in known if one.pattern}
    flags = {one.lms_id: one.contour_protection for one in known if one.contour_protection is not None}
    has_antennas, has_flags = (read.antennas is not None, read.flags is not None) if read else (False, False)
    return Lms(None if has_antennas else antennas, None if has_flags else flags, {}, [])


def _fault(station: Station, antenna: _Antenna) -> str:
    """Why a record must not take this antenna's pattern. Empty if it may, or if it needs none."""
    if not station.directional:
        return AT_ODDS if antenna.kind in _DIRECTIONAL else ""
    if antenna.kind in _NOT_DIRECTIONAL:
        return AT_ODDS
    # The Query writes 0 for no rotation given.
    apart = (antenna.rotation - station.rotation) % 360 if station.rotation and antenna.rotation is not None else 0
    return antenna.fault or (AT_ODDS if _SAME_ROTATION < apart < 360 - _SAME_ROTATION else "")


def _rows_by_key(
    table: Table, key: str, wanted: Collection[str], columns: Sequence[str], progress: Progress
) -> dict[str, set[_Cells]]:
    """Each wanted key's rows, less repeats. Two are enough to know that there are several."""
    found: dict[str, set[_Cells]] = defaultdict(set)
    for value, cells in table.rows(key, wanted, columns, progress):
        if len(found[value]) < 2:
            found[value].add(cells)
    return found


def _flags(tables: Mapping[str, Table], ids: Collection[str], progress: Progress) -> dict[str, bool]:
    rows = _rows_by_key(tables[FILINGS], "aapp_application_id", ids, ["contour_215_protection_ind"], progress)
    said = {filing: cells[0] for filing, (cells, *others) in rows.items() if cells and not others}
    return {filing: _FLAGS[text] for filing, text in said.items() if text in _FLAGS}


def _antennas(tables: Mapping[str, Table], ids: Collection[str], progress: Progress) -> dict[str, _Antenna]:
    """Each filing's antenna, by way of its location."""
    found: dict[str, _Antenna] = {}

    def only(filing: str, rows: set[_Cells]) -> _Cells:
        if None in rows or len(rows) != 1:
            found[filing] = _Antenna(fault=UNREADABLE if None in rows else AMBIGUOUS if rows else ABSENT)
            return None
        return next(iter(rows))

    step = stage(progress, 0, 0.2)
    rows = _rows_by_key(tables[LOCATIONS], "aloc_aapp_application_id", ids, ["aloc_loc_record_id"], step)
    places = {filing: cells[0] for filing in rows if (cells := only(filing, rows[filing])) and cells[0]}
    columns, step = ["aant_antenna_record_id", "aant_antenna_type_code", "aant_rotation_deg"], stage(progress, 0.2, 0.4)
    rows = _rows_by_key(tables[ANTENNAS], "aant_aloc_loc_record_id", set(places.values()), columns, step)
    chosen = {filing: cells for filing, place in places.items() if (cells := only(filing, rows[place])) and cells[0]}
    points = _points(tables[FIELDS], {cells[0] for cells in chosen.values()}, stage(progress, 0.4, 0.9))
    for number, (filing, (antenna_id, kind, turn)) in enumerate(chosen.items()):
        if number % 500 == 0:
            progress(0.9 + 0.1 * number / len(chosen))
        rotation = _number(turn) if turn else None
        pattern, fault = _pattern(points.get(antenna_id, ()))
        is_sound = rotation is None or abs(rotation) <= 360
        found[filing] = _Antenna(kind, rotation, pattern, fault) if is_sound else _Antenna(fault=UNREADABLE)
    return found


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _points(table: Table, ids: Collection[str], progress: Progress) -> Mapping[str, Sequence[float]]:
    """Each antenna's azimuths and fields, by turns. NaN stands for what cannot be read."""
    found: dict[str, array[float]] = defaultdict(lambda: array("d"))
    columns = ["aafv_azimuth", "aafv_field_value"]
    for antenna_id, cells in table.rows("aafv_aant_antenna_record_id", ids, columns, progress):
        if cells != ("", "") and len(found[antenna_id]) <= 2 * _MOST_POINTS:
            found[antenna_id].extend(map(_number, cells or ("", "")))
    return found


def _pattern(figures: Sequence[float]) -> tuple[str, str]:
    """A pattern's text, or else why these azimuths and fields make none."""
    if not figures:
        return "", ABSENT
    if len(figures) > 2 * _MOST_POINTS or not all(map(math.isfinite, figures)):
        return "", UNREADABLE
    azimuths, fields = sorted(azimuth % 360 for azimuth in figures[::2]), figures[1::2]
    if max(end - start for start, end in zip(azimuths, [*azimuths[1:], azimuths[0] + 360])) > _WIDEST_GAP:
        return "", PARTIAL
    if min(fields) < 0 or not _LEAST_PEAK <= max(fields) <= 1:
        return "", NOT_NORMALISED
    try:
        return pattern_of(zip(figures[::2], fields)).text, ""
    except InputError:
        return "", UNREADABLE
