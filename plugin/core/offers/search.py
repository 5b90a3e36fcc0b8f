"""The search for each channel's best facility at a site: the highest class and ERP, without a pattern and with one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .. import zones
from ..channel_search import search_channels
from ..channels import RESERVED_CHANNELS
from ..contours import power
from ..contours.facility import Facility
from ..contours.pattern import MOST_RATIO_DB
from ..contours.terrain import Terrain
from ..errors import Progress, no_progress
from ..geography import in_puerto_rico_or_virgin_islands
from ..proposal import Proposal
from ..protection.highest import Highest, highest_by_class, highest_of
from ..protection.settling import ContourCheck
from ..protection.shaping import most_with_pattern
from ..remedies import moves
from ..rulebook import Rulebook
from ..rules.translator import MOST_ERP_KW
from ..study import Study
from ..vocabulary import FM, LPFM, SEVERITY
from .judging import judged
from .offer import CLOSED, OPEN, STANDINGS, Offer
from .ranking import ranked

ALL, RESERVED, NON_RESERVED = BANDS = ("all", "reserved", "non-reserved")
_SHARE_OF_MOVES = 0.3  # of the time, about
_LEAST_CLASS_A_KW = 0.1  # 73.211(a)(1); from high up, less will do

FacilityOf = Callable[[Proposal], "Facility | None"]


def is_in_band(channel: int, band: str) -> bool:
    """TV has no reserved band, so its channels are in any."""
    return band == ALL or channel < RESERVED_CHANNELS[0] or (channel in RESERVED_CHANNELS) == (band == RESERVED)


def searched_site(site: Proposal, band: str = ALL) -> Proposal:
    """The site less all that an offer decides. To ask for the reserved band is to say that it is noncommercial."""
    bare = site._replace(channel=0, station_class="", name="", erp_kw=None, contour_protection=False)
    bare = bare._replace(directional=None, pattern="", rotation=0.0) if site.band == FM else bare
    is_said = band == RESERVED and site.noncommercial is None and site.band == FM and site.service != LPFM
    return bare._replace(noncommercial=True) if is_said else bare


class _Found(NamedTuple):
    plain: Offer | None = None
    patterned: Offer | None = None


class ChannelSearch:
    """Finds the offers at one site. `facility_of` is the single check's own, so that the two cannot disagree.

    With terrain and a height it finds each channel's power. Without, it finds only the highest class, by distance.
    """

    def __init__(
        self, rulebook: Rulebook, site: Proposal, facility_of: FacilityOf, terrain: Terrain | None, band: str = ALL
    ) -> None:
        self._rulebook, self._facility_of, self._terrain, self._band = rulebook, facility_of, terrain, band
        self._site = searched_site(site, band)._replace(channel=site.channel, name=site.name)
        self._classes = zones.allowed_classes(site.zone_used)[::-1] if site.service == FM else ("",)

    def offers(self, progress: Progress = no_progress) -> Iterator[Offer]:
        """One offer for each channel, the likeliest first. Then a second for each closed one that a move would open."""
        channels, closed = self._channels(), []
        for number, channel in enumerate(channels):
            progress((1 - _SHARE_OF_MOVES) * number / len(channels))
            offer = self._on(self._site._replace(channel=channel))
            closed += [offer] if offer.least_move_km is not None else []
            yield offer
        for number, offer in enumerate(ranked(closed)):
            progress(1 - _SHARE_OF_MOVES * (1 - number / len(closed)))
            if moved := self._moved(offer):
                yield moved

    def all_offers(self, progress: Progress = no_progress) -> list[Offer]:
        """The last word on each channel, the best first."""
        return ranked({one.channel: one for one in self.offers(progress)}.values())

    def _channels(self) -> list[int]:
        """The band's channels, by what the distances alone make of the lowest class."""
        site = self._site._replace(claims=())
        options = [one for one in search_channels(self._rulebook, site) if one.station_class == self._classes[-1]]
        options.sort(key=lambda one: (SEVERITY[one.verdict], -(math.inf if one.margin_km is None else one.margin_km)))
        return [one.channel for one in options if is_in_band(one.channel, self._band)]

    def _study(self, site: Proposal) -> Study:
        return Study(self._rulebook, site, facility=self._facility_of(site))

    def _check(self, site: Proposal) -> ContourCheck | None:
        """The contours of the site at its service's full power; None unless there is a height, and terrain under it."""
        if not site.has_height or site.band != FM:
            return None
        facility = self._facility_of(site.at_erp(self._full_kw(site)))
        if facility is None or not facility.settles or facility.haat_used_m is None or facility.fault:
            return None
        return ContourCheck(self._rulebook, facility.proposal, facility)

    def _full_kw(self, site: Proposal) -> float:
        limits = power.class_limits(site.service, site.station_class, in_puerto_rico_or_virgin_islands(*site.point))
        return limits.erp_kw if limits else MOST_ERP_KW

    def _on(self, tuned: Proposal) -> Offer:
        """A channel's offer: the better of its two facilities, with the other beside it."""
        plain, patterned, closed = None, None, None
        for site in (tuned._replace(station_class=one) for one in self._classes):
            found = self._in_class(site, wants_pattern=not _is_open(patterned))
            plain, patterned = _better(plain, found.plain), _better(patterned, found.patterned)
            closed = found.plain if found.plain and found.plain.standing == CLOSED else closed
            if _is_open(plain):
                break
        if plain and patterned and _is_open(plain) and not _is_open(patterned):
            patterned = None
        best, *others = ranked(filter(None, [plain, patterned])) or [None]
        if best:
            return best._replace(other=others[0] if others else None)
        return self._without_power(tuned._replace(station_class=self._classes[-1]), closed)

    def _in_class(self, site: Proposal, wants_pattern: bool) -> _Found:
        check = self._check(site)
        if check is None:
            return _Found(judged(site, self._study))
        if not _suits(check, check.facility.most_erp_kw or MOST_ERP_KW):
            return _Found()
        # An LPFM's spacings hold at any power, and its power is set by its height (73.811).
        highest = highest_by_class(check) if site.service == LPFM else highest_of(check, ())
        erp_kw, site = highest.fileable_kw, site._replace(contour_protection=highest.needs_request)
        if not erp_kw:
            return _Found()
        plain = self._at(site.at_erp(erp_kw), highest) if _suits(check, erp_kw) else None
        may_gain = wants_pattern and _suits(check, min(erp_kw * 10 ** (MOST_RATIO_DB / 10), check.most_kw or 0.0), True)
        shaped = most_with_pattern(check, highest) if may_gain else None
        if shaped is None or not _suits(check, shaped[0]):
            return _Found(plain)
        site = site.at_erp(shaped[0])._replace(directional=True, pattern=shaped[1].text)
        return _Found(plain, self._at(site, highest))

    def _at(self, site: Proposal, highest: Highest) -> Offer:
        """The offer of a power that the solver has found."""
        offer = judged(site, self._study)
        if offer.standing == CLOSED:
            return offer
        wanted = tuple(dict.fromkeys([*offer.terrain_wanted, *highest.unmeasured]))
        return offer._replace(erp_kw=site.erp_kw, terrain_wanted=wanted)

    def _without_power(self, site: Proposal, failed: Offer | None) -> Offer:
        """A channel on which no power was found. It is closed only if even the least power is sure to fail."""
        check = self._check(site)
        if failed and (check is None or site.service == LPFM or failed.limiting is None):
            return failed
        least = site.at_erp(_least_kw(check))._replace(contour_protection=site.service == FM) if check else site
        offer = judged(least, self._study)
        return (
            offer._replace(erp_kw=least.erp_kw)
            if offer.standing == OPEN
            else offer._replace(area_km2=None, people=None)
        )

    def _moved(self, closed: Offer) -> Offer | None:
        """The offer of the channel after a short move that clears it at full power; None if no such move is found."""
        site = closed.site
        check = self._check(site)
        full_kw = check and highest_by_class(check).fileable_kw
        full = site.at_erp(full_kw)._replace(contour_protection=False) if full_kw else site
        found = moves.cleared_by_move(self._study(full), self._terrain)
        if found is None:
            return None
        move, there = found
        offer = self._on(searched_site(there.proposal)._replace(channel=site.channel, name=site.name))
        other = offer.other and offer.other._replace(move=move)
        return offer._replace(move=move, other=other) if offer.standing == OPEN else None


def _is_open(offer: Offer | None) -> bool:
    return offer is not None and offer.standing == OPEN


def _better(kept: Offer | None, lower: Offer | None) -> Offer | None:
    """Of a higher class's offer and a lower one's, the higher, unless the lower stands better. Never a closed one."""
    offers = [one for one in (kept, lower) if one and one.standing != CLOSED]
    return min(offers, key=lambda one: STANDINGS.index(one.standing), default=None)


def _suits(check: ContourCheck, erp_kw: float, or_less: bool = False) -> bool:
    """Whether an FM class allows this power at the site's height, which must not be less than its minimum either."""
    site, facility = check.site, check.facility
    erp_kw = min(erp_kw, facility.most_erp_kw or erp_kw) if or_less else erp_kw
    islands = in_puerto_rico_or_virgin_islands(*site.point)
    return not power.power_warnings(
        site.service, site.station_class, erp_kw, facility.heights.haat_m, site.zone_used, islands
    )


def _least_kw(check: ContourCheck) -> float:
    """The least power that the lowest class allows at this height."""
    return next((watts / 1000 for watts in range(1, 100) if _suits(check, watts / 1000)), _LEAST_CLASS_A_KW)
