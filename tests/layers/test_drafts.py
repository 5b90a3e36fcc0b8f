"""A failure names the user's file, and not its draft."""

import pytest

from broadcast_spacing.plugin.core.errors import SpacingError
from broadcast_spacing.plugin.layers import geopackage
from broadcast_spacing.plugin.layers.files import drafts


def test_a_failure_within_a_draft_names_the_target(tmp_path):
    target = tmp_path / "stations.gpkg"
    with pytest.raises(SpacingError) as failure, drafts.replacing(target) as draft:
        drafts.copy_file(tmp_path / "absent.txt", draft)
    assert str(target) in str(failure.value) and not list(tmp_path.iterdir())


def test_gdals_own_words_name_the_target(tmp_path):
    target = tmp_path / "stations.gpkg"
    with pytest.raises(SpacingError) as failure, drafts.replacing(target) as draft:
        draft.write_bytes(b"SQLite format 3\0" + bytes(2000))
        with geopackage.transaction(draft):
            pass
    assert str(target) in str(failure.value) and draft.parent.name not in str(failure.value)


@pytest.mark.parametrize("slash", ["/", "\\"])
def test_a_draft_within_a_draft_is_taken_out_of_a_cause(tmp_path, slash):
    cause = slash.join(["Cannot open C:", "work", "~bs-0123abcd", "~bs-4567abcd", "out.tif"])
    assert slash.join(["C:", "work", "out.tif"]) in str(drafts.not_written(tmp_path / "out.tif", cause))
