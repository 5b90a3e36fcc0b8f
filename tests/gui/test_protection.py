"""Findings settled by contours, and what would work."""

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

import support
from gui.contour_steps import (
    agree,
    another_service_here,
    enter,
    figures,
    get,
    in_demo,
    on_another_computer,
    puget,
    raster,
    services,
    use_file,
)
from gui.document_steps import CLEAR_SITE, SHORT_SITE, load, move, reopen, save, start_demo, without_the_plugin
from gui.protection_steps import (
    SECOND_ADJACENT,
    among,
    choosing,
    columns_in_view,
    drawn,
    first,
    follow,
    settle,
    settled_demo,
    what_works,
)

FAR_FIRST_ADJACENT = "KBBB,12,FM,241,A,47.25,-121.60,1,30,,"  # 71 km, against 72, on terrain of its own


def test_a_stations_73_215_status_is_entered_and_undone(d):
    in_demo(d)
    d.type(d.dock.antenna.whose.lineEdit(), "DEMO2")
    assert "Authorized under 73.215: not known" in figures(d)
    follow(d, d.dock.antenna.figures, "Change", choosing("Yes"))
    assert "Authorized under 73.215: yes" in figures(d)
    d.click(d.dock.history.undo)
    assert "Authorized under 73.215: not known" in figures(d)


def test_an_analog_site_is_given_its_offset(d):
    in_demo(d)
    another_service_here(d, "TV")
    follow(d, d.dock.antenna.figures, "Change", choosing("Minus offset"))
    assert d.session.site.offset == "-" and "Carrier: minus offset" in figures(d)


def test_a_site_that_is_clear_by_distance_shows_nothing_of_contours(d):
    start_demo(d)
    assert not d.dock.antenna.bar.request.isHidden()
    move(d, *CLEAR_SITE)
    assert d.dock.antenna.bar.request.isHidden() and "Contour" not in columns_in_view(d.dock.findings.table)


def test_without_the_request_the_finding_stays_short(d):
    settled_demo(d)
    what_works(d, lambda dialog: dialog.use_highest.click())
    d.click(d.dock.antenna.bar.request)
    assert "SHORT-SPACED" in d.banner and d.step == "request"
    d.take_step("request")
    assert "clear by contours" in d.banner.lower()


def test_the_highest_erp_is_used_in_a_click(d):
    settled_demo(d)

    def use(dialog):
        d.screenshot("protection_what_works", dialog)
        assert "limited by DEMO1 240A on bearing" in dialog.highest.text()
        dialog.use_highest.click()

    what_works(d, use)
    d.screenshot("protection_clear")
    assert 0 < d.session.site.erp_kw < 6 and "clear by contours" in d.banner.lower() and not drawn(d, "overlap")
    line = d.dock.sites.table.rows.items[0]
    assert (line.verdict, line.contour_km) == ("clear", first(d).contour_margin_km)


def test_the_pattern_is_used_in_one_step_and_passes_as_any_other(d):
    settled_demo(d)
    steps = d.session.history.stack.count()

    def use(dialog):
        assert dialog.table.rowCount() == 36 and dialog.plot.fields.argmin() in range(20, 80)  # toward DEMO1, at 48°
        dialog.use_pattern.click()

    what_works(d, use)
    d.screenshot("protection_pattern")
    assert d.session.site.pattern and d.session.history.stack.count() == steps + 1
    assert d.session.study.verdict == "clear" and not d.session.study.facility.pattern_warnings
    d.click(d.dock.history.undo)
    assert not d.session.site.pattern and d.session.study.verdict == "short"


def test_a_wider_guard_makes_a_review_and_is_saved(d):
    settled_demo(d)
    what_works(d, lambda dialog: dialog.use_highest.click())
    what_works(d, lambda dialog: (d.type(dialog.guard, "3"), dialog.reject()))
    assert d.session.study.verdict == d.dock.sites.table.rows.items[0].verdict == "review"
    reopen(d, save(d, d.folder / "study" / "a.qgz"))
    assert support.figures(first(d).sentence_reason, "within_guard")["km"] == 3
    assert d.rows("Sites")[0]["verdict"] == "review"


def test_the_overlap_follows_a_drag(d):
    settled_demo(d)
    d.click(d.dock.form.pick)
    start, viewport = d.pixel(*SHORT_SITE), d.canvas.viewport()
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=start)
    before_km = first(d).contour_margin_km
    d.drag_to(38.68, -90.97)
    d.screenshot("protection_drag")
    assert first(d).contour_margin_km < before_km and "CONTOURS OVERLAP" in d.banner
    assert {"overlap", "interfering"} <= {line.kind for line in d.dock.dragged.lines} and not drawn(d, "overlap")
    dragged_km = first(d).contour_margin_km
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=d.pixel(38.68, -90.97))
    d.settle()
    assert first(d).contour_margin_km == dragged_km and drawn(d, "overlap") and not d.dock.dragged.lines


def test_the_stations_terrain_comes_too_and_is_saved(d):
    with services(d):
        among(d, SECOND_ADJACENT, FAR_FIRST_ADJACENT)
        settle(d, agree, metres=30)
    d.click_row(d.dock.findings.table, 1)
    d.screenshot("protection_puget")
    margins = [one.contour_margin_km for one in d.session.study.findings]
    assert not any(one.protection.is_bound for one in d.session.study.findings) and len(margins) == 2
    d.session.contours.show_station(None)
    verdict, project = d.session.study.verdict, save(d, d.folder / "study" / "a.qgz")
    saved = without_the_plugin(project)
    assert saved["Sites"][0]["verdict"] == verdict and saved["Contour protection"]
    on_another_computer(d, project)
    assert [one.contour_margin_km for one in d.session.study.findings] == margins


def test_get_terrain_brings_that_of_the_stations(d):
    with services(d):
        among(d, FAR_FIRST_ADJACENT)
        d.tab(d.dock.antenna)
        enter(d, erp_kw=1, haat_m=50)
        get(d, agree)
    assert first(d).protection and not first(d).protection.is_bound


def test_a_missing_pattern_has_a_link(d):
    with services(d):
        among(d, "KCCC,13,FM,206,A,47.25,-122.00,1,60,1,", channel=205)
        d.session.edit(erp_kw=0.5, haat_m=50.0)
        settle(d, agree)
    d.screenshot("protection_link")
    assert first(d).verdict == "review"
    pattern = "\n".join(f"{azimuth} {0.18 if azimuth > 270 or azimuth < 20 else 1}" for azimuth in range(0, 360, 10))
    words = "Enter the pattern of KCCC"
    follow(d, d.dock.findings.sentence, words, lambda dialog: (dialog.text.setPlainText(pattern), dialog.accept()))
    assert first(d).verdict == "clear" and not d.session.site.pattern


def test_an_unknown_status_has_a_link(d):
    with services(d):
        among(d, "KAAA,11,FM,241,A,47.18,-122.35,0.1,30,,")
        d.session.edit(erp_kw=0.5, haat_m=50.0)
        settle(d, agree)
    assert first(d).verdict == "review"
    follow(d, d.dock.findings.sentence, "Enter the 73.215 status of KAAA", choosing("No"))
    assert first(d).verdict == "short"


def test_an_lpfm_waiver_has_its_zone_on_the_map(d):
    with services(d):
        among(d, "KDDD,14,FM,242,C2,47.55,-122.20,30,150,,", service="LPFM")
        d.session.edit(erp_kw=0.05, height_agl_m=20.0)
        settle(d, agree)
    d.click_row(d.dock.findings.table, 0)
    follow(d, d.dock.findings.sentence, "Zoom")
    d.screenshot("protection_waiver")
    (label,) = drawn(d, "waiver")
    assert label.endswith(f"{1000 * first(d).waiver.radius_km:.0f} m") and d.canvas.extent().height() < 10_000


def test_one_tick_requests_every_second_adjacent_waiver(d):
    among(d, "KDDD,14,FM,242,C2,47.55,-122.20,30,150,,", "KFFF,16,FM,238,C2,47.5,-122.3,30,150,,", service="LPFM")
    d.tab(d.dock.antenna)
    tick = d.dock.antenna.bar.waiver
    tick.click()
    assert tick.isVisible() and tick.isChecked() and d.session.study.verdict == "review"
    assert sorted(claim.station for claim in d.session.site.claims) == ["14", "16"]
    tick.click()
    assert (d.session.site.claims, d.session.study.verdict) == ((), "short")


def test_a_translator_is_judged_by_74_1204(d):
    with services(d):
        among(d, "KEEE,15,FM,240,A,47.38,-122.35,3,90,,", service="FM_TRANSLATOR")
        d.tab(d.dock.antenna)
        enter(d, erp_kw="100 W", height_agl_m=30)
        d.tab(d.dock.findings)
        settle(d, agree)
    d.click_row(d.dock.findings.table, 0)
    d.screenshot("protection_translator")
    assert (first(d).verdict, first(d).limit.rule) == ("short", "74.1204(a)")
    assert not {"Margin", "Req."} & set(columns_in_view(d.dock.findings.table)) and not d.rows("Separation rings")
    d.tab(d.dock.where)
    assert not d.rows("Area to locate") and d.dock.sites.table.rows.items[0].margin_km is None


def test_a_class_a_stations_signal_has_a_link(d):
    with services(d):
        among(d, "KFFF-CD,16,CLASS_A,20,,47.25,-121.60,1,100,,", service="TV", channel=20)
        d.session.edit(erp_kw=1.0, haat_m=100.0)
        settle(d, agree)
        assert first(d).verdict == "review" and not first(d).protection
        follow(d, d.dock.findings.sentence, "Enter the signal of KFFF-CD", choosing("Analog, plus offset"))
    assert first(d).limit.rule.startswith("73.613") and first(d).is_by_contours


def test_a_raster_that_misses_a_station_says_so(d):
    among(d, FAR_FIRST_ADJACENT)
    d.tab(d.dock.antenna)
    use_file(d, raster(d, "own.tif", puget()))
    d.tab(d.dock.findings)
    settle(d, metres=30)
    said = f"Terrain is lacking around {first(d).station.name}. Your raster does not cover"
    assert said in d.dock.messages.last and first(d).verdict != "clear"


def test_newer_stations_are_compared_by_contours(d):
    with services(d):
        among(d, SECOND_ADJACENT)
        d.session.edit(erp_kw=0.1, haat_m=30.0)
        settle(d, agree)
        assert first(d).verdict == "clear"
        text = (d.folder / "stations.csv").read_text()
        (d.folder / "stations.csv").write_text(text.replace("FM,242,A,47.38", "FM,242,A,47.44"))
        load(d, d.folder / "stations.csv")
    assert "New conflict: KAAA 242A (short" in d.dock.messages.last
