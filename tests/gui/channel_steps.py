"""Steps of the tests of the Channels tab."""

from gui.document_steps import load, move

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


def open_row(d, channel):
    table = d.dock.channels.table
    index = next(at for at, one in enumerate(table.rows.items) if one.channel == channel)
    table.scrollTo(table.model().index(index, 1))
    d.click_row(table, index)


def remedy_shown(d, index):
    return d.dock.channels.table.model().index(index, 4).data()
