import zipfile

import pytest
from fake_towers import PERSONAL, co_row, ra_row, register, write_zip

from broadcast_spacing.plugin.core.errors import CancelledError, InputError
from broadcast_spacing.plugin.layers import tower_library
from broadcast_spacing.plugin.readers import tower_register as reader
from support import shared

GOOD = ra_row(1000001), co_row(1000001, 39.0, -98.0)


def counts(found):
    return {one.cause: one.rows for one in found.left_out}


def test_the_virginia_sample_gives_its_standing_towers_and_counts_the_rest():
    found = reader.read_register([shared("data/asr/r_tower_VA_2025-12_rebuilt.zip")])
    assert counts(found) == {reader.NOT_STANDING: 388 + 334 + 219, reader.NO_POSITION: 2909 + 326 - len(found.towers)}
    assert 100 < len(found.towers) <= 148
    tower = next(one for one in found.towers if one.asrn == "1017857")
    assert tower.point == pytest.approx((139769.0 / 3600, -278221.0 / 3600))
    assert tower[3:] == (128.0, 96.0, "TOWER", "built")


@pytest.mark.parametrize(
    ("structures", "positions", "cause"),
    [
        ([ra_row(1000002, status="I", f12="01/01/1996")], None, reader.NOT_STANDING),
        ([ra_row(1000002, status=PERSONAL[0])], None, reader.BAD_STATUS),
        ([ra_row(1000002, f29="")], None, reader.BAD_FIGURE),
        ([ra_row(1000002, f30=PERSONAL[1])], None, reader.BAD_FIGURE),
        ([ra_row(1000002, f30="nan")], None, reader.BAD_FIGURE),
        ([ra_row(1000002, structure_m=2000)], None, reader.BAD_FIGURE),
        ([ra_row(1000002, f23="17|Secret Lane")], None, reader.BAD_SUM),
        ([ra_row(1000002)[:80]], None, reader.BAD_ROW),
        ([ra_row(PERSONAL[0])], None, reader.BAD_ROW),
        ([ra_row(1000002), ra_row(1000002, status="I")], None, reader.AT_ODDS),
        ([GOOD[0]], None, reader.REPEATED),
        (None, [co_row(1000002, 39.1, -98.0, "A")], reader.NO_POSITION),
        (None, [co_row(1000002, 0.0, 0.0)], reader.BAD_POSITION),
        (None, [co_row(1000002, 39.1, -98.0).replace("|39|", "|38|")], reader.BAD_POSITION),
        (None, [co_row(1000002, 39.1, -98.0), co_row(1000002, 39.2, -98.0)], reader.AT_ODDS),
    ],
)
def test_a_faulty_tower_is_counted_with_its_cause_and_never_quoted(tmp_path, structures, positions, cause):
    structures, positions = structures or [ra_row(1000002)], positions or [co_row(1000002, 39.1, -98.0)]
    found = reader.read_register([write_zip(tmp_path / "r.zip", [GOOD[0], *structures], [GOOD[1], *positions])])
    assert [one.asrn for one in found.towers] == ["1000001"]
    assert counts(found) == {cause: len(structures)}
    assert not any(word.lower() in repr((found, found.summary, found.remarks)).lower() for word in PERSONAL)


def test_loose_tables_are_read_with_a_broken_address_an_array_and_an_eastern_longitude(tmp_path):
    rows = ra_row(1000001, 50.5, 91.4, "G", f23="17 Secret\r\nLane"), ra_row(1000002)
    points = co_row(1000001, 13.4, 144.7, "A"), co_row(1000001, 13.5, 144.75), co_row(1000002, -14.3, -170.7)
    (tmp_path / "ra.dat").write_bytes("\r\r\n".join(rows).encode("utf-16"))
    (tmp_path / "CO.dat").write_text("\n".join(points))
    for paths in ([tmp_path], [tmp_path / "ra.dat"], [tmp_path / "CO.dat", tmp_path / "ra.dat"]):
        found = reader.read_register(paths)
        assert found.towers[0] == (13.5, 144.75, "1000001", 50.5, 91.4, "GTOWER", "granted")
        assert (found.towers[1].point, found.left_out) == ((-14.3, -170.7), [])
    assert reader.is_register(tmp_path / "CO.dat")


def test_what_is_no_whole_register_or_is_beyond_the_limits_is_refused(tmp_path, monkeypatch):
    whole = register(tmp_path, (39.0, -98.0), (39.1, -98.0))
    (tmp_path / "cut.zip").write_bytes(whole.read_bytes()[:-40])
    with zipfile.ZipFile(tmp_path / "half.zip", "w") as archive:
        archive.writestr("RA.dat", GOOD[0])
    write_zip(tmp_path / "long.zip", [GOOD[0] + PERSONAL[0] * 1000], GOOD[1:])
    write_zip(tmp_path / "none.zip", [ra_row(1000001, status="T")], GOOD[1:])
    for name in ("cut", "half", "long", "none", "absent"):
        with pytest.raises(InputError) as refusal:
            reader.read_register([tmp_path / f"{name}.zip"])
        assert PERSONAL[0] not in str(refusal.value)
    for limit in ("MOST_ROWS", "MOST_BYTES"):
        with monkeypatch.context() as patch, pytest.raises(InputError):
            patch.setattr(reader, limit, 1)
            reader.read_register([whole])


def test_the_library_keeps_no_personal_detail_and_outlasts_a_cancel(qgis_app, tmp_path, monkeypatch):
    def cancel_at_the_end(fraction):
        if fraction == 1:
            raise CancelledError

    monkeypatch.setattr(tower_library, "profile_folder", lambda: tmp_path / "profile")
    assert tower_library.towers_within((-180, -90, 180, 90)) == []
    tower_library.take_register([register(tmp_path, (39.0, -98.0), (52.7, 174.1))])
    with pytest.raises(CancelledError):
        tower_library.take_register([register(tmp_path, (40.0, -98.0))], cancel_at_the_end)
    assert [one.point for one in tower_library.towers_within((-99, 38, -97, 41))] == [(39.0, -98.0)]
    assert [one.asrn for one in tower_library.towers_within((-187, 52, -179, 53))] == ["1000002"]
    (kept,) = tower_library.towers_file().parent.iterdir()
    assert not any(word.encode() in kept.read_bytes() for word in PERSONAL)
