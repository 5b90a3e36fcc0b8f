"""The showings that take only a few lines: a fill-in's containment, and RF exposure."""

from __future__ import annotations

from ...core.checks import fill_in
from ...core.checks.tower import HEAD_M, Exposure, exposure_of, power_density
from ...core.contours.vertical import vertical_fault
from ...core.study import Study
from .arithmetic import decimals_for, deepest_angle
from .outcome import counted

_FILL_IN = (
    "A fill-in translator's contour must lie inside its primary station's, both taken F(50,50) at the level at which "
    f"the primary is protected. For an AM primary it may lie within {fill_in.AM_KM:g} km of that station's site. The "
    "figure is the least distance between the two edges."
)
_EXPOSURE = (
    "By equation 9 of OET Bulletin 65, with ground reflection: S = {constant} x F² x ERP / R², in µW/cm². ERP is in "
    f"watts, of both polarizations; F is the relative field; R is the distance in metres to a point {HEAD_M:g} m above "
    "level ground. Other sources, roofs and rising ground are not counted."
)


def short_showings(study: Study) -> dict[str, list[str]]:
    """The paragraphs of each showing that applies, by its heading."""
    found = {}
    if contained := [f"{one.state}: {one.text}" for one in counted(study) if one.rule == fill_in.RULE]:
        found[f"Fill-in contour (Section {fill_in.RULE})"] = [_FILL_IN, *contained]
    exposure = exposure_of(study.facility)
    if exposure and exposure.height_agl_m > HEAD_M:
        found["RF exposure (Section 1.1310)"] = _worked_exposure(exposure, study.proposal.vertical_pattern)
    return found


def _worked_exposure(exposure: Exposure, pattern: str) -> list[str]:
    has_pattern = bool(pattern) and not vertical_fault(pattern)
    angle, field = deepest_angle(pattern)
    drop_m = exposure.height_agl_m - HEAD_M
    slant_m = drop_m * field / exposure.downward_field if exposure.downward_field else drop_m

    def density(constant: float, field: float, slant_m: float) -> str:
        return f"{constant * field**2 * exposure.watts / (slant_m or drop_m) ** 2:.4g}"

    figures = power_density(1.0, 1.0), field, slant_m
    n = decimals_for(density, *figures, least=2)
    constant, f, r = (f"{round(one, n):.10g}" for one in figures)
    drop = f"{exposure.height_agl_m:g} - {HEAD_M:g}"
    where = (
        f"S is greatest {angle:g}° below the horizon, where F = {f} and R = ({drop}) / sin {angle:g}° = {r} m"
        if has_pattern
        else f"With no vertical pattern the worst case is taken, F = 1 straight down: R = {drop} = {r} m"
    )
    return [
        _EXPOSURE.format(constant=constant),
        f"(1)  {where}",
        f"(2)  S = {constant} x {f}² x {exposure.watts:.10g} / {r}² = {density(*figures)} µW/cm², against the public "
        f"limit of {exposure.limit:.4g} µW/cm²",
    ]
