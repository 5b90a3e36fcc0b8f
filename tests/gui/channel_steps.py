"""Steps of the tests of the Channels tab."""

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from gui.document_steps import load, move

_ACROSS = Qt.Orientation.Horizontal
SITE = (38.0, -98.5)
STATIONS = """call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m
KOWN,11,FM,240,A,38.0,-98.5,3,100
KOLD,12,FM,240,A,38.9,-98.5,3,100
KIFF,13,FM,294,A,38.06,-98.5,3,100
KFAR,14,FM,260,A,38.99,-98.5,6,100
"""


def among_four(d, call_sign=""):
    (d.folder / "stations.csv").write_text(STATIONS)
    load(d, d.folder / "stations.csv")
    d.session.state_completeness(True)
    if call_sign:
        d.type(d.dock.form.locator, call_sign)
    else:
        move(d, *SITE)


def searched(d):
    """The offers by channel, once the search is done."""
    d.tab(d.dock.channels)
    d.wait(lambda: not d.dock.channels.is_searching)
    return {one.channel: one for one in d.dock.channels.offers}


def click_cell(d, channel, title):
    table = d.dock.channels.table
    model = table.model()
    line = next(at for at, one in enumerate(table.rows.items) if one.channel == channel)
    index = model.index(line, [model.headerData(at, _ACROSS) for at in range(model.columnCount())].index(title))
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center())
    d.settle()


def open_row(d, channel):
    click_cell(d, channel, "Ch")


def remedy_shown(d, index):
    return d.dock.channels.table.model().index(index, 6).data()
