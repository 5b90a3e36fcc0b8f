import pytest

from broadcast_spacing.plugin.core.contours import power
from broadcast_spacing.plugin.core.reasons import codes
from support import shared_table

CLASS_A, LPFM = power.class_limits("FM", "A"), power.class_limits("LPFM", "")


def test_each_class_maximum_is_the_rules_and_falls_in_its_class():
    rows = [row for row in shared_table("contours/tables/fm_class_limits.csv") if len(row["fm_class"]) < 3]
    assert len(rows) == 11
    for row in rows:
        name, islands, facility = row["fm_class"], row["area"] == "PR_VI", (float(row["erp_kw"]), float(row["haat_m"]))
        zone = "II" if name[0] == "C" else "I-A"
        assert power.class_maximum("FM", name, islands)[:2] == facility
        assert power.reference_km(*facility) == pytest.approx(float(row["computed_60dbu_km"]), abs=0.002)
        assert power.class_of(*facility, zone, islands) == name
        assert power.power_warnings("FM", name, *facility, zone, islands) == []


def test_class_a_at_122_m_is_offered_what_fmpower_gives():
    assert power.most_erp_kw(CLASS_A, 122) == 4.1


def test_a_proposal_is_judged_by_the_rounded_distance():
    assert [power.is_within(CLASS_A, erp_kw, 122) for erp_kw in (4.1, 4.3)] == [True, False]


def test_full_power_may_not_exceed_the_reference_height_at_all():
    assert [power.is_within(CLASS_A, 6, haat_m) for haat_m in (100.4, 100.5)] == [True, False]


def test_a_low_antenna_earns_no_more_than_full_power():
    assert power.most_erp_kw(CLASS_A, -40) == 6 and not power.is_within(CLASS_A, 6.1, 30)


@pytest.mark.parametrize("name", ["A", "B1", "B", "C1", "C0", "C", ""])
def test_the_power_offered_always_passes(name):
    limits = power.class_limits("FM" if name else "LPFM", name)
    assert all(power.is_within(limits, power.most_erp_kw(limits, haat), haat) for haat in range(21, 1800, 40))


def test_lpfm_falls_to_one_watt_and_no_lower():
    assert [power.most_erp_kw(LPFM, haat_m) for haat_m in (30, 450, 900)] == [0.1, 0.001, 0.001]
    assert not power.is_within(LPFM, 0.002, 450)


@pytest.mark.parametrize(("given", "rounded"), [(4.06, 4.1), (1.025, 1.05), (0.1025, 0.105), (12.3, 12.5), (0.995, 1)])
def test_power_is_rounded_with_halves_up(given, rounded):
    assert power.rounded_erp_kw(given) == rounded


@pytest.mark.parametrize(
    ("service", "most", "stated"),
    [
        ("FM", 4.19, 4.1),
        ("FM", 4.1, 4.1),
        ("FM", 1.049, 1.0),
        ("FM", 12.49, 12.0),
        ("FM", 0.1049, 0.1),
        ("FM", 0.0999, 0.099),
        ("LPFM", 0.0509, 0.05),
        ("FM_TRANSLATOR", 0.2499, 0.249),
    ],
)
def test_a_highest_power_is_never_rounded_up(service, most, stated):
    """To the steps of 73.212(a), or to the watt."""
    assert power.erp_step_below_kw(most, service) == stated


def test_too_much_power_names_the_limit_and_the_class():
    assert power.power_warnings("FM", "A", 6, 122, "II") == [
        "6 kW at 122 m HAAT is more than Class A allows: at most 4.1 kW at that height (73.211(b)). "
        "These are Class C3 facilities."
    ]


@pytest.mark.parametrize(
    ("facility", "is_small"),
    [
        (("FM", "C3", 6, 100), True),
        (("FM", "C3", 6.1, 30), False),
        (("FM", "C3", 3, 200), False),
        (("FM", "C", 100, 400), True),
        (("FM", "A", 0.05, 30), True),
        (("FM", "A", 0.05, 100), False),
        (("LPFM", "", 0.04, 30), True),
        (("LPFM", "", 0.05, 30), False),
    ],
)
def test_the_minimum_of_a_class(facility, is_small):
    assert [codes(one)[0] for one in power.power_warnings(*facility, "II")] == (
        ["power_below_class"] if is_small else []
    )


def test_an_unknown_height_is_not_passed_in_silence():
    assert codes(power.power_warnings("FM", "A", 6, float("nan"), "II")) == ["power_unchecked"]
