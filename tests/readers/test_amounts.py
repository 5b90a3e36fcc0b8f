"""A figure that carries its unit."""

import pytest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.read import read_stations
from broadcast_spacing.plugin.readers.values import amount


@pytest.mark.parametrize("raw", ["1000'", "1000 \u2019", "1000\u2032", "1'000'", "1000 ft", "1000 feet"])
def test_a_foot_mark_means_feet(raw):
    assert amount("m", raw) == pytest.approx(304.8)


@pytest.mark.parametrize("raw", ["'300", "'300'", '="300"', "300 metres"])
def test_the_quotes_that_keep_a_number_as_text_are_no_unit(raw):
    assert amount("m", raw) == 300


@pytest.mark.parametrize(("unit", "raw"), [("m", '300"'), ("m", "300''"), ("kw", "6'"), ("km", "6'")])
def test_a_mark_that_is_not_the_figures_unit_is_refused(unit, raw):
    with pytest.raises(InputError, match="is not a number of"):
        amount(unit, raw)


@pytest.mark.parametrize("row", ["240;38,1;-105,5;3.250;1,5;2,500", "240;38.1;-105.5;3,250;1.5;2.500"])
def test_every_amount_is_written_as_the_latitude_is(saved, row):
    (one,) = read_stations(saved(f"channel;lat;lon;RCAMSL;ERP;ERP V\n{row}\n")).records
    assert (one.rcamsl_m, one.erp_kw) == (3250, 2.5)


@pytest.mark.parametrize(
    ("heading", "erp_kw"), [("Erp (K W)", 10), ("erp_k_w", 10), ("Power k W", 10), ("ERP dB W", 0.01)]
)
def test_a_unit_that_a_heading_splits_is_read_whole(saved, heading, erp_kw):
    (station,) = read_stations(saved(f"call,lat,lon,channel,{heading}\nKAAA,38.9,-98.5,240,10\n")).records
    assert station.erp_kw == pytest.approx(erp_kw)
