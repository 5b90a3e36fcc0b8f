"""One requirement measured from one site, and the words that explain it."""

from __future__ import annotations

from typing import NamedTuple

from . import distance
from .proposal import Proposal
from .protection.showing import Protection
from .protection.unknowns import MissingInput
from .protection.waiver import Waiver
from .reasons import Reason, Wording, joined
from .rules.limit import Limit
from .rules.requirement import Requirement
from .rules.tables import edition
from .station import Station
from .vocabulary import CLEAR, LAND_MOBILE, REVIEW, SEVERITY, SHORT

_BY_ROUNDING = Wording("passes_by_rounding", "Passes only by rounding.")
_MEASURED_TO = Wording("measured_to", "Measured to the {point}.")
_CITY_CENTRE = Wording("city_centre", "city centre", filing="city center")()
_LAPSED = Wording("rule_lapsed", "{section} is no longer in force.")
_AWAY = "{station} ({relation}) is {km} km away"
_BY_CONTOURS = Wording("settled_by_contours", _AWAY + "{short}: {outcome}.")
_BY_DISTANCE = Wording("settled_by_distance", _AWAY + ", which rounds to {rounded:g}; {rule} {demand}: {outcome}.")


class Finding(NamedTuple):
    """How a site stands toward one station. If contours settle it, it takes their verdict and rule."""

    station: Station
    limit: Limit
    distance_km: float
    margin_km: float
    verdict: str
    requirement: Requirement
    proposal: Proposal
    protection: Protection | None = None
    waiver: Waiver | None = None
    lacks: tuple[MissingInput, ...] = ()  # the facts that would settle it, or its remedy

    @property
    def is_by_contours(self) -> bool:
        return bool(self.protection and self.protection.is_applied)

    @property
    def is_short_spaced(self) -> bool:
        """Whether it is a short spacing that a rule of relief, such as 73.215, settles or could settle."""
        return bool(self.protection and self.protection.contour_rule.is_relief)

    @property
    def has_distance_rule(self) -> bool:
        """Whether a distance binds the pair. Where contours alone decide, the distance was only a screen."""
        rule = self.protection.contour_rule if self.protection and self.is_by_contours else None
        return rule is None or rule.is_relief or rule.is_waiver

    @property
    def zone(self) -> Waiver | None:
        """The zone of interference, if one was worked out."""
        return self.waiver if self.waiver and self.waiver.has_zone else None

    @property
    def contour_margin_km(self) -> float | None:
        """The gap between the contours; None if there are none, or missing terrain leaves it open."""
        found = self.protection
        return found.margin_km if found and (found.verdict == CLEAR or not found.is_bound) else None

    @property
    def room_km(self) -> float:
        """The margin that decides the finding: that of the contours if they are applied, else that of distance."""
        return self.protection.margin_km if self.protection and self.protection.is_applied else self.margin_km

    @property
    def rank(self) -> tuple[int, float, int]:
        """The worst finding sorts first. A short spacing that contours clear comes before those that are met."""
        ahead_km = distance.VALID_TO_KM if self.protection and self.verdict == CLEAR and self.is_short_spaced else 0.0
        return -SEVERITY[self.verdict], self.room_km - ahead_km, self.requirement.row

    @property
    def azimuth(self) -> float:
        return distance.azimuth(self.proposal.lat, self.proposal.lon, self.station.lat, self.station.lon)

    @property
    def rounded_km(self) -> float:
        return distance.rounded_km(self.distance_km, self.limit.step_km)

    @property
    def decimals(self) -> int:
        """The decimals to print: two, or as many as it takes for the printed distance to round as the true one."""
        step = self.limit.step_km
        agreeing = (n for n in range(2, 8) if distance.rounded_km(round(self.distance_km, n), step) == self.rounded_km)
        return next(agreeing, 8) if abs(self.margin_km) <= step or self.limit.review else 2

    @property
    def distance_text(self) -> str:
        return f"{self.distance_km:.{self.decimals}f}"

    @property
    def margin_text(self) -> str:
        return f"{'-' if self.margin_km < -1e-6 else '+'}{abs(self.margin_km):.{self.decimals}f}"

    @property
    def shortfall_text(self) -> str:
        """The km by which it is short; a range where the data cannot say which figure applies."""
        most = f"{-self.margin_km:.{self.decimals}f}"
        least_km = self.limit.least_km
        return f"{least_km - self.distance_km:.{self.decimals}f} to {most}" if least_km else most

    @property
    def passes_by_rounding(self) -> bool:
        return self.verdict == CLEAR and self.margin_km < -1e-6 and not self.is_by_contours

    @property
    def measured_to(self) -> str:
        if self.station.service == LAND_MOBILE:
            return _CITY_CENTRE
        return self.requirement.measured_to or self.station.measured_to

    @property
    def required_text(self) -> str:
        limit = self.limit
        start = limit.inner_km or limit.least_km
        return (
            f"{start:g}{'-' if limit.inner_km else ' to '}{limit.required_km:g}" if start else f"{limit.required_km:g}"
        )

    @property
    def remarks(self) -> list[str]:
        """Remedies, claims and reasons: what is particular to this finding."""
        showings = [text for one in (self.protection, self.waiver) if one for text in one.sentences]
        found = [*showings, *self.limit.notes_at(self.distance_km)]
        return [_BY_ROUNDING(), *found] if self.passes_by_rounding else found

    @property
    def point_note(self) -> str:
        return _MEASURED_TO(point=self.measured_to)

    @property
    def note_reason(self) -> Reason:
        source = edition(self.limit.rule)
        lapsed = _LAPSED(section=source.section) if source and not source.in_force else ""
        return joined([*self.remarks, self.point_note, lapsed, self.waiver.advice if self.waiver else ""])

    @property
    def sentence_reason(self) -> Reason:
        """Why the finding passes or fails, followed by its note."""
        limit = self.limit
        said = {"station": self.station.label, "relation": limit.relation, "km": self.distance_text}
        if self.is_by_contours:
            short = (
                f", {self.shortfall_text} km short of {self.requirement.limit.rule}" if self.has_distance_rule else ""
            )
            outcome = "needs review" if self.verdict == REVIEW else self.verdict
            return joined([_BY_CONTOURS(**said, short=short, outcome=outcome), self.note_reason])
        if limit.inner_km:
            demand = f"bars {limit.inner_km:g} to {limit.required_km:g} km"
        else:
            demand = f"{'requires' if limit.short else 'is screened to'} {self.required_text} km"
        if self.verdict == CLEAR:
            outcome = "clear" if self.passes_by_rounding else f"clear by {abs(self.margin_km):.2f} km"
        elif self.waiver and limit.verdict_at(self.distance_km) == SHORT != self.verdict:
            outcome = f"short by {self.shortfall_text} km, and for review as a waiver"
        else:
            outcome = f"short by {self.shortfall_text} km" if self.verdict == SHORT else "needs review"
        measured = _BY_DISTANCE(**said, rounded=self.rounded_km, rule=limit.rule, demand=demand, outcome=outcome)
        return joined([measured, self.note_reason])

    # The same two as plain text, which a script can store in a layer: QGIS refuses a subclass of str.
    @property
    def note(self) -> str:
        return str(self.note_reason)

    @property
    def sentence(self) -> str:
        return str(self.sentence_reason)


def measure(proposal: Proposal, requirement: Requirement) -> Finding:
    station, limit = requirement.station, requirement.limit
    km = requirement.published_km or distance.distance_km(proposal.lat, proposal.lon, station.lat, station.lon)
    return Finding(station, limit, km, limit.margin_at(km), limit.verdict_at(km), requirement, proposal)
