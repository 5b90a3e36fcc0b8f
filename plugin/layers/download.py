"""Today's stations from the FCC's FM Query and TV Query. A doubtful reply is refused whole."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from ..core.channels import band_of
from ..core.coordinates import LATITUDE, LONGITUDE, dms
from ..core.distance import VALID_TO_KM, distance_km
from ..core.errors import InputError, Progress, SpacingError, no_progress, stage
from ..core.states import STATE_NAMES
from ..core.station import Circle, Source, Station
from ..core.vocabulary import FM, TV, US
from ..readers.read import read_query_reply
from ..readers.reading import Reading
from . import network, settings
from .importing import Imported, imported_stations
from .source_keys import unmarked

KEY_PREFIX = "FCC download: "
# The longest rule is 353.2 km; what is left over lets the site move, or an area around it be searched.
RADIUS_KM = VALID_TO_KM
NATIONAL_MB = {FM: 18, TV: 6}
# About half of what the FCC's replies hold, at some 500 bytes a record.
LEAST_NATIONAL = {FM: 18_000, TV: 5_500}
_MAINTENANCE = "The FCC's maintenance runs from Wednesday evening to Thursday morning."
FOREIGN_STATIONS = (
    "The FM table includes the Canadian and Mexican stations near the border, unless you choose states. The TV table "
    "appears to include none, so a TV site near a border needs review until you import them."
)
_ATTEMPTS = 3
_LEAST_SHARE_OF_LAST = 0.8
_ENOUGH_TO_COMPARE = 50
_MOST_UNREADABLE_SHARE = 0.05


class DownloadError(SpacingError):
    def __init__(self, cause: str, link: str) -> None:
        super().__init__(
            f"{cause} The stations you had are unchanged. {network.HOW_TO_TEST} You can open this link in a browser, "
            f"save the page as a file, and import that: {link}"
        )
        self.cause, self.link = cause, link


class SmallerTableError(DownloadError):
    """The reply looks whole, but holds far fewer records than the last."""


class Query(NamedTuple):
    """One band of one state, of a circle, or, with neither, of the whole country."""

    band: str
    state: str = ""
    circle: Circle | None = None

    @property
    def area(self) -> str:
        if self.circle:
            return f"within {self.circle.radius_km:g} km of {self.circle.lat:.3f}, {self.circle.lon:.3f}"
        return self.state or "whole country"

    @property
    def name(self) -> str:
        return f"FCC {self.band} Query ({self.area})"

    def holds(self, station: Station) -> bool:
        """Whether a station is of the band and area asked for. The server's own filters are not dependable."""
        if band_of(station.channel) != self.band:
            return False
        if self.circle:
            return distance_km(*station.point, *self.circle.point) <= self.circle.radius_km
        return not self.state or (station.state, station.country) == (self.state, US)

    def link(self, address: str) -> str:
        terms = {"state": self.state, **({"freq": "0.0", "fre2": "107.9"} if self.band == FM else {})}
        if self.circle:
            terms["dist"] = f"{self.circle.radius_km:g}"
            for axis, short, hemisphere, degrees in (
                (LATITUDE, "lat", "NS", self.circle.lat),
                (LONGITUDE, "lon", "EW", self.circle.lon),
            ):
                names = (f"d{short}2", f"m{short}2", f"s{short}2", hemisphere)
                terms.update(zip(names, re.split("[- ]", dms(degrees, axis, 0))))
        return f"{address.rstrip('/')}/{self.band.lower()}q?{urlencode({**terms, 'list': '4', 'size': '9'})}"

    def check_size(self, count: int, last_count: int, address: str) -> None:
        """Refuses a reply far smaller than the last: in the FCC's weekly maintenance a part can look whole."""
        if last_count >= _ENOUGH_TO_COMPARE and count < _LEAST_SHARE_OF_LAST * last_count:
            cause = (
                f"{self.name} returned {count:,} records, against {last_count:,} last time, so it is probably "
                f"incomplete. {_MAINTENANCE}"
            )
            raise SmallerTableError(cause, self.link(address))


def queries(bands: Sequence[str], states: Sequence[str] = (), centre: tuple[float, float] | None = None) -> list[Query]:
    circle = Circle(*centre, RADIUS_KM) if centre else None
    return [Query(band, state, circle) for band in bands for state in states or [""]]


def query_of(source: Source) -> Query | None:
    """The query that a source answered, if it was a download."""
    if not source.key.startswith(KEY_PREFIX):
        return None
    band, _, area = unmarked(source.key).removeprefix(KEY_PREFIX).partition(", ")
    return Query(band, area if area in STATE_NAMES else "", source.circle)


def download(
    wanted: Sequence[Query], address: str, accept_smaller: bool = False, progress: Progress = no_progress
) -> list[Imported[Station]]:
    if not re.match("https?://", address):
        raise InputError(f"The download address must start with https:// or http://, but is '{address}'.")
    batches = []
    for number, query in enumerate(wanted):
        step = stage(progress, number / len(wanted), (number + 1) / len(wanted))
        if number:
            network.pause(settings.DOWNLOAD_PAUSE_S.get(), stage(step, 0, 0))
        batches.append(_with_retries(query, query.link(address), step))
        if not (query.state or query.circle):
            last = settings.last_national_count(query.band, address)
            if not accept_smaller:
                _check_is_national(query, len(batches[-1].records), address)
            query.check_size(len(batches[-1].records), 0 if accept_smaller else last.get(), address)
            last.set(len(batches[-1].records))
    return batches


def _check_is_national(query: Query, count: int, address: str) -> None:
    """Refuses a national reply with too few records, even where there is no earlier one to compare with."""
    if count < LEAST_NATIONAL[query.band]:
        cause = (
            f"{query.name} returned only {count:,} records, and the country has more than "
            f"{LEAST_NATIONAL[query.band]:,}, so it is incomplete. {_MAINTENANCE}"
        )
        raise SmallerTableError(cause, query.link(address))


def _with_retries(query: Query, link: str, progress: Progress) -> Imported[Station]:
    attempt = 1
    while True:
        try:
            data = network.fetch(link, settings.DOWNLOAD_TIMEOUT_S.get(), stage(progress, 0, 0.8))
            return _batch(query, _whole_reading(data, stage(progress, 0.8, 1)))
        except network.FetchError as error:
            if error.is_final or attempt == _ATTEMPTS:
                raise DownloadError(f"{query.name} failed: {error}", link) from error
        network.pause(settings.DOWNLOAD_PAUSE_S.get() * 2**attempt, stage(progress, 0, 0))
        attempt += 1


def _whole_reading(data: bytes, progress: Progress) -> Reading[Station]:
    if not data.strip():
        raise network.FetchError("the reply was empty.")
    try:
        reading = read_query_reply(data, progress)
    except InputError as error:
        raise network.FetchError(f"the reply is not a station table. {error}") from error
    if not reading.records:
        raise network.FetchError("the server sent an error page instead of stations.")
    last_line = data.rstrip().rsplit(b"\n", 1)[-1]
    ends_in_error = re.search(rb"(?i)error|time.?out", last_line.rsplit(b"|", 1)[-1])
    is_unclosed = last_line.startswith(b"|") and b"<" not in last_line and not last_line.endswith(b"|")
    if ends_in_error or is_unclosed or reading.cut_off:
        raise network.FetchError("the reply was cut off.")
    if len(reading.rejected) > max(1, _MOST_UNREADABLE_SHARE * len(reading.records)):
        raise network.FetchError(f"much of the reply cannot be read. {reading.rejected[0].reason}")
    return reading


def _batch(query: Query, reading: Reading[Station]) -> Imported[Station]:
    old = set(reading.in_nad27)
    kept = [(station, index in old) for index, station in enumerate(reading.records) if query.holds(station)]
    if not kept:
        raise network.FetchError("the reply holds no station of the band and area asked for.", is_final=True)
    if len(kept) < len(reading.records):
        reading.remark(
            f"{len(reading.records) - len(kept):,} records outside the band or area asked for were left out."
        )
    reading.records = [station for station, _ in kept]
    reading.in_nad27 = [index for index, (_, is_old) in enumerate(kept) if is_old]
    reading.circle = query.circle
    return imported_stations(
        reading, f"{KEY_PREFIX}{query.band}, {query.area}", query.name, datetime.date.today().isoformat()
    )
