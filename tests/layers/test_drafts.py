"""A failure names the user's file, and not its draft."""

import pytest

from broadcast_spacing.plugin.core.errors import SpacingError
from broadcast_spacing.plugin.layers.files import drafts


def test_a_failure_within_a_draft_names_the_target(tmp_path):
    target = tmp_path / "stations.gpkg"
    with pytest.raises(SpacingError) as failure, drafts.replacing(target) as draft:
        drafts.copy_file(tmp_path / "absent.txt", draft)
    assert str(target) in str(failure.value) and not list(tmp_path.iterdir())
