import pytest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers import values
from broadcast_spacing.plugin.readers.read import read_sites, read_stations


@pytest.mark.parametrize(
    "text", ["300'", "300 '", "300\u2019", "300\u2032", "300.0'", '="300\'"', "300 feet", "300 ft.", "'300 ft"]
)
def test_a_mark_after_a_height_is_feet(text):
    assert values.amount("m", text) == pytest.approx(91.44)


@pytest.mark.parametrize("text", ["'300", "'300'", '"300"', '="300"', "300 metres"])
def test_a_text_mark_or_a_quotation_is_no_unit(text):
    assert values.amount("m", text) == 300


@pytest.mark.parametrize(
    ("unit", "text"), [("m", '300"'), ("m", "300''"), ("m", "300' 6\""), ("kw", "3'"), ("km", "3'")]
)
def test_inches_and_misplaced_feet_are_refused(unit, text):
    with pytest.raises(InputError, match="is not a number of"):
        values.amount(unit, text)


def test_a_doubtful_comma_is_refused_with_what_to_type():
    with pytest.raises(InputError, match=r"Type '1200 ft' or '1\.200 ft'"):
        values.amount("m", "1,200 ft")


@pytest.mark.parametrize("read", [read_sites, read_stations])
@pytest.mark.parametrize(
    ("heading", "cell"),
    [("HAAT", "300'"), ("HAAT (m)", "300\u2019"), ("HAAT (ft)", "300'"), ("HAAT (ft)", "'300'"), ("HAAT (')", "300")],
)
def test_feet_in_a_table(saved, read, heading, cell):
    path = saved(f"name,latitude,longitude,channel,class,{heading}\nHill,38.5,-98.25,240,A,{cell}\n")
    assert read(path).records[0].haat_m == pytest.approx(91.44)
