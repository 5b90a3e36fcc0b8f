"""Single facts that the station data lacks, or a site has not given: 73.215 status, TV signal and offset."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtWidgets import QWidget

from ...core.proposal import Proposal
from ...core.protection.duties import is_analog
from ...core.station import Station
from ...core.vocabulary import CLASS_A, FM, TV, US
from ...layers.study import station_antennas
from ...layers.study.document import Document
from ...layers.study.station_antennas import ANALOG, DIGITAL
from ..session import Session
from ..widgets import FormDialog, combo

_UNDER_215 = {None: "not known", True: "yes", False: "no"}
_OFFSETS = {"": "no offset", "+": "plus offset", "-": "minus offset", "0": "zero offset"}
_SIGNALS = {(DIGITAL, ""): "digital", **{(ANALOG, one): f"analog, {words}" for one, words in _OFFSETS.items()}}
_WHY_215 = (
    "A station that is authorized under 73.215 is protected as it is built; any other as if it had the most that its "
    "class allows. The FCC's query files do not say which. Its license or application in LMS does."
)
_WHY_SIGNAL = "The protection of a Class A TV station depends on its signal, and on the offset of an analog one."
_WHY_OFFSET = "A co-channel Class A station needs less protection if its offset and the site's differ."


class ChoiceDialog(FormDialog):
    def __init__(self, parent: QWidget, title: str, why: str, label: str, choices: Sequence[str], at: int) -> None:
        super().__init__(parent, title, why, "OK")
        self.choice = combo(label, ((text[0].upper() + text[1:], place) for place, text in enumerate(choices)))
        self.choice.setCurrentIndex(at)
        self.form.addRow(label, self.choice)
        self.fit()


def _chosen(parent: QWidget, title: str, why: str, label: str, choices: dict[Any, str], now: object) -> Any:
    """`now` if the user cancels."""
    dialog = ChoiceDialog(parent, title, why, label, list(choices.values()), list(choices).index(now))
    return list(choices)[dialog.choice.currentIndex()] if dialog.ask() else now


def _signal_words(station: Station) -> str:
    return _SIGNALS.get((ANALOG, station.offset) if is_analog(station) else (station.fcc_service, ""), "not known")


def fact_of(document: Document, subject: Station | Proposal) -> str:
    """What `ask_fact` would change, in words; empty if there is no such fact."""
    if isinstance(subject, Proposal):
        return f"Carrier: {_OFFSETS[subject.offset]}." if subject.service == TV else ""
    station = station_antennas.as_studied(document, subject)
    if station.service == CLASS_A:
        return f"Signal: {_signal_words(station)}."
    is_asked = (station.service, station.country) == (FM, US)
    return f"Authorized under 73.215: {_UNDER_215[station.contour_protection]}." if is_asked else ""


def ask_fact(session: Session, parent: QWidget, subject: Station | Proposal) -> None:
    with session.reporting():
        if isinstance(subject, Proposal):
            offset = _chosen(parent, f"Offset of {subject.name}", _WHY_OFFSET, "Carrier", _OFFSETS, subject.offset)
            session.edit(offset=offset)
            return
        history = session.history
        history.stepping.emit()
        what, ask = ("signal", _with_signal) if subject.service == CLASS_A else ("73.215 status", _with_status)
        history.do(f"change the {what} of {subject.name}", ask(history.document, parent, subject), history.current)


def _with_status(document: Document, parent: QWidget, station: Station) -> Document:
    choices = {**_UNDER_215, None: f"as in the data: {_UNDER_215[station.contour_protection]}"}
    now = station_antennas.entered_protection(document, station)
    said = _chosen(parent, f"73.215 status of {station.label}", _WHY_215, "Authorized under 73.215", choices, now)
    return station_antennas.with_protection(document, station, said)


def _with_signal(document: Document, parent: QWidget, station: Station) -> Document:
    choices = {("", ""): f"as in the data: {_signal_words(station)}", **_SIGNALS}
    now = station_antennas.entered_signal(document, station)
    said = _chosen(parent, f"Signal of {station.label}", _WHY_SIGNAL, "Signal", choices, now)
    return station_antennas.with_signal(document, station, *said)
