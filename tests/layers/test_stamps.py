import pytest

from broadcast_spacing.plugin.layers.stamps import file_stamp


@pytest.mark.parametrize(("shapes", "table"), [("s.shp", "s.dbf"), ("S.SHP", "S.DBF")])
def test_a_change_to_a_shapefiles_attributes_alone_is_seen(tmp_path, shapes, table):
    for name in (shapes, table):
        (tmp_path / name).write_text("one")
    before = file_stamp(tmp_path / shapes)
    (tmp_path / table).write_text("one more")
    assert file_stamp(tmp_path / shapes) != before
