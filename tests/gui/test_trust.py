"""Entered and assumed figures are taken for what they are, everywhere, and a save holds all that the study had."""

import contextlib
import shutil
from collections import deque
from unittest import mock

import pytest
from qgis.core import QgsProcessingFeedback

from broadcast_spacing.plugin.core import study
from gui.contour_steps import agree, enter, figures, get, on_another_computer, services, shown
from gui.document_steps import CLEAR_SITE, load, move, reopen, save, start_demo
from gui.protection_steps import among, follow, height, over_own_terrain, settle, with_entered_erp, with_power_map

COUGAR_MOUNTAIN = (47.5426, -122.1091)


def offline(d, project):
    (d.folder / "own.tif").unlink()
    return on_another_computer(d, project)


def test_newer_data_sets_an_entry_aside_and_says_so(d):
    with_entered_erp(d, "", 0.1)
    assert d.session.study.verdict == "clear"
    table = d.folder / "stations.csv"
    table.write_text(table.read_text().replace("-122.30,,", "-122.30,6,"))
    load(d, table)
    said = "ERP that you entered for KWRA 206A (0.1 kW) is not used"
    assert d.session.study.verdict == "short" and said in d.dock.messages.last and said in figures(d)
    d.screenshot("set_aside")
    d.session.state_completeness(True)
    follow(d, d.dock.antenna.figures, "Use mine again")
    assert d.session.study.verdict == "clear" and said not in figures(d)
    d.click(d.dock.history.undo)
    assert d.session.study.verdict == "short"


def test_an_entry_for_a_station_that_has_moved_is_offered_again(d):
    with_entered_erp(d, 6, 0.1)
    table = d.folder / "stations.csv"
    table.write_text(table.read_text().replace("47.25,-122.30", "47.26,-122.30"))
    load(d, table)
    d.type(d.dock.antenna.whose.lineEdit(), "KWRA")
    assert d.session.study.verdict == "short" and "now has another site" in figures(d)
    d.session.state_completeness(True)
    follow(d, d.dock.antenna.figures, "Use mine again")
    assert d.session.study.verdict == "clear" and "another site" not in figures(d)


def checked(d, stations):
    import processing

    log = QgsProcessingFeedback()
    given = {"STATIONS": stations, "SITES": d.layer("Sites"), "TERRAIN": str(d.folder / "own.tif"), "OUTPUT": "memory:"}
    result = processing.run("broadcastspacing:checksites", {**given, "DATA_IS_COMPLETE": True}, feedback=log)
    return next(result["OUTPUT"].getFeatures())["verdict"], log.textLog()


@pytest.mark.usefixtures("run_algorithm")
def test_processing_uses_unsaved_entries_for_the_studys_stations_alone(d):
    with_entered_erp(d, 0.1, 6)
    verdict, log = checked(d, d.session.feed.layer)
    assert verdict == d.session.study.verdict == "short" and "as in the panel: KWRA" in log
    other = shutil.copy(save(d, d.folder / "study" / "a.qgz").with_name("a stations.gpkg"), d.folder / "other.gpkg")
    assert checked(d, str(other))[0] == "clear"


@pytest.mark.usefixtures("run_algorithm")
def test_processing_counts_added_stations(d):
    with_entered_erp(d, 0.1, 0.1)
    (kwra,) = d.session.feed.rulebook.stations.search("KWRA", 5)
    d.session.add_stations([kwra._replace(call_sign="KNEW", facility_id=None, lat=47.5, erp_kw=6.0)])
    verdict, log = checked(d, d.session.feed.layer)
    assert verdict == "short" and "added stations count, as in the panel: KNEW" in log


def test_the_communitys_terrain_is_saved_though_no_area_is_shown(d):
    def covering_area():
        contours = d.session.contours
        return contours.counted.covering(contours.basis.terrain).shape.area

    with services(d):
        among(d, site=(47.75, -122.1))
        d.tab(d.dock.details)
        d.type(d.dock.details.community, "Issaquah, WA")
        d.tab(d.dock.antenna)
        enter(d, erp_kw=3, haat_m=100)
        get(d, agree)
    area = covering_area()
    on_another_computer(d, save(d, d.folder / "study" / "a.qgz"))
    assert covering_area() == area > 0


def test_a_save_holds_the_terrain_of_a_power_map_that_is_not_ready(d):
    over_own_terrain(d, "KWRA,701,FM,241,A,47.2,-122.3,3,90,0,", site=(47.65, -122.4))
    enter(d, erp_kw=0.5, height_agl_m=30)
    d.tab(d.dock.where)
    d.type(d.dock.where.radius, "15")
    d.dock.where.power_map.click()
    assert d.session.contours.power.mapped is None
    project = save(d, d.folder / "study" / "a.qgz")
    d.settle()
    areas = [row.geometry().area() for row in d.rows("Power map")]
    offline(d, project)
    assert areas and [row.geometry().area() for row in d.rows("Power map")] == areas


def test_a_second_save_keeps_the_ground_that_was_not_asked_for(d):
    def prospect():
        d.tab(d.dock.channels)
        (offer,) = (one for one in d.dock.channels.offers if one.channel == 212)
        d.tab(d.dock.findings)
        return offer.standing, offer.erp_kw, offer.terrain_wanted

    over_own_terrain(d, "KWRB,702,FM,212,A,47.2,-122.5,0.1,60,0,", site=(47.83, -122.6), channel=205)
    enter(d, erp_kw=0.1, height_agl_m=10)
    before = prospect()
    assert before[1] and not before[2]
    project = offline(d, save(d, d.folder / "study" / "a.qgz"))
    reopen(d, project)
    save(d)
    reopen(d, project)
    assert prospect() == before


def test_the_power_map_leaves_an_assumed_erp_assumed(d):
    start_demo(d)
    with_power_map(d, height("100 ft"))
    assert d.rows("Power map") and d.session.site.height_agl_m == 30.48
    assert any("ERP is assumed" in one.text for one in d.dock.exports.export().checklist())
    d.tab(d.dock.antenna)
    assert "(assumed)" in shown(d, "erp_kw")


def test_a_hilltop_antenna_is_settled_above_its_ground(d):
    with services(d):
        among(d, "KAAA,11,FM,242,A,47.30,-122.25,3,90,,", site=COUGAR_MOUNTAIN)
        settle(d, agree, metres=30)
    facility = d.session.study.facility
    assert facility.heights.height_agl_m == 30 and facility.heights.haat_m > 300 and not facility.is_overpowered


def test_with_no_height_given_no_power_map_is_made(d):
    def refuse(dialog):
        dialog.accept()
        d.screenshot("height_question", dialog)
        assert dialog.isVisible() and "Type the height" in dialog.problem.text()
        dialog.reject()

    start_demo(d)
    site = d.session.site
    with_power_map(d, refuse)
    assert d.session.site == site and not d.rows("Power map")


@contextlib.contextmanager
def _failing_on(d, channel):
    """As if the engine had a fault that only one channel shows."""
    sound = study.standing_doubts

    def faulty(book, site):
        return [1 / 0] if site.channel == channel else sound(book, site)

    with mock.patch.object(study, "standing_doubts", faulty), mock.patch.object(d, "tracebacks", deque(maxlen=0)):
        yield


def test_a_fault_in_a_study_leaves_no_verdict_standing(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    assert "CLEAR" in d.banner
    with _failing_on(d, 241):
        d.session.edit(channel=241)
        d.screenshot("fault_in_a_study")
        assert "No verdict" in d.banner and "ZeroDivisionError" in d.banner and not d.rows("Separation rings")
        assert d.rows("Sites")[0]["verdict"] == "review" and "Not checked" in d.rows("Sites")[0]["warnings"]
    d.click(d.dock.history.undo)
    assert "CLEAR" in d.banner


def test_a_study_with_such_a_fault_opens_whole(d):
    start_demo(d)
    other = d.rows("Sites")[1]["verdict"]
    with _failing_on(d, 241):
        d.session.edit(channel=241)
        reopen(d, save(d, d.folder / "a.qgz"))
        assert "No verdict" in d.banner
        assert [row["verdict"] for row in d.rows("Sites")] == ["review", other]
