"""Entering antennas, in the real desktop."""

import pytest

from desktop.test_document import behaviours, outcomes  # noqa: F401


@pytest.mark.parametrize("behaviour", behaviours("entry_scenarios"))
def test_entry(outcomes, behaviour):  # noqa: F811
    outcome = outcomes("entry_scenarios")[behaviour]
    assert outcome == "passed", outcome
