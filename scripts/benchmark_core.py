"""The engine alone, at the national size and at ten times it. Run by scripts/benchmark."""

from __future__ import annotations

import random
from functools import partial
from statistics import median

from _package import load_package
from _timing import FM_FILE, SHARED, TV_FILE, licensed_fm, report, report_speedup, row, sample_sites, section, times_ms
from plain_study import PlainStudy

load_package()

from broadcast_spacing.plugin.core.batch import studies  # noqa: E402
from broadcast_spacing.plugin.core.channel_search import search_channels  # noqa: E402
from broadcast_spacing.plugin.core.proposal import Proposal, proposal_of  # noqa: E402
from broadcast_spacing.plugin.core.rulebook import Rulebook  # noqa: E402
from broadcast_spacing.plugin.core.siting import area_to_locate  # noqa: E402
from broadcast_spacing.plugin.core.station import Station  # noqa: E402
from broadcast_spacing.plugin.core.stations import Stations  # noqa: E402
from broadcast_spacing.plugin.core.study import Study  # noqa: E402
from broadcast_spacing.plugin.readers.read import read_stations  # noqa: E402


def tenfold(records: list[Station]) -> list[Station]:
    """Nine more of each station, scattered within a degree, so that the ground is ten times as crowded."""
    chance = random.Random(10)
    return records + [
        one._replace(lat=one.lat + chance.uniform(-1, 1), lon=one.lon + chance.uniform(-1, 1), facility_id=None)
        for one in records * 9
    ]


def batch_ms(book: Rulebook, stations: list[Station], runs: int) -> list[float]:
    sites = [proposal_of(one) for one in stations]
    return times_ms(lambda _: [one.verdict for one in studies(book, sites)], range(runs))


def one_site_ms(book: Rulebook, sites: list[Proposal]) -> list[float]:
    times_ms(partial(Study, book), sites)
    return times_ms(partial(Study, book), sites)


def time_new_questions(book: Rulebook, sites: list[Proposal]) -> None:
    first, *others = {site.channel: site._replace(station_class="A") for site in sites}.values()
    Study(book, first)
    on_first = [site._replace(channel=first.channel) for site in others]
    report("One site, on ground not yet asked for", times_ms(partial(Study, book), on_first))
    report("One site, on a channel not yet asked for", times_ms(partial(Study, book), others))


def time_ten_times(book: Rulebook, national: list[Station], sites: list[Proposal]) -> None:
    scattered = tenfold(licensed_fm(national))
    random.Random(11).shuffle(scattered)
    tenth = scattered[: len(scattered) // 10]
    (before,), (whole,), (after,) = (batch_ms(book, some, 1) for some in (tenth, scattered, tenth))
    row("Ten times the sites", "", f"{2 * whole / (before + after):.1f} times as long")
    report("One site, among ten times the stations", one_site_ms(Rulebook(Stations(tenfold(national))), sites))


def main() -> None:
    section("The engine")
    national = read_stations(FM_FILE).records + read_stations(TV_FILE).records
    book, sites, plain = Rulebook(Stations(national)), sample_sites(national, 300), PlainStudy(SHARED / "rules")
    time_new_questions(book, sites)
    one_site = report("One site, findings and verdict, index warm", one_site_ms(book, sites), 0.5)
    loop = median(times_ms(lambda site: plain.conflicts(site, national), sample_sites(national, 30)))
    report_speedup("The same, against the plain study", one_site, loop, 30)
    report("Area to locate, 100 km", times_ms(lambda site: area_to_locate(book, site, 100), sites[:100]), 50)
    report("All FM channels and classes, by distance", times_ms(partial(search_channels, book), sites[:100]), 20)
    licensed = licensed_fm(national)
    report(f"Verdicts of {len(licensed):,} sites", batch_ms(book, licensed, 3), 3000)
    time_ten_times(book, national, sites)


if __name__ == "__main__":
    main()
