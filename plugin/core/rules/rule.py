"""The shape of a rule. It sees kinds of stations, never positions, so its answers can be kept and reused."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, Callable, NamedTuple

from ..channels import FM_CHANNELS, TV_CHANNELS
from ..vocabulary import APPLICATION, FM_SERVICES, US
from .limit import Limit


class Applicant(NamedTuple):
    """All that a rule may know of a proposal besides its channel."""

    service: str
    fm_class: str = ""
    tv_zone: str = ""
    proceeding: str = APPLICATION
    islands: bool = False  # in Puerto Rico or the Virgin Islands
    is_under_100_w: bool | None = None  # of a translator, if its ERP is known


class Kind(NamedTuple):
    """All that a rule may know of a station besides its channel."""

    service: str
    country: str = US
    fm_class: str = ""
    tv_zone: str = ""
    pending: bool = False
    reach_classes: tuple[str, ...] = ()  # for LPFM: the classes or translator tiers that its contour may reach
    over_50_kw: bool | None = None  # Class A TV
    reading_service: bool = False
    doubt: str = ""  # why the record may not need protecting; a breach is then for review
    band: str = ""  # of an unreadable record, if that much is known
    hidden: bool = False  # by a filter or a selection


class Need(NamedTuple):
    """Data without a station of any of these services cannot show that the rule is met."""

    services: tuple[str, ...]
    station: str
    subject: str


@dataclass(frozen=True, eq=False)
class Rule:
    sections: tuple[str, ...]  # of 47 CFR, as editions.csv lists them
    services: tuple[str, ...]  # of the sites that it binds
    # How the site's channel stands to a station's: any hashable value, or None if they are unrelated.
    relate: Callable[[int, int], Any]
    limit: Callable[[Applicant, Any, Kind], Limit | None]
    protects: tuple[str, ...]  # the only services it is asked about
    need: Need | None = None
    # For a site's channel, at least all that `relate` relates to it. By default: all that its stations can be on.
    worth_trying: Callable[[int], Iterable[int]] | None = None

    @cache  # noqa: B019 - the rules last as long as the program
    def related(self, channel: int) -> list[tuple[int, Any]]:
        """Each channel that it relates to a site's, and how."""
        band = FM_CHANNELS if self.protects[0] in FM_SERVICES else TV_CHANNELS
        others, relate = self.worth_trying(channel) if self.worth_trying else band, self.relate
        return [(other, found) for other in others if (found := relate(channel, other)) is not None]
