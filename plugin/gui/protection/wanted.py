"""The other stations whose terrain a study still needs."""

from __future__ import annotations

from collections.abc import Iterable

from ...core.contours.ground import terrain_bounds
from ...core.coverage import listed
from ...core.finding import Finding
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ...core.protection.neighbours import WITHOUT_TERRAIN
from ...core.station import Station
from ...core.study import Study
from ...core.vocabulary import CLEAR, FM_TRANSLATOR, LPFM, US


def needs_ground(site: Proposal, station: Station) -> bool:
    """Whether a station's terrain could matter. A translator or an LPFM needs only its protected contour."""
    is_settled = site.service in (FM_TRANSLATOR, LPFM) and WITHOUT_TERRAIN.published(station)
    return station.country == US and not is_settled


def _is_unmeasured(finding: Finding) -> bool:
    """Whether the finding is not clear and its station lacks terrain, so that its overlap is not measured."""
    found = finding.protection
    return bool(found and found.verdict != CLEAR and found.theirs.terrain_gap and not found.is_all_published)


def lacking_terrain(study: Study) -> list[Station]:
    """The other stations whose terrain would settle or measure one of the study's findings."""
    return list(dict.fromkeys([*study.terrain_wanted, *(one.station for one in study.findings if _is_unmeasured(one))]))


def lacks_own_terrain(study: Study) -> bool:
    return bool(study.settler and study.settler.sender.terrain_gap)


def lacks_terrain(study: Study) -> bool:
    return lacks_own_terrain(study) or bool(lacking_terrain(study))


def lacking_notice(study: Study | None) -> str:
    """A sentence that names the site or the stations that lack terrain; empty if none does."""
    if study is None or not lacks_terrain(study):
        return ""
    # Without the site's own, there is no telling which stations need theirs.
    names = ["the site"] if lacks_own_terrain(study) else [one.short_name for one in lacking_terrain(study)]
    return lacking_around(names)


def lacking_around(names: Iterable[str]) -> str:
    return f"Terrain is lacking around {listed(list(dict.fromkeys(names)), 4)}."


def limiting_without_terrain(study: Study) -> list[Station]:
    """The station that holds down the highest ERP only because its contour is not known."""
    highest, settler = study.highest, study.settler
    station = highest.station if highest else None
    if not (settler and station and needs_ground(study.proposal, station)):
        return []
    return [station] if settler.neighbours.party(station).transmitters[0].terrain_gap else []


def ground_of(stations: Iterable[Station]) -> list[Bounds]:
    return [terrain_bounds(*point) for point in dict.fromkeys(one.point for one in stations)]
