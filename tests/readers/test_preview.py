"""The preview's own choices."""

import time

from broadcast_spacing.plugin.gui.preview.dialog import PreviewDialog
from broadcast_spacing.plugin.layers import importing
from support import FM_2012, shared

DEFAULTS = {"service": "FM", "channel": "240", "class": "A"}
TOWERS = "Name,Lat,Lon\nFirst Baptist Church steeple,29.65,-82.32\n"


def preview(path):
    def read(columns, progress):
        return importing.import_sites(path, "", columns, DEFAULTS, progress)

    return PreviewDialog(None, path.name, read, True, read(None, lambda share: None))


def pick(app, dialog, box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())
    deadline = time.monotonic() + 30
    while dialog.batch is None and time.monotonic() < deadline:
        app.processEvents()


def test_the_defaults_can_be_changed(qgis_app, saved):
    dialog = preview(saved(TOWERS))
    pick(qgis_app, dialog, dialog.defaults.service, "DTV")
    pick(qgis_app, dialog, dialog.defaults.channel, "24")
    assert [(one.service, one.channel, one.station_class) for one in dialog.batch.records] == [("DTV", 24, "")]


def test_the_defaults_are_offered_only_if_a_row_takes_them(qgis_app, saved):
    whole = "Name,Service,Channel,Class,Lat,Lon\nS,FM,250,C,29.65,-82.32\n"
    dialogs = [preview(saved(text)) for text in (TOWERS, whole)]
    assert [one.defaults.isHidden() for one in dialogs] == [False, True]


def test_a_long_name_is_shown_whole(qgis_app, saved):
    dialog = preview(saved(TOWERS))
    assert dialog.table.columnWidth(0) > dialog.table.fontMetrics().horizontalAdvance("First Baptist Church steeple")


def test_an_fcc_table_with_a_rejected_row_is_previewed(qgis_app):
    assert importing.import_stations(shared(FM_2012)).needs_preview
