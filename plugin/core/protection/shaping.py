"""The least restrictive pattern, within 47 CFR 73.316, that allows the wanted ERP."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..contours import power
from ..contours.pattern import MOST_DB_PER_TEN_DEGREES, MOST_RATIO_DB, Pattern, pattern_of
from ..contours.sphere import AZIMUTHS
from ..coverage import listed
from ..distance import Array, Floats
from ..reasons import Wording, joined
from ..station import Station
from ..study import Study
from ..vocabulary import FM_TRANSLATOR, LPFM, TV
from . import translator_power
from .ceiling import MaxErpSolver
from .highest import Highest, drawbacks
from .obstacles import Obstacle
from .settling import ContourCheck

_STEP = 10  # degrees between the table's azimuths
_NODES = 360 // _STEP
_PRINTED = 1000  # fields are tabulated to three places
_DEEPEST = math.ceil(_PRINTED * 10 ** (-MOST_RATIO_DB / 20)) / _PRINTED
_STEEPEST = 10 ** (MOST_DB_PER_TEN_DEGREES / 20) - 1e-9
_ROUNDS = 12


_NO_CONTOURS = Wording("pattern_needs_terrain", "A pattern needs terrain, and the site's ERP and height.")
_OTHER_SERVICE = Wording("pattern_not_for_service", "Patterns are proposed for full-service FM and for translators.")
_NO_POWER = Wording("pattern_without_power", "No pattern can be offered. {highest}")
_NEEDLESS = Wording("pattern_needless", "No pattern is needed for {kw:g} kW. {highest}")
_NO_GAIN = Wording("pattern_no_gain", "No pattern within 73.316 allows more than no pattern does. {highest}")
_BY_CLASS = Wording("pattern_capped_by_class", "Its class allows at most {kw:g} kW at this height.")
_BY_SHAPE = Wording("pattern_capped_by_shape", "No pattern within 73.316 allows {kw:g} kW here.")
_SHAPED_BY = Wording("pattern_shaped_by", "It protects {stations}.")
_BY_WORST_CASE = Wording(
    "pattern_by_worst_case", "There is no terrain around {stations}, so less of a notch may do.", "Get that terrain."
)
_FOUND = Wording(
    "pattern_found",
    "This pattern allows {kw:g} kW, and is within 73.316. Its least field is {null:.3f} ({db:.1f} dB), at {at:g}°.",
)


class Shaped(NamedTuple):
    """A proposed pattern, or a sentence on why there is none. `erp_kw` is the most it allows, up to what was wanted."""

    pattern: Pattern | None
    erp_kw: float | None
    sentence: str
    needs_request: bool = False  # of 73.215
    stations: tuple[Station, ...] = ()  # those whose contours cut the pattern


def least_pattern(study: Study) -> Shaped:
    """The pattern that allows the site's own ERP, in which no field can be raised while the others stay."""
    check, highest = study.settler, study.highest
    if check is None or highest is None:
        return Shaped(None, None, _NO_CONTOURS())
    if study.proposal.service in (LPFM, TV):
        return Shaped(None, None, _OTHER_SERVICE())
    plain_kw = highest.erp_kw or highest.apart_kw
    if not plain_kw:
        return Shaped(None, None, _NO_POWER(highest=highest.sentence))
    fitter, asked_kw = _PatternFitter(check, highest.left_aside), check.sender.antenna.erp_kw or 0.0
    wanted_kw = min(asked_kw, fitter.most_of_class_kw)
    if wanted_kw <= plain_kw:
        return Shaped(None, wanted_kw, _NEEDLESS(kw=wanted_kw, highest=highest.sentence), highest.needs_request)
    erp_kw, fields = fitter.most_that_fits(wanted_kw, plain_kw)
    if fields is None:
        return Shaped(None, None, _NO_GAIN(highest=highest.sentence))
    pattern, null = _pattern(fields), float(fields.min())
    shapers = fitter.stations_within(erp_kw)
    unmeasured = [one.label for one in fitter.stations_within(erp_kw, only_bounds=True)]
    sentences = [
        _BY_CLASS(kw=wanted_kw) if wanted_kw < asked_kw else "",
        _BY_SHAPE(kw=wanted_kw) if erp_kw < wanted_kw else "",
        _FOUND(kw=erp_kw, null=null, db=20 * math.log10(null), at=_STEP * int(fields.argmin())),
        _SHAPED_BY(stations=listed([one.label for one in shapers], 8)) if shapers else "",
        _BY_WORST_CASE(stations=listed(unmeasured, 8)) if unmeasured else "",
        *drawbacks(check, erp_kw, pattern),
        highest.proviso,
    ]
    return Shaped(pattern, erp_kw, joined(sentences), highest.needs_request, shapers)


def most_with_pattern(check: ContourCheck, highest: Highest) -> tuple[float, Pattern] | None:
    """The highest ERP that a pattern allows within the class, and that pattern; None if it is no more than without."""
    plain_kw = highest.erp_kw or highest.apart_kw
    fitter = _PatternFitter(check, highest.left_aside)
    if check.site.service in (LPFM, TV) or not plain_kw or fitter.most_of_class_kw <= plain_kw:
        return None
    erp_kw, fields = fitter.most_that_fits(fitter.most_of_class_kw, plain_kw)
    return None if fields is None else (erp_kw, _pattern(fields))


def _pattern(fields: Floats) -> Pattern:
    return pattern_of(zip(range(0, 360, _STEP), fields.tolist()))


class _PatternFitter:
    """Fits a table of relative fields under the most ERP that the rules allow toward each azimuth."""

    def __init__(self, check: ContourCheck, leaving_aside: Sequence[Obstacle]) -> None:
        self._check, self._leaving_aside = check, leaving_aside
        self._by_height_kw, self.most_of_class_kw = np.full(360, np.inf), check.facility.most_erp_kw or 0.0
        if check.site.service == FM_TRANSLATOR:  # whose limit differs from radial to radial
            haats = check.sender.radial_haats_m[translator_power.TWELVE_RADIALS]
            self._by_height_kw = translator_power.most_erps_kw(check.site, haats)
            self.most_of_class_kw = float(self._by_height_kw.max())

    @cached_property
    def _solved(self) -> tuple[MaxErpSolver, list[Obstacle]]:
        return MaxErpSolver.at_site(self._check, self._leaving_aside)

    def stations_within(self, erp_kw: float, only_bounds: bool = False) -> tuple[Station, ...]:
        """The stations whose contours so much power would meet, but for a pattern; or only those without terrain."""
        solver, found = self._solved
        met = (
            found[cause].station
            for cause, wall, points in solver.standing
            if (wall.is_bound or not only_bounds)
            and (solver.demands(wall, points, np.full(len(points), erp_kw)).erp_kw < erp_kw).any()
        )
        return tuple(dict.fromkeys(met))

    def most_that_fits(self, wanted_kw: float, least_kw: float) -> tuple[float, Floats | None]:
        """The greatest ERP up to `wanted_kw` for which there is a table, and that table; none at `least_kw` or less."""
        solver, _ = self._solved
        found = [solver.demands(wall, points, np.full(len(points), wanted_kw)) for _, wall, points in solver.standing]
        found += solver.border_demands(0)
        azimuths = np.concatenate([*(one.azimuths for one in found), AZIMUTHS])
        erps = np.concatenate([*(one.erp_kw for one in found), self._by_height_kw])

        def fitted(erp_kw: float) -> Floats | None:
            fields = _fields(azimuths, np.sqrt(erps / erp_kw)) if erp_kw <= solver.lobe_kw else None
            return fields if fields is not None and fields.max() == 1 else None

        fields = fitted(wanted_kw)
        if fields is not None:
            return wanted_kw, fields
        # Mostly it is the deepest null that 73.316 allows which sets the limit.
        low, high = least_kw, min(wanted_kw, solver.lobe_kw, float(erps.min()) / _DEEPEST**2 * (1 - 1e-9))
        low = high if high > low and fitted(high) is not None else low
        for _ in range(_ROUNDS if high > low else 0):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if fitted(middle) is None else (middle, high)
        erp_kw = power.erp_step_below_kw(low, self._check.site.service)
        return erp_kw, fitted(erp_kw) if erp_kw > least_kw else None


def _fields(azimuths: Floats, limits: Floats) -> Floats | None:
    """The table, if one as deep as 73.316 allows keeps the field at each azimuth within its limit."""
    azimuths, limits = azimuths[limits < 1], limits[limits < 1]
    if limits.min(initial=1.0) < _DEEPEST:
        return None
    before, share = (azimuths // _STEP).astype(np.intp) % _NODES, azimuths % _STEP / _STEP
    after = (before + 1) % _NODES
    fields = _level_fields(before, after, limits)

    # Then each field takes what is left between its neighbours. No two even ones are neighbours, nor two odd ones.
    was = None
    while was is None or (was != fields).any():
        was = fields.copy()
        for nodes in (slice(0, None, 2), slice(1, None, 2)):
            allowed = np.minimum(1.0, _STEEPEST * np.minimum(np.roll(fields, 1), np.roll(fields, -1)))
            np.minimum.at(allowed, before, (limits - fields[after] * share) / (1 - share))
            np.minimum.at(
                allowed, after, (limits - fields[before] * (1 - share)) / np.maximum(share, 1e-9) + (share == 0)
            )
            fields[nodes] = np.maximum(_printed(allowed), fields)[nodes]
    return fields


def _level_fields(before: Array, after: Array, limits: Floats) -> Floats:
    """A table that is sure to fit: each field is the least limit on either side of it, and no slope is too steep."""
    fields = np.ones(_NODES)
    for nodes in (before, after):
        np.minimum.at(fields, nodes, _printed(limits))
    while True:
        gentle = np.minimum(fields, _printed(_STEEPEST * np.minimum(np.roll(fields, 1), np.roll(fields, -1))))
        if (gentle == fields).all():
            return fields
        fields = gentle


def _printed(fields: Floats) -> Floats:
    """The fields rounded down to the places of a table."""
    result: Floats = np.floor(_PRINTED * fields + 1e-9) / _PRINTED
    return result
