"""The kinds of fact that a contour study may lack, each declared once.

The wording of a review, the link that offers to settle it, and the account of what the preparer entered all come from
this table. `neighbours.py` says when a station lacks one, and what its worst and best cases are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..contours.antenna import HEIGHT_FIELDS, HEIGHT_TITLES
from ..reasons import Wording
from ..station import Station

TERRAIN, PATTERN, STATUS, FACILITIES, SIGNAL = "terrain", "pattern", "73.215 status", "ERP and height", "signal"
CLASS = "class"


class Entry(NamedTuple):
    """Fields of a station that the preparer may enter together, and how to say what they hold."""

    fields: tuple[str, ...]
    words: Callable[[Station], str]


class Unknown(NamedTuple):
    entries: tuple[Entry, ...] = ()  # what supplies it
    of_station: str = "its {fact}"  # completes "To settle it, give ..."
    of_site: str = "the site's {fact}"
    offer: str = "Enter the {fact} of {whose}"
    turn: int = 2  # only those of the earliest turn are asked for, since they may make the others needless


def _power(station: Station) -> str:
    return f"{station.erp_kw:g} kW" if station.erp_kw else ""


def _height(station: Station) -> str:
    heights = ((getattr(station, name), words) for name, words in HEIGHT_TITLES.items())
    return next((f"{metres:g} m {words}" for metres, words in heights if metres), "")


def _antenna(station: Station) -> str:
    if station.pattern:
        return f"a pattern rotated {station.rotation:g}°" if station.rotation else "a pattern"
    return "a directional antenna" if station.directional else "a non-directional antenna"


def _status(station: Station) -> str:
    return {True: "authorized under 73.215", False: "not under 73.215", None: ""}[station.contour_protection]


def _signal(station: Station) -> str:
    figures = {"service": station.fcc_service, "offset": station.offset}
    return " and ".join(f"{name} {value}" for name, value in figures.items() if value)


UNKNOWNS = {
    TERRAIN: Unknown((), "the terrain around it", "the terrain around the site", "Get terrain for {whose}", turn=0),
    FACILITIES: Unknown((Entry(("erp_kw",), _power), Entry(HEIGHT_FIELDS, _height))),
    PATTERN: Unknown((Entry(("directional", "pattern", "rotation"), _antenna),)),
    STATUS: Unknown((Entry(("contour_protection",), _status),), "whether it is authorized under 73.215", turn=1),
    CLASS: Unknown(
        (Entry(("station_class",), lambda station: station.station_class and f"Class {station.station_class}"),)
    ),
    SIGNAL: Unknown((Entry(("fcc_service", "offset"), _signal),), "whether its signal is analog"),
}
TO_SETTLE = Wording("to_settle", "To settle it, give {wanted}.", filing="Not in the data: {wanted}.")


class MissingInput(NamedTuple):
    """A fact about the site or a station that would settle a review. `fact` is a key of UNKNOWNS."""

    fact: str
    is_of_site: bool = False

    @property
    def kind(self) -> Unknown:
        return UNKNOWNS.get(self.fact, Unknown())

    @property
    def text(self) -> str:
        return (self.kind.of_site if self.is_of_site else self.kind.of_station).format(fact=self.fact)

    def offer(self, station: Station) -> str:
        """The words of a link to the place where it can be supplied."""
        return self.kind.offer.format(fact=self.fact, whose="the site" if self.is_of_site else station.short_name)


def wanted(lacks: Iterable[MissingInput]) -> str:
    return " and ".join(one.text for one in lacks)


def asked_first(lacks: tuple[MissingInput, ...]) -> tuple[MissingInput, ...]:
    first = min((one.kind.turn for one in lacks), default=0)
    return tuple(one for one in lacks if one.kind.turn == first)


def entered_text(record: Station, studied: Station) -> str:
    """What the preparer entered, such as 0.1 kW (the data gives 6 kW), so that it never passes for the FCC's record."""
    found = []
    for names, words in (entry for kind in UNKNOWNS.values() for entry in kind.entries):
        if words(studied) and any(getattr(record, name) != getattr(studied, name) for name in names):
            given = "another" if words(record) == words(studied) else words(record)
            found.append(f"{words(studied)} (the data gives {given})" if given else words(studied))
    return "; ".join(found)
