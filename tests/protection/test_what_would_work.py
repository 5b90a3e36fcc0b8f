"""A move that cannot be called clear: beside a spacing that no power can settle, or at a height not its own."""

import numpy as np

from broadcast_spacing.plugin.core.contours.terrain import Grid
from broadcast_spacing.plugin.core.protection.shaping import least_pattern
from pairs import only, other, ours, settle
from support import KANSAS

SHORT_SPACED = other(100)
SCREENED = other(90, fm_class="D", bearing=180, country="CA", call_sign="VF1")
PROVISO = "At any power, the spacing to VF1 240D still needs review."


def test_no_power_is_called_clear_beside_a_foreign_low_power_station():
    study = settle(ours(), SHORT_SPACED, SCREENED)
    assert study.highest.erp_kw is None and study.highest.sentence.startswith(PROVISO)


def test_the_power_that_protects_the_other_stations_is_still_given():
    erp_kw = settle(ours(), SHORT_SPACED, SCREENED).highest.apart_kw
    within, beyond = (settle(ours(erp_kw=one), SHORT_SPACED, SCREENED) for one in (erp_kw, 1.03 * erp_kw))
    assert (only(within).verdict, only(beyond).verdict, within.verdict) == ("clear", "review", "review")


def test_the_pattern_that_protects_the_other_stations_is_still_given():
    shaped = least_pattern(settle(ours(), SHORT_SPACED, SCREENED))
    study = settle(ours(erp_kw=shaped.erp_kw, pattern=shaped.pattern.text), SHORT_SPACED, SCREENED)
    assert (only(study).verdict, study.verdict) == ("clear", "review") and shaped.sentence.endswith(PROVISO)


def test_a_spacing_that_is_short_at_any_power_is_not_left_aside():
    study = settle(ours(), other(50, bearing=90, country="CA", call_sign="CAAA"), SCREENED)
    assert study.highest.erp_kw == 0 and least_pattern(study).pattern is None


def test_a_height_that_came_along_and_lies_below_the_new_ground_gives_no_clear():
    metres = np.full((801, 801), 200.0)
    metres[400, 400] = 500.0  # a peak under the site alone
    peak = Grid(metres, KANSAS[0] + 4, KANSAS[1] - 4, 0.01, 0.01, "a peak")
    licensed = other(30, bearing=180, call_sign="KOWN", facility_id=7, erp_kw=6.0, haat_m=100.0)
    brought, given = (
        only(settle(ours(erp_kw=0.01, facility_id=7, **height), SHORT_SPACED, licensed, terrain=peak))
        for height in ({"haat_m": 100.0}, {"height_agl_m": 10.0})
    )
    assert (brought.verdict, given.verdict) == ("review", "clear") and "200 m below the ground" in brought.note
