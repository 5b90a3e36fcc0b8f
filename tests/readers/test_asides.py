"""What a file says beside its records: units, datums, and that they are translators."""

import pytest

from broadcast_spacing.plugin.readers.read import read_stations


def read(saved, titles, *rows, footer=""):
    return read_stations(
        saved(f"lat,lon,channel,{titles}\n" + "".join(f"32.3,-99.3,240,{row}\n" for row in rows) + footer)
    )


@pytest.mark.parametrize(("title", "cell"), [("Translator", "K240ZZ"), ("Translator?", "Yes"), ("Via", "K240ZZ")])
def test_a_translator_under_its_parents_call_sign(saved, title, cell):
    assert read(saved, f"Station,class,{title}", f"KAAA,D,{cell}").records[0].service == "FM_TRANSLATOR"


def test_a_station_that_has_a_translator_is_not_one(saved):
    assert read(saved, "Station,class,Translator", "KAAA,A,K250ZZ").records[0].service == "FM"


def test_a_section_of_translators(saved):
    text = "call,channel,class,lat,lon\nFull service\nKBBB,210,D,30,-99\nTranslators\nKAAA,240,D,31.7,-99.3\n"
    assert [one.service for one in read_stations(saved(text)).records] == ["FM", "FM_TRANSLATOR"]


def test_class_d_with_no_service_may_be_a_translator_whatever_its_call_sign(saved):
    assert ["translator" in one.reason for one in read(saved, "call,class", "KAAA,D").doubts] == [True]


@pytest.mark.parametrize(
    ("title", "cell", "footer", "datum"),
    [
        ("NAD", "27", "", "NAD27"),
        ("Notes", "coordinates are NAD27", "", "NAD27"),
        ("call", "KAAA", "Note: all coordinates NAD27", "NAD27"),
        ("call", "KAAA", "Converted from NAD27", "NAD83"),
        ("Floor", "27", "", "NAD83"),
    ],
)
def test_a_datum_stated_aside(saved, title, cell, footer, datum):
    assert read(saved, title, cell, footer=footer).datum == datum


def test_each_row_has_its_own_units(saved):
    reading = read(saved, "ERP,ERP Units,HAAT,HAAT units", "250,W,1000,ft", "6,kW,100,meters")
    assert [(one.erp_kw, one.haat_m) for one in reading.records] == [(0.25, pytest.approx(304.8)), (6, 100)]


@pytest.mark.parametrize(("title", "cell"), [("PAR (kW)", "25"), ("Potencia (kW)", "25"), ("Puissance (W)", "25000")])
def test_a_power_is_known_by_its_unit(saved, title, cell):
    assert read(saved, title, cell).records[0].erp_kw == 25


def test_a_second_power_is_named(saved):
    assert "'TPO (W)'" in " ".join(read(saved, "ERP,TPO (W)", "6,2500").remarks)
