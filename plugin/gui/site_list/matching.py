"""Which rows of a list are sites that the study has already, and how they differ from those."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from ...core import carry_over
from ...core.contours.antenna import HEIGHT_FIELDS
from ...core.distance import distance_km
from ...core.proposal import Proposal
from ...layers.editable import SITE_PARTS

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
        """The site's values of these fields, as text that stays the same after the study is saved and read."""
        values = self.of(site).values()
        return " ".join(f"{one:.5f}" if isinstance(one, float) else str(one).casefold() for one in values)

    def text(self, site: Proposal) -> str:
        if not self.is_given(site):
            return "none"
        return self.words(site) if self.words else ", ".join(str(one) for one in self.of(site).values() if one)


_BY_TITLE = {one.title: Part(one.title, one.names, one.words) for one in SITE_PARTS}
_BY_TITLE["height"] = _BY_TITLE["height"]._replace(fields=HEIGHT_FIELDS)  # the order that stored marks were made in
_NAME, _TUNING, _HEIGHT, _REQUEST = (_BY_TITLE[title] for title in ("name", "channel", "height", "73.215"))
_PLACE = Part("place", ("lat", "lon"), lambda one: f"{one.lat:.5f}, {one.lon:.5f}")
_OF_STATION = (_TUNING, _BY_TITLE["facility id"], _BY_TITLE["community"])
_PARTS = (_NAME, _PLACE, *(one for one in _BY_TITLE.values() if one is not _NAME))


class Listing(NamedTuple):
    """An imported file."""

    name: str
    rows: Sequence[Proposal]
    has_defaults: bool  # rows took the station of the site in hand
    tells_requests: bool  # it has a column for 73.215, so a row that makes no request says no

    def is_named(self, site: Proposal) -> bool:
        """Whether the site has a real name. A row with none is called by its file and its number."""
        return not re.fullmatch(rf"{re.escape(PurePath(self.name).stem)} \d+( \(\d+\))?", site.name)

    @property
    def marks(self) -> set[str]:
        """Digests by which a later import knows that a figure came from a file, and a place from this one."""
        given = {_mark(row, part) for row in self.rows for part in _PARTS if part.is_given(row)}
        return given | {self.mark_of(row) for row in self.rows}

    def mark_of(self, site: Proposal) -> str:
        return _digest("file", self.name.casefold(), _PLACE.key(site))


class Difference(NamedTuple):
    site_id: int
    site: Proposal
    row: Proposal
    part: Part
    doubt: str  # why the row's figure should not be taken unasked; empty if it should
    may_be_another: bool = False  # left unticked, it makes the row a site of its own

    @property
    def text(self) -> str:
        text = f"{self.site.name}, {self.part.title}: {self.part.text(self.site)} → {self.part.text(self.row)}"
        keeps_height = self.part is _PLACE and self.site.moved(*self.row.point).rcamsl_m is not None
        return (
            f"{text}, keeping its height above sea level" if keeps_height and not _HEIGHT.is_given(self.row) else text
        )


class Matches(NamedTuple):
    new: list[Proposal]
    known: int  # how many rows are sites of the study, whether or not they differ
    differences: list[Difference]


def _stem(site: Proposal) -> str:
    """The site's name without the number that sets it apart from another of that name."""
    return re.sub(r" \(\d+\)$", "", _NAME.key(site))


def _digest(*texts: str) -> str:
    return hashlib.sha256("|".join(texts).encode(errors="replace")).hexdigest()[:10]


def _mark(site: Proposal, part: Part) -> str:
    owner = "" if part is _PLACE else _PLACE.key(site) if part is _NAME else _stem(site)
    return _digest(owner, part.title, part.key(site))


def _paired(listing: Listing, sites: Mapping[int, Proposal], marks: Collection[str]) -> dict[int, int]:
    """The id of the site for each row that has one, by the row's place in the list. The surest likeness goes first."""
    imported = {key: site for key, site in sites.items() if _mark(site, _PLACE) in marks}
    named = {key: site for key, site in sites.items() if listing.is_named(site)}

    def stem(site: Proposal) -> str:
        return _stem(site) if listing.is_named(site) else ""

    likenesses: list[tuple[Mapping[int, Proposal], tuple[Callable[[Proposal], str], ...]]] = [
        (sites, (stem, _PLACE.key, _TUNING.key, _HEIGHT.key)),
        (named, (_NAME.key, _PLACE.key, _TUNING.key)),
        (sites, (stem, _PLACE.key, _TUNING.key)),
        (sites, (stem, _PLACE.key, _HEIGHT.key)),
        (sites, (stem, _PLACE.key)),
        (imported, (_PLACE.key, _TUNING.key)),  # renamed, here or in the file
        (named, (_NAME.key, _TUNING.key)),
        (named, (_NAME.key,)),
    ]
    pairs: dict[int, int] = {}
    for among, keys in likenesses:
        free: dict[tuple[str, ...], list[int]] = {}
        for site_id in sorted(among.keys() - pairs.values(), key=abs, reverse=True):
            free.setdefault(tuple(key(among[site_id]) for key in keys), []).append(site_id)
        for at, row in enumerate(listing.rows):
            if at not in pairs and (alike := free.get(tuple(key(row) for key in keys))):
                pairs[at] = alike.pop()
    return pairs


class _Pair(NamedTuple):
    site_id: int
    site: Proposal
    row: Proposal
    listing: Listing
    marks: Collection[str]  # of the earlier imports

    @property
    def differences(self) -> list[Difference]:
        parts = list(filter(self._differs, _PARTS))
        first = next((part for part in parts if part in (_NAME, _PLACE)), None)
        if first is None:
            return [Difference(self.site_id, self.site, self.row, part, self._doubt(part)) for part in parts]
        is_far, is_unheard_of = self._km > _CORRECTED_KM, not self._is_known(self.row, first)
        is_corrected = self.listing.mark_of(self.site) in self.marks and not is_far
        may_be_another = is_far or (is_unheard_of and not is_corrected)
        away = f"{self._km:,.1f} km away: " if first is _PLACE else ""
        doubt = f"{away}if unticked, it is added as another site" if may_be_another else self._doubt(first)
        rest = "only if it is the same site" if doubt else ""
        return [
            Difference(self.site_id, self.site, self.row, first, doubt, may_be_another),
            *(
                Difference(self.site_id, self.site, self.row, part, rest or self._doubt(part))
                for part in parts
                if part is not first
            ),
        ]

    @property
    def _km(self) -> float:
        return distance_km(*self.site.point, *self.row.point)

    def _is_known(self, site: Proposal, part: Part) -> bool:
        return _mark(site, part) in self.marks

    def _differs(self, part: Part) -> bool:
        """Whether the row says otherwise than the site. What it leaves empty does not count, nor a renaming here."""
        site, row = self.site, self.row
        if part is _NAME:
            return self.listing.is_named(row) and _stem(site) != _stem(row) and not self._is_known(row, _NAME)
        if part is _PLACE:
            return self._km > _SAME_KM
        is_stated = part.is_given(row) or (part is _REQUEST and self.listing.tells_requests)
        return is_stated and part.key(site) != part.key(row)

    def _doubt(self, part: Part) -> str:
        site, row = self.site, self.row
        if part is _TUNING and site.service != row.service and carry_over.without_antenna(site) != site:
            return "in another service it loses its power, height and pattern"
        if self.listing.has_defaults and part in _OF_STATION:
            return "may be that of the site in hand, not the file's"
        if part.is_given(site):
            return "" if self._is_known(site, part) else "the first may be your own entry"
        return "you may have removed it" if self._is_known(row, part) else ""


def matches(listing: Listing, sites: Mapping[int, Proposal], marks: Collection[str]) -> Matches:
    """Sorts the rows into new sites and known ones. `marks` are the `Listing.marks` of the earlier imports."""
    rows, pairs = listing.rows, _paired(listing, sites, marks)
    compared = (_Pair(key, sites[key], rows[at], listing, marks) for at, key in sorted(pairs.items()))
    differences = [one for pair in compared for one in pair.differences]
    return Matches([row for at, row in enumerate(rows) if at not in pairs], len(pairs), differences)


def corrected(site: Proposal, row: Proposal, parts: Collection[Part]) -> Proposal:
    """The site with these parts of the row, as if typed. What the two had in common stays, even after a move."""
    common = [one for one in _PARTS if one.is_given(row) and one.of(site) == one.of(row)]
    site = site.moved(*row.point)._replace(notices=row.notices) if _PLACE in parts else site
    changes = {name: value for part in (*common, *parts) for name, value in part.of(row).items()}
    return carry_over.changed(site, (), **changes)
