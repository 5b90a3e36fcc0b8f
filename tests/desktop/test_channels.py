"""The Channels tab and the claim dialog, in the real desktop."""

import pytest

from desktop.test_document import behaviours, outcomes  # noqa: F401


@pytest.mark.parametrize("behaviour", behaviours("channel_scenarios"))
def test_channels_and_claims(outcomes, behaviour):  # noqa: F811
    outcome = outcomes("channel_scenarios")[behaviour]
    assert outcome == "passed", outcome
