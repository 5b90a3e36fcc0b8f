"""The engine alone, at the national size and at ten times it. Run by scripts/benchmark."""

from __future__ import annotations

import random
import tracemalloc

from _package import load_package
from _timing import FM_FILE, SHARED, TV_FILE, licensed_fm, report, report_pace, sample_sites, say, times_ms
from plain_study import PlainStudy

load_package()

from broadcast_spacing.plugin.core.batch import studies  # noqa: E402
from broadcast_spacing.plugin.core.channel_search import search_channels  # noqa: E402
from broadcast_spacing.plugin.core.proposal import proposal_of  # noqa: E402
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


def time_batch(book: Rulebook, stations: list[Station], runs: int) -> float:
    sites = [proposal_of(one) for one in stations]
    return report(
        f"{len(sites):,} sites", times_ms(lambda _: [one.verdict for one in studies(book, sites)], range(runs))
    )


def measure(records: list[Station], national: list[Station]) -> tuple[Rulebook, float]:
    say(f"\nEngine, {len(records):,} records")
    books: list[Rulebook] = []
    report("Build the index", times_ms(lambda _: books.append(Rulebook(Stations(records))), range(1)))
    book, sites = books[0], sample_sites(national, 300)
    first, *others = {site.channel: site._replace(station_class="A") for site in sites}.values()
    Study(book, first)
    on_first = [site._replace(channel=first.channel) for site in others]
    report("One site, on ground not yet asked for", times_ms(lambda site: Study(book, site), on_first))
    report("One site, on a channel not yet asked for", times_ms(lambda site: Study(book, site), others))
    report("The same sites and channels again", times_ms(lambda site: Study(book, site), others))
    times_ms(lambda site: Study(book, site), sites)
    one_site = report("One site, findings and verdict, index warm", times_ms(lambda site: Study(book, site), sites))
    report("Area to locate, 100 km", times_ms(lambda site: area_to_locate(book, site, 100), sites[:100]))
    report("All FM channels and classes", times_ms(lambda site: search_channels(book, site), sites[:100]))
    time_batch(book, licensed_fm(national), 3)
    return book, one_site


def main() -> None:
    tracemalloc.start()
    national = read_stations(FM_FILE).records + read_stations(TV_FILE).records
    first = Study(Rulebook(Stations(national)), sample_sites(national, 1)[0])
    said, held_mb = len(first.warnings), tracemalloc.get_traced_memory()[0] / 1e6
    say(f"\nMemory held by the engine after a study: {held_mb:.0f} MB (warnings: {said})")
    tracemalloc.stop()
    report_pace()
    book, one_site = measure(national, national)
    plain = PlainStudy(SHARED / "rules")
    loop = report(
        "Baseline: plain loop", times_ms(lambda site: plain.conflicts(site, national), sample_sites(national, 30))
    )
    say(f"One site is {loop / one_site:.0f} times as fast as the plain loop")
    scattered = tenfold(licensed_fm(national))
    random.Random(11).shuffle(scattered)
    tenth = scattered[: len(scattered) // 10]
    before, whole, after = time_batch(book, tenth, 3), time_batch(book, scattered, 1), time_batch(book, tenth, 3)
    say(f"Ten times the sites take {2 * whole / (before + after):.1f} times as long")
    measure(tenfold(national), national)


if __name__ == "__main__":
    main()
