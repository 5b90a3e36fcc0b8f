"""The outcome of each licensed FM station on the Rockies terrain, were it filed today."""

from __future__ import annotations

import csv
import gzip
from collections import Counter, defaultdict

from _package import load_package
from _timing import FM_FILE, SHARED, say

load_package()

from osgeo import ogr  # noqa: E402
from shapely import wkb  # noqa: E402
from terrains import real  # noqa: E402

from broadcast_spacing.plugin.core.checks.assessment import assessment_of  # noqa: E402
from broadcast_spacing.plugin.core.communities import name_key  # noqa: E402
from broadcast_spacing.plugin.core.contours.community import Community  # noqa: E402
from broadcast_spacing.plugin.core.contours.facility import study_facility  # noqa: E402
from broadcast_spacing.plugin.core.contours.ground import GroundCache  # noqa: E402
from broadcast_spacing.plugin.core.contours.places import place_of  # noqa: E402
from broadcast_spacing.plugin.core.proposal import proposal_of  # noqa: E402
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours  # noqa: E402
from broadcast_spacing.plugin.core.rulebook import Rulebook  # noqa: E402
from broadcast_spacing.plugin.core.station import Station  # noqa: E402
from broadcast_spacing.plugin.core.stations import Stations  # noqa: E402
from broadcast_spacing.plugin.core.study import Study  # noqa: E402
from broadcast_spacing.plugin.core.vocabulary import FM, FM_TRANSLATOR, LICENSED, LPFM, MET, PERMIT, SHORT, US  # noqa: E402
from broadcast_spacing.plugin.readers.read import read_stations  # noqa: E402


def stations() -> list[Station]:
    """The national FM table, with the heights above sea level that it lacks, and the full-power TV stations."""
    with gzip.open(SHARED / "data/fm/fm_heights_2026-01.csv.gz", "rt") as stream:
        rows = [row for row in csv.DictReader(stream) if row["same_in_2026_08"] == "Y" and row["rcamsl_m"]]
    heights = {(int(row["facility_id"]), int(row["channel"])): float(row["rcamsl_m"]) for row in rows}
    return [
        one._replace(rcamsl_m=heights.get((one.facility_id, one.channel))) if one.status == LICENSED else one
        for one in read_stations(FM_FILE).records
    ] + read_stations(SHARED / "data/tv/tv_full_power_2026-04.txt.gz").records


def communities() -> dict[tuple[str, str], Community]:
    found = {}
    for state, fips in (("CO", "08"), ("NM", "35")):
        places = ogr.Open(f"/vsizip/{SHARED}/data/geo/census/tl_2019_{fips}_place.zip")
        for one in places.GetLayer():
            outline = wkb.loads(bytes(one.geometry().ExportToWkb()))
            found[name_key(one["NAME"]), state] = Community(place_of(one["NAME"], state, outline, "TIGER/Line"))
    return found


def main() -> None:
    records, towns, grounds = stations(), communities(), GroundCache(real("rockies"))
    # A permit is protected as a license is, but has no existing overlap or short spacing to keep.
    unbuilt = [
        one._replace(status=PERMIT) if one.status == LICENSED and one.service != LPFM else one for one in records
    ]
    rulebook, neighbours = Rulebook(Stations(unbuilt), True), Neighbours(grounds.at)
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for one in records:
        is_studied = (one.status, one.country) == (LICENSED, US) and one.service in (FM, LPFM, FM_TRANSLATOR)
        ground = grounds.at(*one.point, one.channel) if is_studied and -110 < one.lon < -100 else None
        if ground is None or not ground.is_whole:
            continue
        site = proposal_of(one)._replace(contour_protection=one.service == FM)
        town = towns.get((name_key(one.community), one.state)) if one.service == FM else None
        study = Study(rulebook, site, facility=study_facility(site, ground, town, neighbours=neighbours))
        found, service = assessment_of(study), "NCE FM" if one.service == FM and one.channel <= 220 else one.service
        tallies[service][found.outcome] += 1
        if found.outcome != MET:
            tallies[f"{service}, {found.outcome}, by rule"].update({check.rule for check in found.deciding})
        if study.verdict == SHORT:
            tallies[f"{service}, remedies of the short"][study.remedy_reason.code] += 1
    for title, tally in sorted(tallies.items()):
        say(f"{title}: {dict(tally.most_common())}")


main()
