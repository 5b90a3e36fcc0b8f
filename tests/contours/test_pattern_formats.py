"""Each file here is written from its format's description, with a pattern whose two sides differ."""

import math

import pytest

from broadcast_spacing.plugin.core.contours.pattern_text import read_pattern
from broadcast_spacing.plugin.core.errors import InputError


def field(azimuth, peak=30):
    return 0.6 + 0.4 * math.cos(math.radians(azimuth - peak))


def table(form, azimuths=range(0, 360, 10), peak=30):
    rows = ((azimuth, field(azimuth, peak)) for azimuth in azimuths)
    decibels = ((a, f, 20 * math.log10(f)) for a, f in rows)
    return "".join(
        form.format(a=a, f=f"{f:.3f}", db=f"{db:.2f}", loss=f"{-db:.2f}", dbi=f"{db + 7:.2f}", pct=f"{100 * f:.1f}")
        + "\n"
        for a, f, db in decibels
    )


def nsma(unit, *cuts):
    return f"REVNUM:,NSMA WG16.99.050\nGUNITS:,DBI/{unit}\nPATFRE:,98\n{''.join(cuts)}ENDFIL:,EOF\n"


def cut(form, plane="AZ", polarization="H/H"):
    rows = table(form, range(-180, 180, 10))
    return f"PATCUT:,{plane}\nPOLARI:,{polarization}\nNUPOIN:,36\nFSTLST:,-180,170\n{rows}"


ROUND = range(360)
MSI = f"NAME Yagi\nGAIN 5 dBd\nHORIZONTAL 360\n{table('{a} {loss}', ROUND)}VERTICAL 360\n{table('{a} 3', ROUND)}"
EDX = f"'Yagi, 2 bays', 6.1, 2\n{table('{a}, {db}', range(-180, 181, 10))}999\n1, 3\n0\n10, -3\n0, 0\n-10, -3\n"
RADIO_MOBILE = table("{db}", ROUND) + "-3\n" * 360
READ = {
    "msi": MSI,
    "msi with minus signs": f"Yagi\nHORIZONTAL\t360\n{table('{a}.0 {db}', ROUND)}",
    "msi with decimal commas": MSI.replace(".", ","),
    "edx in dB": EDX,
    "radio mobile": RADIO_MOBILE,
    "radio mobile 1": table("{db}", ROUND).replace(".", ","),
    "splat": "0.0 ; rotation\n" + table("{a}\t{f}", range(361)),
    "nsma in dBi": nsma("DBI", cut("{a},-3,", "EL"), cut("{a},{dbi},"), cut("{a},9,", "AZ", "H/V")),
    "nsma linear": nsma("LIN", cut("{a},{f}", "H"), cut("{a},0.1", "H", "V/V")),
    "dB": "Azimuth  Relative gain (dB)\n" + table("{a} {db}"),
    "field in dB": "Azimuth Field dB\n" + table("{a} {db}"),
    "attenuation": "Angle;Attenuation (dB)\n" + table("{a};{loss}").replace(".", ","),
    "dBk": "Azimuth,ERP (dBk),ERP (kW)\n" + table("{a},{dbi},2"),
    "percent": "Azimuth  Field (%)\n" + table("{a} {pct}"),
    "percent signs": "Relative field in percent\n" + table("{a}° {pct}%"),
    "units below": "Azimuth  Field  ERP\n(deg)  (%)  (kW)\n" + table("{a} {pct} 2"),
    "haat and distance": "Azimuth Relative Field HAAT (m) Distance (km)\n" + table("{a} {f} 120 28.3"),
    "words": "Bearing,Toward,Rel. field,Remarks\n" + table("{a},Fort Lupton,{f},"),
    "remarks": "Azimuth Field Note\n" + table("{a} {f}").replace("1.000", "1.000 main lobe"),
    "an id first": "Antenna\tAzimuth\tField\n" + table("CL-FM\t{a}\t{f}"),
}


@pytest.mark.parametrize("kind", READ)
def test_a_pattern_keeps_its_scale_and_its_sense(kind):
    pasted = read_pattern(READ[kind])
    azimuths = [0, 30, 90, 210, 270]
    assert pasted.pattern.field(azimuths).tolist() == pytest.approx(list(map(field, azimuths)), abs=0.002)
    assert not pasted.rotation and pasted.remarks


@pytest.mark.parametrize("kind", ["msi", "edx in dB", "radio mobile", "nsma in dBi"])
def test_a_vertical_cut_is_not_left_out_in_silence(kind):
    assert any("vertical" in remark for remark in read_pattern(READ[kind]).remarks)


REFUSED = {
    "msi cut off": (MSI[:2000], ""),
    "msi of both signs": (MSI.replace("\n210 ", "\n210 -", 1), ""),
    "edx cut off": (EDX.partition("999")[0], ".pat"),
    "edx of no known unit": (EDX.replace("6.1, 2", "6.1, 3"), ""),
    "radio mobile short of a line": (RADIO_MOBILE[:-3], ".ant"),
    "radio mobile with a word": (RADIO_MOBILE.replace("-3\n", "x\n", 1), ".ant"),
    "a count or a rotation": ("36\n" + table("{a} {f}"), ""),
    "nsma of no unit": (nsma("", cut("{a},{db}")), ""),
    "nsma of two frequencies": (nsma("DBR", cut("{a},{db}"), "PATFRE:,105\n", cut("{a},{db}")), ""),
    "nsma of elevation alone": (nsma("DBR", cut("{a},{db}", "EL")), ""),
    "gains or losses": ("Azimuth dB\n" + table("{a} {loss}"), ""),
    "percent of power": ("Azimuth Power (%)\n" + table("{a} {pct}"), ""),
    "power in the title": ("Relative power pattern\nAzimuth Value\n" + table("{a} {f}"), ""),
    "power beside a figure": ("Power pattern, 98.1 MHz\n" + table("{a} {f}"), ""),
    "an unknown word for loss": ("Azimuth,ERP cutback (dB)\n" + table("{a},{loss}"), ""),
    "a figure in the label": ("Rotation on Ch 210: 120\n" + table("{a} {f}"), ""),
    "a rotation that is applied": ("Rotation 120 (already applied)\n" + table("{a} {f}"), ""),
    "a rotation that is included": ("Pattern includes rotation of 120 degrees\n" + table("{a} {f}"), ""),
    "a table that is turned": ("Rotation: 120\nThe values are pre-rotated\n" + table("{a} {f}"), ""),
    "a count in the label": ("Orientation of 2 yagis: 120\n" + table("{a} {f}"), ""),
    "power over a column of field": ("Relative power\nAzimuth Field\n" + table("{a} {f}"), ""),
    "a slant": ("Polarization orientation: 45 deg slant\n" + table("{a} {f}"), ""),
    "radians": ("Rotation = 2.09 rad\n" + table("{a} {f}"), ""),
    "a spoiled row": (READ["haat and distance"].replace("210 0.200", "210"), ""),
    "two antennas": ("id,azimuth,field\n" + table("1,{a},{f}") + table("2,{a},{f}", peak=0), ""),
    "magnetic": ("Aimed at 120 degrees magnetic\n" + table("{a} {f}", peak=0), ""),
    "a quadrant": ("Orientation S 60° E\n" + table("{a} {f}", peak=0), ""),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_what_would_need_a_guess_is_refused(kind):
    with pytest.raises(InputError):
        read_pattern(*REFUSED[kind])


@pytest.mark.parametrize(
    "title",
    [
        "120",
        "120° rotation",
        "CA-2 aimed at 120 degrees true",
        "Azimuth: 120",
        "Antenna azimuth N 120° E",
        "Main lobe toward 120°, 2 bays",
        "2-bay yagi, 120 degree orientation, 250 W",
        "Rotation -240",
        "Rotation 120 (not yet applied)",
        "Rotation: 120\nRelative field values do not include rotation",
        "ant_rotation=120",
    ],
)
def test_a_direction_is_found_in_any_wording(title):
    assert read_pattern(f"{title}\n" + table("{a} {f}", peak=0)).rotation == 120


def test_a_column_of_rotation_is_read():
    assert read_pattern("azimuth,field,rotation\n" + table("{a},{f},120")).rotation == 120


@pytest.mark.parametrize("title", ["Main lobe at 120°", "Skew 120", "Azimuth pattern, beamwidth 120°"])
def test_a_figure_that_does_not_turn_the_table_is_named(title):
    pasted = read_pattern(f"{title}\n" + table("{a} {f}", peak=120))
    assert pasted.rotation is None and "120" in " ".join(pasted.remarks)


@pytest.mark.parametrize(
    "line", ["Additional azimuths: 45 0.5", "Extra 45° 0.500 135° 0.9", "Null at 45 degrees, field 0.5", "NE,45,0.5"]
)
@pytest.mark.parametrize("text", [table("{a} {f}"), READ["haat and distance"]], ids=["pairs", "columns"])
def test_a_point_after_a_label_is_taken(text, line):
    assert read_pattern(text + line).pattern.field(45) == 0.5
