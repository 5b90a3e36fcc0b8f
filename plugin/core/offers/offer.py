"""An offer: one facility on one channel, as the single check has judged it, and what it would take."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..channels import megahertz_text
from ..distance import compass_point
from ..proposal import Claim, Proposal
from ..remedies.prospect import Move
from ..rules.claim_kinds import NO_POPULATION, SECOND_ADJACENT_WAIVER, TV6_WAIVER
from ..station import Station
from ..vocabulary import FM, FM_TRANSLATOR, LPFM

# How an offer stands, from the best to the worst.
OPEN = "open"  # every check that was studied is met, or needs only the showings that the offer names
UNSETTLED = "review"  # nothing fails, but some check cannot be judged
CLOSED = "closed"  # no facility was found
STANDINGS = (OPEN, UNSETTLED, CLOSED)

_SHOWINGS = {SECOND_ADJACENT_WAIVER: "waiver", NO_POPULATION: "showing", TV6_WAIVER: "TV 6 waiver"}


def power_text(erp_kw: float, service: str = FM) -> str:
    """An ERP as the trade gives it: in watts for the low-power services, and below a kilowatt."""
    return f"{1000 * erp_kw:g} W" if service in (LPFM, FM_TRANSLATOR) or erp_kw < 1 else f"{erp_kw:g} kW"


class Offer(NamedTuple):
    site: Proposal  # with its channel, class, power, pattern and request, at the point of any move; with no new claim
    standing: str
    erp_kw: float | None = None  # None where it cannot be told: without terrain or a height, or for want of some fact
    why: str = ""  # what limits an open offer, leaves one for review, or closes the channel
    lacks: str = ""  # the same in a word or two, where it is not open
    limiting: Station | None = None  # the station that needs the widest showing, or else leaves the least room
    room_km: float | None = None  # toward that station: between the contours where they decide, else by distance
    area_km2: float | None = None  # inside the service contour
    people: int | None = None
    showings: tuple[str, ...] = ()  # the kinds of claim that the applicant must make and support
    zone_radius_m: float | None = None  # the largest zone of interference of those showings
    people_in_zone: int = 0  # whom the population figures place in one that may reach them
    waivers: tuple[Claim, ...] = ()  # an LPFM's requests under 73.807(e)
    is_zone_aloft: bool = False  # every such zone stays above people
    has_allotment_site: bool = False  # the filing must name another, fully spaced site (note to 73.203)
    needs_rf_study: bool = False  # the simple formula puts the exposure at the ground over the limit (1.1310)
    move: Move | None = None
    least_move_km: float | None = None  # of a closed channel: no shorter move could open it. None if no short one could
    change: str = ""  # minor, major or review; empty for a new station
    unstudied: tuple[str, ...] = ()  # the subjects of the checks that could not be studied
    terrain_wanted: tuple[Station, ...] = ()  # those whose terrain may allow more
    other: Offer | None = None  # the channel's other facility: with a pattern if this one has none, and the reverse

    @property
    def channel(self) -> int:
        return self.site.channel

    @property
    def has_pattern(self) -> bool:
        return bool(self.site.pattern) and self.erp_kw is not None

    @property
    def plain(self) -> Offer | None:
        """The channel's non-directional facility."""
        return self.other if self.has_pattern else self

    @property
    def patterned(self) -> Offer | None:
        """The channel's directional facility, where a pattern allows more power."""
        return self if self.has_pattern else self.other

    def taken_by(self, site: Proposal) -> Proposal:
        """The searched site with this facility, and a request of any waiver. A showing is the user's own to certify."""
        made = {one[:3] for one in site.claims}
        claims = (*site.claims, *(one for one in self.waivers if one[:3] not in made))
        return self.site._replace(name=site.name, claims=claims)

    @property
    def power(self) -> str:
        """Such as C2 50 kW, or 59 W. Only the class where the ERP cannot be told; empty on a closed channel."""
        erp = "" if self.erp_kw is None else power_text(self.erp_kw, self.site.service)
        return "" if self.standing == CLOSED else f"{self.site.station_class} {erp}".strip()

    @property
    def summary(self) -> str:
        """Such as 217 (91.3), C2 50 kW."""
        return ", ".join(filter(None, [f"{self.channel} ({megahertz_text(self.channel)})", self.power]))

    @property
    def steps(self) -> list[str]:
        """What the applicant must do besides filing, in a word or two each."""
        move, steps = self.move, [_SHOWINGS[kind] for kind in self.showings]
        if self.zone_radius_m is not None:
            metres = math.ceil(self.zone_radius_m)
            size = f"{metres} m" if metres < 2000 else f"{math.ceil(metres / 1000)} km"
            steps[0] += f" ({size} zone{', with people' if self.people_in_zone else ''})"
        return [
            *([f"move {max(move.km, 0.1):.1f} km {compass_point(move.azimuth)}"] if move else []),
            *(["73.215"] if self.site.contour_protection else []),
            *(["pattern"] if self.has_pattern else []),
            *steps,
            *(["RF study"] if self.needs_rf_study else []),
        ]

    @property
    def takes(self) -> str:
        """What it would take, in a few words."""
        if self.standing == CLOSED:
            return self.lacks
        return ", ".join(filter(None, [*self.steps, self.lacks])) or "nothing"
