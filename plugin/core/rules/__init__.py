"""The rulebook. A new rule is a table in resources/rules, a module here, and an entry in RULES."""

from __future__ import annotations

from functools import cache
from typing import Any

from . import analog_tv, channel_six, class_a_tv, digital_tv, fm, lpfm, translator
from .limit import Limit
from .rule import Applicant, Kind, Rule
from .unreadable import unreadable_records

_WRITTEN = (
    *fm.RULES,
    *lpfm.RULES,
    *analog_tv.RULES,
    *digital_tv.RULES,
    *class_a_tv.RULES,
    *channel_six.RULES,
    *translator.RULES,
)
RULES: tuple[Rule, ...] = (*_WRITTEN, *unreadable_records(_WRITTEN))
BUILT_IN_POINTS = digital_tv.land_mobile_points


@cache
def links(service: str, channel: int) -> tuple[tuple[Rule, int, Any], ...]:
    """Each rule that binds such a site, with each channel that it relates to the site's, and how."""
    return tuple((rule, *link) for rule in RULES if service in rule.services for link in rule.related(channel))


def limit_between(applicant: Applicant, channel: int, other: int, kind: Kind) -> Limit | None:
    """The first limit that a rule sets between a site on one channel and a kind of station on another."""
    limits = (
        rule.limit(applicant, relation, kind)
        for rule, related, relation in links(applicant.service, channel)
        if related == other and kind.service in rule.protects
    )
    return next(filter(None, limits), None)
