"""The preparer's own words outlast a change of the results, and no stale figure does."""

import json
from functools import cache
from pathlib import Path

import pytest

from broadcast_spacing.plugin.exhibit.words.checklist import checklist
from broadcast_spacing.plugin.exhibit.words.edits import Statements, statement_of, stored_edit
from broadcast_spacing.plugin.exhibit.words.merging import merged
from broadcast_spacing.plugin.exhibit.words.statement import drafted
from pairs import other, ours, settle
from support import site, station, study

OLD = (
    "This supports an application on Channel 240. The antenna is 95 m above ground at 6 kW.\n\n"
    "The site meets the minimum separations to every station.\n\n"
    "The study rests on data of 2026-08-17."
)
HIGHER = OLD.replace("95 m", "120 m")
SHORT = OLD.replace("The site meets the minimum separations to every station.", "The site is short.\n\nIt asks 73.215.")


@cache
def mast(height_m):
    return settle(ours(erp_kw=1.0, height_agl_m=height_m), other(130))


def test_an_own_paragraph_keeps_its_place_when_the_height_changes():
    def with_own(result):
        first, rest = drafted(result).split("\n\n", 1)
        return f"{first}\n\nThe tower is leased from the county.\n\n{rest}"

    stored = stored_edit(mast(95.0), with_own(mast(95.0)))
    statement = statement_of(mast(120.0), stored)
    assert (statement.printed, statement.problem) == (with_own(mast(120.0)), "") and "95 m" not in statement.printed
    said = [one.verdict for one in checklist([mast(120.0)], Statements({mast(120.0): stored})) if "edited" in one.text]
    assert said == ["review"]


@pytest.mark.parametrize("new", [OLD, HIGHER, SHORT])
@pytest.mark.parametrize(
    ("drafted_words", "edited"),
    [
        ("This supports", "First of all.\n\nThis supports"),
        ("This supports", "Dear reader. This supports"),
        ("240.", "240. It is ours, under 73.215, for 95 days."),
        ("6 kW.", "6 kW. The 6 kW transmitter is new."),
        ("2026-08-17.", "2026-08-17.\n\nThe site is leased.\n\nSo is the land."),
        ("This supports an application", "This statement of ours supports an application"),
        ("\n\nThe study rests on data of 2026-08-17.", ""),
    ],
)
def test_an_edit_is_carried_into_a_new_draft(drafted_words, edited, new):
    assert merged(OLD.replace(drafted_words, edited), OLD, new) == (new.replace(drafted_words, edited), ())


@pytest.mark.parametrize(
    ("drafted_words", "edited", "new"),
    [
        ("The antenna is 95 m above ground at 6 kW.", "Our antenna is 95 m above the ground at 6 kW.", HIGHER),
        ("The antenna is 95 m above ground at 6 kW.", "We chose 95 meters.", HIGHER),
        ("The site meets the minimum separations to every station.", "The site easily meets the separations.", SHORT),
    ],
)
def test_a_rewording_gives_way_to_the_sentence_that_has_changed(drafted_words, edited, new):
    edit = OLD.replace(drafted_words, f"{edited} This stays.")
    text, left_out = merged(edit, OLD, new)
    assert left_out == (edited,) and "This stays." in text
    assert " ".join(text.replace("This stays.", "").split()) == " ".join(new.split())


def test_an_own_sentence_that_quotes_a_changed_figure_is_left_out_alone():
    assert merged(f"{OLD}\n\nA 95-meter mast exists. It is sound.", OLD, HIGHER) == (
        f"{HIGHER}\n\nIt is sound.",
        ("A 95-meter mast exists.",),
    )


def test_what_was_struck_out_comes_back_when_it_changes():
    edit = OLD.replace("The site meets the minimum separations to every station.\n\n", "")
    assert merged(edit, OLD, SHORT).text == SHORT and "separations" not in merged(edit, OLD, HIGHER).text


def test_a_statement_that_is_all_the_preparers_gains_the_new_draft():
    assert merged("Our own words.", OLD, SHORT).text == f"Our own words.\n\n{SHORT}"


@pytest.mark.parametrize("km", [120, 110])
def test_a_statement_stored_by_release_1_1_0_opens_whole(km):
    stored = (Path(__file__).parent / "statement_1.1.0.json").read_text(encoding="utf-8")
    statement = statement_of(study(site("FM", 240, "A"), station(km, "FM", 240, "A")), stored)
    assert statement.edited == "Our own words.\n\nOn two paragraphs." and statement.is_older
    assert statement.printed == statement.edited + (f"\n\n{statement.draft}" if km == 110 else "")


@pytest.mark.parametrize(
    ("own", "stays"),
    [
        *((f"The ERP is {one}.", False) for one in ("1.0 kW", "1.00 kW", "1 kw", "1,000 watts")),
        ("The antenna is at 312 feet.", False),  # 95 m
        ("WXYZ is 129.8 km away.", False),
        ("WXYZ is about 130 km away.", False),
        ("The fence is 8 feet high, and 3 km from town.", True),
    ],
)
def test_a_changed_figure_is_known_however_it_is_written(own, stays):
    was = settle(ours(erp_kw=1.0, height_agl_m=95.0), other(130))
    now = settle(ours(erp_kw=2.5, height_agl_m=120.0), other(100))
    stored = stored_edit(was, f"{drafted(was)}\n\n{own}")
    assert [own in statement_of(one, stored).printed for one in (was, now)] == [True, stays]


def test_an_edit_that_recorded_no_figures_keeps_only_those_that_the_tables_still_hold():
    was, now = (settle(ours(erp_kw=1.0, height_agl_m=95.0), other(km)) for km in (130, 100))
    own = f"Our margin to WXYZ comes to {was.limiting.margin_km:.2f} km."
    stored = json.dumps([f"{drafted(was)}\n\n{own}", drafted(was), "as release 1.1.0 kept it"])
    assert [own in statement_of(one, stored).printed for one in (was, now)] == [True, False]
