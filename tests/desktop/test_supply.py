"""What a click on Get terrain or Sources brings, and the limit that is drawn from it, in the real desktop."""

import pytest

from desktop.test_document import behaviours, outcomes  # noqa: F401


@pytest.mark.parametrize("behaviour", behaviours("supply_scenarios"))
def test_supply(outcomes, behaviour):  # noqa: F811
    outcome = outcomes("supply_scenarios")[behaviour]
    assert outcome == "passed", outcome
