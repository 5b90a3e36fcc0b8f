"""From a town to a facility: a site with no channel, its height, and the one button of the box."""

import re

import pytest
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QImage, QTextDocument
from qgis.PyQt.QtWidgets import QTextBrowser

from broadcast_spacing.plugin.core.channels import RESERVED_BAND
from broadcast_spacing.plugin.gui.contours.antenna_form import with_power_unit
from broadcast_spacing.plugin.gui.widgets import RESULT_COLOURS
from broadcast_spacing.plugin.layers.contours.demo import TERRAIN_FILE, TOWN_FILE
from broadcast_spacing.plugin.layers.site_layer import read_sites
from gui.channel_steps import open_row, searched
from gui.contour_steps import HILL, agree, enter, figures, in_demo, services, shown, sources
from gui.document_steps import CLEAR_SITE, give_height, move, place, reopen, save, start_demo, tune
from gui.protection_steps import among, over_own_terrain, what_works
from support import figures as figures_of

SECOND_ADJACENTS = "KBIG,11,FM,242,C,47.60,-122.33,100,450,0,", "KTOO,12,FM,238,C,47.55,-122.33,100,450,0,"


def _has_no_verdict(d):
    row = d.rows("Sites")[-1]
    is_blank = not any(row[field] for field in ("channel", "class", "verdict", "outcome"))
    is_drawn = any(map(d.rows, ("Separation rings", "Stations in the study", "Contours")))
    line = d.dock.sites.table.rows.items[-1]
    return is_blank and not (is_drawn or d.session.study or line.outcome or d.dock.form.channel.currentText())


def test_a_town_has_no_channel_even_after_saving_until_one_is_taken(d):
    start_demo(d)
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, "Rolla, MO")
    assert _has_no_verdict(d) and d.dock.tabs.currentWidget() is d.dock.channels and d.step == "height"
    give_height(d, "100 ft")
    reopen(d, save(d, d.folder / "study" / "a.qgz"))
    site = d.session.site
    assert _has_no_verdict(d) and (site.service, site.height_agl_m, site.community) == ("LPFM", 30.48, "Rolla")
    read = {one.name: one.fault for one in read_sites(d.layer("Sites"), d.project.transformContext())}
    assert [name for name, fault in read.items() if fault] == ["Rolla, MO"], read  # as Processing reads it
    best = d.dock.channels.best
    d.take_step("take")
    assert d.rows("Sites")[-1]["channel"] == best.channel and d.session.study.verdict == "clear"
    d.session.history.undo()
    assert _has_no_verdict(d)


def test_the_stand_in_channel_can_be_chosen_like_any_other(d):
    among(d)
    d.session.start_afresh("FM")
    place(d, 47.0, -122.0)
    assert _has_no_verdict(d)
    tune(d, 240)
    row = d.rows("Sites")[-1]
    assert (row["channel"], row["class"], row["verdict"]) == (240, "A", "clear")
    assert d.dock.tabs.currentWidget() is d.dock.findings


def test_the_demo_is_led_from_short_to_its_exhibit(d):
    start_demo(d)
    assert d.step == "height"
    give_height(d, 100)
    assert d.session.study.settler, "the demo's terrain is at hand"
    d.take_step("channels")
    d.take_step("take")
    assert (d.session.site.channel, d.session.assessment.outcome, d.step) == (240, "met", "export")


def test_a_town_gets_its_terrain_and_outline_in_one_step_and_the_next_project_has_them_at_hand(d):
    def seattle():
        d.type(d.dock.form.locator, "Seattle, WA")
        place(d, *HILL)
        give_height(d, 40)

    among(d)
    d.session.start_afresh("FM")
    d.choose(d.dock.channels.band, RESERVED_BAND)
    seattle()
    with services(d):
        d.take_step("terrain", agree)
    assert _has_no_verdict(d) and d.session.contours.basis.communities.outlines and d.dock.channels.offers[0].erp_kw
    d.iface.newProject(False)
    d.settle()
    d.type(d.dock.form.channel.lineEdit(), "240")
    seattle()
    assert d.session.study.settler and not d.session.study.settler.sender.terrain_gap


def test_a_file_of_outlines_is_chosen_under_sources(d):
    def choose_files(dialog):
        dialog.take_map_file(dialog.outlines, str(TERRAIN_FILE))
        assert dialog.problem.isVisible() and not dialog.outlines.currentData()
        dialog.take_map_file(dialog.outlines, str(TOWN_FILE))

    among(d, site=CLEAR_SITE)
    d.session.edit(community="Demo Town", state="MO")
    d.tab(d.dock.antenna)
    sources(d, choose_files)
    assert d.session.contours.site.facility.community.place.name == "Demo Town"


def test_help_shows_each_picture_of_the_guide(d):
    d.open_dock()
    d.dock.show_guide()
    (pages,) = (one for one in d.dock.findChildren(QTextBrowser) if one.source().fileName() == "guide.md")
    names = re.findall(r'<img src="([^"]+)"', pages.toHtml())
    pictures = [pages.loadResource(QTextDocument.ResourceType.ImageResource, QUrl(name)) for name in names]
    assert len(names) >= 8 and all(0 < QImage.fromData(one).width() < pages.window().width() for one in pictures)


def test_one_claim_serves_every_station_that_needs_the_showing(d):
    over_own_terrain(d, "\n".join(SECOND_ADJACENTS), service="FM_TRANSLATOR")
    enter(d, erp_kw=10, height_agl_m=60)
    assert (d.session.site.erp_kw, shown(d, "erp_kw")) == (0.01, "10 W")
    offered = []
    what_works(d, lambda one: (offered.extend([one.claim.isVisible(), "needed" in one.shaped.text()]), one.reject()))
    assert offered == [True, False]
    d.take_step("showing", agree)
    assert {one.station for one in d.session.site.claims} == {"11", "12"}
    assert (d.session.assessment.outcome, d.step) == ("requested", "export")


def test_an_lpfm_row_requests_its_waiver_and_the_box_then_asks_for_the_grounds(d):
    def give_grounds(dialog):
        dialog.remark.setText("The zone lies within a fenced quarry")
        dialog.accept()

    over_own_terrain(d, "KBIG,11,FM,242,C,47.75,-122.33,10,300,0,", service="LPFM")
    give_height(d, "10")
    searched(d)
    open_row(d, 240)
    assert [one[:2] for one in d.session.site.claims] == [("second_adjacent_waiver", "11")]
    assert d.session.assessment.outcome == "not established"
    d.take_step("showing", give_grounds)
    assert (d.session.assessment.outcome, d.step) == ("requested", "export")


def test_people_from_a_table_of_points_are_a_warning_against_a_claim_of_no_population(d):
    over_own_terrain(d, "KBIG,11,FM,242,C,47.75,-122.33,10,300,0,", service="FM_TRANSLATOR")
    enter(d, erp_kw=100, height_agl_m=5)
    lat, lon = d.session.site.point
    (d.folder / "people.csv").write_text(f"pop2020,lat,lon\n776,{lat},{lon}\n50,{lat + 0.03},{lon}\n")
    sources(d, lambda dialog: dialog.take_map_file(dialog.population, str(d.folder / "people.csv")))
    assert figures_of(d.session.study.warnings, "zone_has_people")["people"] == 776


def test_the_box_is_not_green_over_the_rf_limit(d):
    among(d, site=CLEAR_SITE)
    colours = []
    for metres in (100, 45):  # 1.1310: 33.41 x 12 kW / (h - 2)² is 42 and 217 µW/cm², of the 200 allowed
        d.session.edit(erp_kw=6.0, height_agl_m=metres)
        colours.append((d.session.assessment.outcome, d.dock.banner.colour))
    assert colours == [("met", RESULT_COLOURS["met"]), ("met", RESULT_COLOURS["review"])]


def test_the_mast_takes_whichever_of_its_two_units_was_retyped_and_keeps_typing(d):
    among(d, site=CLEAR_SITE)
    give_height(d, "50")
    for typed, metres in (("50 m (300 ft)", 91.44), ("(100 ft)", 30.48), ("20 m (100 ft)", 20), ("9 m (9 ft)", 20)):
        give_height(d, typed)
        assert d.session.site.height_agl_m == pytest.approx(metres)
    mast = d.dock.form.mast
    mast.setText("12")
    mast.setModified(True)
    d.session.changed.emit()
    assert mast.text() == "12"
    mast.setModified(False)


def test_an_assumed_antenna_is_not_said_to_cover(d):
    in_demo(d)
    move(d, *CLEAR_SITE)
    assert "Covered" not in figures(d) and "As assumed" in figures(d)
    enter(d, erp_kw=6, haat_m=100)
    assert "Covered" in figures(d)


@pytest.mark.parametrize(
    ("text", "service", "read"),
    [
        ("250", "FM_TRANSLATOR", "250 W"),
        ("0.25", "FM_TRANSLATOR", "0.25"),
        ("99.5", "LPFM", "99.5 W"),
        ("1 kW", "LPFM", "1 kW"),
        ("50", "FM", "50"),
    ],
)
def test_a_bare_power_is_in_the_unit_of_its_service(text, service, read):
    assert with_power_unit(text, service) == read
