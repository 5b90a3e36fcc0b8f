"""Finding the way on the map, and the top of the panel, in the real desktop."""

import pytest

from desktop.test_document import behaviours, outcomes  # noqa: F401


@pytest.mark.parametrize("behaviour", behaviours("map_scenarios"))
def test_map(outcomes, behaviour):  # noqa: F811
    assert outcomes("map_scenarios")[behaviour] == "passed", outcomes("map_scenarios")[behaviour]


@pytest.mark.parametrize("behaviour", behaviours("stations_bar_scenarios"))
def test_top_of_the_panel(outcomes, behaviour):  # noqa: F811
    assert outcomes("stations_bar_scenarios")[behaviour] == "passed", outcomes("stations_bar_scenarios")[behaviour]


@pytest.mark.parametrize("behaviour", behaviours("in_sight_scenarios"))
def test_work_is_kept_and_results_are_in_sight(outcomes, behaviour):  # noqa: F811
    assert outcomes("in_sight_scenarios")[behaviour] == "passed", outcomes("in_sight_scenarios")[behaviour]
