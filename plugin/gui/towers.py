"""Towers in the panel: putting the site on one, and finding those that work."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import Qgis
from qgis.PyQt.QtCore import QObject, QPoint

from ..core.contours.ground import terrain_bounds
from ..core.errors import CancelledError, InputError, SpacingError
from ..core.proposal import Proposal
from ..core.tower_search import UNJUDGED, RankedTower, SearchArea, rank_towers, search_area
from ..core.towers import Tower, above_ground_m, site_on
from ..core.vocabulary import MET, NOT_MET
from ..layers import tower_library
from .deferred import Connections, OneJob, single_shot
from .map.tower_marks import TowerMarks
from .messages import Messages
from .moving import left_behind
from .session import Session
from .widgets import button

_TITLE = "Towers that work"
_MOST_ADDED = 5
_SPOT_KM = 4.0  # the farthest that a tower is from its point rounded to a twentieth of a degree


class Towers(QObject):
    """The marks on the map, and the one button of the search, which shows its progress and cancels it."""

    def __init__(self, canvas: Any, session: Session, messages: Messages, dock: Any) -> None:
        super().__init__(dock)
        self._session, self._messages, self._dock = session, messages, dock
        self.marks = TowerMarks(canvas, session, self)
        tip = "Rank the towers around the community by what this station could run on each, and add the best as sites"
        self.find = button(_TITLE, tip, self._on_pressed)
        self._job = OneJob(self._show_percent, self._show_idle)
        self._awaited: tuple[Proposal, list[Tower], SearchArea] | None = None  # a search whose terrain is on its way
        self._arrival, supply = single_shot(self, self._rank), session.contours.supply
        self._signals = Connections(
            (dock.openedStateChanged, self.marks.switch),
            (session.project.cleared, self._abandon),
            (supply.busy_changed, self._on_supply),
            (supply.progressed, self._on_terrain_progress),
        )
        self.marks.switch(True)

    def shut_down(self) -> None:
        self._signals.end()
        self._abandon()
        self.marks.switch(False)

    def place_at(self, pixel: QPoint) -> bool:
        """Puts the site on the tower under a pixel of the map. False if there is none."""
        session, tower = self._session, self.marks.at(pixel)
        if tower is None:
            return False
        before = session.site
        session.relocate(site_on(tower, before, self._mast_m()))
        if session.site.asrn == tower.asrn:
            self._tell_placed(tower, before)
        return True

    def _mast_m(self) -> float:
        session = self._session
        site, facility = session.site, session.contours.counted if session.is_placed else None
        return above_ground_m(site, facility.heights.height_agl_m if facility and site.has_height else math.nan)

    def _tell_placed(self, tower: Tower, before: Proposal) -> None:
        site, mast_m, warning = self._session.site, self._mast_m(), Qgis.MessageLevel.Warning
        facts = f"{tower.name} is {tower.structure_m:g} m tall, on ground {tower.ground_m:g} m above sea level."
        facts = f"{facts} {left_behind(before, site, ())}".strip()
        move = [(f"Put it at {tower.near_top_m:g} m", partial(self._put_near_top, tower))]
        if not (math.isnan(mast_m) or tower.holds(mast_m)):
            self._messages.show(
                warning, f"{mast_m:.0f} m up does not fit a {tower.structure_m:.0f} m tower. {facts}", (), move
            )
        elif before.has_height and not site.has_height:
            self._messages.show(warning, f"Enter the antenna's height again. {facts}", (), move)
        else:
            self._messages.show(Qgis.MessageLevel.Info, facts, (), [] if site.has_height else move)

    def _put_near_top(self, tower: Tower) -> None:
        self._messages.clear()
        if self._session.site.asrn == tower.asrn:
            self._session.edit(height_agl_m=tower.near_top_m, rcamsl_m=None, haat_m=None)

    def _on_pressed(self) -> None:
        if self._awaited:
            self._abandon()
            self._session.contours.supply.cancel()
        elif self._job.is_running:
            self._job.cancel()
        else:
            with self._session.reporting():
                self._start()

    def _start(self) -> None:
        session = self._session
        session.history.check_allowed()
        if session.study is None:
            raise InputError("Towers are ranked for the site in hand. Place a site and choose its channel first.")
        if not tower_library.has_towers():
            actions = [("Download…", self._dock.data.ask_download)]
            self._messages.show(Qgis.MessageLevel.Info, "This needs the FCC's tower register.", (), actions)
            return
        site, area = session.site, search_area(session.site)
        towers = area.towers_of(tower_library.towers_within(area.bounds))
        if not towers:
            self._messages.note(f"The register has no tower {area.description}.")
            return
        spots = sorted({(round(20 * one.lat) / 20, round(20 * one.lon) / 20) for one in towers})
        self._messages.last, supply = "", session.contours.supply
        self._dock.antenna.terrain.get_also([terrain_bounds(*spot, _SPOT_KM) for spot in spots])
        if not (supply.busy_with or supply.basis.terrain):
            return  # the download was declined
        self._awaited = site, towers, area
        self._show_percent(0)
        self._on_supply()

    def _on_supply(self) -> None:
        if self._awaited:
            self._arrival.start(0)  # by then what has arrived has been taken in

    def _rank(self) -> None:
        if self._awaited is None or self._session.contours.supply.busy_with:
            return
        (site, towers, area), self._awaited, inputs = self._awaited, None, self._session.inputs
        if inputs is None:
            self._show_idle()
            self._messages.failure("The stations have changed meanwhile. Try again when they have been read.")
            return
        # A copy of the terrain's heights, or the project would keep those of every tower.
        inputs = replace(inputs, contours=self._session.contours.basis.renewed())
        work = partial(rank_towers, site, towers, area, inputs.study)
        self._job.start("Ranking towers", work, partial(self._add, area, self._messages.last), self._stopped)
        self._show_percent(0)

    def _add(self, area: SearchArea, of_terrain: str, ranked: list[RankedTower]) -> None:
        """`of_terrain` is what the download had to say, whose message this one replaces."""
        session, book = self._session, self._session.book
        best = [one for one in ranked if one.grade not in (NOT_MET, UNJUDGED)][:_MOST_ADDED]
        held = {one.proposal._replace(name="") for one in book.sites.values() if one.proposal}
        new = [one.site for one in best if one.site._replace(name="") not in held]
        if new:
            session.add_sites([one._replace(name=book.unused_name(one.name)) for one in new])
            self._dock.sites.show_from_site_in_hand()
        unjudged = sum(one.reach_km is None for one in ranked)
        may_work = any(one.grade == UNJUDGED for one in ranked)
        none = "No tower is known to work." if may_work else "No tower works as the station stands."
        said = [
            _headline(best[0]) if best else none,
            f"Of {len(ranked):,} {area.description}, {len(new)} added to Sites.",
            *([f"{unjudged:,} not judged, for want of terrain."] if unjudged else []),
        ]
        is_met = bool(best) and best[0].grade == MET
        level = Qgis.MessageLevel.Success if is_met else Qgis.MessageLevel.Warning
        details = [f"{one.site.name}: {one.note}" for one in best or ranked[:_MOST_ADDED]]
        self._messages.show(
            level, " ".join(said), [*details, *([of_terrain] if of_terrain and (unjudged or not is_met) else [])]
        )

    def _stopped(self, error: SpacingError) -> None:
        (self._messages.note if isinstance(error, CancelledError) else self._messages.failure)(str(error))

    def _abandon(self) -> None:
        self._awaited = None
        self._arrival.stop()
        self._job.abandon()
        self._show_idle()

    def _on_terrain_progress(self, percent: float) -> None:
        if self._awaited:
            self._show_percent(percent)

    def _show_percent(self, percent: float) -> None:
        if self._awaited or self._job.is_running:
            self.find.setMinimumWidth(self.find.width())
            self.find.setText(f"Cancel ({percent:.0f} %)")

    def _show_idle(self) -> None:
        self.find.setText(_TITLE)
        self.find.setMinimumWidth(0)


def _headline(best: RankedTower) -> str:
    site = best.site
    power = f"{site.greatest_erp_kw:g} kW " if site.greatest_erp_kw else ""
    request = " with 73.215" if site.contour_protection else ""
    return f"Best: {site.name}, {power}at {site.height_agl_m:g} m{request} ({best.grade})."
