"""The least restrictive pattern, within 47 CFR 73.316, that allows the wanted ERP."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..contours import power
from ..contours.pattern import MOST_DB_PER_TEN_DEGREES, MOST_RATIO_DB, Pattern, pattern_of
from ..contours.sphere import AZIMUTHS
from ..distance import Floats
from ..vocabulary import FM_TRANSLATOR, LPFM, TV
from . import translator_power
from .ceiling import MaxErpSolver
from .highest import drawbacks
from .obstacles import Obstacle
from .settling import ContourCheck

if TYPE_CHECKING:
    from ..study import Study

_STEP = 10  # degrees between the table's azimuths
_NODES = 360 // _STEP
_PRINTED = 1000  # fields are tabulated to three places
_DEEPEST = math.ceil(_PRINTED * 10 ** (-MOST_RATIO_DB / 20)) / _PRINTED
_STEEPEST = 10 ** (MOST_DB_PER_TEN_DEGREES / 20) - 1e-9
_ROUNDS = 12


class Shaped(NamedTuple):
    """With no `pattern`, the sentence says why. `erp_kw` is less than was wanted if no pattern allows that much."""

    pattern: Pattern | None
    erp_kw: float | None
    sentence: str
    needs_request: bool = False  # of 73.215


def least_pattern(study: Study) -> Shaped:
    """For the site's own ERP. No field in it can be raised while the others stay."""
    settler, highest = study.settler, study.highest
    if settler is None or highest is None:
        return Shaped(None, None, "A pattern needs terrain, and the site's ERP and height.")
    if study.proposal.service in (LPFM, TV):
        return Shaped(None, None, "Patterns are proposed for full-service FM and for translators.")
    plain_kw = highest.erp_kw or highest.apart_kw
    if not plain_kw:
        return Shaped(None, None, f"No pattern can be offered. {highest.sentence}")
    asked_kw = settler.sender.antenna.erp_kw or 0.0
    wanted_kw = min(asked_kw, _most_of_class_kw(settler))
    if wanted_kw <= plain_kw:
        return Shaped(
            None, wanted_kw, f"No pattern is needed for {wanted_kw:g} kW. {highest.sentence}", highest.needs_request
        )
    demands = _demands(settler, wanted_kw, highest.left_aside)
    erp_kw, fields = _most_that_fits(settler, demands, wanted_kw, plain_kw)
    if fields is None:
        return Shaped(None, None, f"No pattern within 73.316 allows more than no pattern does. {highest.sentence}")
    pattern = pattern_of(zip(range(0, 360, _STEP), fields.tolist()))
    by_class = [f"Its class allows at most {wanted_kw:g} kW at this height."] * (wanted_kw < asked_kw)
    by_pattern = [f"No pattern within 73.316 allows {wanted_kw:g} kW here."] * (erp_kw < wanted_kw)
    sentences = [*by_class, *by_pattern, _sentence(pattern, erp_kw), *drawbacks(settler, erp_kw, pattern)]
    return Shaped(pattern, erp_kw, " ".join(filter(None, [*sentences, highest.proviso])), highest.needs_request)


def _most_of_class_kw(settler: ContourCheck) -> float:
    if settler.site.service == FM_TRANSLATOR:
        return float(_translator_erps_kw(settler).max())
    return settler.facility.most_erp_kw or 0.0


def _translator_erps_kw(settler: ContourCheck) -> Floats:
    return translator_power.most_erps_kw(settler.site, settler.sender.radial_haats_m[translator_power.TWELVE_RADIALS])


def _demands(settler: ContourCheck, erp_kw: float, leaving_aside: Sequence[Obstacle]) -> tuple[Floats, Floats, float]:
    """Azimuths and the most ERP toward each; and the most in the main lobe, where a distance limits that."""
    ceiling, _ = MaxErpSolver.at_site(settler, leaving_aside)
    of_walls = [ceiling.demands(wall, points, np.full(len(points), erp_kw)) for _, wall, points in ceiling.standing]
    found = [(one.azimuths, one.erp_kw) for one in (*of_walls, *ceiling.border_demands(0))]
    found.append(
        (AZIMUTHS, _translator_erps_kw(settler) if settler.site.service == FM_TRANSLATOR else np.full(360, np.inf))
    )
    azimuths, erps = (np.concatenate(column) for column in zip(*found))
    return azimuths, erps, ceiling.lobe_kw


def _most_that_fits(
    settler: ContourCheck, demands: tuple[Floats, Floats, float], wanted_kw: float, least_kw: float
) -> tuple[float, Floats | None]:
    azimuths, erps, lobe_kw = demands

    def fitted(erp_kw: float) -> Floats | None:
        fields = _fields(azimuths, np.sqrt(erps / erp_kw)) if erp_kw <= lobe_kw else None
        return fields if fields is not None and fields.max() == 1 else None

    fields = fitted(wanted_kw)
    if fields is not None:
        return wanted_kw, fields
    low, high = least_kw, wanted_kw
    for _ in range(_ROUNDS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if fitted(middle) is None else (middle, high)
    erp_kw = power.erp_step_below_kw(low, settler.site.service)
    return erp_kw, fitted(erp_kw) if erp_kw > least_kw else None


def _fields(azimuths: Floats, limits: Floats) -> Floats | None:
    """The table, if one as deep as 73.316 allows keeps the field at each azimuth within its limit."""
    azimuths, limits = azimuths[limits < 1], limits[limits < 1]
    if limits.min(initial=1.0) < _DEEPEST:
        return None
    before, share = (azimuths // _STEP).astype(np.intp) % _NODES, azimuths % _STEP / _STEP
    after = (before + 1) % _NODES
    sides = [(before == node, after == node) for node in range(_NODES)]
    fields = np.full(_NODES, _DEEPEST)

    def most(node: int) -> float:
        starts, ends = sides[node]
        left, right = fields[node - 1], fields[(node + 1) % _NODES]
        by_next = (limits[starts] - right * share[starts]) / (1 - share[starts])
        by_last = (limits[ends] - left * (1 - share[ends])) / np.maximum(share[ends], 1e-9)
        allowed = float(min(by_next.min(initial=1.0), by_last.min(initial=1.0), _STEEPEST * min(left, right)))
        return max(math.floor(_PRINTED * allowed + 1e-9) / _PRINTED, float(fields[node]))

    # Rising together shares the room between neighbours; then each takes what is left.
    for step in (1.02, math.inf):
        was = None
        while was is None or (was != fields).any():
            was = fields.copy()
            for node in (was < 1).nonzero()[0].tolist():
                fields[node] = min(most(node), math.floor(_PRINTED * min(was[node] * step, 1.0)) / _PRINTED)
    return fields


def _sentence(pattern: Pattern, erp_kw: float) -> str:
    null = min(pattern.fields)
    at = pattern.azimuths[pattern.fields.index(null)]
    shape = f"Its least field is {null:.3f} ({20 * math.log10(null):.1f} dB), at {at:g}°."
    return f"This pattern allows {erp_kw:g} kW, and is within 73.316. {shape}"
