"""A station record, and where a batch of records came from."""

from __future__ import annotations

import datetime
from typing import NamedTuple

from .contours.antenna import Antenna
from .contours.antenna_fields import SAME_GROUND_KM, antenna_of, fields_of
from .distance import distance_km
from .reasons import Wording
from .vocabulary import ALLOTMENT, LICENSED, LPFM, PENDING, PERMIT, POINT_NAMES, SITE, TEMPORARY, US, country_name

UNKNOWN_CHANNEL = 0
_AUTHORIZED_SITE = Wording("authorized_site", "authorized site")()


class Station(NamedTuple):
    lat: float
    lon: float
    service: str
    channel: int
    call_sign: str = ""
    facility_id: int | None = None
    station_class: str = ""
    zone: str = ""
    status: str = LICENSED
    community: str = ""
    state: str = ""
    country: str = US
    erp_kw: float | None = None
    haat_m: float | None = None
    file_number: str = ""
    point_kind: str = SITE
    contour_km: float | None = None
    fcc_service: str = ""
    fcc_status: str = ""
    licensee: str = ""
    reading_service: bool = False
    source: str = ""
    rcamsl_m: float | None = None
    height_agl_m: float | None = None
    directional: bool = False
    pattern: str = ""  # azimuth and relative field, as in 0:1.0 10:0.98
    rotation: float = 0.0
    offset: str = ""
    contour_protection: bool | None = None  # whether it is authorized under 73.215; None if that is not known
    lms_id: str = ""  # the application's id in the FCC's LMS, by which its other files are joined
    asrn: str = ""  # the registration number of its structure
    fcc_contour: str = ""  # its published service contour, as `PublishedContour.text`

    @property
    def point(self) -> tuple[float, float]:
        return self.lat, self.lon

    @property
    def antenna(self) -> Antenna:
        """The record's power, heights and pattern. Raises InputError if the pattern cannot be read."""
        return antenna_of(self)

    def with_antenna(self, antenna: Antenna) -> Station:
        return self._replace(**fields_of(antenna))

    @property
    def _goes_by_community(self) -> bool:
        return self.call_sign in ("", "NEW", "VACANT") and bool(self.community)

    @property
    def name(self) -> str:
        """The call sign. Allotments and new applications have none, and are known by their community."""
        return f"{self.short_name} ({self.community})" if self._goes_by_community else self.short_name

    @property
    def short_name(self) -> str:
        """The name without a community, for a map or a narrow column."""
        if self._goes_by_community:
            return "Allotment" if self.status == ALLOTMENT else "NEW"
        return self.call_sign or "Unnamed"

    @property
    def channel_and_class(self) -> str:
        """Such as 240A."""
        return f"{self.channel or '?'}{'' if self.service == LPFM else self.station_class}"

    @property
    def label(self) -> str:
        """Such as WXYZ 240A."""
        return f"{self.name} {self.channel_and_class}"

    @property
    def short_label(self) -> str:
        return f"{self.short_name} {self.channel_and_class}"

    @property
    def place(self) -> str:
        country = "" if self.country == US else country_name(self.country)
        return ", ".join(part for part in (self.community, self.state, country) if part)

    def is_twin_of(self, other: Station) -> bool:
        """Whether the other is this same record, from another import."""
        if self.source == other.source or not self.facility_id or self.facility_id != other.facility_id:
            return False
        is_alike = (self.channel, self.status) == (other.channel, other.status)
        return is_alike and distance_km(*self.point, *other.point) <= SAME_GROUND_KM

    @property
    def is_reference_point(self) -> bool:
        return self.point_kind != SITE

    @property
    def is_modification(self) -> bool:
        """Whether the record is a MOD in LMS, which tells what was applied for, not whether it was granted."""
        return self.fcc_status == "MOD" and self.status == PERMIT

    @property
    def status_text(self) -> str:
        return "modification" if self.is_modification else self.status

    @property
    def measured_to(self) -> str:
        """Which point of 73.208 and 73.611 this record is."""
        if self.is_reference_point:
            return POINT_NAMES[self.point_kind]
        if self.is_modification:
            return "site of a modification, which may be granted or still pending"
        kinds = {ALLOTMENT: "allotment's reference coordinates", PENDING: "site applied for", TEMPORARY: "STA site"}
        return kinds.get(self.status, _AUTHORIZED_SITE)


class Trace(NamedTuple):
    """What is known of a record that cannot be read or trusted. No site that it could bear on is clear."""

    name: str
    channel: int
    lat: float | None
    lon: float | None
    state: str = ""  # with no position, it may be anywhere in this state; with no state either, anywhere at all
    band: str = ""  # FM or TV, where that is known and the channel is not
    reason: str = ""  # a sentence, if the cause is other than that the record could not be read


class Circle(NamedTuple):
    lat: float
    lon: float
    radius_km: float

    @property
    def point(self) -> tuple[float, float]:
        return self.lat, self.lon


class Source(NamedTuple):
    """One import or download. Dates are ISO text; `data_date` is empty unless it is really known."""

    key: str
    name: str
    imported: str
    data_date: str = ""
    newest_record: str = ""  # the date in the newest file number: the data is no older than that
    datum: str = ""
    datum_note: str = ""
    datum_error_m: float = 0.0
    area: str = ""
    circle: Circle | None = None  # the reach of a radius search
    loaded: int = 0
    skipped: int = 0
    rejected: int = 0  # of the skipped rows, those that may be stations
    digest: str = ""
    traces: str = ""  # of the rejected rows, as JSON

    def is_later_than(self, other: Source) -> bool:
        """Whether this data is the newer: by the dates of the data if both are known, or else of the imports."""
        if self.data_date and other.data_date:
            return self.data_date > other.data_date
        if self.newest_record or other.newest_record:  # only the FCC's old layout shows it
            return (self.newest_record or self.imported) > (other.newest_record or other.imported)
        return self.imported > other.imported

    @property
    def age_days(self) -> int | None:
        try:
            return (datetime.date.today() - datetime.date.fromisoformat(self.data_date)).days
        except ValueError:
            return None

    @property
    def dated(self) -> str:
        if self.data_date:
            return f"data of {self.data_date}"
        return "date of data unknown" + (f", newest record {self.newest_record}" if self.newest_record else "")

    @property
    def description(self) -> str:
        if not self.imported:
            return f"{self.name}: the date and the particulars of this import are not recorded."
        others = self.skipped - self.rejected
        datum = f"{self.datum}; {self.datum_note}" if self.datum_note else self.datum
        return (
            f"{self.name}: {self.dated}; imported {self.imported}. Covers: {self.area}. Datum: {datum}. "
            f"{self.loaded:,} records loaded"
            + (f"; {self.rejected:,} rows unreadable" if self.rejected else "")
            + (f"; {others:,} rows skipped as AM stations or other text." if others else ".")
        )
