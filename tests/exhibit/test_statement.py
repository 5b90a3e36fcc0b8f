"""The engineering statement says what is proposed, met and requested, and never more than the study shows."""

import numpy as np
import pytest

from broadcast_spacing.plugin.core.contours.terrain import Grid
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.rules.claim_kinds import CLAIM_KINDS
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit import content
from broadcast_spacing.plugin.exhibit.not_checked import not_checked
from broadcast_spacing.plugin.exhibit.words.checklist import checklist
from broadcast_spacing.plugin.exhibit.words.edits import Statements, statement_of, stored_edit
from broadcast_spacing.plugin.exhibit.words.overstatement import overstatement
from broadcast_spacing.plugin.exhibit.words.showings import margin_text
from broadcast_spacing.plugin.exhibit.words.statement import drafted, outcomes
from pairs import other, ours, settle
from support import rulebook, site, station, study

CLASS_A = site("FM", 240, "A", name="Hill", community="St. John", state="KS")
LICENSE = station(0, "FM", 240, "A", call_sign="KAAA", facility_id=7)
MEETS = "site meets the minimum distance separations"


def at(km, proposal=CLASS_A, *more):
    """From a co-channel Class A station, which needs 115 km, or 92 km under 73.215."""
    return study(proposal, station(km, "FM", 240, "A"), *more)


def states(result):
    return {one.rule: one.state for one in outcomes(result)}


def test_a_fully_spaced_move_says_what_is_proposed_and_met():
    text = drafted(
        at(120, CLASS_A._replace(facility_id=7), station(3, "FM", 240, "A", call_sign="KAAA", facility_id=7))
    )
    assert "application by KAAA (Facility ID 7) for Class A FM facilities on Channel 240 (95.9 MHz) at St. John" in text
    assert "38-00-00.0 N, 98-30-00.0 W (NAD83), 3.0 km south of the licensed site" in text
    assert f"The {MEETS} of Section 73.207" in text and "at 120.00 km where 115 km is required" in text


def test_a_shortfall_with_no_request_says_so():
    text = drafted(at(110))
    assert f"Except as stated below, the {MEETS}" in text
    assert "to WXYZ (Channel 240A), at 110.00 km where 115 km is required. No waiver or exception is requested" in text


def test_incomplete_data_is_never_said_to_meet_the_rule():
    result = Study(rulebook(station(400, "FM", 280, "A"), complete=False), CLASS_A)
    assert MEETS not in drafted(result) and states(result)["73.207"] == "Not established"


@pytest.mark.parametrize(
    ("km", "words", "state"),
    [
        (110, "it is not shown that the contours are protected", "Not established"),
        (90, "the minimum separation of Section 73.215(e) is not met", "Not met"),
    ],
)
def test_73_215_without_a_showing_is_not_said_to_be_met(km, words, state):
    result = at(km, CLASS_A._replace(contour_protection=True))
    assert words in drafted(result) and states(result)["73.207(b)(1)"] == state


@pytest.mark.parametrize(
    ("erp_kw", "words", "state"),
    [(1.0, "and there is no prohibited overlap", "Met"), (6.0, "but there is prohibited overlap", "Not met")],
)
def test_73_215_takes_the_result_of_its_contours(erp_kw, words, state):
    result = settle(ours(erp_kw=erp_kw), other(110))
    assert "requests processing under Section 73.215" in drafted(result) and words in drafted(result)
    assert states(result)["73.215"] == state


def test_a_request_that_is_not_made_is_only_on_the_checklist():
    result = settle(ours(erp_kw=1.0, contour_protection=False), other(110))
    assert "73.215" not in drafted(result) and "would succeed" not in " ".join(content.spacing_table(result)[1])
    assert "A request under 73.215 would succeed toward WXYZ" in checklist([result], Statements())[1].text


@pytest.mark.parametrize("kind", ["prior_waiver", "pre_1964", "grandfathered_class_a", "authorized_73_215"])
def test_each_exception_is_requested_by_its_rule(kind):
    result = at(110, CLASS_A._replace(facility_id=7, claims=(Claim(kind, "WXYZ", 240),)), LICENSE)
    request = drafted(result).partition("The applicant requests ")[2].partition("\n")[0]
    assert f"Section {CLAIM_KINDS[kind].citation}" in request
    assert states(result)[CLAIM_KINDS[kind].citation] == "Requested"
    assert "must accept" not in " ".join(content.spacing_table(result)[1])


def test_an_exception_that_does_not_hold_is_not_met():
    result = at(100, CLASS_A._replace(claims=(Claim("grandfathered_class_a", "WXYZ", 240),)))  # it needs 105 km
    assert "does not show that its terms are met" in drafted(result) and states(result)["73.213(c)"] == "Not met"


@pytest.mark.parametrize(
    ("km", "is_claimed", "words", "rule", "state"),
    [
        (8, True, "m above level ground", "73.807(e)", "Requested"),
        (40, True, "That reaches the ground", "73.807(e)", "Not established"),
        (8, False, "which is not requested", "73.807(a)", "Not established"),
    ],
)
def test_a_second_adjacent_waiver(km, is_claimed, words, rule, state):
    claims = (Claim("second_adjacent_waiver", "WXYZ", 240),) if is_claimed else ()
    proposal = ours(240, "", "LPFM", erp_kw=0.1, height_agl_m=30.0, claims=claims)
    result = settle(proposal, other(km, 242, "C1", erp_kw=100.0, haat_m=300.0))
    assert words in drafted(result) and states(result)[rule] == state


@pytest.mark.parametrize("km", [5, 60])
def test_a_fill_in_translator_is_requested_whether_or_not_it_overlaps_its_primary(km):
    proposal = ours(240, "", "FM_TRANSLATOR", erp_kw=0.25, haat_m=30.0, claims=(Claim("fill_in", "WXYZ", 240),))
    result = settle(proposal, other(km, 242, "A", erp_kw=6.0, haat_m=100.0))
    assert drafted(result).count("requests processing as a fill-in translator") == 1


def test_power_beyond_the_class_is_not_met():
    result = settle(ours(haat_m=122.0))
    assert states(result)["73.211"] == "Not met" and "within the limits" not in drafted(result)


def on_a_peak(proposal, *stations):
    """The site stands 300 m above a plain, so 100 m of HAAT is 200 m under its ground."""
    heights = np.full((201, 201), 200.0)
    heights[99:102, 99:102] = 500.0
    return settle(proposal, *stations, terrain=Grid(heights, 39.0, -99.5, 0.01, 0.01, "peak"))


@pytest.mark.parametrize(
    ("proposal", "rule"),
    [
        (ours(), "73.211"),
        (ours(rcamsl_m=300.0), "73.211"),
        (ours(240, "", "LPFM", erp_kw=0.005), "73.811"),
        (ours(240, "", "FM_TRANSLATOR", erp_kw=0.001), "74.1235"),
    ],
)
def test_a_height_under_the_ground_establishes_nothing(proposal, rule):
    result, said = on_a_peak(proposal), "The antenna would be 200 m below the ground."
    assert states(result)[rule] == "Not established"
    assert said in drafted(result) and "within the limits" not in drafted(result)
    assert sum(said in item.text for item in checklist([result], Statements())) == 1


def test_a_mast_on_the_peak_is_within_the_limits():
    assert states(on_a_peak(ours(erp_kw=0.1, height_agl_m=10.0)))["73.211"] == "Met"


def test_a_licensed_height_is_not_doubted():
    result = on_a_peak(ours(facility_id=7), LICENSE._replace(erp_kw=6.0, haat_m=100.0))
    assert result.facility.is_as_licensed and "below the ground" not in drafted(result)


def test_a_translator_with_too_much_power_is_told_so_once():
    result = settle(ours(240, "", "FM_TRANSLATOR", erp_kw=0.3, haat_m=30.0))
    assert states(result)["74.1235"] == "Not met" and drafted(result).count("300 W is more than the 250 W") == 1


def test_what_was_not_checked_follows_the_study():
    assert "contour protection (73.215) toward wxyz" in not_checked(at(110)).lower()
    assert "73.215" not in not_checked(settle(ours(erp_kw=1.0), other(110)))
    assert "73.509" in not_checked(study(site("FM", 210, "A"))) and "73.509" not in not_checked(settle(ours(210)))
    assert "73.525" in not_checked(study(site("FM", 210, "A"), station(100, "DTV", 6)))
    assert "73.525" not in not_checked(settle(ours(210)))


def edited(result):
    return stored_edit(result, "Our own words.")


def test_an_edit_is_printed_while_the_results_stand():
    assert statement_of(at(120), edited(at(120))).printed == "Our own words."


def waived(erp_kw):
    """A weaker station beside it has no say in the draft, which gives only the largest zone."""
    proposal = ours(240, "", "LPFM", erp_kw=0.1, height_agl_m=30.0)
    weaker = other(12, 238, "C1", erp_kw=50.0, haat_m=300.0, call_sign="KLOW")
    return settle(proposal, other(8, 242, "C1", erp_kw=erp_kw, haat_m=300.0), weaker)


def with_a_second_showing(erp_kw):
    """The draft gives only the tightest margin of many."""
    tighter = [other(116, 210, bearing=90 * n, erp_kw=3.0, haat_m=100.0, call_sign=f"KAA{n}") for n in (1, 2, 3)]
    return settle(ours(210), other(120, 210, erp_kw=erp_kw, haat_m=100.0), *tighter)


@pytest.mark.parametrize(
    ("made", "was", "now"),
    [(with_a_second_showing, 3.0, 2.5), (waived, 100.0, 90.0)],
    ids=["a contour margin", "a waiver's field"],
)
def test_a_sentence_does_not_outlive_a_figure_that_it_takes_from_a_table(made, was, now):
    before = made(was)
    found = next(one for one in before.findings if one.station.call_sign == "WXYZ")
    figure = (
        f"{found.waiver.field_dbu:.1f} dBu" if found.waiver else f"{margin_text(found.protection.margin_km)[1:]} km"
    )
    stored = stored_edit(before, f"{drafted(before)}\n\nWe note {figure}. It is ample.")
    assert drafted(before) == drafted(made(now)) and not statement_of(made(was), stored).problem
    after = statement_of(made(now), stored)
    assert (after.printed, after.left_out) == (f"{after.draft}\n\nIt is ample.", (f"We note {figure}.",))


def test_an_edit_is_older_than_new_radials_of_its_coverage():
    level, tilted = (Grid([[200 + m] * 2, [200 - m] * 2], 39.0, -99.5, 2.0, 2.0, "plain") for m in (0, 50))
    was, now = (settle(ours(), terrain=one) for one in (level, tilted))
    assert drafted(was) == drafted(now) and statement_of(now, edited(was)).is_older


def test_a_new_name_is_no_change_of_the_results():
    renamed = settle(ours(erp_kw=1.0, name="Ridge"), other(110))
    assert statement_of(renamed, edited(settle(ours(erp_kw=1.0, name="Hill"), other(110)))).printed == "Our own words."


def test_an_edit_is_not_offered_for_a_twin_of_its_site():
    first, twin = at(120), at(120)
    assert not Statements({first: edited(first)}).of(twin).edited


@pytest.mark.parametrize("typed", ["Typed into the table.", '"abc"', "[1]"])
def test_text_typed_into_the_sites_table_is_held_for_revision(typed):
    statement = statement_of(at(120), typed)
    assert statement.edited == typed and statement.printed == statement.draft


def test_the_draft_itself_is_not_kept_as_an_edit():
    assert not stored_edit(at(120), drafted(at(120)))


@pytest.mark.parametrize(
    "words", ["The tower meets all FAA lighting requirements.", "The proposal is in accordance with Section 73.207."]
)
def test_the_words_of_an_edit_are_not_judged(words):
    short = at(110)
    assert statement_of(short, stored_edit(short, words)).printed == words
    assert overstatement(words, short) == ""


def test_the_checklist_puts_shortfalls_first_and_names_their_sites():
    ridge = at(110, CLASS_A._replace(name="Ridge"))
    outcome, first, *others = checklist([at(120), ridge], Statements())
    assert outcome == ("short", "Ridge: The outcome is: not met.")
    assert first == ("short", "Ridge: Not met: Separation from WXYZ 240A (73.207(b)(1)).")
    assert set(ridge.warnings) <= {item.text for item in others}
