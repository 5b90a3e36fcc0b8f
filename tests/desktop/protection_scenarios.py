"""Findings settled by contours, and what would work, in the real desktop."""

from contour_steps import figures, in_demo
from protection_steps import choosing, columns_in_view, follow

from document_steps import load, move


def azimuth_and_community_need_no_scrolling(d):
    load(d, d.shared / "data/fm/fmq_seattle_radius_2026.txt")
    move(d, 47.5, -122.1)
    table = d.dock.findings.table
    shown = columns_in_view(table)
    assert {"Station", "Margin", "Dist.", "Req.", "Az.", "Community"} <= set(shown)
    assert table.columnWidth(shown["Community"]) > table.fontMetrics().horizontalAdvance("OLYMPIA, WA")
    assert not table.horizontalScrollBar().isVisible() and "…" not in d.dock.banner.warning.text()


def a_stations_73_215_status_is_entered_and_undone(d):
    in_demo(d)
    d.type(d.dock.antenna.whose.lineEdit(), "DEMO1")
    assert "Authorized under 73.215: not known" in figures(d)
    follow(d, d.dock.antenna.figures, "Change", choosing("Yes"))
    assert "Authorized under 73.215: yes" in figures(d)
    d.click(d.dock.history.undo)
    assert "Authorized under 73.215: not known" in figures(d)


def an_analog_site_is_given_its_offset(d):
    in_demo(d)
    d.choose(d.dock.form.service, "TV")
    follow(d, d.dock.antenna.figures, "Change", choosing("Minus offset"))
    assert d.session.site.offset == "-" and "Carrier: minus offset" in figures(d)
