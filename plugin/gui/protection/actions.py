"""What the buttons and links about contour protection do."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QTabWidget

from ...core.contours.facility import Facility
from ...core.errors import InputError
from ...core.finding import Finding
from ...core.protection.unknowns import MissingInput
from ...core.vocabulary import TV
from ...core.wording.outcome import showing_for
from ...layers import settings
from ...layers.editable import STATION_PARTS, part_with
from ..claim_dialog import ask_claim
from ..contours.tab import AntennaTab
from ..findings_tab import FindingsTab
from ..messages import show_text
from ..session import Session
from ..where_tab import WhereTab
from .explanation import CLAIM, FACT, READ, WAIVE, ZOOM, whole_text
from .facts import ask_fact
from .height_question import ask_height
from .power_mapping import ground_for
from .settle_bar import REQUEST, WHAT_WORKS
from .waivers import is_requested, lacking_grounds, unclaimed_showing, unclaimed_showings, with_request
from .what_works import WhatWorksDialog

_LEAST_VIEW_KM, _BEYOND = 4.0, 2.0


class ProtectionActions:
    def __init__(
        self, session: Session, tabs: QTabWidget, findings: FindingsTab, where: WhereTab, antenna: AntennaTab
    ) -> None:
        self._session, self._tabs, self._antenna = session, tabs, antenna
        antenna.bar.asked.connect(self._on_asked)
        findings.link_followed.connect(self._follow_link)
        where.power_map_wanted.connect(self._prepare_power_map)

    def ask_height(self) -> None:
        session, facility = self._session, self._session.contours.counted
        changes = ask_height(self._tabs, facility) if facility else None
        if changes:
            with session.reporting():
                session.edit(**changes)

    def ask_showing(self) -> None:
        """Offers one claim for all the findings that need a showing, or else requests an LPFM's waivers."""
        session, study = self._session, self._session.study
        findings = unclaimed_showings(study) if study else []
        findings = findings or (lacking_grounds(study) if study and is_requested(study) else [])
        if findings:
            kind = showing_for(findings[0])
            alike = [one for one in findings if showing_for(one) == kind]
            widest, *others = sorted(alike, key=lambda one: -one.zone.widest_km if one.zone else 0.0)
            ask_claim(session, self._tabs, widest, kind, others)
        elif study:
            with session.reporting():
                session.edit(claims=with_request(study, True))

    def _on_asked(self, name: str) -> None:
        with self._session.reporting():
            if name == WHAT_WORKS:
                self._show_what_works()
            else:
                self._session.edit(contour_protection=name == REQUEST)

    def _prepare_power_map(self) -> None:
        session, study = self._session, self._session.study
        if study is None or study.proposal.band == TV:
            return
        site, mapped = study.proposal, session.contours.power.mapped
        facility = study.facility or session.contours.basis.facility(site, study.rulebook)
        with session.reporting():
            if facility.transmitter is None:
                self.open_antenna()
                raise InputError("A power map needs the site's ERP and height.")
            # Nothing assumed is written into the site, where it would pass for the user's own.
            if not site.has_height or _needs_height(facility) or (facility.height_brought_from and not study.settler):
                changes = ask_height(self._tabs, facility)
                if changes is None:
                    return
                session.edit(**changes)
            areas = mapped.areas if mapped else [ground_for(site, session.setting(settings.AREA_RADIUS))]
            self._antenna.terrain.get_for_contours(areas)

    def _show_what_works(self) -> None:
        dialog = WhatWorksDialog(self._tabs, self._session)
        dialog.ask()
        if dialog.wants_terrain:
            self._antenna.terrain.get_for_contours()
        elif dialog.wants_showing:
            self.ask_showing()

    def _follow_link(self, address: str, finding: Finding) -> None:
        name, _, place = address.partition("/")
        if name == FACT:
            self.ask_for(finding, finding.lacks[int(place)])
        elif name == CLAIM:
            ask_claim(self._session, self._tabs, finding, unclaimed_showing(finding))
        elif name == READ:
            show_text(self._tabs, finding.station.label, [whole_text(finding)])
        elif name == WAIVE:
            self.ask_showing()
        elif name == ZOOM:
            self._antenna.zoom_wanted.emit(*_close_up(finding))
        else:
            self._show_what_works()

    def ask_for(self, finding: Finding, lack: MissingInput) -> None:
        """Opens the place where the fact is entered. What has no fields to enter is terrain."""
        station, entries = None if lack.is_of_site else finding.station, lack.kind.entries
        part = part_with(entries[0].fields[0], STATION_PARTS) if entries else None
        if part is None:
            self._antenna.terrain.get_for_contours()
        elif part.question:
            ask_fact(self._session, self._tabs, finding.station, part.names[0])
        elif part.fields[0].box:
            self.open_antenna(finding if station else None)
        else:
            self._antenna.choose(station)
            self._antenna.ask_pattern()

    def open_antenna(self, finding: Finding | None = None) -> None:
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
