"""Gaps in words: one sentence for each cause, whatever the number of places."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..channels import FM_CHANNELS, TV_CHANNELS
from ..reasons import Wording
from ..vocabulary import FM, TV
from .gap import MissingStations
from .holding import CHANNELS, NO_ALLOTMENTS, NO_RECORD, TOO_FEW, WHOLLY_ABSENT, Lack
from .needs import Group

_MOST_NAMED = 8
_FIRST_CHANNELS = {FM: FM_CHANNELS.start, TV: TV_CHANNELS.start}

_BEYOND_SEARCH = Wording(
    "beyond_radius_search",
    "This study reaches {reach_km:.0f} km, beyond the {radius_km:.0f} km radius search that the {band} data came from. "
    "Stations in {places} may be missing.",
)
_KIND_ABSENT = Wording("kind_absent", "The {band} data holds {held}, which the rules protect.")
_SEARCH_LACKS = Wording("radius_search_lacks", "The radius search that the {band} data came from holds {held}.")
_PLACES_LACK = Wording("places_lack", "This study reaches into {places}, for which the data holds {held}.")


class Missing(NamedTuple):
    """Why the data is no ground for a clear verdict, and what would mend that."""

    text: str
    band: str = ""  # of the stations to get; empty if the user has to mend a file
    in_fcc_tables: bool = True  # whether a download is likely to bring them


def described(gaps: Iterable[MissingStations]) -> list[Missing]:
    by_cause: dict[tuple[str, Lack, Lack | None, float], list[MissingStations]] = {}
    for gap in gaps:
        radius_km = max((circle.radius_km for circle in gap.searches), default=0.0)
        by_cause.setdefault((gap.group.band, gap.lack, gap.failed_search, radius_km), []).append(gap)
    found = []
    for (band, lack, failed_search, radius_km), alike in by_cause.items():
        places = _named([gap.place.name for gap in alike])
        groups = list(dict.fromkeys(gap.group for gap in alike))
        if radius_km:
            reach_km = max(gap.reach_km for gap in alike)
            text = _BEYOND_SEARCH(band=band, places=places, reach_km=reach_km, radius_km=radius_km)
        elif lack.cause == WHOLLY_ABSENT:
            text = _KIND_ABSENT(band=band, lack=lack, held=_held(lack, groups))
        elif failed_search and failed_search.cause != NO_RECORD:
            text = _SEARCH_LACKS(band=band, lack=failed_search, held=_held(failed_search, groups))
        else:
            text = _PLACES_LACK(band=band, places=places, lack=lack, held=_held(lack, groups))
        found.append(Missing(text, band, band != TV or any(gap.place.state for gap in alike)))
    return found


def _held(lack: Lack, groups: list[Group]) -> str:
    band = groups[0].band
    if lack.cause == NO_RECORD:
        return f"no {band} record"
    if lack.cause == TOO_FEW:
        return f"too few {band} records to be a whole list"
    if lack.cause == NO_ALLOTMENTS:
        return "no allotments, as which the FCC lists most of its stations"
    if lack.fm_class:
        return f"no Class {lack.fm_class} stations"
    kinds = " and no ".join(f"{group.name} stations" for group in groups)
    if lack.channels is None:
        return f"no {kinds}"
    first, last = lack.channels[0], lack.channels[-1]
    if last == CHANNELS[band][-1]:
        named = " and ".join(group.name for group in groups)
        return f"only channels {_FIRST_CHANNELS[band]} to {first - 1} of its {named} stations: it seems to be cut off"
    return f"no {kinds} on " + (f"channel {first}" if first == last else f"channels {first} to {last}")


def _named(names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _MOST_NAMED
    return ", ".join(distinct) if more < 2 else f"{', '.join(distinct[:_MOST_NAMED])} and {more} more"
