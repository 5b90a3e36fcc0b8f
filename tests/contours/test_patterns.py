import math

import pytest

from broadcast_spacing.plugin.core.contours.pattern import pattern_faults, pattern_of
from broadcast_spacing.plugin.core.contours.pattern_text import read_pattern, stored_pattern
from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.readers import antennas

POINTS = [(azimuth, round(0.7 + 0.3 * math.cos(math.radians(azimuth)), 3)) for azimuth in range(0, 360, 10)]
PATTERN = pattern_of(POINTS)


def lines(form, change=lambda field: field):
    return "\n".join(form.format(azimuth, change(field), decibels(field)) for azimuth, field in POINTS)


def decibels(field):
    return round(20 * math.log10(field), 2)


def columns(count):
    rows = 36 // count
    return "\n".join("  ".join(f"{a}° {f:.3f}" for a, f in POINTS[row::rows]) for row in range(rows))


@pytest.mark.parametrize(
    "text",
    [
        PATTERN.text,
        lines("{} {}"),
        "azimuth,relative_field\n" + lines("{},{}"),
        lines("{};{}").replace(".", ","),
        lines("{}\n{}"),
        lines("{1}\t{0}"),
        lines("{} {}") + "\n360 1.0",
        "Antenna ID 12345\nERP: 6 kW\nRelative Field Values\n" + columns(6) + "\nAdditional azimuths:",
        "Degree Value Degree Value Degree Value\n" + columns(3),
        "Azimuth  Rel. Field  dB\n" + lines("{} {} {}"),
        "Azimuth (deg),ERP (dBk),Relative field\n" + lines("{0},{2},{1}"),
        " ".join(str(a) for a, _ in POINTS) + "\n" + " ".join(str(f) for _, f in POINTS),
    ],
)
def test_a_pattern_is_read_however_it_is_laid_out(text):
    assert read_pattern(text).pattern == PATTERN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lines("{} {}", decibels), "If the values are dB"),
        (lines("{} {}", lambda field: -decibels(field)), "runs from 0 to 1"),
        (lines("{} {}", lambda field: 100 * field), "percent"),
        (lines("{} {}", lambda field: 0.25 * field**2), "peaks at 1"),
        ("Azimuth, Relative power\n" + lines("{},{}", lambda field: field**2), "names dB, power"),
        ("Azimuth  Field (dB)\n" + lines("{} {}"), "names dB, power"),
        ("Azimuth ERP(kW)\n" + lines("{} {}"), "names dB, power"),
        ("Elevation pattern\n" + lines("{} {}"), "elevation pattern"),
        (lines("{} {} {}"), "Line 1 of the pattern has 3"),
        (lines("{} {}").replace("180 0.4", "180 O.4"), "Line 19 .* 'o.4'"),
        (lines("{} {}").replace("180 0.4", "18O 0.4"), "Line 19 .* '18o'"),
        (lines("{} {}").replace("180 0.4", "180"), "Line 19"),
        (lines("{} {}").replace("180 0.4\n", ""), "every 10 degrees but 180"),
        (lines("{} {}")[:150], "cut off|Line"),
        (lines("{} {}") + "\n360 0.9", "two fields"),
        (lines("{} {}") + "\n400 0.9", "not between 0 and 360"),
        (lines("{1}"), "no azimuths"),
        (lines("{0},"), "only one column"),
        ("hello", "No pattern"),
    ],
)
def test_what_is_not_a_whole_pattern_of_relative_field_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_pattern(text)


def test_a_stated_rotation_is_handed_over_and_not_applied():
    pasted = read_pattern("Pattern rotation: 120.0 degrees\n" + columns(4))
    assert (pasted.pattern, pasted.rotation) == (PATTERN, 120) and "120°" in pasted.remarks[0]


def test_the_stored_form_keeps_every_digit():
    pattern = pattern_of([*POINTS, (182.5, 1 / 3)])
    assert stored_pattern(pattern.text) == pattern and stored_pattern(" ") is None


def test_rotation_is_clockwise():
    assert PATTERN.field(90, rotation=90) == 1 == PATTERN.rotated(90).field(90)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_read_in_any_encoding(tmp_path, encoding):
    (tmp_path / "pattern.txt").write_bytes(columns(3).replace("\n", "\r\n").encode(encoding))
    assert antennas.read_pattern_file(tmp_path / "pattern.txt").pattern == PATTERN


def test_a_gentle_pattern_meets_73_316():
    assert pattern_faults(PATTERN) == []


@pytest.mark.parametrize(("null", "count"), [(0.178, 0), (0.177, 1), (0, 1)])
def test_a_null_may_be_15_db_deep(null, count):
    assert len(pattern_faults(pattern_of({**dict(POINTS), 180: null}.items()), protects=False)) == count


@pytest.mark.parametrize(("field", "count"), [(0.795, 0), (0.793, 1)])
def test_a_protecting_pattern_may_change_2_db_in_10_degrees(field, count):
    faults = pattern_faults(pattern_of((azimuth, field if azimuth == 0 else 1) for azimuth, _ in POINTS))
    assert [(one.code, one.figures["most_db"]) for one in faults] == [("pattern_too_steep", 2)] * count


def test_a_coarse_table_is_read_but_faulted():
    assert codes(pattern_faults(stored_pattern("0:1 90:0.9 180:0.8 270:0.9"))) == ["pattern_sparse"]


def test_an_antenna_is_read_from_a_rows_fields():
    fields = {"erp_kw": "250 W", "height_agl_m": "100 ft", "directional": "ND", "rotation": "45°", "offset": "-"}
    assert antennas.antenna(fields)[:8] == (0.25, None, None, 30.48, False, None, 45, "-")


@pytest.mark.parametrize(
    "fields", [{"erp_kw": "-1"}, {"haat_m": "-9999"}, {"directional": "?"}, {"rotation": "nan0"}, {"rotation": "inf"}]
)
def test_an_antenna_with_an_unreadable_detail_is_refused(fields):
    with pytest.raises(InputError):
        antennas.antenna(fields)


@pytest.mark.parametrize(
    "text",
    [
        "Azimuth  Rel. Pwr  Rel. Field  dB\n" + "\n".join(f"{a} {f * f:.3f} {f} {decibels(f)}" for a, f in POINTS),
        "Azimuth H-Field V-Field ERP\n" + lines("{0} 0.2 {1} 6"),
        "Azimuth H Field V Field\n" + lines("{0} {1} 0.2"),
        "Azimuth Pattern  Gain 1.9 (2.79 dB)\nAngle Field\n" + lines("{} {}"),
        "Rotation: none   Antenna ID: 12345\n" + lines("{} {}"),
        "No rotation, model 6810\n" + lines("{} {}"),
        "\n".join(f"{a - 360 * (a >= 180)} {f}" for a, f in POINTS),
    ],
)
def test_the_field_is_found_in_a_makers_table(text):
    assert stored_pattern(text) == PATTERN


@pytest.mark.parametrize(
    ("heading", "cause"),
    [
        ("Az P/Pmax", "names dB, power"),
        ("Az Pwr Ratio", "names dB, power"),
        ("Az Rel. Pwr", "names dB, power"),
        ("Azimuth (counterclockwise) Field", "counterclockwise"),
        ("Azimuth Field Field dB", "several columns of field"),
    ],
)
def test_a_heading_that_changes_the_meaning_is_refused(heading, cause):
    with pytest.raises(InputError, match=cause):
        read_pattern(f"{heading}\n" + lines("{} {}"))


@pytest.mark.parametrize("title", ["Orientation: 90 degrees true", "Pattern is turned 90 degrees"])
def test_an_orientation_is_a_rotation(title):
    assert read_pattern(f"{title}\n" + lines("{} {}")).rotation == 90
