"""A record whose service or channel cannot be read may be anything, so nothing near it is clear."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ..channels import band_of
from ..distance import FM_STEP_KM
from ..reasons import Wording, joined
from ..resources import rule_table
from ..station import UNKNOWN_CHANNEL
from ..vocabulary import DTV, FM, FM_TRANSLATOR, LPFM, TV, UNREADABLE
from .limit import Limit, minimum
from .rule import Applicant, Kind, Rule

# For each service, the table and column that hold its longest distance.
_LONGEST = {
    FM: ("fm_canada", "co_km"),
    FM_TRANSLATOR: ("fm_canada", "co_km"),
    LPFM: ("lpfm_tv6", "full_power_tv6_km"),
    TV: ("tv_analog", "co_km"),
    DTV: ("tv_digital", "co_km"),
}
_UNREAD = Wording(
    "record_unreadable", "This record could not be read: mend it, or its file.", filing="This record could not be read."
)
_LONGEST_OF_ALL = Wording("longest_distance", "The distance is the longest any rule could need.")


def _limit(applicant: Applicant, bands: frozenset[str], kind: Kind) -> Limit | None:
    if kind.band and kind.band not in bands:
        return None
    table, column = _LONGEST[applicant.service]
    km = max(float(row[column]) for row in rule_table(table))
    reason = joined(["" if kind.doubt else _UNREAD(), _LONGEST_OF_ALL()])
    return minimum("unreadable record", "unknown", km, FM_STEP_KM).for_review(reason)


def unreadable_records(rules: Sequence[Rule]) -> list[Rule]:
    def for_service(service: str) -> Rule:
        own = [rule for rule in rules if service in rule.services]

        @cache
        def related(channel: int) -> tuple[list[int], frozenset[str]]:
            """The channels that bear on the site, and their bands."""
            others = {other for rule in own for other, _ in rule.related(channel)}
            return [UNKNOWN_CHANNEL, *sorted(others)], frozenset(map(band_of, others))

        def relate(channel: int, other: int) -> frozenset[str] | None:
            others, bands = related(channel)
            return bands if other in others else None

        return Rule((), (service,), relate, _limit, (UNREADABLE,), worth_trying=lambda channel: related(channel)[0])

    return [for_service(service) for service in _LONGEST]
