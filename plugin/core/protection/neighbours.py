"""The other stations as the contour rules count them, each worked out once."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..contours import power
from ..contours.antenna import Antenna
from ..contours.antenna_fields import given_haat_m
from ..contours.contour import Contour
from ..contours.curves import HIGHEST_HAAT_M, curve_channel
from ..contours.ground import Ground
from ..contours.levels import Level, service_level
from ..contours.published import PublishedContour, published_in_record
from ..contours.transmitter import USUAL_GAP_M, Transmitter, reach_km
from ..errors import InputError
from ..geography import in_puerto_rico_or_virgin_islands
from ..reasons import Wording, joined
from ..rules.translator import MOST_ERP_KW
from ..station import Station
from ..vocabulary import ALLOTMENT, FM, FM_CLASSES, FM_SERVICES, GUARD_KM, LICENSED, LPFM, TEMPORARY
from .party import PUBLISHED, StationContours
from .unknowns import FACILITIES, STATUS, entered_text

NO_GROUND = Ground(math.nan, np.full(360, np.nan), "")
_MOST_KEPT = 3000
# Computed and published contours agree within 1.5 km on 95 radials in 100. More than this is no error of method.
_ERROR_KM, _ERROR_SHARE, _MOST_OFF = 2.0, 0.1, 0.1
_GREATEST_TV = Antenna(5000.0, HIGHEST_HAAT_M)

# What a station counts with. A finding calls it "It"; an exhibit restates `who` with its name.
_AS_GIVEN = Wording("counts_as_given", "{who} counts as {source}: {figures}.")
_BY_HAAT = Wording("counts_by_haat", "The average terrain plus its HAAT stands in for its height above sea level.")
_AT_MAXIMUM = Wording("counts_at_maximum", "{who} counts at its class maximum: {figures}.")
_UNGIVEN, _MAXIMUM = "Its ERP and height are not both known, so it", " counts at its class maximum, {figures}"
_AT_MOST = Wording("counts_at_most", _UNGIVEN + " counts at the most that it could have.")
_FACILITIES_UNKNOWN = Wording("counts_without_facilities", _UNGIVEN + _MAXIMUM + ".")
_NOT_UNDER_215 = Wording("counts_not_under_215", "{who}" + _MAXIMUM + " (73.215(b)(2)).")
_OVER_CLASS = Wording("counts_over_class", "{who} exceeds 73.211, so it" + _MAXIMUM + " (73.215(b)(2)).")
_STATUS_UNKNOWN = Wording(
    "counts_without_status", "{who}" + _MAXIMUM + ", since it is not known to be authorized under 73.215."
)
_UNDER_215 = Wording("counts_under_215", "{who} is authorized under 73.215, and counts as it is: {figures}.")
_HEIGHT_MOVED = Wording("counts_at_other_height", "That puts its antenna {metres:.0f} m {side} its listed height.")
_DISAGREES = Wording(
    "published_disagrees",
    "Its antenna over the terrain gives a contour up to {km:.1f} km from that one, so the worse of the two is taken, "
    "and no pattern is relied on.",
)
_PATTERN_DOUBTED = Wording(
    "pattern_against_published", "Its pattern does not give the contour that the FCC publishes, so it is not relied on."
)
_ENTERED = Wording("counts_entered", "Entered by the preparer: {figures}.")


class Neighbours:
    """The other stations' contours over one terrain, with one set of entered antennas. Safe to share with a task."""

    def __init__(
        self,
        ground_at: Callable[[float, float, int], Ground | None],
        as_studied: Callable[[Station], Station] | None = None,
        guard_km: float = GUARD_KM,
        published: Callable[[Station], PublishedContour | None] = published_in_record,
    ) -> None:
        self._published = published
        self.ground_at, self.guard_km = ground_at, guard_km
        self.as_studied: Callable[[Station], Station] = lru_cache(_MOST_KEPT)(partial(_as_counted, as_studied))
        self._parties: dict[tuple[Station, bool], StationContours] = {}

    def party(self, station: Station, at_class_maximum: bool = False) -> StationContours:
        """A station's contours: as it is authorized, or as 73.215(b)(2) counts it."""
        party = self._parties.get((station, at_class_maximum))
        if party is None:
            if len(self._parties) >= _MOST_KEPT:
                self._parties = {}
            ground = self.ground_at(*station.point, station.channel) or NO_GROUND
            studied, entered = self.as_studied(station), self.entered(station)
            party = (
                _under_73_215(studied, ground) if at_class_maximum else _as_authorized(studied, ground, bool(entered))
            )
            if not at_class_maximum and (published := self.published(station)):
                party = _with_published(party, studied, published, bool(entered))
            elif at_class_maximum and studied.pattern and self.party(station).rival:
                party = replace(_without_pattern(party), assumed=joined([party.assumed, _PATTERN_DOUBTED()]))
            if entered:
                party = replace(party, assumed=joined([party.assumed, _ENTERED(figures=entered)]))
            self._parties[station, at_class_maximum] = party
        return party

    def published(self, station: Station) -> Contour | None:
        """The FCC's own protected contour of a station, if there is one and the rules count it as authorized."""
        found = self._published(station)
        if found is None or not found.is_of(station) or _counts_at_maximum(station) or station.status == TEMPORARY:
            return None
        try:
            level = service_level(station.service, station.channel, station.station_class, station.fcc_service)
        except InputError:
            return None
        return Contour(station.lat, station.lon, level, found.distances_km)

    def entered(self, station: Station) -> str:
        studied = self.as_studied(station)
        return "" if studied == station else entered_text(_as_counted(None, station), studied)

    def farthest_km(self, station: Station, level: Level) -> float:
        """The farthest that a station's contour could reach over any terrain, without reading that terrain."""
        studied, published = self.as_studied(station), self.published(station)
        if published is None:
            return _farthest_km(studied, level)
        is_own_level = (level.dbu, level.curve) == (published.level.dbu, published.level.curve)
        if is_own_level and not (studied.pattern or studied != station):  # nothing could be held against it
            return published.farthest_km
        return max(_farthest_km(studied, level), published.farthest_km)


def _as_counted(as_studied: Callable[[Station], Station] | None, station: Station) -> Station:
    """A temporary authority stands in for a licence that the data lacks, whose facilities may be far greater."""
    if station.status == TEMPORARY:
        station = station.with_antenna(Antenna())._replace(contour_protection=None)
    return as_studied(station) if as_studied else station


@lru_cache(maxsize=2 * _MOST_KEPT)
def _farthest_km(station: Station, level: Level) -> float:
    antenna = _antenna(station)
    erp_kw = antenna.erp_kw or 0.0
    if not _is_whole(antenna) or _counts_at_maximum(station):
        erp_kw = max(erp_kw, _maximum(station).erp_kw or 0.0)
    return _reach_from_on_high(curve_channel(station.channel), math.ceil(10 * math.log10(erp_kw)), level)


@lru_cache(maxsize=_MOST_KEPT)
def _reach_from_on_high(channel: int, dbk: int, level: Level) -> float:
    return float(np.nan_to_num(reach_km(channel, 10 ** (dbk / 10), HIGHEST_HAAT_M, level), nan=np.inf))


def _antenna(station: Station) -> Antenna:
    """The station's antenna; an empty one if its figures make no sense."""
    try:
        return station._replace(haat_m=given_haat_m(station)).antenna.checked()
    except InputError:
        return Antenna()


def _is_whole(antenna: Antenna) -> bool:
    return antenna.erp_kw is not None and antenna.has_height


def _counts_at_maximum(station: Station) -> bool:
    """A vacant allotment counts at its class maximum, as does an LPFM station until licensed (74.1204(a)(4))."""
    return station.status == ALLOTMENT or (station.service == LPFM and station.status != LICENSED)


def _limits(station: Station) -> power.ClassLimits | None:
    """The limits of the station's class: of the highest if it has none, and of Class A for Class D."""
    name = (
        station.station_class if station.station_class in FM_CLASSES else "A" if station.station_class == "D" else "C"
    )
    islands = in_puerto_rico_or_virgin_islands(*station.point)
    return power.class_limits(station.service, name, islands) or power.class_limits(station.service, name)


def _maximum(station: Station) -> Antenna:
    limits = _limits(station)
    if limits:
        return Antenna(limits.erp_kw, limits.haat_m)
    return Antenna(MOST_ERP_KW, HIGHEST_HAAT_M) if station.service in FM_SERVICES else _GREATEST_TV


def _party(station: Station, ground: Ground, antennas: list[Antenna], assumed: str, *unknowns: str) -> StationContours:
    transmitters = tuple(Transmitter(*station.point, station.channel, one, ground) for one in antennas)
    return StationContours(transmitters, assumed, unknowns, station.service != FM, known=_antenna(station))


def _figures(antenna: Antenna, ground: Ground) -> str:
    heights = antenna.heights(ground)
    if antenna.rcamsl_m is not None:
        height = f"{heights.rcamsl_m:g} m above sea level"
    else:
        height = (
            f"{antenna.haat_m:g} m HAAT" if antenna.height_agl_m is None else f"{antenna.height_agl_m:g} m above ground"
        )
    kind = "directional, with no pattern given" if antenna.lacks_pattern else "directional" if antenna.pattern else ""
    return f"{antenna.erp_kw:g} kW at {height}, {kind or 'non-directional'}"


def _without_pattern(party: StationContours) -> StationContours:
    """A station whose pattern is not trusted: it is directional, and may radiate fully in any direction."""
    bare = (replace(one, antenna=one.antenna._replace(pattern=None)) for one in party.tallest.transmitters)
    return replace(party, transmitters=tuple(bare), higher=None, known=party.known._replace(pattern=None), _contours={})


def _with_published(party: StationContours, station: Station, published: Contour, is_entered: bool) -> StationContours:
    """The station with the FCC's contour. A pattern, or an entry, that does not give that contour is not trusted."""
    has_class = station.service != FM or station.station_class in ("D", *FM_CLASSES)
    levels = (published.level.dbu,) if has_class else tuple(service_level(FM, station.channel, one).dbu for one in "AB")
    said, rival = [PUBLISHED(level=published.level.label), party.assumed], None
    if station.pattern or is_entered:
        # Where terrain is missing, the published contour must at least lie between the best case and the worst.
        most, least = (party.contour(published.level, is_worst) for is_worst in (True, False))
        km = published.distances_km
        apart_km = np.maximum(km - most.distances_km, least.distances_km - km)
        if (apart_km > np.maximum(_ERROR_KM, _ERROR_SHARE * km)).mean() > _MOST_OFF:
            rival = Contour(most.lat, most.lon, most.level, km.clip(least.distances_km, most.distances_km))
            said.append(_DISAGREES(km=float(apart_km.max())))
    changes: dict[str, Any] = {"published": published, "published_dbu": levels, "rival": rival}
    if rival:
        party = _without_pattern(party)
    elif party.higher:
        changes["higher"] = replace(party.higher, **changes, _contours={})
    return replace(party, **changes, assumed=joined(said), _contours={})


def _as_authorized(station: Station, ground: Ground, is_entered: bool) -> StationContours:
    antenna, maximum = _antenna(station), _maximum(station)
    if _counts_at_maximum(station):
        unknowns = [] if station.service == LPFM or station.station_class in FM_CLASSES else [FACILITIES]
        return _party(station, ground, [maximum], _AT_MAXIMUM(who="It", figures=_figures(maximum, ground)), *unknowns)
    if not _is_whole(antenna):
        given = antenna if antenna.has_height else antenna.at_haat(maximum.haat_m or 0.0)
        filled = given._replace(erp_kw=antenna.erp_kw or maximum.erp_kw)
        antennas = [filled]
        if limits := _limits(station):
            taller = () if antenna.has_height else power.tallest_antennas(limits, antenna.erp_kw)
            antennas = [maximum, filled, *taller]
        return _party(station, ground, antennas, _AT_MOST(), FACILITIES)
    counts = _AS_GIVEN(who="It", source="entered" if is_entered else "authorized", figures=_figures(antenna, ground))
    has_only_haat = antenna.rcamsl_m is None and antenna.height_agl_m is None
    return _party(station, ground, [antenna], joined([counts, _BY_HAAT() if has_only_haat else ""])).checked()


def _under_73_215(station: Station, ground: Ground) -> StationContours:
    """The station as 73.215(b)(2) counts it: at its class maximum, unless it is itself authorized under 73.215."""
    maximum, antenna = _maximum(station), _antenna(station)
    said = {"who": "It", "figures": _figures(maximum, ground)}
    if station.contour_protection is False or station.status == ALLOTMENT:
        return _party(station, ground, [maximum], _NOT_UNDER_215(**said))
    unknowns = [STATUS] if station.contour_protection is None else []
    if not _is_whole(antenna):
        wording, limits = _STATUS_UNKNOWN if unknowns else _FACILITIES_UNKNOWN, _limits(station)
        taller = power.tallest_antennas(limits, antenna.erp_kw) if limits else ()
        return _party(station, ground, [maximum, *taller], wording(**said), *unknowns, FACILITIES)
    own = antenna if antenna.haat_m is None else antenna.at_haat(antenna.haat_m)  # the note to 73.215(b)
    limits, haat_m = _limits(station), own.heights(ground).haat_m
    if limits and not math.isnan(haat_m) and not power.is_within(limits, own.erp_kw or 0.0, haat_m):
        return _party(station, ground, [maximum], _OVER_CLASS(**said))
    if unknowns:
        return _party(station, ground, [maximum, own], _STATUS_UNKNOWN(**said), *unknowns)
    gap_m = own.heights(ground).rcamsl_m - (antenna.rcamsl_m or math.nan)
    moved = _HEIGHT_MOVED(metres=abs(gap_m), side="above" if gap_m > 0 else "below") if abs(gap_m) > USUAL_GAP_M else ""
    party = _party(station, ground, [own], joined([_UNDER_215(who="It", figures=_figures(own, ground)), moved]))
    return party.checked() if antenna.haat_m is None else party


# For a study without terrain, where every contour is only the most and the least that it could be.
WITHOUT_TERRAIN = Neighbours(lambda lat, lon, channel: None)
