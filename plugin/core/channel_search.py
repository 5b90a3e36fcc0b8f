"""Every channel and class at one site, from the same limits as the single-site check."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from . import notices, zones
from .channels import RESERVED_CHANNELS, assignable_channels
from .distance import VALID_TO_KM, Floats, Ints, distances_km
from .errors import InputError
from .geography import state_at
from .proposal import Proposal
from .reasons import joined
from .remedies.prospect import CLEAR_HERE, Prospect
from .rulebook import NO_LIMIT, Rulebook, applicant_of
from .station import Station
from .stations import Stations
from .study import Study
from .vocabulary import CLEAR, FM, FM_CLASSES, LPFM, REVIEW, SERVICE_NAMES, SEVERITY, STUDIED_SERVICES, VERDICTS

RESERVED_NOTE = "Reserved for noncommercial stations (73.501)."
_SEVERITY_KM = 10_000.0  # outweighs any margin, so that one number ranks findings as Finding.rank does


class Option(NamedTuple):
    channel: int
    station_class: str
    verdict: str
    margin_km: float | None
    limiting: Station | None
    note: str = ""
    is_reserved: bool = False  # in the reserved band, for a site that has not shown that it may go there
    prospect: Prospect | None = None  # only from `remedies.search_remedies`
    contour_margin_km: float | None = None  # where contours decide

    @property
    def room_km(self) -> float | None:
        """The margin that decides the row: that of the contours if they are applied, else that of distance."""
        return self.margin_km if self.contour_margin_km is None else self.contour_margin_km

    @property
    def is_off_class(self) -> bool:
        return bool(self.prospect and self.prospect.is_off_class)


def search_channels(rulebook: Rulebook, proposal: Proposal) -> list[Option]:
    """A row for every channel and class, by channel and then from the lowest class to the highest."""
    channels = _channels(proposal)
    classes = zones.allowed_classes(proposal.zone_used) if proposal.service == FM else ("",)
    search = _Search(rulebook, proposal, channels, classes)
    columns = [search.options(fm_class) for fm_class in classes]
    claimed = {claim.channel for claim in proposal.claims}

    def needs_study(option: Option) -> bool:
        """The arrays know nothing of claims, nor whether a screen is enough."""
        is_screened = proposal.band != FM or (proposal.service == FM and option.channel in RESERVED_CHANNELS)
        return option.channel in claimed or (is_screened and option.verdict == CLEAR)

    return [_studied(rulebook, proposal, one) if needs_study(one) else one for row in zip(*columns) for one in row]


def by_distance(rulebook: Rulebook, proposal: Proposal) -> list[Option]:
    """A first look at each channel in the proposal's own class: by the tables alone, with no claims or contours."""
    fm_class = proposal.station_class
    return _Search(rulebook, proposal, _channels(proposal), [fm_class]).options(fm_class)


def _channels(proposal: Proposal) -> list[int]:
    if proposal.service not in STUDIED_SERVICES:
        raise InputError(f"{SERVICE_NAMES[proposal.service]} stations have no distance table to search by.")
    return assignable_channels(proposal.service, state_at(proposal.lat, proposal.lon))


def _studied(rulebook: Rulebook, proposal: Proposal, option: Option) -> Option:
    site = proposal._replace(channel=option.channel, station_class=option.station_class)
    return as_studied(option, Study(rulebook, site))


def as_studied(option: Option, study: Study) -> Option:
    first = study.limiting
    return option._replace(
        verdict=study.verdict,
        margin_km=first.margin_km if first else None,
        limiting=first.station if first else None,
        note=joined(study.doubts),
        contour_margin_km=first.contour_margin_km if first and first.is_by_contours else None,
    )


def is_reserved(channel: int, site: Proposal) -> bool:
    """Channels 201-220 are for noncommercial stations (73.501), as an LPFM is, and any site that is already there."""
    return channel in RESERVED_CHANNELS and site.service != LPFM and site.channel not in RESERVED_CHANNELS


def search_warnings(rulebook: Rulebook, proposal: Proposal) -> list[str]:
    """What the data lacks, for the highest class and for channels at both ends of the band."""
    highest = zones.allowed_classes(proposal.zone_used)[-1] if proposal.service == FM else ""
    applicant = applicant_of(proposal._replace(station_class=highest))
    channels = assignable_channels(proposal.service, None)
    ends = (channels[0], channels[-1] if proposal.band == FM else 36)
    found = (
        text for channel in ends for text in rulebook.coverage.warnings(applicant, channel, proposal.lat, proposal.lon)
    )
    return list(dict.fromkeys(found))


def highest_classes(options: Iterable[Option]) -> dict[int, Option]:
    """For each channel that has one, the highest class that is clear."""
    found: dict[int, Option] = {}
    for option in options:
        if option.verdict == CLEAR and not (option.is_off_class and option.channel in found):
            found[option.channel] = option
    return found


def _rank(option: Option) -> tuple[object, ...]:
    prospect = option.prospect
    is_clear = prospect.kind in CLEAR_HERE if prospect else option.verdict == CLEAR
    height = FM_CLASSES.index(option.station_class) if option.station_class and is_clear else 0
    height = -height if option.is_off_class else height
    margin_km = VALID_TO_KM if option.room_km is None else option.room_km
    remedy = (not is_clear, is_clear and option.is_off_class, prospect.rank) if prospect else ()
    return option.is_reserved, remedy, SEVERITY[option.verdict], -height, -margin_km


def ranked(options: Iterable[Option]) -> list[Option]:
    """The rows in the order of what can be obtained, the best first."""
    return sorted(options, key=_rank)


def best_options(options: Iterable[Option]) -> list[Option]:
    """For each channel the highest class that is clear, or else the class that comes closest. Best first."""
    best: dict[int, Option] = {}
    for option in ranked(options):
        best.setdefault(option.channel, option)
    return list(best.values())


class _Search:
    """Pairs each nearby station with each channel that it bears on; only the limits differ from class to class."""

    def __init__(self, rulebook: Rulebook, proposal: Proposal, channels: list[int], classes: Sequence[str]) -> None:
        self._rulebook, self._channels = rulebook, channels
        stations = rulebook.stations
        self._applicant = applicant_of(proposal)
        pairings = rulebook.pairings(proposal.service, channels[0])
        self._tables = {one: rulebook.by_cell(self._applicant._replace(fm_class=one), pairings) for one in classes}
        numbers = np.concatenate(list(self._tables.values()))
        has_holes = bool((rulebook.edges.inner[numbers[numbers != NO_LIMIT]] > 0).any())
        rows, km = _nearby(stations, proposal, nearest_of_each_kind=not has_holes)
        self._paired, places, self._cells = pairings.among(rows)
        self._rows, self._km = rows[places], km[places]
        ground = notices.ground_doubts(proposal)
        self._point = proposal.point
        self._standing = {one: notices.proposal_doubts(proposal._replace(station_class=one)) for one in classes}
        self._reserved = [is_reserved(channel, proposal) for channel in channels]
        self._doubts = [[*rulebook.coverage.gaps(proposal.service, channel), *ground] for channel in channels]

    def options(self, fm_class: str) -> list[Option]:
        found = self._limiting(self._tables[fm_class][self._cells])
        options = []
        missing = self._rulebook.coverage.missing_by_channel(
            self._applicant._replace(fm_class=fm_class), self._channels, *self._point
        )
        for index, channel in enumerate(self._channels):
            doubts = [*self._standing[fm_class], *self._doubts[index], *(one.text for one in missing[index])]
            doubt = joined(doubts) if doubts else ""
            severity, margin, row = found.get(channel, (0, None, None))
            verdict = REVIEW if doubt and not severity else VERDICTS[severity]
            station = None if row is None else self._rulebook.stations.records[row]
            options.append(Option(channel, fm_class, verdict, margin, station, doubt, self._reserved[index]))
        return options

    def _limiting(self, numbers: Ints) -> dict[int, tuple[int, float | None, int | None]]:
        """By channel: the severity, margin and row of the worst finding."""
        edges = self._rulebook.edges
        kept = (numbers != NO_LIMIT).nonzero()[0]
        kept = kept[edges.advice[numbers[kept]] == 0]
        if not len(kept):
            return {}
        numbers, km, channels, rows = numbers[kept], self._km[kept], self._paired[kept], self._rows[kept]
        severities, margins = edges.severities(numbers, km), edges.margins(numbers, km)
        scores = margins - severities * _SEVERITY_KM
        starts = np.flatnonzero(np.diff(channels, prepend=-1))
        least = np.repeat(np.minimum.reduceat(scores, starts), np.diff(starts, append=len(scores)))
        best = (scores == least).nonzero()[0]
        best = best[(-rows[best]).argsort()]  # of equals, the lowest row comes last and stays
        return dict(
            zip(channels[best].tolist(), zip(severities[best].tolist(), margins[best].tolist(), rows[best].tolist()))
        )


def _nearby(stations: Stations, proposal: Proposal, nearest_of_each_kind: bool) -> tuple[Ints, Floats]:
    """The rows and distances of nearby stations, by channel. Under plain minimums the nearest of a kind suffices."""
    start, end = stations.rows_near(proposal.lat)
    km = distances_km(proposal.lat, proposal.lon, stations.lat[start:end], stations.lon[start:end])
    near = km <= VALID_TO_KM
    if proposal.facility_id:
        near &= stations.facility[start:end] != proposal.facility_id
    rows, km = (near.nonzero()[0] + start).astype(np.int32), km[near]
    groups = stations.channel[rows].astype(np.int64) * len(stations.kinds) + stations.kind[rows]
    order = np.lexsort((km, groups))
    if nearest_of_each_kind:
        order = order[np.diff(groups[order], prepend=-1) != 0]
    return rows[order], km[order]
