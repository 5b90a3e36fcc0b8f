"""One side of a contour study, with its worst and its best case where something about it is not known."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from ..contours import curves
from ..contours.antenna import TERRAIN_ERROR_M, Antenna
from ..contours.contour import Contour
from ..contours.levels import Level
from ..contours.names import F50_50
from ..contours.pattern import MOST_RATIO_DB
from ..contours.sphere import AZIMUTHS, between_radials, toward
from ..contours.transmitter import Transmitter, for_prediction, reach_km
from ..distance import Floats
from ..reasons import Wording
from .unknowns import FACILITIES, PATTERN, SIGNAL, STATUS, TERRAIN, MissingInput, wanted  # noqa: F401 - released here

Lack = MissingInput  # the released name
_LOWEST_LAND_M = -90.0
_PAST_THE_CURVES_KM = 600.0
PUBLISHED = Wording("contour_published", "Its {level} contour is the one that the FCC publishes.")
_HEIGHTS_M = np.geomspace(curves.LOWEST_HAAT_M, curves.HIGHEST_HAAT_M, 80)
_ERP_SLACK = 1.25  # 1 dB: the ERP that a published distance gives back is that close on 95 radials in 100
_FADING_DB = 15.0  # more than F(50,90) lies below F(50,50) at any service contour


@dataclass(frozen=True, eq=False)
class StationContours:
    """The contours of the site or of a station, where any one of several `transmitters` may be the one that counts.

    `assumed` says what it counts with, and `unknowns` which kinds of fact are lacking besides terrain and a pattern.
    """

    transmitters: tuple[Transmitter, ...]
    assumed: str = ""
    unknowns: tuple[str, ...] = ()
    has_deep_nulls: bool = False  # 73.316 limits those of full-service FM alone
    higher: StationContours | None = None  # where its height cannot be right: with the height that it may have instead
    _contours: dict[tuple[float, str, bool], Contour] = field(default_factory=dict)
    known: Antenna = Antenna()  # where its ERP or its height is unknown: the figures that are given
    published: Contour | None = None  # the FCC's own protected contour, which stands for any unknown at its level
    published_dbu: tuple[float, ...] = ()  # the levels that it may have: several where the station's class is unknown
    rival: Contour | None = None  # the contour of a pattern that does not agree with it

    @property
    def tallest(self) -> StationContours:
        return self.higher or self

    @property
    def at_any_height(self) -> StationContours:
        """The party with a doubtful height counted as unknown, so that it has a best case as well as a worst."""
        if self.higher is None:
            return self
        known = self.transmitters[0].antenna
        return replace(self.higher, unknowns=(*self.unknowns, FACILITIES), known=known, _contours={})

    def checked(self) -> StationContours:
        """Adds the `higher` case if the antenna's height is implausibly low, which shrinks its contours."""
        one = self.transmitters[-1]
        antenna, heights, listed_m = one.antenna, one.heights, one.antenna.haat_m
        others, doubts = [], []
        if heights.height_agl_m < -TERRAIN_ERROR_M:
            others.append(antenna._replace(haat_m=None, rcamsl_m=None, height_agl_m=0.0))
            doubts.append(f"is {-heights.height_agl_m:.0f} m below the ground")
        if one.ground and antenna.ground_m is not None and antenna.ground_m < one.ground.site_m - TERRAIN_ERROR_M:
            mast_m = max(heights.height_agl_m, 0.0)
            others.append(antenna._replace(haat_m=None, rcamsl_m=None, height_agl_m=mast_m, ground_m=None))
            doubts.append(f"rests on a ground elevation {one.ground.site_m - antenna.ground_m:.0f} m below the terrain")
        most_m = np.fmin(heights.haat_m, heights.rcamsl_m - _LOWEST_LAND_M)
        if listed_m is not None and listed_m > most_m + TERRAIN_ERROR_M:
            others.append(antenna.at_haat(listed_m))
            doubts.append(f"does not agree with the HAAT of {listed_m:g} m")
        if not others:
            return self
        transmitters = (*self.transmitters, *(replace(one, antenna=other) for other in others))
        return replace(
            self, higher=replace(self, transmitters=transmitters, assumed=" and ".join(doubts), _contours={})
        )

    @cached_property
    def lacks(self) -> tuple[str, ...]:
        has_gaps = any(one.terrain_gap for one in self.transmitters)
        has_no_pattern = any(one.antenna.lacks_pattern for one in self.transmitters)
        return (*([TERRAIN] if has_gaps else []), *self.unknowns, *([PATTERN] if has_no_pattern else []))

    def is_published(self, level: Level) -> bool:
        return (
            self.published is not None and level.curve == self.published.level.curve and level.dbu in self.published_dbu
        )

    @property
    def assumed_at_published(self) -> str:
        """What the station counts with where its published contour is all that is needed."""
        return PUBLISHED(level=self.published.level.label) if self.published else self.assumed

    def lacks_at(self, *levels: Level) -> tuple[str, ...]:
        """The facts that are lacking for these contours. A published contour lacks none."""
        return () if all(map(self.is_published, levels)) else self.lacks

    def _radials(self, one: Transmitter, is_worst: bool) -> tuple[Floats, Floats]:
        """ERP and HAAT by azimuth. A radial with no terrain may be as high, or as low, as the curves go."""
        erps, haats = one.antenna.erp_toward(AZIMUTHS), one.radial_haats_m
        if not self.lacks:
            return erps, haats
        if is_worst:
            highest = np.fmin(one.heights.rcamsl_m - _LOWEST_LAND_M, curves.HIGHEST_HAAT_M)
            return erps, np.where(np.isnan(haats), highest, haats)
        antenna = one.antenna
        if FACILITIES in self.unknowns:  # a known ERP reaches at least as far as it does from the lowest height
            antenna, haats = self.known, np.full(360, np.nan)
            erps = np.nan_to_num(antenna.erp_toward(AZIMUTHS))
        if antenna.lacks_pattern:
            erps = erps * (0.0 if self.has_deep_nulls else 10 ** (-MOST_RATIO_DB / 10))
        return erps, np.nan_to_num(haats, nan=curves.LOWEST_HAAT_M)

    def contour(self, level: Level, is_worst: bool = True) -> Contour:
        """The contour of a level: in the worst case around all that it may cover, in the best all that it must."""
        is_worst = is_worst or not (self.lacks_at(level) or self.rival)
        key = level.dbu, level.curve, is_worst
        if key not in self._contours and self.published and self.is_published(level):
            each = [one.distances_km for one in (self.published, self.rival) if one]
            km = reduce(np.maximum if is_worst else np.minimum, each)
            self._contours[key] = Contour(self.published.lat, self.published.lon, level, km)
        if key not in self._contours:
            each = [reach_km(one.channel, *self._radials(one, is_worst), level) for one in self.transmitters]
            km = reduce(np.maximum if is_worst else np.minimum, (np.fmin(one, _PAST_THE_CURVES_KM) for one in each))
            if self.published and self.lacks and _lies_within(level, self.published.level):
                km = np.minimum(km, self.published.distances_km)
            self._contours[key] = Contour(self.transmitters[0].lat, self.transmitters[0].lon, level, km)
        return self._contours[key]

    def weakest_dbu(self, lat: Any, lon: Any, curve: str) -> float:
        """The least field that the station may put at a point, or at any of several; NaN if there is no telling."""
        first = self.transmitters[0]
        azimuth, km = toward(first.lat, first.lon, lat, lon)
        fields = []
        for one in self.transmitters:
            erp_kw, haat_m = (between_radials(values, azimuth) for values in self._radials(one, False))
            # Nearer than a metre is the same mast, where a distance means nothing.
            fields.append(
                curves.field_dbu(one.channel, erp_kw, for_prediction(one.channel, haat_m), np.maximum(km, 1e-3), curve)
            )
        least = float(np.min(fields))
        return float(np.fmax(least, self._weakest_by_published(azimuth, km))) if self.lacks else least

    def _weakest_by_published(self, azimuths: Any, km: Any) -> float:
        """The least F(50,50) field at some points, of any power and height that give the published contour there."""
        if self.published is None or self.published.level.curve != F50_50:
            return math.nan
        sender, (azimuths, km) = self.transmitters[0], np.atleast_1d(azimuths, km)
        edge_km = between_radials(self.published.distances_km, azimuths)[:, None]
        erps = curves.erp_for_kw(sender.channel, self.published.level.dbu, _HEIGHTS_M, edge_km)
        fields = curves.field_dbu(sender.channel, erps, _HEIGHTS_M, np.maximum(km, 1e-3)[:, None], F50_50)
        given_kw = self.known.erp_kw or math.inf
        fits = erps <= given_kw * _ERP_SLACK
        if math.isfinite(given_kw) and not self.known.directional:
            fits &= erps >= given_kw / _ERP_SLACK
        return float(np.where(fits | ~fits.any(axis=1, keepdims=True), fields, np.inf).min())


def _lies_within(level: Level, published: Level) -> bool:
    """Whether a contour must lie inside the published one, being of a stronger field."""
    return level.curve == F50_50 and level.dbu >= published.dbu + (0.0 if published.curve == F50_50 else _FADING_DB)


Party = StationContours  # the released name
