"""What one channel and class would allow at a site, for the rows of `findchannels`."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ..checks.change import change_of
from ..contours.facility import Facility
from ..proposal import Proposal
from ..protection.shaping import most_with_pattern
from ..rulebook import Rulebook
from ..study import Study


class Figures(NamedTuple):
    highest_erp_kw: float | None = None
    pattern_erp_kw: float | None = None  # None unless a pattern allows more
    zone_radius_m: float | None = None  # the largest, at the site's own power
    change: str = ""


def figures_on(rulebook: Rulebook, site: Proposal, facility: Facility | None, channel: int, fm_class: str) -> Figures:
    """The figures of the site's own check, were it on this channel and in this class."""
    site = site._replace(channel=channel, station_class=fm_class)
    facility = facility and replace(facility, proposal=site)
    if not (site.facility_id or (facility and facility.settles)):
        return Figures()
    study = Study(rulebook, site, facility=facility)
    highest, change = study.highest, change_of(study, facility)
    shaped = most_with_pattern(study.settler, highest) if study.settler and highest else None
    zones = (round(1000 * one.zone.radius_km, 1) for one in study.findings if one.zone)
    return Figures(
        highest.erp_kw if highest else None,
        shaped[0] if shaped else None,
        max(zones, default=None),
        change.kind if change else "",
    )
