"""Type-ahead search for a town, or for a station to start from."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtCore import QRect, QStringListModel, Qt, QTimer
from qgis.PyQt.QtWidgets import QCompleter, QLineEdit

from ..core import communities
from ..core.communities import ListedCommunity
from ..core.station import Station
from ..layers.compat import Signal

_LEAST_LETTERS = 3


class Locator(QLineEdit):
    chosen = Signal(object)  # a Community or a Station

    def __init__(
        self,
        hint: str,
        find_stations: Callable[[str], list[Station]] = lambda text: [],
        find_towns: Callable[[str], list[ListedCommunity]] = communities.search,
    ) -> None:
        super().__init__()
        self.setPlaceholderText(hint)
        self._find_stations, self._find_towns = find_stations, find_towns
        self.matches: dict[str, ListedCommunity | Station] = {}
        self._titles = QStringListModel(self)
        self._completer = QCompleter(self._titles, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setMaxVisibleItems(12)
        self._completer.setWidget(self)
        self._completer.popup().setTextElideMode(Qt.TextElideMode.ElideRight)
        self._completer.activated.connect(self._take)
        self.textEdited.connect(self._search)
        # After the pop-up has had its turn at the same key.
        self.returnPressed.connect(lambda: QTimer.singleShot(0, self._take_first))

    def _search(self, text: str) -> None:
        self.matches = {}
        if len(text.strip()) >= _LEAST_LETTERS:
            for one in self._find_stations(text):
                self.matches.setdefault(f"{one.label}, {one.place} ({one.status_text})", one)
            for place in self._find_towns(text):
                title = f"{place.label} ({place.kind or 'place'}; Census point)"
                self.matches[f"{title} at {place.lat:.2f}, {place.lon:.2f}" if title in self.matches else title] = place
        nothing = ["Nothing found"] if len(text.strip()) >= _LEAST_LETTERS else []
        self._titles.setStringList(list(self.matches) or nothing)
        if self.matches or nothing:
            self._completer.complete(self._room_for_titles())
        else:
            self._completer.popup().hide()

    def _room_for_titles(self) -> QRect:
        """The pop-up's place: as wide as its longest title, growing leftward from the screen's right edge."""
        longest = max(map(self.fontMetrics().horizontalAdvance, self._titles.stringList()))
        width = max(self.width(), longest + 40)
        return QRect(self.width() - width, 0, width, self.height())

    def _take_first(self) -> None:
        self._take(next(iter(self.matches), ""))

    def _take(self, title: str) -> None:
        match = self.matches.get(title)
        if match:
            self.matches = {}
            self._completer.popup().hide()
            self.clear()
            self.chosen.emit(match)
