"""What the preparer has entered about another station, in words, so that it never passes for the FCC's record."""

from __future__ import annotations

from collections.abc import Callable

from ..contours.antenna import HEIGHT_FIELDS, HEIGHT_TITLES
from ..station import Station


def _power(station: Station) -> str:
    return f"{station.erp_kw:g} kW" if station.erp_kw else ""


def _height(station: Station) -> str:
    heights = ((getattr(station, name), words) for name, words in HEIGHT_TITLES.items())
    return next((f"{metres:g} m {words}" for metres, words in heights if metres), "")


def _antenna(station: Station) -> str:
    if station.pattern:
        return f"a pattern{f' rotated {station.rotation:g}°' * bool(station.rotation)}"
    return "a directional antenna" if station.directional else "a non-directional antenna"


def _status(station: Station) -> str:
    return {True: "authorized under 73.215", False: "not under 73.215", None: ""}[station.contour_protection]


def _signal(station: Station) -> str:
    return " and ".join(
        filter(
            None,
            (station.fcc_service and f"service {station.fcc_service}", station.offset and f"offset {station.offset}"),
        )
    )


_PARTS: tuple[tuple[tuple[str, ...], Callable[[Station], str]], ...] = (
    (("erp_kw",), _power),
    (HEIGHT_FIELDS, _height),
    (("directional", "pattern", "rotation"), _antenna),
    (("contour_protection",), _status),
    (("fcc_service", "offset"), _signal),
)


def entered_text(record: Station, studied: Station) -> str:
    """Such as 0.1 kW (the data gives 6 kW); empty if the station is studied as its record has it."""
    found = []
    for names, words in _PARTS if studied is not record else ():
        if words(studied) and any(getattr(record, name) != getattr(studied, name) for name in names):
            given = "another" if words(record) == words(studied) else words(record)
            found.append(words(studied) + f" (the data gives {given})" * bool(given))
    return "; ".join(found)
