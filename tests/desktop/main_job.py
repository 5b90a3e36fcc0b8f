"""From an empty project to the rings of an FM site and a TV site. It is played after each way of installing."""

from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import Qt

from plain_study import PlainStudy
from support import FLORIDA, TV_2013, shared


def load_real_stations(d):
    d.open_dock()
    d.import_stations(shared(FLORIDA))
    d.import_stations(shared(TV_2013))


def check_against_the_plain_study(d):
    site = d.session.site
    expected = PlainStudy(shared("rules")).conflicts(site, d.session.feed.rulebook.stations.records)
    short = {(call, channel) for (call, channel, _), verdict in expected.items() if verdict == "short" and call}
    assert short
    point = QgsGeometry.fromPointXY(QgsPointXY(site.lon, site.lat))
    rings = d.rows("Separation rings")
    assert all(ring.geometry().contains(point) == (ring["verdict"] != "clear") for ring in rings)
    flagged = {(ring["call_sign"], ring["channel"]) for ring in rings if ring["verdict"] == "short"}
    assert {(call, channel) for call, channel in flagged if "(" not in call} == short
    assert sum(one.verdict != "clear" for one in d.dock.findings.table.rows.items) == len(expected)
    assert "SHORT-SPACED" in d.banner
    return rings


def main_job(d):
    d.open_dock()
    assert "First, get stations" in d.banner
    assert d.project.mapLayersByName("States")
    load_real_stations(d)
    assert d.layer("Stations").featureCount() == 1384 + 8692
    form = d.dock.form
    d.click(form.pick)
    d.click_map(27.3, -81.0)
    assert "Site 1" in d.banner, "a site takes two clicks"
    assert d.session.study is None and not d.rows("Separation rings"), "nobody has chosen a channel"
    d.type(form.channel.lineEdit(), "104.9")
    d.settle()
    assert d.session.site.channel == 285
    check_against_the_plain_study(d)
    d.click_row(d.dock.findings.table, 0)
    worst = d.dock.findings.table.rows.items[0]
    assert worst.verdict == "short" and f"{worst.shortfall_text} km" in d.dock.findings.sentence.toPlainText()
    assert len(d.dock.marks.highlights) == 2
    d.screenshot("fm")
    d.dock.findings.table.sortByColumn(4, Qt.SortOrder.DescendingOrder)
    distances = [one.distance_km for one in d.dock.findings.table.rows.items]
    assert distances == sorted(distances, reverse=True)

    d.click(d.dock.new_site)
    d.choose(form.service, "TV")
    d.type(form.channel.lineEdit(), "6")
    (fm_253,) = [
        one for one in d.session.feed.rulebook.stations.records if (one.call_sign, one.status) == ("WKTK", "licensed")
    ]
    d.type(form.coordinates, f"{fm_253.lat + 0.5}, {fm_253.lon}")
    d.settle()
    d.click_map(fm_253.lat + 0.1, fm_253.lon)
    rings = check_against_the_plain_study(d)
    beats = {(ring["call_sign"], ring["required_km"], ring["verdict"]) for ring in rings if ring["rule"] == "73.610(f)"}
    assert ("WKTK", 33, "short") in beats, "Class C1 in Zone III"
    assert [site["verdict"] for site in d.rows("Sites")] == ["short", "short"]
    d.screenshot("tv")
