"""Rings: the points at a 73.208(c) distance from a station. They show verdicts; they never decide them."""

from __future__ import annotations

from typing import NamedTuple

from .distance import distance_km
from .finding import Finding
from .geometry import CHORD_KM, circle, vertex_count  # noqa: F401 - released here
from .proposal import Proposal
from .rulebook import Rulebook, applicant_of
from .rules.limit import Band
from .rules.requirement import Requirement
from .station import Station
from .study import Study
from .vocabulary import CLEAR, FULL_POWER_TV, REVIEW, SEVERITY, SHORT, TV_ZONES, US

MINIMUM, SCREEN, FLOOR = "minimum", "screen", "floor"
NARROW_FRINGE_KM = 2.0  # the allowance for a treaty's formula; for an unknown class it is tens of km
_SAME_STATION_KM = 1.0
_GROUNDS = ((40.0, -100.0), (18.0, -66.0))  # the mainland and Puerto Rico, whose LPFM tables differ


class Ring(NamedTuple):
    requirement: Requirement
    edge: str  # inside a minimum a site is short; inside a screen, for review; inside a floor, beyond remedy
    rule: str
    band: Band
    verdict: str  # of a site inside the ring, if there is none; else of the site by this ring
    is_entered: bool = False  # the site is inside, yet contours clear it

    @property
    def station(self) -> Station:
        return self.requirement.station

    @property
    def is_fringe(self) -> bool:
        """The screen outside a foreign station's minimum. A map shades the ground between them, and draws one ring."""
        return self.edge == SCREEN and self.station.country != US and self.requirement.limit.short is not None

    @property
    def is_narrow_fringe(self) -> bool:
        return self.is_fringe and self.band.to_km - self.fringe_radii()[0] <= NARROW_FRINGE_KM

    def fringe_radii(self, at_table_figure: bool = False) -> tuple[float, float]:
        minimum = self._replace(band=self.requirement.limit.short or self.band)
        return minimum.radii(at_table_figure)[1], self.radii(at_table_figure)[1]

    @property
    def label(self) -> str:
        """Such as WXYZ 240A, 115 km."""
        inner = f"{self.band.inner_km:g}-" if self.band.inner_km else ""
        screen = " (screen)" if self.verdict == CLEAR else " (review)"
        kind = {MINIMUM: "", SCREEN: screen, FLOOR: f" ({self.rule.partition('(')[0]})"}[self.edge]
        kind += " (short-spaced)" if self.is_entered else ""
        return f"{self.station.short_label}, {inner}{self.band.outer_km:g} km{kind}"

    def radii(self, at_table_figure: bool = False) -> tuple[float, float]:
        """The inner radius (0 for none) and the outer: where the verdict changes, or else the table's figures."""
        band = self.band
        return (band.inner_km, band.outer_km) if at_table_figure else (band.from_km, band.to_km)


def is_same_station(one: Station, other: Station) -> bool:
    """Whether a map should draw two records as one station. Some foreign call signs are spelt in two ways."""
    names = [station.name.replace("-", "") for station in (one, other)]
    is_namesake = names[0] == names[1] and distance_km(*one.point, *other.point) < _SAME_STATION_KM
    return is_namesake or one.is_twin_of(other)


def rings_of(requirement: Requirement) -> list[Ring]:
    limit = requirement.limit
    rings = [Ring(requirement, SCREEN, limit.rule, limit.review, REVIEW)] if limit.review else []
    if limit.short:
        rings.append(Ring(requirement, MINIMUM, limit.rule, limit.short, SHORT))
    if limit.remedy:
        rings.append(Ring(requirement, FLOOR, limit.remedy.rule, limit.remedy.floor, SHORT))
    return rings


def study_rings(study: Study) -> list[Ring]:
    return [ring for finding in study.ringed for ring in _rings_as_found(finding)]


def _rings_as_found(finding: Finding) -> list[Ring]:
    """A remedy's ring is drawn only where there is a shortfall to cure, and a screen until contours replace it."""
    rings = rings_of(finding.requirement)
    is_short = any(ring.edge == MINIMUM and ring.band.holds(finding.distance_km) for ring in rings)
    if not finding.has_distance_rule:
        return []
    return [
        ring._replace(
            verdict=min(ring.verdict, finding.verdict, key=SEVERITY.__getitem__), is_entered=finding.verdict == CLEAR
        )
        if ring.band.holds(finding.distance_km)
        else ring._replace(verdict=CLEAR)
        for ring in rings
        if ring.edge != FLOOR or is_short
    ]


def open_rings(rulebook: Rulebook, proposal: Proposal) -> list[Ring]:
    """Where no such station may go. With no site chosen, each station is judged as from a site beside it."""
    zones = (proposal.zone,) if proposal.zone else TV_ZONES
    applicants = {
        applicant_of(proposal._replace(lat=lat, lon=lon, zone=zone)) for zone in zones for lat, lon in _GROUNDS
    }
    requirements = [
        requirement
        for applicant in sorted(applicants)
        for requirement in rulebook.everywhere(applicant, proposal.channel)
        if applicant == applicant_of(_beside(proposal, requirement.station))
    ]
    return [ring for requirement in requirements for ring in rings_of(requirement) if ring.edge != FLOOR]


def _beside(proposal: Proposal, station: Station) -> Proposal:
    own_zone = station.zone if station.service in FULL_POWER_TV else ""
    return proposal._replace(lat=station.lat, lon=station.lon, zone=proposal.zone or own_zone)
