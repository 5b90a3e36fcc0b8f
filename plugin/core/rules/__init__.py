"""The rulebook. A new rule is a table in resources/rules, a module here, and an entry in RULES."""

from __future__ import annotations

from functools import cache
from typing import Any

from ..reasons import Wording
from ..vocabulary import EITHER, country_name
from . import analog_tv, channel_six, class_a_tv, digital_tv, fm, lpfm, translator
from .limit import Limit, either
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
_NO_COUNTRY = Wording("country_unknown", "The station's country is not known ({countries})")


@cache
def links(service: str, channel: int) -> tuple[tuple[Rule, int, Any], ...]:
    """Each rule that binds such a site, with each channel that it relates to the site's, and how."""
    return tuple((rule, *link) for rule in RULES if service in rule.services for link in rule.related(channel))


def limit_of(rule: Rule, applicant: Applicant, relation: Any, kind: Kind) -> Limit | None:
    """A rule's limit for a kind of station, allowing for each country that the station may be in."""
    if EITHER not in kind.country:
        return rule.limit(applicant, relation, kind)
    limits = [rule.limit(applicant, relation, kind._replace(country=one)) for one in kind.country.split(EITHER)]
    return either(limits, _NO_COUNTRY(countries=country_name(kind.country)))


def limit_between(applicant: Applicant, channel: int, other: int, kind: Kind) -> Limit | None:
    """The first limit that a rule sets between a site on one channel and a kind of station on another."""
    limits = (
        limit_of(rule, applicant, relation, kind)
        for rule, related, relation in links(applicant.service, channel)
        if related == other and kind.service in rule.protects
    )
    return next(filter(None, limits), None)
