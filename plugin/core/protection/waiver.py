"""The zone in which a low-power site interferes with a second- or third-adjacent station, by the ratio of two fields.

It is the showing for an LPFM waiver (47 CFR 73.807(e)), and for a translator's overlap with no population (74.1204(d)).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from shapely.geometry import MultiPolygon

from ..channels import SECOND
from ..contours.contour import Contour
from ..contours.curves import free_space_km
from ..contours.levels import Level, interfering_level, service_level
from ..contours.names import F50_50
from ..contours.sphere import along
from ..contours.vertical import DEPRESSIONS, downward_fields
from ..reasons import Wording
from ..station import Station
from .gap import CAUSED, Gap, gap_between
from .party import StationContours
from .rules import widest_tuning
from .unknowns import TERRAIN, MissingInput, wanted

RULE = "73.807(e)"
RATIO_DB = 40.0  # 74.1204(f)(5)
_LPFM_WATTS, _TRANSLATOR_WATTS = 100, 250  # the most that each may have
_RIM_AZIMUTHS = np.arange(0.0, 360.0, 15.0)
_MOST_FADING_DB = 60.0  # stands for a null, or the end of the curves

_APART = Wording(
    "waiver_apart",
    "For {showing}: the site's {ours:g} dBu contour stays {km:.2f} km off its {theirs:g} dBu contour, "
    "so there is no interference.",
)
_INCOMPLETE = Wording(
    "waiver_incomplete",
    "For the showing of {showing}, give {wanted}.",
    filing="The showing for {showing} is incomplete, for want of {wanted}.",
)
_ZONE = Wording(
    "waiver_zone",
    "For {showing}: its field at the site is {bound}{field:.1f} dBu, so the site interferes above "
    "{interfering:.1f} dBu, within {radius_m:.0f} m of its antenna.",
)
_WIDEST = Wording("zone_at_widest", "Where that field is weakest, the zone reaches {metres} m.")
_PEOPLED = Wording(
    "zone_has_people",
    "The population figures place {people:,} people within the {metres} m of the zone of interference.",
    "Check that before you certify that nobody is inside it.",
)
_LARGEST = Wording(
    "zone_is_largest",
    "For a smaller zone, give {wanted}.",
    filing="The zone is the largest that it could be, for want of {wanted}.",
)
_NO_HEIGHT = Wording("zone_without_height", "The antenna's height above ground is not known.")
_ON_GROUND = Wording(
    "zone_on_ground",
    "That reaches the ground, out to {metres:.0f} m: show that nobody is inside it.",
    filing="That reaches the ground, out to {metres:.0f} m, and it is not shown that nobody is inside it.",
)
_ABOVE = "That does not reach the ground, but stays {metres:.0f} m above it."
_OFF_GROUND = Wording(
    "zone_off_ground",
    _ABOVE,
    "Check for upper floors and slopes.",
    _ABOVE + " Upper floors and slopes were not examined.",
)
_AT_FLOOR = Wording(
    "zone_at_floor",
    "That comes within {metres:.0f} m of the ground, and the highest occupied floor is at {floor_m:g} m.",
    "Show that nobody is inside it.",
)
_ABOVE_FLOOR = Wording(
    "zone_above_floor",
    "That stays {metres:.0f} m above level ground, and so above the highest occupied floor, at {floor_m:g} m.",
)
_WEAKER_BEYOND = Wording(
    "zone_at_weakest",
    "That stays {metres:.1f} m above the ground, but only {weakest_m:.1f} m where the station's field is weakest.",
    "Show that nobody is inside it.",
)
_STAYS_OFF = Wording("zone_stays_off", "It stays so from {metres} m high, or at up to {watts} W.")
_TO_STAY_OFF = Wording("zone_would_stay_off", "The zone would stay {where} from over {metres} m high{less}.")


class Waiver(NamedTuple):
    """The zone in which the site interferes with a station. Whatever is unknown counts against the site."""

    lat: float
    lon: float
    erp_kw: float
    height_agl_m: float  # NaN if it is not known
    field_dbu: float  # the other station's, at the site; NaN if there is no telling
    gap: Gap  # between its protected contour and the site's interfering one
    is_apart: bool  # those two do not overlap, so there is no interference to show away
    assumed: str
    lacks: tuple[MissingInput, ...]
    rule: str = RULE
    vertical_pattern: str = ""
    floor_m: float = 0.0  # the highest occupied floor
    fading_db: float = 0.0  # by which the station's field may be weaker at the zone's far edge
    least_erp_kw: float = 0.0  # that the service allows at this height
    people: int = 0  # whom the population figures place within it

    @property
    def interfering_dbu(self) -> float:
        return self.field_dbu + RATIO_DB

    @property
    def radius_km(self) -> float:
        """The radius of the zone of interference in free space, before any vertical pattern flattens it."""
        return float(free_space_km(self.erp_kw, self.interfering_dbu))

    @property
    def widest_km(self) -> float:
        """The zone's radius where the station's field is weakest: all the ground that must be shown to be empty."""
        return self.radius_km * 10 ** (self.fading_db / 20)

    @property
    def widest_whole_m(self) -> int:
        """The same as it is printed: rounded up, so that it never flatters."""
        return math.ceil(1000 * self.widest_km)

    @property
    def is_known(self) -> bool:
        return not (math.isnan(self.field_dbu) or any(one.fact == TERRAIN for one in self.lacks))

    @property
    def drop_m(self) -> float:
        """How far below the antenna the zone reaches."""
        return 1000 * self.radius_km * float(downward_fields(self.vertical_pattern).max())

    @property
    def clearance_m(self) -> float:
        """The zone's least height above level ground; negative if it reaches that, and NaN with no height."""
        return self.height_agl_m - self.drop_m

    @property
    def least_height_m(self) -> float:
        """The antenna height above which the zone clears the highest floor, where the station's field is weakest."""
        return self.floor_m + self.drop_m * 10 ** (self.fading_db / 20)

    @property
    def least_whole_height_m(self) -> int:
        return math.floor(self.least_height_m) + 1

    @property
    def most_erp_kw(self) -> float:
        """The greatest ERP, in whole watts, at which the zone clears the highest floor; 0 if none that is allowed."""
        room_m = float(np.nan_to_num(self.height_agl_m)) - self.floor_m
        erps_kw = np.arange(1, (_LPFM_WATTS if self.rule == RULE else _TRANSLATOR_WATTS) + 1) / 1000
        growth = np.sqrt(erps_kw / self.erp_kw)
        fits = self.drop_m * growth * 10 ** (self.fading_db * np.maximum(growth, 1.0) / 20) < room_m
        return float(erps_kw[fits & (erps_kw >= self.least_erp_kw)].max(initial=0.0))

    @property
    def reaches_ground(self) -> bool:
        return not self.clearance_m > 0

    @property
    def ground_radius_km(self) -> float:
        """How far out the zone meets level ground."""
        height_km = max(float(np.nan_to_num(self.height_agl_m)), 0.0) / 1000
        if not (self.vertical_pattern and height_km):
            return math.sqrt(max(self.radius_km**2 - height_km**2, 0.0))
        angles = DEPRESSIONS[self.radius_km * downward_fields(self.vertical_pattern) >= height_km]
        return height_km / math.tan(math.radians(angles.min())) if len(angles) else 0.0

    @property
    def has_zone(self) -> bool:
        return self.is_known and not self.is_apart

    @property
    def is_favourable(self) -> bool:
        return self.is_apart or (self.is_known and self.height_agl_m > self.least_height_m)

    @property
    def outline(self) -> MultiPolygon:
        """The zone seen from above, at its widest; empty if it is not known, or there is none."""
        if self.is_apart or not self.is_known:
            return MultiPolygon()
        level = Level(round(self.interfering_dbu, 1), "free space", RULE)
        return Contour(self.lat, self.lon, level, np.full(360, self.widest_km)).outline

    @property
    def sentences(self) -> list[str]:
        said = {"showing": f"{'a waiver' if self.rule == RULE else 'no population'} ({self.rule})"}
        if self.is_apart:
            ours, theirs = self.gap.ours.level.dbu, self.gap.theirs.level.dbu
            return [_APART(**said, ours=ours, km=self.gap.margin_km, theirs=theirs), self.assumed]
        if not self.is_known:
            return [_INCOMPLETE(**said, wanted=wanted(self.lacks) or "its antenna")]
        bound, radius_m = "at least " if self.lacks else "", 1000 * self.radius_km
        zone = _ZONE(**said, bound=bound, field=self.field_dbu, interfering=self.interfering_dbu, radius_m=radius_m)
        largest = _LARGEST(wanted=wanted(self.lacks)) if self.lacks else ""
        widest = _WIDEST(metres=self.widest_whole_m) if 1000 * self.widest_km >= radius_m + 1 else ""
        return list(filter(None, [zone, widest, self.height_note, self.assumed, largest]))

    @property
    def people_warning(self) -> str:
        """Says that the population figures put people in a zone that does not stay above them; empty if they do not."""
        is_peopled = self.people and self.has_zone and not self.is_favourable
        return _PEOPLED(people=self.people, metres=self.widest_whole_m) if is_peopled else ""

    @property
    def advice(self) -> str:
        """The least height and the most power at which the zone stays clear of people."""
        if not self.has_zone:
            return ""
        watts = round(1000 * self.most_erp_kw)
        said = {"metres": self.least_whole_height_m, "watts": watts}
        if self.is_favourable:
            return _STAYS_OFF(**said)
        where, less = "above that floor" if self.floor_m else "off the ground", f", or at {watts} W or less"
        return _TO_STAY_OFF(**said, where=where, less=less if watts else "")

    @property
    def height_note(self) -> str:
        """How the zone stands to the ground, and to the highest occupied floor."""
        clearance_m = self.clearance_m
        if math.isnan(clearance_m):
            return _NO_HEIGHT()
        if self.reaches_ground:
            return _ON_GROUND(metres=1000 * self.ground_radius_km)
        if clearance_m <= self.floor_m:
            return _AT_FLOOR(metres=clearance_m, floor_m=self.floor_m)
        if not self.is_favourable:
            return _WEAKER_BEYOND(metres=clearance_m, weakest_m=self.height_agl_m - self.least_height_m + self.floor_m)
        return (
            _ABOVE_FLOOR(metres=clearance_m, floor_m=self.floor_m) if self.floor_m else _OFF_GROUND(metres=clearance_m)
        )


def waiver_of(ours: StationContours, station: Station, theirs: StationContours, guard_km: float) -> Waiver | None:
    """The zone toward a station, with no vertical pattern; None if its service is not protected so far off channel."""
    tuning, sender = widest_tuning(station), ours.transmitters[0]
    level = interfering_level(*tuning, SECOND)
    if level is None:
        return None
    gap = gap_between(CAUSED, sender, ours.contour(level), theirs.contour(service_level(*tuning)))
    found = Waiver(
        sender.lat,
        sender.lon,
        sender.antenna.erp_kw or 0.0,
        sender.heights.height_agl_m,
        theirs.weakest_dbu(sender.lat, sender.lon, F50_50),
        gap,
        gap.margin_km > guard_km,
        theirs.assumed,
        tuple(MissingInput(one) for one in theirs.lacks if not (theirs.published and one == TERRAIN)),
    )
    return _across_zone(found, theirs) if found.has_zone else found


def no_population_zone(ours: StationContours, station: Station, theirs: StationContours, rule: str) -> Waiver | None:
    """A translator's zone inside a protected contour; None outside it, where the overlap itself is the zone."""
    found = waiver_of(ours, station, theirs, math.inf)
    if found is None or found.gap.theirs.depth_km(found.lat, found.lon) < 0:
        return None
    # Interference counts only inside the protected contour, where the field is at least that contour's.
    least_dbu = found.gap.theirs.level.dbu
    found = found._replace(rule=rule, assumed="", field_dbu=float(np.fmax(found.field_dbu, least_dbu)))
    return _across_zone(found, theirs, least_dbu) if found.has_zone else found


def _across_zone(zone: Waiver, theirs: StationContours, least_dbu: float = -math.inf) -> Waiver:
    """Adds how much weaker the station's field may be on the zone's rim, which a weaker field in turn widens."""
    fading_db = 0.0
    for _ in range(2):
        rim = along(zone.lat, zone.lon, _RIM_AZIMUTHS, zone.radius_km * 10 ** (fading_db / 20))
        weakest_dbu = float(np.fmax(theirs.weakest_dbu(*rim, F50_50), least_dbu))
        fading_db = min(max(zone.field_dbu - weakest_dbu, 0.0), _MOST_FADING_DB)
    return zone._replace(fading_db=fading_db)
