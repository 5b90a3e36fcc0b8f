"""A file as NAD83 stations or sites, with an account of what was done to it."""

from __future__ import annotations

import datetime
import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Generic

from ..core.channels import band_of
from ..core.errors import InputError, Progress, no_progress, quoted
from ..core.proposal import Proposal
from ..core.states import STATE_NAMES
from ..core.station import UNKNOWN_CHANNEL, Source, Station, Trace
from ..core.vocabulary import COUNTRY_NAMES, US
from ..readers import notes, read
from ..readers.columns.layout import Layout
from ..readers.reading import Reading, Record, SkippedRow
from . import datums, source_keys

_MOST_STATES_LISTED = 8
_TELLING = attrgetter("call_sign", "service", "channel", "station_class", "status", "country", "erp_kw", "contour_km")
_LONGEST_NAME = 70  # characters; a shapefile keeps 254 bytes of a key


@dataclass
class Imported(Generic[Record]):
    records: list[Record]
    skipped: list[SkippedRow]
    remarks: list[str]
    source: Source
    layout: Layout | None = None  # what was understood of the columns of a table with headings
    needs_preview: bool = True  # False for one of the FCC's own files in which nothing is amiss
    defaults: Mapping[str, str] | None = None  # those for sites, if any row took one

    @property
    def summary(self) -> str:
        return self.summary_with(f"{len(self.records):,} loaded")

    def summary_with(self, outcome: str) -> str:
        """`outcome` says what became of the rows that were read."""
        rejected = sum(not row.harmless for row in self.skipped)
        others = len(self.skipped) - rejected
        parts = [outcome]
        parts += [f"{rejected:,} could not be read"] if rejected else []
        parts += [f"{others:,} skipped (AM or text)"] if others else []
        return "; ".join(parts) + "."


def import_stations(
    path: Path,
    datum: str = "",
    columns: read.Columns | None = None,
    data_date: str = "",
    progress: Progress = no_progress,
) -> Imported[Station]:
    data_date = _checked_date(data_date)
    reading = read.read_stations(path, datum, columns, progress)
    reading.circle = reading.circle or source_keys.common_circle({record.source for record in reading.records})
    # Browsers save every query under one name, so a name alone must not mean "the same data".
    key = f"{path.name[-_LONGEST_NAME:]} ({area_text(reading)})"
    return _understood(imported_stations(reading, key, path.name, data_date), reading)


def _checked_date(text: str) -> str:
    try:
        date = datetime.date.fromisoformat(text.strip()) if text.strip() else None
    except ValueError as error:
        raise InputError(f"{quoted(text)} is not a date. Write it like 2026-08-17.") from error
    if date and date > datetime.date.today():
        raise InputError(f"The date of the data, {date}, is in the future.")
    return date.isoformat() if date else ""


def imported_stations(reading: Reading[Station], key: str, name: str, data_date: str) -> Imported[Station]:
    traces = _traces(reading, name)
    key = source_keys.marked(key, traces)
    identity = "".join([f"{_TELLING(one)}{one.lat:.5f}{one.lon:.5f}" for one in reading.records])
    digest = hashlib.sha256(identity.encode("utf-8", "replace")).hexdigest()
    shifted = datums.to_nad83([reading.records[index].point for index in reading.in_nad27])
    records = [record._replace(source=key) for record in reading.records]
    for index, (lat, lon) in zip(reading.in_nad27, shifted.points):
        records[index] = records[index]._replace(lat=lat, lon=lon)
    source = _source(reading, shifted, key, name)._replace(
        data_date=data_date,
        newest_record=_newest_record(records) if reading.dated_file_numbers else "",
        area=area_text(reading),
        circle=reading.circle,
        digest=digest,
        traces=json.dumps(traces),
    )
    return Imported(records, reading.skipped, _remarks(reading, shifted), source)


def _traces(reading: Reading[Station], name: str) -> list[Trace]:
    """Traces of all that the reading leaves in doubt, and of all that an earlier import of its records did."""
    rejected = [row.trace or Trace(f"Line {row.line}", UNKNOWN_CHANNEL, None, None) for row in reading.rejected]
    cut_off = notes.cut_off_traces(name, reading.records) if reading.cut_off else []
    earlier = [one for key in sorted({record.source for record in reading.records}) for one in source_keys.traces(key)]
    return [*rejected, *reading.doubts, *cut_off, *earlier]


def import_sites(
    path: Path,
    datum: str,
    columns: read.Columns | None = None,
    defaults: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
) -> Imported[Proposal]:
    reading = read.read_sites(path, datum, columns, defaults, progress)
    sites = [site._replace(name=site.name or f"{path.stem} {number}") for number, site in enumerate(reading.records, 1)]
    shifted = datums.to_nad83([sites[index].point for index in reading.in_nad27])
    for index, (lat, lon) in zip(reading.in_nad27, shifted.points):
        notices = (*sites[index].notices, *datums.site_notices(shifted))
        sites[index] = datums.with_allotment_shifted(sites[index])._replace(lat=lat, lon=lon, notices=notices)
    batch = Imported(sites, reading.skipped, _remarks(reading, shifted), _source(reading, shifted, "", path.name))
    return _understood(batch, reading)


def _understood(batch: Imported[Record], reading: Reading[Record]) -> Imported[Record]:
    is_clean = reading.is_fcc and not (reading.cut_off or reading.rejected)
    batch.layout, batch.needs_preview, batch.defaults = reading.layout, not is_clean, reading.defaults
    return batch


def _source(reading: Reading[Record], shifted: datums.Shifted, key: str, name: str) -> Source:
    return Source(
        key,
        name,
        datetime.date.today().isoformat(),
        datum=reading.datum,
        datum_note=shifted.note if reading.in_nad27 else "",
        datum_error_m=float(shifted.error_m),
        loaded=len(reading.records),
        skipped=len(reading.skipped),
        rejected=len(reading.rejected),
    )


def _remarks(reading: Reading[Record], shifted: datums.Shifted) -> list[str]:
    return [*reading.remarks, *([f"The data is in NAD27 and was {shifted.note}."] if reading.in_nad27 else [])]


def area_text(reading: Reading[Station]) -> str:
    bands = " and ".join(sorted({band_of(channel) for channel in {record.channel for record in reading.records}}))
    if reading.circle:
        lat, lon, km = reading.circle
        return f"{bands}, within {km:.0f} km of {lat:.3f}, {lon:.3f}"
    places = {(record.country, record.state) for record in reading.records}
    states = sorted(state for country, state in places if country == US and state in STATE_NAMES)
    named = states if len(states) <= _MOST_STATES_LISTED else [f"{len(states)} states and territories"]
    countries = sorted({COUNTRY_NAMES.get(country, country) for country, _ in places if country != US})
    return ", ".join([bands, *named, *countries])


def _newest_record(records: list[Station]) -> str:
    found = re.findall(
        r"(?<!\d)((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?=[A-Z])", " ".join(one.file_number for one in records)
    )
    today = datetime.date.today().isoformat()
    return max((date for date in map("-".join, found) if date <= today), default="")
