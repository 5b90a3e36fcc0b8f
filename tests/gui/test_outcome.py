"""The outcome in the box, the list of checks and Sites; the allotment site; showings; and the facts of a tower."""

import pytest
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtTest import QTest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.protection.unknowns import MissingInput
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.gui import session as session_module
from broadcast_spacing.plugin.gui.contours.tower_dialog import vertical_pattern_of
from broadcast_spacing.plugin.gui.widgets import RESULT_COLOURS
from gui.channel_steps import SITE, among_four
from gui.contour_steps import HILL, agree, enter, get, services
from gui.document_steps import CLEAR_SITE, load, move, start_demo
from gui.protection_steps import SECOND_ADJACENT, among, choosing, first, follow, over_own_terrain, what_works

GREEN, AMBER, RED = (RESULT_COLOURS[one] for one in ("met", "not established", "not met"))
STRONG_SECOND_ADJACENT = "KBIG,11,FM,242,C,47.60,-122.33,100,450,0,"


def _colour(d):
    return next((one for one in (GREEN, AMBER, RED) if one == d.dock.banner.colour), None)


def _result(d, rule):
    return next(one.result for one in d.session.assessment.checks if one.rule == rule)


def _line(d):
    d.tab(d.dock.sites)
    return next(one for one in d.dock.sites.table.rows.items if one.site_id == d.session.site_id)


def _overpowered(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    assert _colour(d) == GREEN
    d.session.edit(erp_kw=50.0)


def test_too_much_power_is_not_met_in_the_box_the_list_and_sites(d):
    _overpowered(d)
    assert d.session.study.verdict == "clear" and _colour(d) == RED and "73.211" in d.banner
    d.dock.banner.links.linkActivated.emit("checks")
    table = d.dock.checks.table
    assert table.rows.items == list(d.session.assessment.checks)
    assert table.selected_items()[0].rule == "73.211" and "50 kW" in d.dock.checks.note.toPlainText()
    assert (_line(d).outcome, _line(d).verdict, _line(d).limiting) == ("not met", "clear", "power")
    assert _line(d).working.grade != "clear"


def test_exposure_over_the_limit_is_said_in_the_box(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    for metres, is_over in ((90.0, False), (9.0, True)):
        d.session.edit(erp_kw=3.0, height_agl_m=metres)
        assert ("OVER THE LIMIT" in d.banner) == is_over


def test_a_drag_has_no_outcome_and_is_never_green(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    height = d.dock.banner.height()
    d.session.preview(CLEAR_SITE[0], CLEAR_SITE[1] - 0.001)
    d.pause()
    assert d.session.study.verdict == "clear" and d.session.assessment is None and _colour(d) is None
    assert d.dock.banner.height() == height
    d.session.end_preview()
    assert _colour(d) == GREEN


def test_a_fault_in_the_assessment_gives_no_verdict(d, monkeypatch):
    start_demo(d)
    monkeypatch.setattr(session_module, "assessment_of", lambda study: 1 / 0)
    d.session.move_to(*CLEAR_SITE)
    assert d.tracebacks.pop() and "No verdict" in d.banner and _colour(d) is None and d.session.study is None


def test_a_change_that_is_not_minor_is_named_in_the_box_and_in_sites(d):
    among_four(d, "KOWN")
    assert "CHANGE" not in d.banner and _line(d).change == "minor"
    d.session.edit(channel=280)
    assert d.dock.banner.asides.shown_text.startswith("NOT A MINOR CHANGE") and _line(d).change == "review"


def test_a_reserved_channel_is_not_met_for_a_commercial_station(d):
    among_four(d)
    d.session.edit(channel=210)
    for kind, result in (("commercial", "not met"), ("noncommercial", "met"), ("", "not studied")):
        d.choose(d.dock.details.kind, kind)
        assert _result(d, "73.501") == result


def _allotment_marks(d):
    points = [row.geometry().asPoint() for row in d.rows("Site in hand") if row["kind"] == "allotment site"]
    return [(round(one.y(), 6), round(one.x(), 6)) for one in points]


def test_the_allotment_site_is_marked_and_another_can_be_picked(d):
    rows = [
        "call,facility_id,service,channel,class,lat,lon,community,state",
        "KOWN,11,FM,240,A,38.36,-98.77,Great Bend,KS",
    ]
    (d.folder / "a.csv").write_text("\n".join([*rows, "KOLD,12,FM,240,A,39.6,-98.77,,"]))
    load(d, d.folder / "a.csv")
    d.session.state_completeness(True)
    d.type(d.dock.form.locator, "KOWN")
    d.choose(d.dock.form.fm_class, "C3")
    d.settle()
    found, site, tool = _allotment_marks(d), d.session.site.point, d.canvas.mapTool()
    assert len(found) == 1
    d.dock.checks.show_check()
    d.click(d.dock.checks.pick)
    d.click_map(38.6, -98.77)
    assert d.session.site.point == site and d.canvas.mapTool() is tool and _result(d, "73.203") == "not met"
    assert _allotment_marks(d)[0] == pytest.approx((38.6, -98.77), abs=0.02)
    d.dock.checks.show_check()
    d.click(d.dock.checks.unpick)
    assert _allotment_marks(d) == found
    d.session.history.undo()
    assert d.session.assessment.allotment.is_chosen
    d.click(d.dock.checks.pick)
    QTest.keyClick(d.canvas, Qt.Key.Key_Escape)
    assert d.canvas.mapTool() is tool


def _translator(d, row=STRONG_SECOND_ADJACENT):
    over_own_terrain(d, row, service="FM_TRANSLATOR")
    enter(d, erp_kw="250 W", height_agl_m=60)


def test_no_population_is_claimed_by_the_link_of_its_finding(d):
    def certify(dialog):
        assert dialog.kind.currentData() == "no_population" and "certify" in dialog.scope.text()
        dialog.accept()

    _translator(d)
    enter(d, erp_kw="10 W")
    d.tab(d.dock.findings)
    assert f"{1000 * first(d).zone.widest_km:.1f} m" in d.dock.findings.sentence.toPlainText()
    follow(d, d.dock.findings.sentence, "Claim no population", certify)
    assert d.session.assessment.outcome == "requested" and _colour(d) == AMBER
    assert "Claim no population" not in d.dock.findings.sentence.toPlainText()


def test_a_channel_6_waiver_is_claimed_by_the_link_of_its_finding(d):
    among(d, "KSIX,60,DTV,6,,47.0,-122.35,10,300,0,", service="LPFM", channel=205)
    follow(d, d.dock.findings.sentence, "Request a waiver", agree)
    assert [(one.kind, one.station) for one in d.session.site.claims] == [("tv6_waiver", "60")]


def test_a_primary_is_an_fm_station_on_any_channel_or_an_am_site(d):
    def primary(name, point=""):
        def fill(dialog):
            d.choose(dialog.kind, "fill_in")
            dialog.primary.setText(name)
            dialog.accept()
            if point:
                assert dialog.problem.isVisible()
                dialog.point.setText(point)
                dialog.accept()

        d.answer(fill)
        d.dock.details.add_claim()

    _translator(d, "KBIG,11,FM,280,C,47.60,-122.33,100,450,0,")
    primary("KBIG")
    assert _result(d, "74.1201(g)") == "met"
    primary("KAM", "47.6, -122.3")
    assert [(one.station, one.lat) for one in d.session.site.claims] == [("KAM", 47.6)]
    assert _result(d, "74.1201(g)") == "met"


def test_get_terrain_gets_that_of_a_primary(d):
    with services(d):
        among(d, "KBIG,11,FM,280,C,47.5,-121.5,100,450,0,", service="FM_TRANSLATOR")
        d.session.edit(erp_kw=0.01, height_agl_m=10.0, claims=(Claim("fill_in", "KBIG", 240),))
        d.tab(d.dock.antenna)
        get(d, agree)
    assert d.session.contours.basis.grounds.at(47.5, -121.5, 280).is_whole


def test_an_unknown_class_is_asked_for_by_its_link(d):
    _translator(d, "KWHO,11,FM,240,,47.2,-122.35,1,30,0,")
    d.session.edit(erp_kw=0.005, height_agl_m=5.0)
    d.tab(d.dock.findings)
    d.answer(choosing("Class B"))
    d.dock.findings.link_followed.emit("fact/0", first(d)._replace(lacks=(MissingInput("class"),)))
    assert "class" in d.dock.history.undo.text()


def test_a_channel_that_is_clear_at_less_power_is_so_at_one_click(d):
    _translator(d, "KAAA,11,FM,240,A,47.25,-122.35,0.1,30,0,")
    d.session.edit(erp_v_kw=0.25)
    d.tab(d.dock.channels)
    offer = next(one for one in d.dock.channels.offers if one.erp_kw and one.plain and one.plain.erp_kw < 0.25).plain
    d.dock.channels.take(offer)
    site = d.session.site
    assert d.session.study.verdict == "clear" and site.erp_kw == offer.erp_kw >= (site.erp_v_kw or 0)


def test_the_highest_erp_holds_for_both_polarizations(d):
    over_own_terrain(d, SECOND_ADJACENT)
    d.session.edit(erp_kw=6.0, erp_v_kw=6.0, height_agl_m=100.0)
    d.tab(d.dock.findings)
    what_works(d, lambda dialog: dialog.use_highest.click())
    assert d.session.site.erp_v_kw == d.session.site.erp_kw < 6 and d.session.study.verdict == "clear"


def _heights(d):
    return d.session.site.height_agl_m, d.session.site.rcamsl_m, d.session.site.haat_m


def _tower(**texts):
    def fill(dialog):
        for name, text in texts.items():
            dialog.boxes[name].setText(text)
        dialog.accept()

    return fill


def test_a_second_height_is_kept_and_questioned(d):
    over_own_terrain(d, SECOND_ADJACENT)
    enter(d, height_agl_m=95)
    above_sea = round(d.session.study.facility.heights.rcamsl_m) + 5
    enter(d, rcamsl_m=above_sea)
    assert _heights(d) == (95, above_sea, None) and d.dock.antenna.form.boxes["height_agl_m"].text() == "95"
    assert codes(d.session.study.facility.height_questions) == ["heights_against_terrain"]
    follow(d, d.dock.antenna.figures, "Correct the tower", _tower(ground_m=str(above_sea - 95)))
    assert _heights(d) == (95, above_sea, None) and not d.session.study.facility.height_questions
    d.session.history.undo()
    d.dock.antenna.figures.anchorClicked.emit(QUrl("keep/height_agl_m"))
    assert _heights(d) == (95, None, None)
    enter(d, haat_m=80)
    assert _heights(d) == (None, None, 80) and "95 m" in d.dock.messages.last


def test_a_move_keeps_the_height_above_ground_and_names_what_it_leaves(d):
    over_own_terrain(d, SECOND_ADJACENT)
    d.session.edit(rcamsl_m=200.0, asrn="1234567")
    mast_m = d.session.study.facility.heights.height_agl_m
    move(d, HILL[0] - 0.1, HILL[1])
    assert _heights(d) == (pytest.approx(mast_m, abs=0.01), None, None)
    assert d.session.site.asrn == "" and "registration number" in d.dock.messages.last


def test_the_facts_of_a_tower_are_one_step_and_bad_ones_are_refused(d):
    def fill(dialog):
        _tower(asrn="12")(dialog)
        assert dialog.isVisible() and "seven digits" in dialog.problem.text()
        dialog.pattern.setPlainText("Angle\tField\n0\t1.0\n90\t0.1")
        _tower(asrn="1234567", structure_m="200 ft", occupied_floor_m="9", erp_v_kw="0")(dialog)

    among_four(d)
    d.tab(d.dock.antenna)
    d.answer(fill)
    d.click(d.dock.antenna.tower)
    site = d.session.site
    assert (site.asrn, site.structure_m, site.occupied_floor_m, site.erp_v_kw) == ("1234567", 60.96, 9, 0)
    assert site.vertical_pattern == "0:1.0 90:0.1"
    d.session.history.undo()
    assert (d.session.site.asrn, d.session.site.point) == ("", SITE)


@pytest.mark.parametrize("text", ["0 1\n10 0.5 -6", "0 1\n10 1.5", "0 1\nten 0.5", "0 0.5\n10 0.2", "words"])
def test_a_bad_vertical_pattern_is_refused(text):
    with pytest.raises(InputError):
        vertical_pattern_of(text)
