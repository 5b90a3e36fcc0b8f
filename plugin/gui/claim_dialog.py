"""Claiming an exception or a showing about one station."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QDoubleSpinBox, QLabel, QWidget

from ..core.coordinates import parse_pair
from ..core.distance import VALID_TO_KM
from ..core.errors import InputError
from ..core.proposal import Claim
from ..core.rules import claims
from ..core.rules.claim_kinds import ATLAS_DISTANCE, CLAIM_KINDS, SUITABLE_SITE
from ..core.study import Study
from .widgets import FormDialog, combo, line_edit

_NEEDS = {
    ATLAS_DISTANCE: "It needs a distance, an allotment proceeding, and two communities with no site: set Point and "
    "Proceeding under Details.",
    SUITABLE_SITE: "It needs an allotment proceeding (see Details), and another community with no site yet.",
}


class ClaimDialog(FormDialog):
    def __init__(self, parent: QWidget, study: Study) -> None:
        introduction = (
            "The data cannot tell a station's history, so this is your claim. It is saved with the site and printed "
            "with the finding. An exception turns a shortfall into 'review', never into 'clear'."
        )
        super().__init__(parent, "Claim an exception or showing", introduction, "Claim")
        self._study = study
        self.claim: Claim | None = None
        kinds = (
            (f"{one.title} ({one.citation})", name)
            for name, one in CLAIM_KINDS.items()
            if study.proposal.service in one.services
        )
        self.kind = combo("What you claim", kinds)
        stations = (
            (f"{one.station.label}, {one.distance_km:.1f} km ({one.verdict})", at)
            for at, one in enumerate(study.findings)
        )
        self.station = combo("The station that the claim is about", stations)
        self.km, self._km_label = QDoubleSpinBox(), QLabel()
        self.km.setRange(0, VALID_TO_KM)
        self.km.setSuffix(" km")
        self.km.setSpecialValueText("From the licensed site in the data")
        self.km.setToolTip(
            "If the site has a facility id, its licensed site's separation counts too, and the greater is the floor"
        )
        self.point = line_edit("Latitude, longitude (NAD83)", "A transmitter site that would serve the other community")
        self.remark = line_edit("Optional: a file number or other authority", "Printed with the finding")
        self.form.addRow("Claim", self.kind)
        self.form.addRow("Station", self.station)
        self.form.addRow(self._km_label, self.km)
        self.form.addRow("Their site", self.point)
        self.form.addRow("Remark", self.remark)
        self.kind.currentIndexChanged.connect(self._fit_to_kind)
        self._fit_to_kind()

    def _fit_to_kind(self) -> None:
        name = self.kind.currentData()
        self._km_label.setText(CLAIM_KINDS[name].distance)
        self.km.setSpecialValueText("Not given" if name == ATLAS_DISTANCE else "From the licensed site in the data")
        for widget in (self.km, self._km_label):
            widget.setVisible(bool(CLAIM_KINDS[name].distance))
        self.point.setVisible(name == SUITABLE_SITE)
        self.form.labelForField(self.point).setVisible(name == SUITABLE_SITE)
        self.fit()

    def read(self) -> None:
        name, site = self.kind.currentData(), self._study.proposal
        finding = self._study.findings[self.station.currentData()]
        station = finding.station
        lat, lon = parse_pair(self.point.text())[:2] if name == SUITABLE_SITE else (None, None)
        km = (self.km.value() or None) if CLAIM_KINDS[name].distance else None
        self.claim = Claim(
            name, str(station.facility_id or station.name), site.channel, km, lat, lon, self.remark.text().strip()
        )
        if not claims.bears_on(self.claim, site, finding.requirement):
            raise InputError(
                f"That claim does not apply to {station.label} under {finding.limit.rule}. {_NEEDS.get(name, '')}"
            )
