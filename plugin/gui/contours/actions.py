"""Getting terrain and Census files at a click, and choosing other sources."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import compress

from qgis.core import Qgis
from qgis.PyQt.QtWidgets import QWidget

from ...core.contours.facility import Facility
from ...core.contours.ground import terrain_bounds
from ...core.errors import CancelledError, InputError, Progress, SpacingError
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ...layers.contours import study_terrain
from ...layers.contours.lookups import OUTLINES_LAYER, POPULATION_LAYER, Lookups
from ...layers.contours.study_terrain import DEMO, DOWNLOADED, OWN, StudyTerrain
from ...layers.settings import UserSetting
from ...layers.terrain.checks import UnitNeededError
from ...layers.terrain.extent import refuse_unless_around
from ...layers.terrain.raster import RasterFile
from ..messages import Action, Messages
from ..protection.wanted import ground_of, lacking_notice, lacks_own_terrain, needs_ground
from ..session import Session
from .basis import ContourInputs
from .dialogs import NO_TERRAIN, DownloadQuestion, SourcesDialog, UnitQuestion
from .gathering import Gathered, Order, gather, megabytes, wanted_ground
from .height_line import height_fault

_TERRAIN_AGREED, _CENSUS_AGREED = UserSetting("terrain/agreed", False), UserSetting("census/agreed", False)
_WITH_AROUND = UserSetting("terrain/around_community", True)
_ASK_AGAIN_MB = 100.0
_LEEWAY = 1.5  # the size is a guess until the site's terrain and the outline have come; beyond this the rest is offered
_USUAL_REACH_KM = 30.0  # for the size of a download, while the contour is not known
_BEYOND_REACH = 1.5
_NOT_COVERED = {
    DEMO: "The demo's made-up terrain does not reach that far.",
    OWN: "Your raster does not cover the 16 km around it. Choose a larger one, or the download, under Data > Sources.",
}


def _around(facility: Facility) -> list[Bounds]:
    """The terrain for the limit of community coverage; before its outline is known, a guess."""
    site, contour = facility.proposal, facility.community_contour
    if facility.covering_bounds:
        return [facility.covering_bounds]
    reach_km = _BEYOND_REACH * (float(contour.distances_km.max()) if contour else _USUAL_REACH_KM)
    return [terrain_bounds(*site.point, reach_km)] if site.community and facility.community_level else []


def _opened(file: RasterFile, sites: Sequence[Proposal], progress: Progress) -> StudyTerrain:
    """A raster as terrain, read around the sites already, since its first reading is slow."""
    terrain = study_terrain.of_raster(file)
    keys = terrain.lattice.keys(terrain_bounds(*site.point) for site in sites)
    for number, key in enumerate(keys):
        progress(number / len(keys))
        terrain.chunk(key)
    if terrain.problem:
        raise InputError(terrain.problem)
    for site in sites:
        refuse_unless_around(file, terrain, site)
    return terrain


class TerrainActions:
    def __init__(self, session: Session, messages: Messages, parent: QWidget) -> None:
        self._session, self._messages, self._widget = session, messages, parent
        self._supply = session.contours.supply

    def _sites(self, every_site: bool) -> list[Proposal]:
        session = self._session
        others = session.book.proposals if every_site else []
        return [session.site, *others] if session.is_placed and not session.problem else others

    def get(self, every_site: bool = False) -> None:
        with self._session.reporting():
            self._session.history.check_allowed()
            self._get(self._sites(every_site))

    def get_for_contours(self, more: Sequence[Bounds] = (), said: str = "") -> None:
        """Gets only the terrain that the site in hand and its stations lack. `said` is told to the user at the end."""
        session, basis = self._session, self._supply.basis
        with session.reporting():
            session.history.check_allowed()
            if not self._use_demo() and basis.kind in ("", DOWNLOADED):
                self._get(self._sites(False), more, said, for_contours=True)
                return
            if lacking := lacking_notice(session.study):
                raise InputError(f"{lacking} {_NOT_COVERED[self._supply.basis.kind]} {said}".strip())
            if said:
                self._messages.note(said)

    def get_needed(self, more: Sequence[Bounds] = ()) -> None:
        """Gets the terrain, outline and population that the site in hand lacks, and the terrain of `more`."""
        with self._session.reporting():
            self._session.history.check_allowed()
            if not self._use_demo():
                self._get(self._sites(False), more, for_contours=True, with_census=True)

    def use_at_hand(self) -> None:
        """Gives a study with no terrain that which needs no download: the demo's, or what was downloaded before."""
        session, basis = self._session, self._supply.basis
        if basis.terrain or self._supply.busy_with or not (session.is_placed and session.site.has_height):
            return
        if session.contours.offers_demo and not (
            self._use_demo() or megabytes(basis, [terrain_bounds(*session.site.point)])
        ):
            self._supply.abandon()
            self._supply.use(basis.over(study_terrain.downloaded()))

    def _use_demo(self) -> bool:
        """Takes up the demo's terrain if the stations are the demo's and there is none yet, and says whether it did."""
        rulebook = self._session.feed.rulebook
        is_wanted = bool(self._supply.basis.terrain is None and rulebook and rulebook.stations.is_demo)
        if is_wanted:
            self._use(study_terrain.made_up())
        return is_wanted

    def get_also(self, more: Sequence[Bounds]) -> None:
        """Gets what the site in hand lacks, and the terrain of this other ground."""
        if not self._use_demo() and self._supply.basis.kind != DEMO:
            self._get(self._sites(False), more)

    def _stations_mb(self, basis: ContourInputs, sites: list[Proposal]) -> float:
        """The size of the other stations' terrain. Until the site has its own, that of all in conflict is assumed."""
        study = self._session.study
        is_guess = study and study.proposal.has_antenna and (study.wants_contours or lacks_own_terrain(study))
        conflicts = study.conflicts if study and is_guess else []
        guessed = [one.station for one in conflicts if needs_ground(one.proposal, one.station)]
        return megabytes(basis, [*wanted_ground(basis, sites, self._session.feed.rulebook), *ground_of(guessed)])

    def _get(
        self,
        sites: list[Proposal],
        more: Sequence[Bounds] = (),
        said: str = "",
        for_contours: bool = False,
        with_census: bool = False,
    ) -> None:
        session, basis, station = self._session, self._supply.basis, self._session.contours.station
        if not sites:
            raise InputError("Place a site first: terrain is fetched for the ground around it.")
        if station and station.station and station.is_published and not needs_ground(sites[0], station.station):
            station = None
        rulebook, areas, around = session.feed.rulebook, [], []
        first = basis.facility(sites[0], rulebook)
        if basis.kind in ("", DOWNLOADED):
            points = [site.point for site in sites] + ([station.facility.proposal.point] if station else [])
            areas, around = (
                [*(terrain_bounds(*point) for point in points), *more],
                [] if for_contours else _around(first),
            )
        with_census = with_census or not for_contours
        is_census = with_census and not (OUTLINES_LAYER.get(session.project) and POPULATION_LAYER.get(session.project))
        is_tuned = session.has_channel or len(sites) > 1  # else no station's ground is known to matter yet
        needed_mb, stations_mb = megabytes(basis, areas), self._stations_mb(basis, sites) if areas and is_tuned else 0.0
        around_mb = self._agreed(needed_mb + stations_mb, megabytes(basis, [*areas, *around]) - needed_mb, is_census)
        if around_mb is not None:
            stations_mb = max(_LEEWAY * stations_mb, _ASK_AGAIN_MB) if is_tuned else 0.0
            allowed = (0.0 if for_contours else around_mb, stations_mb) if areas else ()
            order = Order(sites, rulebook, Lookups(session.project, with_census), areas, *allowed)
            besides = station.name if station and not more else "the site"
            besides += " (for the power map)" if more and not with_census else ""
            self._start(order._replace(besides=besides), said)
        elif said:
            self._messages.note(said)

    def _start(self, order: Order, said: str) -> None:
        basis = self._supply.basis
        start = basis if basis.terrain else basis.over(study_terrain.downloaded())
        self._messages.clear()
        title = "Getting terrain" if order.areas else "Getting Census files"
        self._supply.start(title, partial(gather, start, order), partial(self._got, order, said), self._stopped)

    def _get_rest(self, order: Order, lacking_mb: float) -> None:
        """Downloads what was more than agreed to. Its button gave the size, so nothing is asked."""
        session, most_mb = self._session, max(_LEEWAY * lacking_mb, _ASK_AGAIN_MB)
        now = order._replace(
            rulebook=session.feed.rulebook,
            lookups=Lookups(session.project, order.lookups.may_download),
            around_mb=most_mb if order.around_mb else 0.0,
            stations_mb=most_mb,
        )
        self._start(now, "")

    def _agreed(self, needed_mb: float, around_mb: float, is_census: bool) -> float | None:
        """Asks for consent if need be. Returns the MB allowed around the community, or None if the user says no."""
        wanted = list(compress((_TERRAIN_AGREED, _CENSUS_AGREED), (needed_mb or around_mb, is_census)))
        with_around = _WITH_AROUND.get()
        # What was once declined is offered again only when there is no other terrain to get.
        is_offered_again = around_mb and not (with_around or needed_mb)
        is_large = needed_mb + (around_mb if with_around else 0.0) > _ASK_AGAIN_MB
        if is_offered_again or is_large or not all(one.get() for one in wanted):
            dialog = DownloadQuestion(self._widget, needed_mb, around_mb, is_census)
            dialog.around.setChecked(with_around)
            if not dialog.ask():
                return None
            for one in wanted:
                one.set(True)
            _WITH_AROUND.set(dialog.around.isChecked())
        return max(_LEEWAY * around_mb, _ASK_AGAIN_MB) if _WITH_AROUND.get() else 0.0

    def _got(self, order: Order, said: str, gathered: Gathered) -> None:
        basis = gathered.basis
        if self._supply.basis.terrain is None and basis.terrain and not basis.terrain.source:
            basis = basis.over(None)  # nothing came, so the study stays as it was
        self._supply.take(order, gathered._replace(basis=basis))
        faults, offers = list(gathered.problems), self._offers(order, gathered)
        if offers:
            faults.insert(0, f"{gathered.lacking} It is more than was agreed to.")
        elif order.areas and not faults:  # the site may have moved meanwhile
            faults += filter(None, [lacking_notice(self._session.study)])
        if buried := height_fault(self._session.contours.counted):
            faults.append(f"{buried} Enter its real height.")
        if faults:
            self._messages.show(Qgis.MessageLevel.Warning, faults[0], [*faults[1:], *filter(None, [said])], offers)
        elif order.areas and order.lookups.may_download and not order.around_mb:
            self._messages.note("The site has its terrain.")
        else:
            self._messages.show(Qgis.MessageLevel.Success, said or "The study has what it needs.")

    def _offers(self, order: Order, gathered: Gathered) -> list[Action]:
        """A button for the terrain that is left. A second question would break in on the user's next task."""
        title = f"Get it (about {max(gathered.lacking_mb, 1):,.0f} MB)"
        return [(title, partial(self._get_rest, order, gathered.lacking_mb))] if gathered.needs_consent else []

    def _stopped(self, error: SpacingError) -> None:
        self._supply.use(self._supply.basis.renewed())
        if isinstance(error, CancelledError):
            self._messages.note("Cancelled. What had arrived is kept for the next time.")
        else:
            self._messages.failure(str(error))

    def ask_sources(self) -> None:
        session, terrain = self._session, self._supply.basis.terrain
        with session.reporting():
            session.history.check_allowed()
            origin, source = (terrain.origin, terrain.source) if terrain else (None, "")
            dialog = SourcesDialog(self._widget, session.project, origin, source)
            if not dialog.ask():
                return
            self._supply.use_layers(dialog.outlines.currentData(), dialog.population.currentData())
            if dialog.raster:
                self._use_raster(dialog.raster)
            elif dialog.terrain.currentData() == NO_TERRAIN:
                session.contours.offers_demo = False
                self._use(None)
            elif dialog.terrain.currentData() == DOWNLOADED:
                self._use(study_terrain.downloaded())
                self._get(self._sites(False))
            else:
                self._look_up_all()

    def _use(self, terrain: StudyTerrain | None) -> None:
        self._messages.clear()  # it may offer more of the terrain that is going
        self._supply.abandon()
        self._supply.use(self._supply.basis.over(terrain))

    def _look_up_all(self) -> None:
        """Looks up the community of every site, so that the other rows of Sites have their figures too."""
        basis: ContourInputs = self._supply.basis
        order = Order(self._sites(True), self._session.feed.rulebook, Lookups(self._session.project, False))
        if len(order.sites) > 2 and (basis.terrain or order.lookups.has_own_outlines):
            done = partial(self._supply.take, order)
            self._supply.start("Looking up communities", partial(gather, basis, order), done, self._stopped)

    def _use_raster(self, file: RasterFile) -> None:
        def done(terrain: StudyTerrain) -> None:
            self._use(terrain)
            if terrain.origin.notes:
                self._messages.show(Qgis.MessageLevel.Warning, " ".join(terrain.origin.notes))
            self._look_up_all()

        def failed(error: SpacingError) -> None:
            if not isinstance(error, UnitNeededError):
                self._messages.failure(str(error))
                return
            dialog = UnitQuestion(self._widget, error.doubt)
            if dialog.ask():
                self._use_raster(file._replace(unit=dialog.unit.currentData()))

        self._supply.start("Reading the terrain", partial(_opened, file, self._sites(False)), done, failed)
