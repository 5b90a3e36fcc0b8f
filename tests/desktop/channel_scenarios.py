"""Remedies in the Channels tab, and claims. Each function of one argument is a behaviour."""

from contour_steps import square
from protection_steps import settled_demo

from document_steps import load, move
from driver import tasks

SITE = (38.0, -98.5)
STATIONS = """call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m
KOWN,11,FM,240,A,38.0,-98.5,3,100
KOLD,12,FM,240,A,38.9,-98.5,3,100
KIFF,13,FM,294,A,38.06,-98.5,3,100
KFAR,14,FM,260,A,38.99,-98.5,6,100
"""


def start(d, call_sign=""):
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


def offered(dialog, call_sign):
    dialog.station.setCurrentIndex(
        next(at for at in range(dialog.station.count()) if call_sign in dialog.station.itemText(at))
    )
    return {dialog.kind.itemData(at) for at in range(dialog.kind.count())}


def kansas_city_is_offered_a_waiver_first(d):
    d.open_dock()
    d.import_stations(d.shared / "data/fm/national_fm_am_2026-08-17.csv.gz")
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, "Kansas City, MO")
    d.tab(d.dock.channels)
    d.click_row(d.dock.channels.table, 0)
    assert d.session.site.channel == 245 and remedy_shown(d, 0).startswith("by a second-adjacent waiver")
    assert "by a waiver" in d.dock.channels.summary.text()
    d.screenshot("channels_waiver")
    assert d.window.height() <= 705


def a_move_that_is_offered_makes_the_site_clear_and_can_be_undone(d):
    start(d)
    d.tab(d.dock.channels)
    open_row(d, 260)
    assert "SHORT" in d.banner and d.session.site.point == SITE
    d.screenshot("channels_move")
    assert d.window.height() <= 705
    d.click(d.dock.channels.move_site)
    assert "CLEAR" in d.banner
    d.session.history.undo()
    assert d.session.site.point == SITE


def the_reserved_band_comes_last_until_a_reserved_channel_is_typed(d):
    start(d)
    d.tab(d.dock.channels)
    open_row(d, 205)
    assert remedy_shown(d, 80) == "reserved: clear"
    d.type(d.dock.form.channel.lineEdit(), "206")
    assert not any(one.is_reserved for one in d.dock.channels.table.rows.items)


def a_search_left_halfway_is_made_anew(d):
    start(d)
    d.dock.tabs.setCurrentWidget(d.dock.channels)
    d.dock.tabs.setCurrentWidget(d.dock.findings)
    d.wait(lambda: not tasks())
    d.tab(d.dock.channels)
    assert remedy_shown(d, 0) == "clear"


def the_claims_offered_follow_the_station(d):
    def look(dialog):
        assert "pre_1989_if" in offered(dialog, "KIFF") and "pre_1964" not in offered(dialog, "KIFF")
        assert "pre_1964" in offered(dialog, "KOLD") and "pre_1989_if" not in offered(dialog, "KOLD")
        d.choose(dialog.kind, "pre_1964")
        d.screenshot("claim_1964", dialog)
        dialog.accept()

    start(d, "KOWN")
    d.screenshot("existing")
    d.tab(d.dock.details)
    d.answer(look)
    d.dock.details.add_claim()
    assert [one[:2] for one in d.session.site.claims] == [("pre_1964", "12")]


def an_existing_short_spacing_is_claimed_but_not_after_a_move(d):
    def claim(call_sign, kind):
        d.answer(lambda dialog: (offered(dialog, call_sign), d.choose(dialog.kind, kind), dialog.accept()))
        d.dock.details.add_claim()

    start(d, "KOWN")
    assert "SHORT" in d.banner and "exist today as licensed" in d.banner
    claim("KOLD", "pre_1964")
    claim("KIFF", "pre_1989_if")
    assert "NEEDS REVIEW" in d.banner and "as licensed" in d.banner
    move(d, 37.995, -98.5)
    assert "SHORT" in d.banner and "as licensed" not in d.banner


def a_translator_names_one_primary_station_which_may_be_am(d):
    def name(call_sign):
        def step(dialog):
            dialog.accept()
            assert "Name the primary" in dialog.problem.text()
            dialog.primary.setText(call_sign)
            d.screenshot("claim_fill_in", dialog)
            dialog.accept()

        d.answer(step)
        d.dock.details.add_claim()

    start(d)
    d.choose(d.dock.form.service, "FM_TRANSLATOR")
    name("KAAA")
    name("KAMM")
    assert [one[:2] for one in d.session.site.claims] == [("fill_in", "KAMM")]


def a_translator_without_terrain_is_told_to_study_contours(d):
    start(d)
    d.choose(d.dock.form.service, "FM_TRANSLATOR")
    d.tab(d.dock.channels)
    d.screenshot("channels_translator")
    assert remedy_shown(d, 0) == "needs a contour study"


def opening_a_row_that_needs_73_215_requests_it(d):
    settled_demo(d)
    d.session.edit(contour_protection=False, erp_kw=0.5)
    d.tab(d.dock.channels)
    channel = next(one.channel for one in d.dock.channels.table.rows.items if "request" in one.prospect.text)
    open_row(d, channel)
    assert d.session.site.contour_protection and "CLEAR" in d.banner and d.dock.channels.table.rows.items
    d.screenshot("channels_requested")
    d.settle()
    assert not any("request" in one.prospect.text for one in d.dock.channels.options)


def an_outline_that_arrives_later_counts_in_the_remedies(d):
    def remedy():
        return next(one.prospect.detail for one in d.dock.channels.options if one.channel == 260 and one.prospect.move)

    start(d)
    d.session.edit(community="Boxville", state="KS", erp_kw=1.0, haat_m=50.0)
    d.tab(d.dock.channels)
    before, layer = remedy(), d.project.addMapLayer(square("Boxville", 38.3, -98.5, 0.02))
    d.session.contours.supply.use_layers(layer.id(), "")
    d.settle()
    assert "Boxville" not in before and "Boxville" in remedy()
