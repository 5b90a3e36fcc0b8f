"""What must be seen at 1366 by 768, in the real desktop."""

import pytest

from desktop.test_document import behaviours, outcomes  # noqa: F401


@pytest.mark.parametrize("behaviour", behaviours("small_screen_scenarios"))
def test_small_screen(outcomes, behaviour):  # noqa: F811
    outcome = outcomes("small_screen_scenarios")[behaviour]
    assert outcome == "passed", outcome
