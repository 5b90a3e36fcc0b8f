"""Claiming an exception or a showing about one station."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtWidgets import QDoubleSpinBox, QLabel, QWidget

from ..core.checks.fill_in import primary_of
from ..core.communities import name_key
from ..core.coordinates import parse_pair
from ..core.coverage import listed
from ..core.distance import VALID_TO_KM
from ..core.errors import InputError, quoted
from ..core.finding import Finding
from ..core.proposal import Claim
from ..core.rules import claims
from ..core.rules.claim_kinds import (
    ATLAS_DISTANCE,
    CLAIM_KINDS,
    FILL_IN,
    NO_POPULATION,
    SECOND_ADJACENT_WAIVER,
    SUITABLE_SITE,
    TV6_WAIVER,
)
from ..core.study import Study
from .protection.explanation import zone_text
from .session import Session
from .widgets import FormDialog, choose, combo, line_edit, text_label

_BETWEEN_COMMUNITIES = (
    "A published Atlas distance or a suitable site is offered only in an allotment proceeding, against a community "
    "with no site: set Filing and Point under Details."
)
_SCOPES = {
    NO_POPULATION: "By this claim you certify that nobody lives, works or travels on a main road inside the zone of "
    "interference. The plugin draws the zone, but cannot see what is in it.",
    SECOND_ADJACENT_WAIVER: "If the zone of interference may reach people, say under Remark why nobody lives, works or "
    "travels on a main road inside it.",
    TV6_WAIVER: "It needs the TV station's written consent, or notice to it and contours that do not overlap.",
    FILL_IN: "For an FM primary give only its name. For an AM primary give its site too.",
}


def _kinds_against(study: Study, finding: Finding) -> list[str]:
    return [name for name in claims.open_kinds(study.proposal, finding.requirement) if name != FILL_IN]


class ClaimDialog(FormDialog):
    def __init__(self, parent: QWidget, study: Study) -> None:
        """Raises InputError if there is nothing to claim."""
        service = study.proposal.service
        # A fill-in's primary need not be among the findings, nor in the data at all.
        self._anywhere = [FILL_IN] if service in CLAIM_KINDS[FILL_IN].services else []
        self._findings = [one for one in study.findings if _kinds_against(study, one)]
        hint = _BETWEEN_COMMUNITIES if service in CLAIM_KINDS[SUITABLE_SITE].services else ""
        if not (self._findings or self._anywhere):
            raise InputError(f"Nothing can be claimed against any station in the Findings table. {hint}".strip())
        introduction = "Your claim is printed in the exhibit. The FCC may refuse it, so it never makes a site clear."
        super().__init__(parent, "Claim an exception or showing", introduction, "Claim")
        self._study = study
        self.claim: Claim | None = None
        self._alike: list[Finding] = []  # others that need the same showing as the one that the dialog starts at
        stations = (
            (f"{one.station.label}, {one.limit.relation}, {one.distance_km:.1f} km ({one.verdict})", at)
            for at, one in enumerate(self._findings)
        )
        self.station = combo("The station that the claim is about. Only those open to a claim are listed", stations)
        self.kind = combo(f"What can be claimed against that station. {hint}")
        self.primary = line_edit("Call sign or facility id", "The station that it rebroadcasts, which may be AM")
        self.km, self._km_label, self._point_label = QDoubleSpinBox(), QLabel(), QLabel()
        self.km.setRange(0, VALID_TO_KM)
        self.km.setSuffix(" km")
        self.km.setToolTip(
            "If the site has a facility id, its licensed site's separation counts too, and the greater is the floor"
        )
        self.point = line_edit(
            "Latitude, longitude (NAD83)", "A site that would serve the other community, or an AM primary's"
        )
        self.remark = line_edit("Your grounds, a file number or other authority", "Printed with the finding")
        self.scope = text_label()
        self._lay_out()
        self.station.currentIndexChanged.connect(self._fit_to_station)
        self.kind.activated.connect(self._fit_to_kind)
        self._fit_to_station()

    def start_at(self, finding: Finding, kind: str, alike: Sequence[Finding] = ()) -> None:
        """With other findings that are `alike`, the dialog makes that one claim toward them all."""
        self._alike = list(alike)
        for box in (self.station, self.kind):
            box.setEnabled(not alike)
        requirements = [one.requirement for one in self._findings]
        self.station.setCurrentIndex(requirements.index(finding.requirement))
        choose(self.kind, kind)
        self._fit_to_kind()

    def _lay_out(self) -> None:
        self.form.addRow("Station", self.station)
        self.form.addRow("Claim", self.kind)
        self.form.addRow("Primary station", self.primary)
        self.form.addRow(self._km_label, self.km)
        self.form.addRow(self._point_label, self.point)
        self.form.addRow("Remark", self.remark)
        self.form.addRow(self.scope)

    @property
    def _finding(self) -> Finding:
        return self._findings[self.station.currentIndex()]

    def _fit_to_station(self) -> None:
        was = self.kind.currentData()
        names = [*(_kinds_against(self._study, self._finding) if self._findings else ()), *self._anywhere]
        self.kind.clear()
        for name in names:
            self.kind.addItem(f"{CLAIM_KINDS[name].title} ({CLAIM_KINDS[name].citation})", name)
        choose(self.kind, was if was in names else names[0])
        self._fit_to_kind()

    def _fit_to_kind(self) -> None:
        name = self.kind.currentData()
        kind = CLAIM_KINDS[name]
        self._km_label.setText(kind.distance)
        self._point_label.setText("Site, if it is AM" if name == FILL_IN else "Their site")
        self.km.setSpecialValueText("Not given" if name == ATLAS_DISTANCE else "From the licensed site in the data")
        for widget, is_shown in (
            (self.station, bool(self._findings) and name != FILL_IN),
            (self.primary, name == FILL_IN),
            (self.km, bool(kind.distance)),
            (self.point, name in (SUITABLE_SITE, FILL_IN)),
        ):
            widget.setVisible(is_shown)
            self.form.labelForField(widget).setVisible(is_shown)
        needs = kind.change_needs and claims.change_needs(name, self._finding.limit.relation)
        scope = f"It holds for the station as licensed. A move or any growth needs {needs}." if needs else ""
        zone = zone_text(self._finding) if name in (NO_POPULATION, SECOND_ADJACENT_WAIVER) else ""
        peopled = self._finding.zone.people_warning if zone and self._finding.zone else ""
        also = f"It is claimed toward {listed([one.station.label for one in self._alike])} too." if self._alike else ""
        self.scope.setText("\n".join(filter(None, [_SCOPES.get(name, scope), zone, peopled, also])))
        self.scope.setVisible(bool(self.scope.text()))
        self.fit()

    def read(self) -> None:
        name = self.kind.currentData()
        has_point = name == SUITABLE_SITE or (name == FILL_IN and self.point.text().strip())
        lat, lon = parse_pair(self.point.text())[:2] if has_point else (None, None)
        km = (self.km.value() or None) if CLAIM_KINDS[name].distance else None
        if name == ATLAS_DISTANCE and km is None:
            raise InputError("Give the published distance.")
        channel = self._study.proposal.channel
        claim = Claim(name, self._named(name), channel, km, lat, lon, self.remark.text().strip())
        if name == FILL_IN and not (has_point or primary_of(self._study, claim)):
            raise InputError(
                f"The data has no full-service FM station {quoted(claim.station)} near here. "
                "If it is an AM station, give its site."
            )
        self.claim = claim

    @property
    def claims(self) -> list[Claim]:
        names = dict.fromkeys(claims.key_of(one.station) for one in self._alike)
        return (
            list(dict.fromkeys([self.claim, *(self.claim._replace(station=one) for one in names)]))
            if self.claim
            else []
        )

    def _named(self, name: str) -> str:
        if name != FILL_IN:
            return claims.key_of(self._finding.station)
        if not name_key(self.primary.text()):
            raise InputError("Name the primary station, by its call sign or its facility id.")
        return self.primary.text().strip()


def _replaces(new: Claim, old: Claim) -> bool:
    """Whether the new claim takes the place of the old. A fill-in always does: it has one primary station."""
    is_alike = (new.kind, new.channel) == (old.kind, old.channel)
    return is_alike and (new.station == old.station or new.kind == FILL_IN)


def ask_claim(
    session: Session, parent: QWidget, finding: Finding | None = None, kind: str = "", alike: Sequence[Finding] = ()
) -> None:
    """Asks for a claim, and makes it a step. With a finding, the dialog starts at that kind of claim against it."""
    with session.reporting():
        if session.study is None:
            raise InputError("A claim is about a station in the Findings table, and there is none yet.")
        dialog = ClaimDialog(parent, session.study)
        if finding:
            dialog.start_at(finding, kind, alike)
        if dialog.ask() and dialog.claim:
            others = (one for one in session.site.claims if not any(_replaces(new, one) for new in dialog.claims))
            session.edit(claims=(*others, *dialog.claims))
