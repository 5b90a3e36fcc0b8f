"""A directional pattern: pasted or read from a file, rotated, plotted, and checked against 73.316."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtWidgets import QDoubleSpinBox, QLabel, QPlainTextEdit, QWidget

from ...core.contours.antenna import Antenna
from ...core.contours.pattern import Pattern, pattern_faults
from ...core.contours.pattern_text import Pasted, read_pattern
from ...core.errors import SpacingError
from ...readers.antennas import read_pattern_file
from ..widgets import FormDialog, ask_file, button, row
from .plots import PolarPlot

_FILES = "A table as text or CSV, or a file of SPLAT!, Radio Mobile, MSI Planet, EDX or NSMA"


def _table(pattern: Pattern | None) -> str:
    return "\n".join(f"{azimuth:.10g}\t{field!r}" for azimuth, field in zip(*pattern)) if pattern else ""


class PatternDialog(FormDialog):
    def __init__(self, parent: QWidget, name: str, antenna: Antenna, is_fm: bool) -> None:
        introduction = "Paste the azimuths and relative fields as the FCC or the maker prints them, or read a file."
        super().__init__(parent, f"Antenna pattern of {name}", introduction, "Use this pattern")
        self.pattern, self._is_fm = antenna.pattern, is_fm
        self._stated_rotation: float | None = None
        self._read_rotation: float | None = None  # the last that any text stated
        self._remarks: tuple[str, ...] = ()
        self._fault, self._lacks_pattern = "", antenna.lacks_pattern
        self.text, self.plot, self.check = QPlainTextEdit(_table(self.pattern)), PolarPlot(), QPlainTextEdit()
        self.text.setPlaceholderText("0    1.000\n10   0.985\n20   0.940\n…")
        self.text.setTabChangesFocus(True)
        self.check.setReadOnly(True)
        self.check.setFixedHeight(self.fontMetrics().height() * 8 + 12)
        self.rotation = QDoubleSpinBox()
        self.rotation.setRange(-360, 360)
        self.rotation.setDecimals(1)
        self.rotation.setSuffix("° clockwise")
        self.rotation.setToolTip("Added to every azimuth of the table")
        self.rotation.setValue(antenna.rotation)
        self.open_file = button("Read a file…", _FILES, self._ask_file)
        self.clear = button("Non-directional", "No pattern: the same power all round", self._make_round)
        self.form.addRow(row(self.text, self.plot, stretch=[0, 1]))
        self.form.addRow(row(self.open_file, self.clear, QWidget(), QLabel("Rotation"), self.rotation, stretch=[2]))
        self.form.addRow(self.check)
        self.resize(660, 570)
        self.text.textChanged.connect(self._read_text)
        self.rotation.valueChanged.connect(self._show)
        self._show()

    def read(self) -> None:
        if self._fault:
            raise SpacingError(self._fault)

    @property
    def is_directional(self) -> bool:
        return self.pattern is not None or self._lacks_pattern

    def _make_round(self) -> None:
        self._lacks_pattern = False
        self.text.clear()
        self._show()

    def _ask_file(self) -> None:
        name = ask_file(self, "Read a pattern")
        if not name:
            return
        try:
            pasted = read_pattern_file(Path(name))
        except SpacingError as error:
            self.check.setPlainText(f"{Path(name).name} was not read. {error}")
        else:
            if self.rotation.value() == self._read_rotation:  # it belongs to the file before
                self.rotation.setValue(0)
            self.text.setPlainText(_table(pasted.pattern))
            self._take(pasted)

    def _read_text(self) -> None:
        text = self.text.toPlainText()
        self.problem.hide()
        try:
            self._take(read_pattern(text) if text.strip() else None)
        except SpacingError as error:
            self.pattern, self._fault = None, str(error)
            self._show()

    def _take(self, pasted: Pasted | None) -> None:
        self.pattern, stated, self._remarks = pasted or (None, None, ())
        self._fault = ""
        if stated is not None and stated != self._stated_rotation:
            self.rotation.setValue(stated)
            self._read_rotation = self.rotation.value()
        self._stated_rotation = stated
        self._show()

    def _show(self) -> None:
        self.plot.show_pattern(self.pattern, self.rotation.value(), self._is_fm)
        self.plot.setEnabled(not self._fault)
        if self.pattern is None:
            kind = (
                "It is directional. Until its pattern is given, it counts at" if self._lacks_pattern else "No pattern:"
            )
            lines = [self._fault or f"{kind} full power in every direction."]
        elif self._is_fm:
            faults = pattern_faults(self.pattern, self.rotation.value())
            lines = [*self._remarks, *(faults or ["It meets 73.316: at most 15 dB deep, and 2 dB in 10°."])]
        else:
            lines = [*self._remarks, "73.316 is for FM. The limits on a TV pattern are not checked."]
        if self.pattern is not None and self.rotation.value():
            lines.insert(
                0, f"The table is rotated by {self.rotation.value():g}°. If it gives true azimuths, set that to 0."
            )
        self.check.setPlainText("\n".join(lines))
