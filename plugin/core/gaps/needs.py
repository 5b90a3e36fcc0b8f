"""Which stations a study needs to know of, on which channels and how far out. The rules themselves are asked."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from ..channels import band_of
from ..rules import links
from ..rules.rule import Applicant, Kind, Rule
from ..vocabulary import CANADA, CLASS_A, FM, FM_TRANSLATOR, FULL_POWER_TV, LPFM, LPTV, MEXICO, TV, US


class Group(NamedTuple):
    """Stations that a table may hold or lack as a whole."""

    name: str
    band: str
    services: tuple[str, ...]
    # Tables go by the community's state, and a transmitter may stand this far outside it. A Class C station covers
    # its community from 68 km (73.315); the farthest in the FCC's tables is 72 km out.
    stray_km: float


FULL_SERVICE = Group("full-service FM", FM, (FM,), 75.0)
FULL_POWER = Group("full-power TV", TV, FULL_POWER_TV, 75.0)
MAIN_GROUPS = {FM: FULL_SERVICE, TV: FULL_POWER}
GROUPS = (
    FULL_SERVICE,
    Group("LPFM", FM, (LPFM,), 20.0),
    Group("FM translator", FM, (FM_TRANSLATOR,), 50.0),
    FULL_POWER,
    Group("Class A TV", TV, (CLASS_A,), 50.0),
    Group("low-power TV", TV, (LPTV,), 75.0),
)


@cache
def needs(applicant: Applicant, channel: int) -> dict[tuple[Group, str], dict[int, float]]:
    """By group and country, and then by channel: the longest distance that such a station could require."""
    found: dict[tuple[Group, str], dict[int, float]] = {}
    for rule, other, relation in links(applicant.service, channel):
        for group, country, km in _demands(rule, applicant, relation):
            # Across the bands the rules protect U.S. stations only; the FCC lists few foreign secondary stations.
            if group.band == band_of(other) and (country == US or group == MAIN_GROUPS[band_of(channel)]):
                by_channel = found.setdefault((group, country), {})
                by_channel[other] = max(km, by_channel.get(other, 0.0))
    return found


@cache
def _demands(rule: Rule, applicant: Applicant, relation: object) -> list[tuple[Group, str, float]]:
    """The most that a rule can require of each group and country: that of an unknown class, in the worst zone."""
    limits = (
        (group, country, rule.limit(applicant, relation, Kind(group.services[0], country, tv_zone="III")))
        for group in GROUPS
        if group.services[0] in rule.protects
        for country in (US, CANADA, MEXICO)
    )
    return [(group, country, limit.outer.outer_km) for group, country, limit in limits if limit and not limit.advice]
