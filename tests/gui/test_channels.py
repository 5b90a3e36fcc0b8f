"""Remedies in the Channels tab, and claims."""

from gui.channel_steps import among_four, open_row, remedy_shown
from gui.contour_steps import square
from gui.document_steps import move
from gui.driver import tasks
from gui.protection_steps import settled_demo


def offered(dialog, call_sign):
    dialog.station.setCurrentIndex(
        next(at for at in range(dialog.station.count()) if call_sign in dialog.station.itemText(at))
    )
    return {dialog.kind.itemData(at) for at in range(dialog.kind.count())}


def test_the_reserved_band_comes_last_until_a_reserved_channel_is_typed(d):
    among_four(d)
    d.tab(d.dock.channels)
    open_row(d, 205)
    assert remedy_shown(d, 80) == "reserved: clear"
    d.type(d.dock.form.channel.lineEdit(), "206")
    assert not any(one.is_reserved for one in d.dock.channels.table.rows.items)


def test_a_search_left_halfway_is_made_anew(d):
    among_four(d)
    d.dock.tabs.setCurrentWidget(d.dock.channels)
    d.dock.tabs.setCurrentWidget(d.dock.findings)
    d.wait(lambda: not tasks())
    d.tab(d.dock.channels)
    assert remedy_shown(d, 0) == "clear"


def test_the_claims_offered_follow_the_station(d):
    def look(dialog):
        assert "pre_1989_if" in offered(dialog, "KIFF") and "pre_1964" not in offered(dialog, "KIFF")
        assert "pre_1964" in offered(dialog, "KOLD") and "pre_1989_if" not in offered(dialog, "KOLD")
        d.choose(dialog.kind, "pre_1964")
        d.screenshot("claim_1964", dialog)
        dialog.accept()

    among_four(d, "KOWN")
    d.screenshot("existing")
    d.tab(d.dock.details)
    d.answer(look)
    d.dock.details.add_claim()
    assert [one[:2] for one in d.session.site.claims] == [("pre_1964", "12")]


def test_an_existing_short_spacing_is_claimed_but_not_after_a_move(d):
    def claim(call_sign, kind):
        d.answer(lambda dialog: (offered(dialog, call_sign), d.choose(dialog.kind, kind), dialog.accept()))
        d.dock.details.add_claim()

    among_four(d, "KOWN")
    assert "SHORT" in d.banner and "exist today as licensed" in d.banner
    claim("KOLD", "pre_1964")
    claim("KIFF", "pre_1989_if")
    assert "REQUESTED" in d.banner and "as licensed" in d.session.study.summary
    move(d, 37.995, -98.5)
    assert "SHORT" in d.banner and "as licensed" not in d.banner


def test_a_translator_names_one_primary_station_which_may_be_am(d):
    def name(call_sign):
        def step(dialog):
            dialog.accept()
            assert "Name the primary" in dialog.problem.text()
            dialog.primary.setText(call_sign)
            dialog.point.setText("38.0, -98.5")
            d.screenshot("claim_fill_in", dialog)
            dialog.accept()

        d.answer(step)
        d.dock.details.add_claim()

    among_four(d)
    d.choose(d.dock.form.service, "FM_TRANSLATOR")
    name("KAAA")
    name("KAMM")
    assert [one[:2] for one in d.session.site.claims] == [("fill_in", "KAMM")]


def test_a_translator_without_terrain_is_told_to_study_contours(d):
    among_four(d)
    d.choose(d.dock.form.service, "FM_TRANSLATOR")
    d.tab(d.dock.channels)
    d.screenshot("channels_translator")
    assert remedy_shown(d, 0) == "needs a contour study"


def test_opening_a_row_that_needs_73_215_requests_it(d):
    settled_demo(d)
    d.session.edit(contour_protection=False, erp_kw=0.5)
    d.tab(d.dock.channels)
    channel = next(one.channel for one in d.dock.channels.table.rows.items if "request" in one.prospect.text)
    open_row(d, channel)
    assert d.session.site.contour_protection and d.session.study.verdict == "clear"
    assert d.dock.channels.table.rows.items
    d.screenshot("channels_requested")
    d.settle()
    assert not any("request" in one.prospect.text for one in d.dock.channels.options)


def test_an_outline_that_arrives_later_counts_in_the_remedies(d):
    def remedy():
        return next(one.prospect.detail for one in d.dock.channels.options if one.channel == 260 and one.prospect.move)

    among_four(d)
    d.session.edit(community="Boxville", state="KS", erp_kw=1.0, haat_m=50.0)
    d.tab(d.dock.channels)
    before, layer = remedy(), d.project.addMapLayer(square("Boxville", 38.3, -98.5, 0.02))
    d.session.contours.supply.use_layers(layer.id(), "")
    d.settle()
    assert "Boxville" not in before and "Boxville" in remedy()
