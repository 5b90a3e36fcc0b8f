"""The Antenna tab, in the real desktop."""

import pytest

from desktop.test_document import behaviours, outcomes  # noqa: F401


@pytest.mark.parametrize("behaviour", behaviours("contour_scenarios"))
def test_antenna_tab(outcomes, behaviour):  # noqa: F811
    outcome = outcomes("contour_scenarios")[behaviour]
    assert outcome == "passed", outcome


@pytest.mark.parametrize("behaviour", behaviours("terrain_scenarios"))
def test_terrain(outcomes, behaviour):  # noqa: F811
    outcome = outcomes("terrain_scenarios")[behaviour]
    assert outcome == "passed", outcome
