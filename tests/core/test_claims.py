"""Waivers, and short spacings that exist already."""

import pytest

from broadcast_spacing.plugin.core.proposal import Claim
from support import site, station, study


def waived(other):
    return study(site("LPFM", 240, claims=(Claim("second_adjacent_waiver", "WXYZ", 240),)), other)


def test_a_second_adjacent_waiver_turns_short_into_review():
    result = waived(station(5, "FM", 242, "C"))
    assert result.verdict == "review"
    assert "nobody is inside the interference zone" in result.findings[0].note


@pytest.mark.parametrize(
    "other",
    [station(5, "FM", 241, "C"), station(5, "FM", 240, "C"), station(5, "FM", 242, "C", country="CA")],
    ids=["first adjacent", "co-channel", "foreign"],
)
def test_a_second_adjacent_waiver_eases_nothing_else(other):
    assert waived(other).verdict == "short"
