"""What would work at this site and height: the highest ERP, and the least restrictive pattern."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QLabel, QTableWidget, QTableWidgetItem, QWidget
from qgis.utils import OverrideCursor

from ...core.contours.pattern import Pattern
from ...core.contours.statements import assumed_height
from ...core.proposal import Proposal
from ...core.protection.highest import Highest
from ...core.protection.shaping import Shaped, least_pattern
from ...core.reasons import codes, restated
from ...core.vocabulary import FM
from ...layers import settings
from ..contours.plots import PolarPlot
from ..session import Session
from ..wheel import GuardedDialog
from ..widgets import button, column, km_box, row, show_value, text_label
from .waivers import would_excuse_all
from .wanted import lacks_terrain, limiting_without_terrain

_HEADINGS = ("Azimuth", "Field", "dB", "ERP, kW")
_NO_CURE = "No pattern takes the place of the showing."


def _rows(pattern: Pattern, erp_kw: float) -> list[tuple[str, ...]]:
    return [
        (f"{azimuth:g}", f"{field:.3f}", f"{20 * math.log10(field):.2f}", f"{erp_kw * field**2:.4g}")
        for azimuth, field in zip(pattern.azimuths, pattern.fields)
    ]


def _heading(text: str) -> QLabel:
    return QLabel(f"<b>{text}</b>")


class WhatWorksDialog(GuardedDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        self.wants_terrain = self.wants_showing = False
        self._highest, self._shaped = Highest(None, ""), Shaped(None, None, "")
        self.setWindowTitle(f"What would work at {session.site.name}")
        self.facility, self.highest, self.shaped = text_label(), text_label(), text_label()
        self.use_highest = button("", "Give the site this ERP, with no pattern. Undo takes it back", self._use_highest)
        self.use_pattern = button("", "Give the site this pattern and ERP. Undo takes it back", self._use_pattern)
        self.get = button("Get missing terrain", "These figures are too low, or unknown, without it", self._get)
        self.claim = button("Claim the showing…", "It is all that this power lacks", self._claim)
        self.copy = button("Copy the table", "For a spreadsheet, or the antenna's maker", self._copy)
        self.table, self.plot = QTableWidget(0, len(_HEADINGS)), PolarPlot()
        self.table.setHorizontalHeaderLabels(_HEADINGS)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.table.horizontalHeader().setSectionResizeMode(self.table.horizontalHeader().ResizeMode.Stretch)
        tip = "Contours that come this close are for review, since other terrain data would move them"
        self.guard = km_box(tip, 0, settings.WIDEST_GUARD_KM, 0.1)
        self.guard.setDecimals(2)
        self.guard.valueChanged.connect(lambda km: session.change_setting(settings.GUARD, km))
        close = button("Close", "Leave the site as it is", self.reject)
        column(
            self,
            self.facility,
            _heading("With no pattern"),
            self.highest,
            row(self.use_highest, self.claim, self.get),
            _heading("With the least restrictive pattern"),
            self.shaped,
            row(self.table, self.plot, stretch=[0, 1]),
            row(self.use_pattern, self.copy),
            row(QLabel("Keep the contours apart by a guard of"), self.guard, QWidget(), close, stretch=[2]),
            margin=9,
        ).setSpacing(6)
        self.setMinimumWidth(640)
        self._refresh()

    def ask(self) -> bool:
        self._session.changed.connect(self._refresh)
        accepted = super().ask()
        self._session.changed.disconnect(self._refresh)
        return accepted

    def keyPressEvent(self, event: Any) -> None:
        """Enter ends the typing of a guard, and must not press a button."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _refresh(self) -> None:
        study = self._session.study
        if study is None or study.facility is None or study.highest is None:
            self.reject()
            return
        with OverrideCursor(Qt.CursorShape.WaitCursor):
            self._highest, self._shaped = study.highest, least_pattern(study)
        assumed = assumed_height(study.facility) if study.facility.is_height_a_guess else ""
        self.facility.setText(f"The site now has {study.facility.description}. {assumed}".strip())
        self.highest.setText(self._highest.sentence)
        is_needless = "pattern_needless" in codes(self._shaped.sentence)
        lacks_showing = is_needless and bool(self._highest.left_aside) and would_excuse_all(study)
        self.shaped.setText(_NO_CURE if lacks_showing else restated(self._shaped.sentence, highest="").strip())
        self.claim.setVisible(lacks_showing)
        self.use_highest.setText(f"Use {self._highest.fileable_kw or 0:g} kW, non-directional")
        self.use_highest.setVisible(bool(self._highest.fileable_kw) and not self._is_in_use(study.proposal))
        self.get.setVisible(bool(lacks_terrain(study) or limiting_without_terrain(study)))
        show_value(self.guard, self._session.contours.basis.guard_km)
        self._show_pattern(study.proposal.service == FM)
        self.fit()

    def _is_in_use(self, site: Proposal) -> bool:
        """Whether the site has the highest ERP already, with any request that it needs."""
        is_requested = site.contour_protection or not self._highest.needs_request
        return site.erp_kw == self._highest.fileable_kw and not site.pattern and is_requested

    def _claim(self) -> None:
        self.wants_showing = True
        self.reject()

    def _show_pattern(self, is_fm: bool) -> None:
        pattern, erp_kw = self._shaped.pattern, self._shaped.erp_kw or 0.0
        for widget in (self.table, self.plot, self.use_pattern, self.copy):
            widget.setVisible(pattern is not None)
        self.use_pattern.setText(f"Use this pattern, at {erp_kw:g} kW")
        self.plot.show_pattern(pattern, 0.0, is_fm)
        rows = _rows(pattern, erp_kw) if pattern else []
        self.table.setRowCount(len(rows))
        for line, cells in enumerate(rows):
            for place, text in enumerate(cells):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.table.setItem(line, place, item)

    def _copy(self) -> None:
        pattern, erp_kw = self._shaped.pattern, self._shaped.erp_kw or 0.0
        rows = [_HEADINGS, *(_rows(pattern, erp_kw) if pattern else ())]
        QApplication.clipboard().setText("\n".join("\t".join(cells) for cells in rows))

    def _get(self) -> None:
        self.wants_terrain = True
        self.reject()

    def _use_highest(self) -> None:
        self._use(self._highest.fileable_kw, None, self._highest.needs_request)

    def _use_pattern(self) -> None:
        self._use(self._shaped.erp_kw, self._shaped.pattern, self._shaped.needs_request)

    def _use(self, erp_kw: float | None, pattern: Pattern | None, needs_request: bool) -> None:
        self.accept()
        with self._session.reporting():
            site = self._session.site.at_erp(erp_kw or 0.0)
            site = site._replace(directional=True, pattern=pattern.text) if pattern else site
            self._session.become(site._replace(contour_protection=needs_request or site.contour_protection))
