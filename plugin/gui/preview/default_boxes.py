"""The service, channel and class of the sites whose rows give none."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.PyQt.QtWidgets import QLabel, QWidget

from ...core.channels import assignable_channels, frequency_text, service_channels
from ...core.vocabulary import FM, FM_CLASSES, SERVICE_NAMES, STUDIED_SERVICES
from ...layers.compat import Signal
from ..widgets import choose, column, combo, row


class DefaultBoxes(QWidget):
    """Boxes that are hidden until a row takes a default. `choice` is empty until the user changes one."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice: dict[str, str] = {}
        self.service = combo("For rows with no service", ((SERVICE_NAMES[one], one) for one in STUDIED_SERVICES))
        self.channel = combo("For rows with no channel or frequency")
        self.fm_class = combo("For FM rows with no class", ((f"Class {one}", one) for one in FM_CLASSES))
        column(self, row(QLabel("Where a row gives none, use"), self.service, self.channel, self.fm_class))
        for box in (self.service, self.channel, self.fm_class):
            box.activated.connect(self._on_chosen)
        self.hide()

    def show_defaults(self, defaults: Mapping[str, str]) -> None:
        service, wanted = defaults.get("service") or FM, defaults.get("channel", "")
        usual = assignable_channels(service, None)
        self.channel.clear()
        for channel in service_channels(service):
            if channel in usual or str(channel) == wanted:
                self.channel.addItem(f"Channel {channel} ({frequency_text(channel)})", str(channel))
        choose(self.service, service)
        self.channel.setCurrentIndex(max(self.channel.findData(wanted), 0))
        choose(self.fm_class, defaults.get("class") or FM_CLASSES[0])
        self.fm_class.setVisible(service == FM)
        self.show()

    def _on_chosen(self) -> None:
        service, before = self.service.currentData(), self.channel.currentData()
        fm_class = self.fm_class.currentData() if service == FM else ""
        self.show_defaults({"service": service, "channel": before, "class": fm_class})
        self.choice = {"service": service, "channel": self.channel.currentData(), "class": fm_class}
        self.changed.emit()
