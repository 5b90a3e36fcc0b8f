"""The way on from a finding that distance does not settle. A study of spacing alone that is clear never sees it."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ...core.protection.settling import is_open_to_73_215
from ...core.study import Study
from ...layers.compat import Signal
from ..session import Session
from ..widgets import button, column, row
from . import waivers
from .busy import Busy
from .wanted import lacks_terrain

SETTLE, REQUEST, WITHDRAW, WHAT_WORKS = "settle", "request", "withdraw", "what works"


def could_request(study: Study) -> bool:
    return any(map(is_open_to_73_215, study.findings))


class SettleBar(QWidget):
    asked = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._supply = session, session.contours.supply
        tip = "Get the terrain and judge by contours. You are asked for the antenna's height, if the site has none"
        self.settle = button("", tip, lambda: self.asked.emit(SETTLE))
        self.request = QCheckBox()
        self.request.setToolTip("Contour protection: a short spacing is allowed if no contours overlap")
        self.request.clicked.connect(lambda on: self.asked.emit(REQUEST if on else WITHDRAW))
        self.waiver = QCheckBox("Request waiver")
        self.waiver.setToolTip("Ask to have each second-adjacent spacing waived (73.807(e)). The exhibit then says so")
        self.waiver.clicked.connect(self._request_waiver)
        tip = "The highest ERP here, and the least restrictive pattern"
        self.what_works = button("What would work…", tip, lambda: self.asked.emit(WHAT_WORKS))
        self.busy = Busy(self._supply.cancel)
        line = row(self.settle, self.what_works, self.request, self.waiver, self.busy, stretch=[2, 3, 4])
        line.addStretch()
        column(self, line)
        self._supply.progressed.connect(self.busy.show_percent)
        self._supply.busy_changed.connect(self._refresh)
        session.changed.connect(self._refresh)
        self.hide()

    def _request_waiver(self, is_made: bool) -> None:
        with self._session.reporting():
            if self._session.study:
                self._session.edit(claims=waivers.with_request(self._session.study, is_made))

    def _refresh(self) -> None:
        study, title = self._session.study, self._supply.busy_with
        is_lacking = bool(study and lacks_terrain(study))
        offered = {
            self.settle: bool(study and study.wants_contours) or is_lacking,
            self.what_works: bool(study and study.settler),
            self.request: bool(study and (study.proposal.contour_protection or could_request(study))),
        }
        self.settle.setText("Get missing terrain" if is_lacking else "Settle by contours")
        self.request.setText("Request 73.215" if all(offered.values()) else "Request contour protection (73.215)")
        self.request.setChecked(self._session.site.contour_protection)
        offered[self.waiver] = bool(study and waivers.wanted_claims(study))
        self.waiver.setChecked(bool(study and waivers.is_requested(study)))
        for widget, is_offered in offered.items():
            widget.setVisible(is_offered and not title)
        self.busy.show_work(title)
        self.setVisible(any(offered.values()) or bool(title))
