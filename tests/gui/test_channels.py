"""The offers in the Channels tab, and claims."""

from gui.channel_steps import among_four, click_cell, open_row, remedy_shown, searched
from gui.contour_steps import square
from gui.document_steps import move
from gui.driver import tasks
from gui.protection_steps import settled_demo


def offered(dialog, call_sign):
    dialog.station.setCurrentIndex(
        next(at for at in range(dialog.station.count()) if call_sign in dialog.station.itemText(at))
    )
    return {dialog.kind.itemData(at) for at in range(dialog.kind.count())}


def test_choosing_the_reserved_band_says_that_the_applicant_is_noncommercial(d):
    among_four(d)
    assert len(searched(d)) == 100
    d.choose(d.dock.channels.band, "reserved")
    assert set(searched(d)) == set(range(201, 221))
    rows = d.dock.channels.offers
    open_row(d, 205)
    assert (d.session.site.channel, d.session.site.noncommercial) == (205, True)
    assert d.dock.channels.offers is rows  # taking a row starts no new search
    d.session.edit(channel=250)
    assert len(searched(d)) == 100


def test_a_search_left_halfway_is_made_anew(d):
    among_four(d)
    d.dock.tabs.setCurrentWidget(d.dock.sites)
    d.session.edit(channel=241, community="Elsewhere")
    d.dock.tabs.setCurrentWidget(d.dock.channels)
    d.dock.tabs.setCurrentWidget(d.dock.sites)
    d.wait(lambda: not tasks())
    assert not d.dock.channels.offers
    assert len(searched(d)) == 100 and remedy_shown(d, 0) == "nothing"


def test_rows_never_outlive_their_site(d):
    among_four(d)
    d.session.edit(channel=241)
    assert searched(d)
    d.tab(d.dock.sites)
    move(d, 38.2, -98.5)
    assert not d.dock.channels.offers and d.dock.channels.best is None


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
    d.session.edit(service="FM_TRANSLATOR", station_class="", channel=250)
    name("KAAA")
    name("KAMM")
    assert [one[:2] for one in d.session.site.claims] == [("fill_in", "KAMM")]


def test_a_click_takes_a_power_with_its_pattern_and_request_in_one_step(d):
    settled_demo(d)
    offer = next(one for one in searched(d).values() if one.other and one.standing == "open" and not one.move)
    before = d.session.site
    d.screenshot("channels_offers")
    for title, facility in (("With DA", offer.patterned), ("Non-DA", offer.plain)):
        click_cell(d, offer.channel, title)
        assert d.session.site == facility.site and d.session.assessment.outcome == "met"
        d.session.history.stack.undo()
        assert d.session.site == before
    assert offer.patterned.erp_kw > offer.plain.erp_kw


def test_a_row_without_a_power_is_taken_as_it_was_judged_and_says_what_it_drops(d):
    among_four(d)
    d.session.edit(service="LPFM", station_class="", channel=250, erp_kw=0.1, haat_m=150.0)  # too much: 73.811
    assert searched(d)[270].standing == "open"
    notes = []
    d.session.noted.connect(notes.append)
    open_row(d, 270)
    assert (d.session.site.erp_kw, d.session.assessment.outcome, len(notes)) == (None, "met", 1)


def test_a_row_that_moves_the_site_says_what_stays_behind(d):
    among_four(d)
    d.session.edit(asrn="1234567")
    notes = []
    d.session.noted.connect(notes.append)
    d.dock.channels.take(next(one for one in searched(d).values() if one.move))
    assert not d.session.site.asrn and "registration number" in notes[0]


def test_an_outline_that_arrives_later_starts_the_search_anew(d):
    among_four(d)
    d.session.edit(community="Boxville", state="KS", erp_kw=1.0, haat_m=50.0)
    before, layer = searched(d), d.project.addMapLayer(square("Boxville", 39.3, -98.5, 0.02))
    d.session.contours.supply.use_layers(layer.id(), "")
    d.settle()
    assert searched(d)[280] is not before[280]
