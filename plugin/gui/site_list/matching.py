"""Which rows of a list are sites that the study has already, and how they differ from those."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...core import carry_over
from ...core.contours.antenna import HEIGHT_FIELDS
from ...core.contours.installation import HEIGHT_TITLES
from ...core.distance import distance_km
from ...core.proposal import Proposal

_SAME_KM, _CORRECTED_KM = 0.002, 10.0  # farther than the second, it may be another tower of the same name


class Part(NamedTuple):
    """Fields that are taken from a row together, or not at all."""

    title: str
    fields: tuple[str, ...]
    words: Callable[[Proposal], str] | None = None

    def of(self, site: Proposal) -> dict[str, Any]:
        return {name: getattr(site, name) for name in self.fields}

    def is_given(self, site: Proposal) -> bool:
        return any(value != Proposal._field_defaults.get(name) for name, value in self.of(site).items())

    def key(self, site: Proposal) -> str:
        """The same after the study is saved and read."""
        values = self.of(site).values()
        return " ".join(f"{one:.5f}" if isinstance(one, float) else str(one).casefold() for one in values)

    def text(self, site: Proposal) -> str:
        if not self.is_given(site):
            return "none"
        return self.words(site) if self.words else ", ".join(str(one) for one in self.of(site).values() if one)


def _heights(site: Proposal) -> str:
    given = {name: getattr(site, name) for name in HEIGHT_FIELDS}
    return ", ".join(f"{round(m, 1):g} m {HEIGHT_TITLES[name]}" for name, m in given.items() if m is not None)


def _pattern(site: Proposal) -> str:
    start = " ".join(site.pattern.split()[:3])
    return f"{start}… turned {site.rotation:g}°" if start else "directional" if site.directional else "non-directional"


_NAME, _PLACE = Part("name", ("name",)), Part("place", ("lat", "lon"), lambda one: f"{one.lat:.5f}, {one.lon:.5f}")
_TUNING = Part(
    "channel", ("service", "channel", "station_class"), lambda one: f"{one.service} {one.channel}{one.station_class}"
)

_OF_STATION = (_TUNING, Part("facility id", ("facility_id",)), Part("community", ("community", "state")))
_PARTS = (
    _NAME,
    _PLACE,
    *_OF_STATION,
    Part("ERP", ("erp_kw",), lambda one: f"{one.erp_kw:g} kW"),
    Part("height", tuple(HEIGHT_FIELDS), _heights),
    Part("pattern", ("directional", "pattern", "rotation"), _pattern),
    Part("offset", ("offset",)),
    Part("73.215", ("contour_protection",), lambda _: "requested"),
    Part("zone", ("zone",)),
    Part("filing", ("proceeding",)),
    Part("point", ("point_kind",)),
    Part("exceptions", ("claims",), lambda one: ", ".join(f"{claim.kind} {claim.station}" for claim in one.claims)),
)


class Difference(NamedTuple):
    site_id: int
    site: Proposal
    row: Proposal
    part: Part
    doubt: str  # why the row's figure should not be taken unasked; empty if it should

    @property
    def is_far_move(self) -> bool:
        return self.part is _PLACE and distance_km(*self.site.point, *self.row.point) > _CORRECTED_KM

    @property
    def text(self) -> str:
        return f"{self.site.name}, {self.part.title}: {self.part.text(self.site)} → {self.part.text(self.row)}"


class Matches(NamedTuple):
    new: list[Proposal]
    known: int  # how many rows are sites of the study, whether or not they differ
    differences: list[Difference]


def _stem(site: Proposal) -> str:
    """Without the number that sets it apart from a site of the same name."""
    return re.sub(r" \(\d+\)$", "", _NAME.key(site))


def _mark(site: Proposal, part: Part) -> str:
    owner = "" if part is _PLACE else _stem(site)
    return hashlib.sha256(f"{owner}|{part.title}|{part.key(site)}".encode(errors="replace")).hexdigest()[:10]


def marks_of(rows: Iterable[Proposal]) -> set[str]:
    """By these a figure is later known to have come from a file, and not from the user."""
    return {_mark(row, part) for row in rows for part in _PARTS if part.is_given(row)}


def _paired(rows: Sequence[Proposal], sites: Mapping[int, Proposal], marks: Collection[str]) -> dict[int, int]:
    """The id of the site for each row that has one, by the row's place in the list. The surest likeness goes first."""
    imported = {key: site for key, site in sites.items() if _mark(site, _PLACE) in marks}
    likenesses: list[tuple[Mapping[int, Proposal], Callable[[Proposal], Hashable]]] = [
        (sites, lambda one: (_NAME.key(one), _PLACE.key(one), _TUNING.key(one))),
        (sites, lambda one: (_stem(one), _PLACE.key(one), _TUNING.key(one))),
        (sites, lambda one: (_NAME.key(one), _PLACE.key(one))),
        (imported, lambda one: (_PLACE.key(one), _TUNING.key(one))),  # renamed, here or in the file
        (sites, lambda one: (_NAME.key(one), _TUNING.key(one))),
        (sites, _NAME.key),
    ]
    pairs: dict[int, int] = {}
    for among, likeness in likenesses:
        free: dict[Hashable, list[int]] = {}
        for site_id in sorted(among.keys() - pairs.values(), key=abs, reverse=True):
            free.setdefault(likeness(among[site_id]), []).append(site_id)
        for at, row in enumerate(rows):
            if at not in pairs and free.get(likeness(row)):
                pairs[at] = free[likeness(row)].pop()
    return pairs


def _differing(site: Proposal, row: Proposal) -> Iterator[Part]:
    """What a row leaves empty is not a difference."""
    is_alike = {_NAME: _stem(site) == _stem(row), _PLACE: distance_km(*site.point, *row.point) <= _SAME_KM}
    return (one for one in _PARTS if one.is_given(row) and not is_alike.get(one, one.key(site) == one.key(row)))


def _doubt(site: Proposal, row: Proposal, part: Part, marks: Collection[str], has_defaults: bool) -> str:
    km = distance_km(*site.point, *row.point)
    if km > _CORRECTED_KM:
        return f"{km:,.0f} km away: if unticked, it is added as another site" if part is _PLACE else "only if it moves"
    if has_defaults and part in _OF_STATION:
        return "may be that of the site in hand, not the file's"
    if part.is_given(site):
        return "" if _mark(site, part) in marks else "the first may be your own entry"
    return "you may have removed it" if _mark(row, part) in marks else ""


def matches(
    rows: Sequence[Proposal], sites: Mapping[int, Proposal], marks: Collection[str], has_defaults: bool
) -> Matches:
    """`marks` are those of the earlier imports. With `has_defaults`, rows took the station of the site in hand."""
    pairs = _paired(rows, sites, marks)
    differences = [
        Difference(key, sites[key], rows[at], part, _doubt(sites[key], rows[at], part, marks, has_defaults))
        for at, key in sorted(pairs.items())
        for part in _differing(sites[key], rows[at])
    ]
    return Matches([row for at, row in enumerate(rows) if at not in pairs], len(pairs), differences)


def corrected(site: Proposal, row: Proposal, parts: Collection[Part]) -> Proposal:
    """As if the user had typed these parts of the row. What the two had in common stays, even after a move."""
    common = [one for one in _PARTS if one.is_given(row) and one.of(site) == one.of(row)]
    site = site.moved(*row.point)._replace(notices=row.notices) if _PLACE in parts else site
    changes = {name: value for part in (*common, *parts) for name, value in part.of(row).items()}
    return carry_over.changed(site, (), **changes)
