"""The search for each channel's best facility at a site: the highest class and ERP, without a pattern and with one."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .. import zones
from ..channel_search import by_distance
from ..channels import ALL_CHANNELS, RESERVED_BAND, is_in_band
from ..contours import power
from ..contours.facility import Facility
from ..contours.pattern import MOST_RATIO_DB, Pattern
from ..contours.terrain import Terrain
from ..errors import Progress, no_progress
from ..geography import in_puerto_rico_or_virgin_islands
from ..proposal import Proposal
from ..protection.highest import Highest, highest_by_class, highest_of
from ..protection.settling import ContourCheck
from ..protection.shaping import most_with_pattern
from ..remedies import moves
from ..rulebook import Rulebook
from ..rules.claim_kinds import SHOWINGS
from ..rules.translator import MOST_ERP_KW
from ..study import Study
from ..vocabulary import FM, LPFM, SEVERITY
from .judging import judged
from .offer import CLOSED, OPEN, UNSETTLED, Offer
from .ranking import ranked

_SHARE_OF_MOVES = 0.1  # of the time, about
_DEEPEST_GAIN = 10 ** (MOST_RATIO_DB / 10)  # the most by which a pattern can raise the ERP (73.316)

FacilityOf = Callable[[Proposal], "Facility | None"]


def searched_site(site: Proposal, band: str = ALL_CHANNELS) -> Proposal:
    """The site less all that an offer decides. To ask for the reserved band is to say that it is noncommercial."""
    bare = site._replace(channel=0, station_class="", name="")
    if site.band != FM:
        return bare  # TV's power is not searched for
    bare = bare._replace(claims=tuple(one for one in site.claims if one.kind not in SHOWINGS))  # an offer names those
    bare = bare._replace(erp_kw=None, directional=None, pattern="", rotation=0.0, contour_protection=False)
    is_said = band == RESERVED_BAND and site.noncommercial is None and site.service != LPFM
    return bare._replace(noncommercial=True) if is_said else bare


class _Solved(NamedTuple):
    """A channel and class with its contours, and the highest non-directional ERP that they allow."""

    check: ContourCheck
    highest: Highest


class ChannelSearch:
    """Finds the offers at one site. `facility_of` is the single check's own, so that the two cannot disagree.

    With terrain and a height it finds each channel's power. Without, it finds only the highest class, by distance.
    """

    def __init__(
        self,
        rulebook: Rulebook,
        site: Proposal,
        facility_of: FacilityOf,
        terrain: Terrain | None,
        band: str = ALL_CHANNELS,
    ) -> None:
        self._rulebook, self._facility_of, self._terrain, self._band = rulebook, facility_of, terrain, band
        self._site = searched_site(site, band)._replace(channel=site.channel, name=site.name)
        self._classes = zones.allowed_classes(site.zone_used)[::-1] if site.service == FM else ("",)
        self._full_kws: dict[tuple[float, float], float] = {}

    def offers(self, progress: Progress = no_progress) -> Iterator[Offer]:
        """One offer for each channel, the likeliest first. Then a second for each closed one that a move would open."""
        channels, closed = self._channels(), []
        for number, channel in enumerate(channels):
            progress((1 - _SHARE_OF_MOVES) * number / len(channels))
            offer = self.on_channel(channel)
            closed += [offer] if offer.least_move_km is not None else []
            yield offer
        for number, offer in enumerate(ranked(closed)):
            progress(1 - _SHARE_OF_MOVES * (1 - number / len(closed)))
            if moved := self._moved(offer):
                yield moved

    def all_offers(self, progress: Progress = no_progress) -> list[Offer]:
        """The last word on each channel, the best first."""
        return ranked({one.channel: one for one in self.offers(progress)}.values())

    def on_channel(self, channel: int) -> Offer:
        """One channel's offer at the site itself."""
        return self._on(self._site._replace(channel=channel))

    def _channels(self) -> list[int]:
        """The band's channels, by what the distances alone make of the lowest class."""
        options = by_distance(self._rulebook, self._site._replace(station_class=self._classes[-1]))
        options.sort(key=lambda one: (SEVERITY[one.verdict], -(math.inf if one.margin_km is None else one.margin_km)))
        return [one.channel for one in options if is_in_band(one.channel, self._band)]

    def _study(self, site: Proposal) -> Study:
        return Study(self._rulebook, site, facility=self._facility_of(site))

    def _check(self, site: Proposal) -> ContourCheck | None:
        """The contours of the site at its service's full power; None unless there is a height, and terrain under it."""
        is_wanted = site.has_height and site.band == FM
        facility = self._facility_of(site.at_erp(_service_kw(site))) if is_wanted else None
        if facility and facility.settles and facility.transmitter and not facility.transmitter.terrain_gap:
            return ContourCheck(self._rulebook, facility.proposal, facility)
        return None

    def _on(self, tuned: Proposal) -> Offer:
        """A channel's offer: the better of its two facilities, with the other beside it."""
        *higher, lowest = (tuned._replace(station_class=one) for one in self._classes)
        check = self._check(lowest)
        if check is None:
            return _highest(judged(one, self._study) for one in (*higher, lowest))
        least = _solved(check)
        if not least.highest.fileable_kw:  # a higher class has wider spacings, and would fare no better
            return self._at_least_power(check)
        plain: list[Offer] = []
        patterned: list[Offer] = []
        for solved in itertools.chain(self._in_classes(higher), [least]):
            plain += self._plain(solved)
            patterned += [] if _has_open(patterned) else self._patterned(solved)
            if _has_open(plain):
                break
        return _paired(plain, patterned) or self._at_least_power(check)

    def _in_classes(self, sites: list[Proposal]) -> Iterator[_Solved]:
        """Those of the classes that the antenna is high enough for, and that have some power."""
        checks = (one for one in map(self._check, sites) if one and _suits(one, one.facility.most_erp_kw or 0.0))
        return (one for one in map(_solved, checks) if one.highest.fileable_kw)

    def _plain(self, solved: _Solved) -> list[Offer]:
        erp_kw = solved.highest.fileable_kw or 0.0
        return [self._at(solved, erp_kw)] if _suits(solved.check, erp_kw) else []

    def _patterned(self, solved: _Solved) -> list[Offer]:
        check, highest = solved
        at_most_kw = min((highest.fileable_kw or 0.0) * _DEEPEST_GAIN, check.facility.most_erp_kw or MOST_ERP_KW)
        shaped = most_with_pattern(check, highest) if _suits(check, at_most_kw) else None
        return [self._at(solved, *shaped)] if shaped and _suits(check, shaped[0]) else []

    def _at(self, solved: _Solved, erp_kw: float, pattern: Pattern | None = None) -> Offer:
        """The offer of a facility that the solver has found."""
        site = solved.check.site.at_erp(erp_kw)._replace(contour_protection=solved.highest.needs_request)
        offer = judged(site._replace(directional=True, pattern=pattern.text) if pattern else site, self._study)
        wanted = tuple(dict.fromkeys([*offer.terrain_wanted, *solved.highest.unmeasured]))
        return offer if offer.standing == CLOSED else offer._replace(erp_kw=erp_kw, terrain_wanted=wanted)

    def _at_least_power(self, check: ContourCheck) -> Offer:
        """A channel on which no power was found. It is closed only if even the least power is sure to fail."""
        site = check.site
        least_kw = power.least_erp_kw(site.service, site.station_class, check.facility.heights.haat_m)
        site = site.at_erp(least_kw)._replace(contour_protection=site.service == FM)
        offer = judged(site, self._study)
        if offer.standing == OPEN:
            return offer._replace(erp_kw=site.erp_kw)
        # Whoever takes the row wants no token power, if the full one stands no worse.
        full = check.site.at_erp(self._full_kw_here(check))._replace(contour_protection=offer.site.contour_protection)
        if offer.standing == CLOSED:
            return offer._replace(site=full) if offer.limiting else offer
        at_full = judged(full, self._study)
        offer = at_full if at_full.standing == UNSETTLED else offer._replace(zone_radius_m=None)
        return offer._replace(area_km2=None, people=None)

    def _full_kw_here(self, check: ContourCheck) -> float:
        """The most that the lowest class, or the service, allows at this point and height, on any channel."""
        point = check.site.point
        if point not in self._full_kws:
            self._full_kws[point] = highest_by_class(check).fileable_kw or check.site.erp_kw or MOST_ERP_KW
        return self._full_kws[point]

    def _moved(self, closed: Offer) -> Offer | None:
        """The offer of the channel after a short move that clears it at full power; None if no such move is found."""
        site = closed.site._replace(contour_protection=False)
        found = moves.cleared_by_move(self._study(site), self._terrain)
        if found is None:
            return None
        move, there = found
        offer = self._on(searched_site(there.proposal)._replace(channel=site.channel, name=site.name))
        other = offer.other and offer.other._replace(move=move)
        return offer._replace(move=move, other=other) if offer.standing == OPEN else None


def _service_kw(site: Proposal) -> float:
    """The most that the site's class or service allows at any height."""
    limits = power.class_limits(site.service, site.station_class, in_puerto_rico_or_virgin_islands(*site.point))
    return limits.erp_kw if limits else MOST_ERP_KW


def _solved(check: ContourCheck) -> _Solved:
    # An LPFM's spacings hold at any power, and its power is set by its height (73.811).
    return _Solved(check, highest_by_class(check) if check.site.service == LPFM else highest_of(check, ()))


def _has_open(offers: list[Offer]) -> bool:
    return any(one.standing == OPEN for one in offers)


def _highest(by_class: Iterable[Offer]) -> Offer:
    """Of offers from the highest class down, the first of those that stand best; if all are closed, the lowest."""
    tried = []
    for offer in by_class:
        if offer.standing == OPEN:
            return offer
        tried.append(offer)
    return next((one for one in tried if one.standing == UNSETTLED), tried[-1])


def _paired(plain: list[Offer], patterned: list[Offer]) -> Offer | None:
    """The better of the highest facility with no pattern and the highest with one. The other goes beside it."""
    pair = ranked(_highest(offers) for offers in (plain, patterned) if offers)
    if len(pair) == 2 and pair[0].standing == pair[1].standing != CLOSED:
        return pair[0]._replace(other=pair[1])
    return pair[0] if pair else None


def _suits(check: ContourCheck, erp_kw: float) -> bool:
    """Whether an FM class allows this power at the site's height: no more than its most, nor less than its least."""
    site, haat_m = check.site, check.facility.heights.haat_m
    islands = in_puerto_rico_or_virgin_islands(*site.point)
    return not power.power_warnings(site.service, site.station_class, erp_kw, haat_m, site.zone_used, islands)
