"""The rules' answers for one set of stations, kept as arrays so that a study is a few numpy operations."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from .channels import service_channels
from .coverage import Coverage
from .distance import CHORD_ERROR_KM, VALID_TO_KM, Array, Floats, Ints, generous_km
from .geography import in_puerto_rico_or_virgin_islands
from .pairings import Pairings
from .proposal import Claim, Proposal
from .rules import claims, limit_of, links
from .rules.limit import Limit
from .rules.requirement import Requirement
from .rules.rule import Applicant, Kind, Rule
from .rules.translator import IF_EXEMPT_UNDER_KW
from .stations import Stations
from .vocabulary import APPLICATION, FM, FM_TRANSLATOR, LPFM

NO_LIMIT = -1
_SITES_AT_ONCE = 64
_NO_ID = -1  # of a site, and unlike that of any station


def applicant_of(proposal: Proposal, zone: str = "") -> Applicant:
    """The proposal as its service's rules see it. The rest is left out, so that like proposals share answers."""
    if proposal.service == LPFM:
        return Applicant(LPFM, "", "", APPLICATION, in_puerto_rico_or_virgin_islands(proposal.lat, proposal.lon))
    if proposal.service == FM:
        return Applicant(FM, proposal.station_class, "", proposal.proceeding_used)
    if proposal.service == FM_TRANSLATOR:
        erp_kw = proposal.greatest_erp_kw
        return Applicant(FM_TRANSLATOR, is_under_100_w=erp_kw < IF_EXEMPT_UNDER_KW if erp_kw else None)
    return Applicant(proposal.service, "", zone or proposal.zone_used, proposal.proceeding_used)


class Edges:
    """Every limit's distances as columns, indexed by the limit's number."""

    def __init__(self, limits: Sequence[Limit], known: Edges | None = None) -> None:
        """`known` holds the columns of the earlier limits, which need not be made again."""
        earlier = known._columns if known else np.empty((8, 0))
        rows = [
            (
                *((limit.short.from_km, limit.short.to_km) if limit.short else (0.0, 0.0)),
                limit.outer.from_km,
                limit.outer.to_km,
                limit.required_km,
                limit.inner_km or -np.inf,
                max(limit.outer.to_km, limit.listed_to_km),
                np.inf if limit.advice else 0.0,
            )
            for limit in limits[earlier.shape[1] :]
        ]
        self._columns: Floats = np.ascontiguousarray(np.hstack([earlier, np.array(rows, dtype=float).reshape(-1, 8).T]))
        self.short_from, self.short_to, self.outer_from, self.outer_to = self._columns[:4]
        self.required, self.inner, self.listed_to, self.advice = self._columns[4:]

    def margins(self, numbers: Ints, km: Floats) -> Floats:
        """Limit.margin_at for many limits and distances at once; infinite for advice, which has no margin."""
        result: Floats = np.maximum(km - self.required[numbers], self.inner[numbers] - km) + self.advice[numbers]
        return result

    def severities(self, numbers: Ints, km: Floats) -> Array:
        """Limit.verdict_at for many limits and distances at once, as the numbers of vocabulary.SEVERITY."""
        outer = (km < self.outer_to[numbers]) & (km >= self.outer_from[numbers]) & (self.advice[numbers] == 0)
        short = (km < self.short_to[numbers]) & (km >= self.short_from[numbers])
        result: Array = outer.astype(np.int8) + short
        return result


def _to_be_measured(edges: Edges, of_site: Array, numbers: Array, km: Floats, within_km: float) -> Array:
    """The places of the pairs that may be listed, or be their site's tightest. Chords only narrow the choice."""
    if not len(km):
        return of_site
    margins = edges.margins(numbers, km)
    surely_valid = np.where(km <= VALID_TO_KM - CHORD_ERROR_KM, margins, VALID_TO_KM)
    tightest = np.minimum.reduceat(surely_valid, of_site.searchsorted(np.arange(of_site[-1] + 1))) + CHORD_ERROR_KM
    may_be_tightest = (margins <= tightest[of_site]) & (km <= VALID_TO_KM + 0.01)
    return np.flatnonzero(may_be_tightest | (km <= edges.listed_to[numbers] + generous_km(within_km)))


class Rulebook:
    """Finds the requirements on a site from one set of stations. Safe to share with a background task."""

    def __init__(self, stations: Stations, data_is_complete: bool = False) -> None:
        self.stations, self.data_is_complete = stations, data_is_complete
        self.coverage = Coverage(stations, data_is_complete)
        self.limits: list[Limit] = []
        self._numbers: dict[Limit, int] = {}
        self._edges = Edges([])
        self._tables: dict[tuple[Rule, Applicant, Any], Ints] = {}
        self._pairings: dict[tuple[str, range], Pairings] = {}
        self._cells: dict[tuple[Applicant, Pairings], Ints] = {}
        self._candidates: dict[tuple[Applicant, int], tuple[Ints, Ints]] = {}
        self._named: dict[tuple[str, int, str], list[int]] = {}
        self._lock = threading.Lock()

    def stating(self, data_is_complete: bool) -> Rulebook:
        """The same stations, with or without the user's statement that they are all there are."""
        return self if data_is_complete == self.data_is_complete else Rulebook(self.stations, data_is_complete)

    @property
    def edges(self) -> Edges:
        with self._lock:
            if len(self._edges.required) != len(self.limits):
                self._edges = Edges(self.limits, self._edges)
            return self._edges

    def table(self, rule: Rule, applicant: Applicant, relation: Any) -> Ints:
        """For each kind of station, the number of its limit."""
        key = (rule, applicant, relation)
        if key not in self._tables:
            numbers = [self._number_for(rule, applicant, relation, kind) for kind in self.stations.kinds]
            self._tables[key] = np.array(numbers, dtype=np.int32)
        return self._tables[key]

    def _number_for(self, rule: Rule, applicant: Applicant, relation: Any, kind: Kind) -> int:
        applies = kind.service in rule.protects and not (kind.hidden and self.coverage.is_complete)
        limit = limit_of(rule, applicant, relation, kind) if applies else None
        return self._number(limit.for_review(kind.doubt) if kind.doubt else limit) if limit else NO_LIMIT

    def _number(self, limit: Limit) -> int:
        with self._lock:
            number = self._numbers.setdefault(limit, len(self.limits))
            if number == len(self.limits):
                self.limits.append(limit)
            return number

    def pairings(self, service: str, channel: int) -> Pairings:
        """The pairings that serve a channel: one set for all the service's channels, or its own for any other."""
        band = service_channels(service)
        key = service, band if channel in band else range(channel, channel + 1)
        return self._pairings.get(key) or self._pairings.setdefault(key, Pairings(self.stations, *key))

    def by_cell(self, applicant: Applicant, pairings: Pairings) -> Ints:
        """For each cell, the number of its limit."""
        if (applicant, pairings) not in self._cells:
            tables = [self.table(rule, applicant, relation) for rule, relation in pairings.relations]
            self._cells[applicant, pairings] = np.concatenate([np.empty(0, np.int32), *tables])
        return self._cells[applicant, pairings]

    def candidates(self, applicant: Applicant, channel: int) -> tuple[Ints, Ints]:
        """Rows and limit numbers of every requirement in the data, from south to north."""
        if (applicant, channel) not in self._candidates:
            pairings = self.pairings(applicant.service, channel)
            rows, cells = pairings.on_channel(channel)
            numbers = self.by_cell(applicant, pairings).take(cells)
            binding = (numbers != NO_LIMIT).nonzero()[0]
            self._candidates[applicant, channel] = rows.take(binding), numbers.take(binding)
        return self._candidates[applicant, channel]

    def everywhere(self, applicant: Applicant, channel: int) -> list[Requirement]:
        return self._requirements(*self.candidates(applicant, channel))

    def _requirements(self, rows: Array, numbers: Array) -> list[Requirement]:
        records, limits = self.stations.records, self.limits
        return [Requirement(records[row], limits[number], row) for row, number in zip(rows.tolist(), numbers.tolist())]

    def near(self, proposal: Proposal, within_km: float, zone: str = "") -> list[Requirement]:
        """The requirements whose outer edge comes within so many km of the site, and the tightest one in any case."""
        rows, numbers = self.candidates(applicant_of(proposal, zone), proposal.channel)
        return self._near([proposal], rows, numbers, within_km)[0]

    def near_each(self, proposals: Sequence[Proposal], within_km: float) -> list[list[Requirement]]:
        """`near` for many sites. Like ones are taken together, since numpy's time goes on calls and not on size."""
        alike: dict[tuple[Applicant, int], list[int]] = {}
        for place in np.argsort([one.lat for one in proposals]).tolist():
            alike.setdefault((applicant_of(proposals[place]), proposals[place].channel), []).append(place)
        found: dict[int, list[Requirement]] = {}
        for key, places in alike.items():
            for start in range(0, len(places), _SITES_AT_ONCE):
                some = places[start : start + _SITES_AT_ONCE]
                found.update(zip(some, self._near([proposals[one] for one in some], *self.candidates(*key), within_km)))
        return [found[place] for place in range(len(proposals))]

    def _near(self, sites: list[Proposal], rows: Ints, numbers: Ints, within_km: float) -> list[list[Requirement]]:
        """The requirements near each of some like sites, sorted from south to north, among their `candidates`."""
        claimed = {place: self._claimed(site, rows, numbers) for place, site in enumerate(sites) if site.claims}
        reach_km = VALID_TO_KM + generous_km(within_km)
        of_site, places, km = self.stations.pairs_within(rows, [site.point for site in sites], reach_km)
        rows, numbers = rows.take(places), numbers.take(places).astype(np.intp)  # or numpy converts it at each use
        ids = np.array([site.facility_id or _NO_ID for site in sites])
        km[self.stations.facility.take(rows) == ids[of_site]] = np.inf
        for place, changed in claimed.items():
            km[(of_site == place) & np.isin(rows, list(changed))] = np.inf
        chosen = _to_be_measured(self.edges, of_site, numbers, km, within_km)
        found: list[list[Requirement]] = [[] for _ in sites]
        for place, requirement in zip(of_site[chosen].tolist(), self._requirements(rows[chosen], numbers[chosen])):
            found[place].append(requirement)
        for place, changed in claimed.items():
            found[place] += changed.values()
        return found

    def _claimed(self, proposal: Proposal, rows: Ints, numbers: Ints) -> dict[int, Requirement]:
        """By row, the requirements that the proposal's claims change."""
        found: dict[int, Requirement] = {}
        own = self.stations.of_facility(proposal.facility_id)
        for claim in proposal.active_claims:
            matching = np.isin(rows, self._named_rows(claim, proposal.service))
            for requirement in self._requirements(rows[matching], numbers[matching]):
                if requirement.station not in own and claims.bears_on(claim, proposal, requirement):
                    current = found.get(requirement.row, requirement)
                    found[requirement.row] = claims.applied(claim, proposal, current, own)
        return found

    def _named_rows(self, claim: Claim, service: str) -> list[int]:
        """The rows of the stations that a claim names. They are kept, since a drag asks again at every step."""
        key = (claim.station, claim.channel, service)
        if key not in self._named:
            related = np.isin(self.stations.channel, [other for _, other, _ in links(service, claim.channel)])
            records = self.stations.records
            self._named[key] = [row for row in related.nonzero()[0].tolist() if claims.names(claim, records[row])]
        return self._named[key]
