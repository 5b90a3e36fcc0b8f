"""The two contours of a fill-in translator's showing: its own, and the one that must hold it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.checks import fill_in
from ..core.checks.assessment import assessment_of
from ..core.checks.cases import contours_of_site, contours_of_station
from ..core.contours.contour import Contour
from ..core.contours.levels import Level
from ..core.contours.names import F50_50
from ..core.reasons import reasons_in
from ..core.rules.claim_kinds import FILL_IN
from ..core.study import Study


class Containment(NamedTuple):
    ours: Contour
    holding: Contour
    label: str  # of the one that holds


def containments(study: Study) -> Iterator[Containment]:
    """The contours that each check of a fill-in compared, at the level that it gives. None without terrain."""
    site, facility = study.proposal, study.facility
    claims = [one for one in site.active_claims if one.kind == FILL_IN]
    checks = [one for one in assessment_of(study).of_facility if one.rule == fill_in.RULE]
    for claim, check in zip(claims, checks) if study.settler else ():
        dbu = next((one.figures["dbu"] for one in reasons_in(check.note) if "dbu" in one.figures), 60.0)
        level, primary = Level(dbu, F50_50), fill_in.primary_of(study, claim)
        ours = contours_of_site(site, facility).contour(level)
        if check.stations and primary:
            theirs = contours_of_station(primary, facility)
            least = ", at its least" if theirs.lacks_at(level) else ""
            yield Containment(ours, theirs.contour(level, False), f"{primary.short_name} {dbu:g} dBu{least}")
        elif claim.lat is not None and claim.lon is not None:
            circle = Contour(claim.lat, claim.lon, level, np.full(360, fill_in.AM_KM))
            yield Containment(ours, circle, f"{fill_in.AM_KM:g} km from {claim.station}")
