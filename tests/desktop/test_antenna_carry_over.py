"""What a site keeps of an antenna, in the real desktop."""

import pytest

from desktop.test_document import behaviours, outcomes  # noqa: F401


@pytest.mark.parametrize("behaviour", behaviours("carry_over_scenarios"))
def test_carry_over(outcomes, behaviour):  # noqa: F811
    outcome = outcomes("carry_over_scenarios")[behaviour]
    assert outcome == "passed", outcome
