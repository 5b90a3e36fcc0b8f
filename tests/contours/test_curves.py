import numpy as np
import pytest

from broadcast_spacing.plugin.core.contours import curves, levels, power
from broadcast_spacing.plugin.core.contours.names import CURVES, F50_10, F50_50, F50_90
from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.core.resources import rule_table
from support import long, shared_table

BAND_CHANNELS = (250, 9, 30)


def answer(row, channel):
    erp, haat, km, dbu = (float(row[name] or "nan") for name in ("erp_kw", "haat_m", "distance_km", "field_dbu"))
    if row["find"] == "field":
        return float(curves.field_dbu(channel, erp, haat, km, row["curve"]))
    if row["find"] == "distance":
        return float(curves.contour_km(channel, erp, haat, dbu, row["curve"]))
    return float(curves.erp_for_kw(channel, dbu, haat, km, row["curve"]))


def test_every_case_of_the_fccs_programs_holds():
    rows = shared_table("contours/cases/curves.csv")
    assert len(rows) == 605
    for row in rows:
        expected = pytest.approx(float(row["expected"] or "nan"), abs=float(row["tolerance"] or 0), nan_ok=True)
        assert answer(row, int(row["channel"])) == expected, row


def test_the_published_distances_hold():
    rows = shared_table("contours/cases/published.csv")
    assert [answer(row, 250) for row in rows] == [
        pytest.approx(float(row["published"]), abs=float(row["tolerance"])) for row in rows
    ]


def test_class_maximum_contours_touch_where_the_flat_earth_pairs_say():
    def touch_km(victim, other, relation):
        one, two = power.class_maximum("FM", victim), power.class_maximum("FM", other)
        protected = levels.service_level("FM", 250, victim)
        interfering = levels.interfering_level("FM", 250, victim, relation)
        return curves.contour_km(250, one.erp_kw, one.haat_m, protected.dbu, protected.curve) + curves.contour_km(
            250, two.erp_kw, two.haat_m, interfering.dbu, interfering.curve
        )

    relations = {"co": "co-channel", "first": "first adjacent", "second_third": "third adjacent"}
    rows = shared_table("contours/cases/flat_earth_pairs.csv")
    assert len(rows) == 72
    for row in rows:
        a, b, relation = row["class_a"], row["class_b"], relations[row["relation"]]
        found = max(touch_km(a, b, relation), touch_km(b, a, relation))
        assert found == pytest.approx(float(row["contours_touch_km"]), abs=0.1), row


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        *((name, f"contours/tables/{name}") for name in ("curves_f50_50", "curves_f50_10")),
        *((name, f"contours/tables/{name}") for name in ("fm_contour_levels", "tv_contour_levels")),
        ("fm_contour_levels_islands", "contours/tables/fm_73.215a4_puerto_rico_virgin_islands"),
        ("fm_power_rounding", "contours/tables/fm_73.212_power_rounding"),
        ("fm_class_heights", "rules/fm_73.211_classes"),
    ],
)
def test_the_tables_are_the_reference_ones(ours, theirs):
    names = rule_table(ours)[0]
    assert list(rule_table(ours)) == [{name: row[name] for name in names} for row in shared_table(f"{theirs}.csv")]


def test_a_strong_field_from_a_low_radial_is_not_given_the_free_space_distance():
    assert curves.contour_km(250, 100, 30, 100) == pytest.approx(3.15, abs=0.01)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("channel", BAND_CHANNELS)
@pytest.mark.parametrize("count", [300, long(3000)])
def test_the_distance_is_the_farthest_crossing_of_a_plain_scan(channel, curve, count):
    chance = np.random.default_rng(73)
    km = np.arange(1.5, 500.1 if curve == F50_10 else 300.1, 0.5)
    haats = chance.uniform(30, 1600, count)
    fields = curves.field_dbu(channel, 1, haats[:, None], km, curve)
    wanted = fields[np.arange(count), chance.integers(1, chance.choice([40, len(km) - 1], count))] - 1e-6
    last = len(km) - 1 - (fields >= wanted[:, None])[:, ::-1].argmax(axis=1)
    beyond_km = curves.contour_km(channel, 1, haats, wanted, curve) - km[last]
    assert beyond_km.min() >= 0 and beyond_km.max() <= 0.5


@pytest.mark.parametrize(
    ("erp", "haat", "km", "curve"),
    [
        (1, 100, 300.1, F50_50),
        (1, 100, 300.1, F50_90),
        (1, 100, 500.1, F50_10),
        (0, 100, 9, F50_50),
        (1, 100, 0, F50_50),
    ],
)
def test_there_is_no_field_beyond_the_curves(erp, haat, km, curve):
    assert np.isnan(curves.field_dbu(250, erp, haat, km, curve))


@pytest.mark.parametrize("dbu", [60, 130])
def test_a_missing_height_gives_no_distance(dbu):
    assert np.isnan(curves.contour_km(250, 1, np.nan, dbu))


def test_curves_are_named_loosely_but_never_guessed():
    assert [curves.curve_named(text) for text in ("f(50, 10)", "50/90", "F5050")] == [F50_10, F50_90, F50_50]
    with pytest.raises(InputError, match="not a curve"):
        curves.curve_named("F(50,20)")


@pytest.mark.parametrize(
    ("station", "label"),
    [
        (("FM", 250, "B"), "54 dBu F(50,50)"),
        (("FM", 221, "B1"), "57 dBu F(50,50)"),
        (("FM", 220, "B"), "60 dBu F(50,50)"),
        (("LPFM", 250, "LP1"), "60 dBu F(50,50)"),
        (("FM_TRANSLATOR", 250, "D"), "60 dBu F(50,50)"),
        (("DTV", 6), "28 dBu F(50,90)"),
        (("DTV", 7), "36 dBu F(50,90)"),
        (("DTV", 14), "41 dBu F(50,90)"),
        (("TV", 13), "56 dBu F(50,50)"),
        (("CLASS_A", 20, "", "DC"), "51 dBu F(50,90)"),
        (("CLASS_A", 20, "", "CA"), "74 dBu F(50,50)"),
    ],
)
def test_service_contours(station, label):
    assert levels.service_level(*station).label == label


def test_community_contours():
    asked = (("FM", 221), ("FM", 220), ("DTV", 30), ("TV", 4))
    assert [levels.community_level(*one)[:3] for one in asked] == [
        (70, F50_50, "73.315(a)"),
        (60, F50_50, "73.515"),
        (48, F50_90, "73.618(a)"),
        (74, F50_50, "73.685(a)"),
    ]
    assert levels.community_level("LPFM", 240) is None


def test_lpfm_is_not_protected_on_the_second_adjacent_channel():
    assert levels.interfering_level("LPFM", 240, "", "first adjacent").dbu == 54
    assert levels.interfering_level("LPFM", 240, "", "second adjacent") is None


def test_the_islands_have_levels_by_pair():
    assert [level.dbu for level in levels.island_levels("B1", "A", "co-channel")] == [61, 41]
