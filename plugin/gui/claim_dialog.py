"""Claiming an exception or a showing about one station."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QDoubleSpinBox, QLabel, QWidget

from ..core.communities import name_key
from ..core.coordinates import parse_pair
from ..core.distance import VALID_TO_KM
from ..core.errors import InputError
from ..core.finding import Finding
from ..core.proposal import Claim
from ..core.rules import claims
from ..core.rules.claim_kinds import ATLAS_DISTANCE, CLAIM_KINDS, FILL_IN, SUITABLE_SITE
from ..core.study import Study
from .widgets import FormDialog, choose, combo, line_edit, text_label

_BETWEEN_COMMUNITIES = (
    "A published Atlas distance or a suitable site is offered only in an allotment proceeding, against a community "
    "with no site: set Filing and Point under Details."
)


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
        introduction = (
            "The data cannot tell a station's history, so this is your claim. It is saved with the site and printed "
            "with the finding. An exception turns a shortfall into 'review', never into 'clear'."
        )
        super().__init__(parent, "Claim an exception or showing", introduction, "Claim")
        self._study = study
        self.claim: Claim | None = None
        stations = (
            (f"{one.station.label}, {one.limit.relation}, {one.distance_km:.1f} km ({one.verdict})", at)
            for at, one in enumerate(self._findings)
        )
        self.station = combo("The station that the claim is about. Only those open to a claim are listed", stations)
        self.kind = combo(f"What can be claimed against that station. {hint}")
        self.primary = line_edit("Call sign or facility id", "The station that it rebroadcasts, which may be AM")
        self.km, self._km_label = QDoubleSpinBox(), QLabel()
        self.km.setRange(0, VALID_TO_KM)
        self.km.setSuffix(" km")
        self.km.setToolTip(
            "If the site has a facility id, its licensed site's separation counts too, and the greater is the floor"
        )
        self.point = line_edit("Latitude, longitude (NAD83)", "A transmitter site that would serve the other community")
        self.remark = line_edit("Optional: a file number or other authority", "Printed with the finding")
        self.scope = text_label()
        self._lay_out()
        self.station.currentIndexChanged.connect(self._fit_to_station)
        self.kind.activated.connect(self._fit_to_kind)
        self._fit_to_station()

    def _lay_out(self) -> None:
        self.form.addRow("Station", self.station)
        self.form.addRow("Claim", self.kind)
        self.form.addRow("Primary station", self.primary)
        self.form.addRow(self._km_label, self.km)
        self.form.addRow("Their site", self.point)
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
        self.km.setSpecialValueText("Not given" if name == ATLAS_DISTANCE else "From the licensed site in the data")
        for widget, is_shown in (
            (self.station, bool(self._findings)),
            (self.primary, name == FILL_IN),
            (self.km, bool(kind.distance)),
            (self.point, name == SUITABLE_SITE),
        ):
            widget.setVisible(is_shown)
            self.form.labelForField(widget).setVisible(is_shown)
        needs = kind.change_needs and claims.change_needs(name, self._finding.limit.relation)
        self.scope.setText(f"It holds for the station as licensed. A move or any growth needs {needs}.")
        self.scope.setVisible(bool(needs))
        self.fit()

    def read(self) -> None:
        name = self.kind.currentData()
        lat, lon = parse_pair(self.point.text())[:2] if name == SUITABLE_SITE else (None, None)
        km = (self.km.value() or None) if CLAIM_KINDS[name].distance else None
        if name == ATLAS_DISTANCE and km is None:
            raise InputError("Give the published distance.")
        channel = self._study.proposal.channel
        self.claim = Claim(name, self._named(name), channel, km, lat, lon, self.remark.text().strip())

    def _named(self, name: str) -> str:
        if name != FILL_IN:
            return str(self._finding.station.facility_id or self._finding.station.name)
        if not name_key(self.primary.text()):
            raise InputError("Name the primary station, by its call sign or its facility id.")
        return self.primary.text().strip()
