"""How often a new proposal in the Rockies waits on a fact about another station, with and without the FCC's contours.

The contours are those of public radio stations in 2020, which are few.
"""

from __future__ import annotations

import random
from collections import Counter

import numpy as np

from _package import load_package
from _timing import FM_FILE, say

load_package()

from contour_files import contours_of_2020  # noqa: E402
from terrains import real  # noqa: E402

from broadcast_spacing.plugin.core import communities  # noqa: E402
from broadcast_spacing.plugin.core.contours.facility import study_facility  # noqa: E402
from broadcast_spacing.plugin.core.contours.ground import GroundCache  # noqa: E402
from broadcast_spacing.plugin.core.contours.levels import service_level  # noqa: E402
from broadcast_spacing.plugin.core.contours.published import PublishedContour  # noqa: E402
from broadcast_spacing.plugin.core.contours.transmitter import reach_km  # noqa: E402
from broadcast_spacing.plugin.core.proposal import Proposal  # noqa: E402
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours  # noqa: E402
from broadcast_spacing.plugin.core.rulebook import Rulebook  # noqa: E402
from broadcast_spacing.plugin.core.station import Station  # noqa: E402
from broadcast_spacing.plugin.core.stations import Stations  # noqa: E402
from broadcast_spacing.plugin.core.study import Study  # noqa: E402
from broadcast_spacing.plugin.core.vocabulary import FM, FM_TRANSLATOR, LICENSED, LPFM, REVIEW, SHORT, US  # noqa: E402
from broadcast_spacing.plugin.readers.read import read_stations  # noqa: E402

# Service, class, kW and channels. Each antenna is 30 m above the ground.
KINDS = {
    "Translator": (FM_TRANSLATOR, "", 0.1, range(221, 301)),
    "LPFM": (LPFM, "", 0.1, range(221, 301)),
    "Reserved-band Class A": (FM, "A", 1.0, range(201, 221)),
}
TOWNS, CHANNELS = 40, 6


def with_contours(records: list[Station]) -> list[Station]:
    """Joined by frequency and site, since the sample has no ids."""
    by_channel: dict[int, list[PublishedContour]] = {}
    for _, megahertz, site, km in contours_of_2020():
        by_channel.setdefault(round((megahertz - 47.9) * 5), []).append(PublishedContour(*site, km))

    def joined(one: Station) -> Station:
        found = [each for each in by_channel.get(one.channel, ()) if one.status == LICENSED and each.is_of(one)]
        return one._replace(fcc_contour=found[0].text) if len(found) == 1 else one

    return list(map(joined, records))


def with_circles(records: list[Station]) -> list[Station]:
    """A made-up contour for each U.S. record of the region that has none, to show what no contour could settle."""

    def circled(one: Station) -> Station:
        if one.fcc_contour or one.country != US or not (-113 < one.lon < -98 and one.erp_kw):
            return one
        km = reach_km(one.channel, one.erp_kw, max(one.haat_m or 0.0, 30.0), service_level(FM, one.channel, "A"))
        return one._replace(fcc_contour=PublishedContour(*one.point, np.full(360, km)).text)

    return list(map(circled, records))


def proposals(grounds: GroundCache) -> list[tuple[str, Proposal]]:
    chance = random.Random(73)
    places = sorted(one for state in ("CO", "NM") for named in communities.in_state(state).values() for one in named)
    chance.shuffle(places)
    covered = (one for one in places if (ground := grounds.at(one.lat, one.lon, 240)) and ground.is_whole)
    return [
        (title, Proposal(town.lat, town.lon, service, channel, fm_class, erp_kw=kw, height_agl_m=30.0))
        for _, town in zip(range(TOWNS), covered)
        for title, (service, fm_class, kw, channels) in KINDS.items()
        for channel in chance.sample(channels, CHANNELS)
    ]


def tally(records: list[Station], sites: list[tuple[str, Proposal]], grounds: GroundCache) -> None:
    rulebook, neighbours = Rulebook(Stations(records), True), Neighbours(grounds.at)
    counts: dict[str, Counter[str]] = {title: Counter() for title in KINDS}
    for title, site in sites:
        ground = grounds.at(*site.point, site.channel)
        study = Study(rulebook, site, facility=study_facility(site, ground, neighbours=neighbours))
        waiting = [
            one for one in study.findings if one.verdict == REVIEW and any(not fact.is_of_site for fact in one.lacks)
        ]
        if study.verdict != SHORT:
            counts[title]["not short"] += 1
            counts[title]["waiting on a station"] += bool(waiting)
            counts[title].update({f"for {fact.fact}" for one in waiting for fact in one.lacks if not fact.is_of_site})
    for title, count in counts.items():
        say(f"  {title}: {dict(count)}")


def main() -> None:
    grounds, bare = GroundCache(real("rockies")), read_stations(FM_FILE).records
    sites, joined = proposals(grounds), with_contours(bare)
    local = [one for one in joined if one.state in ("CO", "NM")]
    say(f"Of {len(local):,} records in CO and NM, {sum(bool(one.fcc_contour) for one in local)} get a contour")
    cases = {"Without contours": bare, "With those of 2020": joined, "With circles for the rest": with_circles(joined)}
    for title, records in cases.items():
        say(title)
        tally(records, sites, grounds)


main()
