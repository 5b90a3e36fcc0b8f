"""What the buttons and links about contour protection do."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtWidgets import QApplication, QLineEdit, QTabWidget

from ...core.contours.antenna import HEIGHT_FIELDS
from ...core.contours.facility import Facility
from ...core.errors import InputError
from ...core.finding import Finding
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ...core.protection.unknowns import MissingInput
from ...core.study import Study
from ...core.vocabulary import TV
from ...layers import settings
from ...layers.editable import STATION_PARTS, part_with
from ..claim_dialog import ask_claim
from ..contours.tab import AntennaTab
from ..deferred import single_shot
from ..findings_tab import FindingsTab
from ..messages import show_text
from ..session import Session
from ..where_tab import WhereTab
from .explanation import CLAIM, FACT, READ, ZOOM, whole_text
from .facts import ask_fact
from .height_question import ask_height
from .power_mapping import ground_for
from .settle_bar import REQUEST, SETTLE, WHAT_WORKS, could_request
from .waivers import unclaimed_showing, unclaimed_showings
from .wanted import lacks_terrain
from .what_works import WhatWorksDialog

_LEAST_VIEW_KM, _BEYOND = 4.0, 2.0
_ERP_ASSUMED = "The ERP is assumed: see Antenna."


class ProtectionActions:
    def __init__(
        self, session: Session, tabs: QTabWidget, findings: FindingsTab, where: WhereTab, antenna: AntennaTab
    ) -> None:
        self._session, self._tabs, self._antenna = session, tabs, antenna
        findings.bar.asked.connect(self._on_asked)
        findings.link_followed.connect(self._follow_link)
        where.power_map_wanted.connect(self._prepare_power_map)
        self._awaited: tuple[Proposal, Sequence[Bounds]] | None = None  # the site whose terrain is on its way
        self._arrival = single_shot(tabs, self._check_height)
        session.contours.supply.busy_changed.connect(self._arrival.start)

    def ask_height(self) -> None:
        session, facility = self._session, self._session.contours.counted
        changes = ask_height(self._tabs, facility) if facility else None
        if changes:
            with session.reporting():
                session.edit(**changes)

    def ask_showing(self) -> None:
        """Offers the claim for the worst finding that needs a showing."""
        study = self._session.study
        for finding in unclaimed_showings(study)[:1] if study else ():
            ask_claim(self._session, self._tabs, finding, unclaimed_showing(finding))

    def _check_height(self) -> None:
        """Asks for the height if new terrain shows it to be impossible, unless the user has gone on to other work."""
        if self._awaited is None or self._session.contours.supply.busy_with:
            return
        (site, more), study, self._awaited = self._awaited, self._session.study, None
        if not (study and study.proposal == site and study.facility and _needs_height(study.facility)):
            return
        box = QApplication.focusWidget()
        is_typing = isinstance(box, QLineEdit) and box.isModified()
        if self._tabs.isVisible() and not (is_typing or QApplication.activeModalWidget()):
            with self._session.reporting():
                self._settle(study, False, more)

    def _on_asked(self, name: str) -> None:
        session, study = self._session, self._session.study
        if study is None:
            return
        with session.reporting():
            if name == WHAT_WORKS:
                self._show_what_works()
            elif name == SETTLE:
                self._settle(study, study.wants_contours and could_request(study))
            elif name == REQUEST and (study.settler is None or lacks_terrain(study)):
                self._settle(study, True)
            else:
                session.edit(contour_protection=name == REQUEST)

    def _settle(self, study: Study, requests: bool, more: Sequence[Bounds] = ()) -> None:
        session, site = self._session, self._session.site
        changes: dict[str, Any] = {"contour_protection": True} if requests else {}
        facility = study.facility or session.contours.basis.facility(site, study.rulebook)
        if facility.transmitter is None:
            self._open_antenna(None)
            raise InputError(f"Contours need the site's ERP and height: enter them here. {facility.fault}")
        # Nothing assumed is written into the site, where it would pass for the user's own.
        has_none = all(getattr(site, name) is None for name in HEIGHT_FIELDS)
        if has_none or _needs_height(facility) or (facility.height_brought_from and not study.settler):
            answer = ask_height(self._tabs, facility)
            if answer is None:
                return
            changes.update(answer)
        if changes:
            session.edit(**changes)
        self._antenna.terrain.get_for_contours(more, _ERP_ASSUMED if facility.is_erp_assumed else "")
        self._awaited = session.site, more
        self._arrival.start()

    def _prepare_power_map(self) -> None:
        session, study = self._session, self._session.study
        if study is None or study.proposal.band == TV:
            return
        mapped = session.contours.power.mapped
        with session.reporting():
            self._settle(
                study,
                False,
                mapped.areas if mapped else [ground_for(study.proposal, session.setting(settings.AREA_RADIUS))],
            )

    def _show_what_works(self) -> None:
        dialog = WhatWorksDialog(self._tabs, self._session)
        dialog.ask()
        if dialog.wants_terrain:
            self._antenna.terrain.get_for_contours()

    def _follow_link(self, address: str, finding: Finding) -> None:
        name, _, place = address.partition("/")
        if name == FACT:
            self._ask_for(finding, finding.lacks[int(place)])
        elif name == CLAIM:
            ask_claim(self._session, self._tabs, finding, unclaimed_showing(finding))
        elif name == READ:
            show_text(self._tabs, finding.station.label, [whole_text(finding)])
        elif name == ZOOM:
            self._antenna.zoom_wanted.emit(*_close_up(finding))
        else:
            self._show_what_works()

    def _ask_for(self, finding: Finding, lack: MissingInput) -> None:
        """Opens the place where the fact is entered. What has no fields to enter is terrain."""
        station, entries = None if lack.is_of_site else finding.station, lack.kind.entries
        part = part_with(entries[0].fields[0], STATION_PARTS) if entries else None
        if part is None:
            self._antenna.terrain.get_for_contours()
        elif part.question:
            ask_fact(self._session, self._tabs, finding.station, part.names[0])
        elif part.fields[0].box:
            self._open_antenna(finding if station else None)
        else:
            self._antenna.choose(station)
            self._antenna.ask_pattern()

    def _open_antenna(self, finding: Finding | None) -> None:
        self._tabs.setCurrentWidget(self._antenna)
        self._antenna.choose(finding.station if finding else None)
        self._antenna.form.boxes["erp_kw"].setFocus()


def _needs_height(facility: Facility) -> bool:
    """Whether the height is both assumed and impossible. One that the user gave is not asked for again."""
    return facility.is_height_assumed and facility.is_height_impossible


def _close_up(finding: Finding) -> tuple[float, float, float]:
    """The view of a finding's tightest gap or its waiver's zone: latitude, longitude, and km around."""
    waiver = finding.waiver
    gap = finding.protection.tightest if finding.protection else waiver.gap if waiver and waiver.is_apart else None
    if gap:
        return (*gap.point, max(_LEAST_VIEW_KM, _BEYOND * abs(gap.margin_km)))
    return *finding.proposal.point, _BEYOND * waiver.radius_km if waiver else _LEAST_VIEW_KM
