"""What the site asks for by contours, and the button that tells what would work."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ...core.protection.settling import is_open_to_73_215
from ...core.study import Study
from ...layers.compat import Signal
from ..session import Session
from ..widgets import button, column, row
from . import waivers

REQUEST, WITHDRAW, WHAT_WORKS = "request", "withdraw", "what works"


def could_request(study: Study) -> bool:
    return any(map(is_open_to_73_215, study.findings))


class SettleBar(QWidget):
    asked = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.request = QCheckBox("Request 73.215")
        self.request.setToolTip("Contour protection: a short spacing is allowed if no contours overlap")
        self.request.clicked.connect(lambda on: self.asked.emit(REQUEST if on else WITHDRAW))
        self.waiver = QCheckBox("Request waiver")
        self.waiver.setToolTip("Ask to have each second-adjacent spacing waived (73.807(e)). The exhibit then says so")
        self.waiver.clicked.connect(self._request_waiver)
        tip = "The highest ERP here, and the least restrictive pattern"
        self.what_works = button("What would work…", tip, lambda: self.asked.emit(WHAT_WORKS))
        column(self, row(self.what_works, self.request, self.waiver))
        session.changed.connect(self._refresh)
        self._refresh()

    def _request_waiver(self, is_made: bool) -> None:
        with self._session.reporting():
            if self._session.study:
                self._session.edit(claims=waivers.with_request(self._session.study, is_made))

    def _refresh(self) -> None:
        study = self._session.study
        self.what_works.setEnabled(bool(study and study.settler))
        self.request.setVisible(bool(study and (study.proposal.contour_protection or could_request(study))))
        self.request.setChecked(self._session.site.contour_protection)
        self.waiver.setVisible(bool(study and waivers.wanted_claims(study)))
        self.waiver.setChecked(bool(study and waivers.is_requested(study)))
