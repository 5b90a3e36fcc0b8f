"""Getting the terrain, outlines and population that sites lack. It runs in the background."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...core.checks.assessment import assessment_of
from ...core.checks.change import change_of
from ...core.checks.fill_in import primary_of
from ...core.contours.facility import Facility
from ...core.contours.ground import terrain_bounds
from ...core.contours.sphere import widened
from ...core.errors import CancelledError, Progress, SpacingError, stage
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ...core.rulebook import Rulebook
from ...core.rules.claim_kinds import FILL_IN
from ...core.station import Station
from ...core.study import Study
from ...core.vocabulary import REVIEW
from ...layers.census.bureau import NotCachedError, is_stand_in
from ...layers.contours.lookups import Lookups
from ...layers.terrain.cache import TerrainCache
from ...layers.terrain.download import CHUNK_MB, download_terrain, wanted_chunks
from ..protection.wanted import ground_of, lacking_around, lacking_terrain, limiting_without_terrain
from .basis import ContourInputs, counted_bounds

_ROUNDS = 6
_ROAMING_KM = 15.0  # people are counted beyond the contour, so that a drag keeps its figure


class _Wanted(NamedTuple):
    """Terrain to download, and what it lies around."""

    areas: Sequence[Bounds] = ()
    names: Sequence[str] = ()
    transmitters: Sequence[Proposal | Station] = ()  # after a failure, those with gaps are named instead


class Gathered(NamedTuple):
    """The outcome of an Order."""

    basis: ContourInputs
    problems: tuple[str, ...] = ()
    needs_consent: bool = False  # the terrain around the community, or the stations, proved larger than was allowed
    lacking: str = ""  # a sentence that names that ground
    lacking_mb: float = 0.0


class Order(NamedTuple):
    """What to fetch for some sites, and how much the user has allowed."""

    sites: Sequence[Proposal]  # the one in hand first
    rulebook: Rulebook | None
    lookups: Lookups
    areas: Sequence[Bounds] = ()  # of terrain to download
    around_mb: float = 0.0  # the most that may be downloaded around the first site's community
    stations_mb: float = 0.0  # and around the stations that contours must settle
    besides: str = "the site"  # what `areas` lie around, apart from the sites


def lacks(basis: ContourInputs, facility: Facility, has_own_outlines: bool) -> tuple[bool, bool]:
    """Whether an outline, and whether a count of people, is still to be looked up."""
    site = facility.proposal
    if basis.is_demo_town(site):
        return False, False
    outline, count = basis.used_by(facility)
    wants_outline = bool(facility.community_level and (site.community or has_own_outlines))
    return wants_outline and not outline, not count and counted_bounds(facility, outline) is not None


def megabytes(basis: ContourInputs, areas: Sequence[Bounds]) -> float:
    return CHUNK_MB * len(wanted_chunks(_not_held(basis, areas), TerrainCache()))


def _not_held(basis: ContourInputs, areas: Sequence[Bounds]) -> list[Bounds]:
    return [one for one in areas if not (basis.terrain and basis.terrain.is_held(one))]


def gather(basis: ContourInputs, order: Order, progress: Progress) -> Gathered:
    """Gets the terrain, outlines and population of an order. What cannot be had does not stop the rest."""
    problems: list[str] = []
    if order.areas:
        own = _Wanted(order.areas, [order.besides], order.sites)
        basis = _downloaded(basis, own, problems, stage(progress, 0.0, 0.2))
    basis, left = _with_stations(basis, order, problems, stage(progress, 0.2, 0.4))
    for number, site in enumerate(order.sites):
        step = stage(stage(progress, 0.4, 0.6), number / len(order.sites), (number + 1) / len(order.sites))
        step(0.0)
        for look_up in (_with_outline, _with_count):
            try:
                basis = look_up(basis, basis.facility(site, order.rulebook), order.lookups, step)
            except CancelledError:
                raise
            except NotCachedError:
                continue  # the tab offers the download
            except SpacingError as error:
                problems.append(str(error))
    if not left.areas:  # only the outline tells where an allotment site is
        basis, left = _with_allotment_sites(basis, order, problems, stage(progress, 0.6, 0.65))
    around = _around_community(basis, order)
    if around.areas and (left.areas or megabytes(basis, around.areas) > order.around_mb):
        left = _Wanted([*left.areas, *around.areas], [*left.names, *around.names])
    elif around.areas:
        basis = _downloaded(basis, around, problems, stage(progress, 0.65, 1.0))
    found = Gathered(basis, tuple(dict.fromkeys(problems)))
    if not left.areas:
        return found
    return found._replace(
        needs_consent=True, lacking=lacking_around(left.names), lacking_mb=megabytes(basis, left.areas)
    )


def _around_community(basis: ContourInputs, order: Order) -> _Wanted:
    facility = basis.facility(order.sites[0], order.rulebook) if order.around_mb else None
    bounds = facility.covering_bounds if facility else None
    if not (facility and facility.community and bounds and megabytes(basis, [bounds])):
        return _Wanted()
    return _Wanted([bounds], [f"{facility.community.place.label} (for Where)"])


def wanted_ground(basis: ContourInputs, sites: Sequence[Proposal], rulebook: Rulebook | None) -> list[Bounds]:
    """The ground of other stations that these sites lack. For a site with no terrain, that is not known yet."""
    return ground_of(_wanted_stations(basis, sites, rulebook))


def _wanted_stations(basis: ContourInputs, sites: Sequence[Proposal], rulebook: Rulebook | None) -> list[Station]:
    studies = [basis.study(site, rulebook) for site in sites] if rulebook else []
    studies = [one for one in studies if one.settler and not one.settler.sender.terrain_gap]
    stations = [station for one in studies for station in (*lacking_terrain(one), *_for_checks(basis, one))]
    return stations or [station for one in studies[:1] for station in limiting_without_terrain(one)]


def _lacks_ground(basis: ContourInputs, transmitter: Proposal | Station) -> bool:
    ground = basis.grounds.at(*transmitter.point, transmitter.channel)
    return not (ground and ground.is_whole)


def _for_checks(basis: ContourInputs, study: Study) -> list[Station]:
    """A fill-in's primary, and the authorized site of a change that cannot be told, where they lack terrain."""
    site = study.proposal
    found = [primary_of(study, one) for one in site.active_claims if one.kind == FILL_IN and one.lat is None]
    change = change_of(study, study.facility)
    found.append(change.record if change and change.kind == REVIEW else None)
    return [one for one in found if one and _lacks_ground(basis, one)]


def _with_allotment_sites(
    basis: ContourInputs, order: Order, problems: list[str], progress: Progress
) -> tuple[ContourInputs, _Wanted]:
    """Downloads the terrain of the sites' allotment sites, unless that is too large: then it is returned."""
    changes = [site for site in order.sites if site.facility_id and order.stations_mb]
    found = [assessment_of(basis.study(site, order.rulebook)).allotment for site in changes if order.rulebook]
    sites = [one.study.proposal for one in found if one and one.study and _lacks_ground(basis, one.study.proposal)]
    wanted = _Wanted([terrain_bounds(*one.point) for one in sites], ["the allotment site"], sites)
    if sites and megabytes(basis, wanted.areas) > order.stations_mb:
        return basis, wanted
    return _downloaded(basis, wanted, problems, progress) if sites else basis, _Wanted()


def _with_stations(
    basis: ContourInputs, order: Order, problems: list[str], progress: Progress
) -> tuple[ContourInputs, _Wanted]:
    """Downloads stations' terrain in rounds, as each may bring up another. Also returns what was too large."""
    tried: set[tuple[float, float]] = set()
    left_mb = order.stations_mb
    for number in range(_ROUNDS if left_mb else 0):
        step = stage(progress, 1 - 0.5**number, 1 - 0.5 ** (number + 1))
        step(0.0)
        stations = [one for one in _wanted_stations(basis, order.sites, order.rulebook) if one.point not in tried]
        if not stations:
            break
        wanted = _Wanted(ground_of(stations), [one.short_name for one in stations], stations)
        left_mb -= megabytes(basis, wanted.areas)
        if left_mb < 0:
            return basis, wanted
        basis = _downloaded(basis, wanted, problems, step)
        tried.update(one.point for one in stations)
    return basis, _Wanted()


def _downloaded(basis: ContourInputs, wanted: _Wanted, problems: list[str], progress: Progress) -> ContourInputs:
    download = download_terrain(_not_held(basis, wanted.areas), TerrainCache(), progress)
    basis, lead = basis.renewed(), ""
    if download.lacking:
        lead = lacking_around([one.name for one in wanted.transmitters if _lacks_ground(basis, one)] or wanted.names)
    problems += [f"{lead} {text}".strip() for text in download.warnings]
    return basis


def _with_outline(basis: ContourInputs, facility: Facility, lookups: Lookups, progress: Progress) -> ContourInputs:
    known = basis.used_by(facility)[0]
    may_improve = known and lookups.may_download and is_stand_in(known.choice.place)
    if not (may_improve or lacks(basis, facility, lookups.has_own_outlines)[0]):
        return basis
    found = lookups.outline(facility.proposal, progress)
    if known and is_stand_in(found.choice.place):
        return basis
    others = tuple(one for one in basis.communities.outlines if one is not known)
    return basis._replace(communities=basis.communities._replace(outlines=(*others, found)))


def _with_count(basis: ContourInputs, facility: Facility, lookups: Lookups, progress: Progress) -> ContourInputs:
    bounds = counted_bounds(facility, basis.used_by(facility)[0])
    if bounds is None or not lacks(basis, facility, lookups.has_own_outlines)[1]:
        return basis
    count = lookups.count(widened(bounds, _ROAMING_KM), progress)
    return basis._replace(communities=basis.communities.plus(counts=[count]))
