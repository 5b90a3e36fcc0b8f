"""The contours, the LMS tables and the tower register, from a server of our own on loopback."""

import pytest
from fake_lms import filing, served, tables, zipped

from broadcast_spacing.plugin.core.errors import CancelledError, no_progress
from broadcast_spacing.plugin.layers import network, settings
from broadcast_spacing.plugin.layers.fcc import zips
from broadcast_spacing.plugin.layers.fcc.zips import CONTOURS, LMS, PARTS, TOWERS
from broadcast_spacing.plugin.readers.lms.join import PATTERNS, STATUS
from fake_fcc import reply, silence

WHOLE = zipped({"any": b"content" * 100})
DAYS = [f"{day:%m-%d-%Y}" for day in zips._days()]


def save(server, folder, part, progress=no_progress):
    return zips.save_part(part, ["FM", "TV"], server.address, folder, progress)


def every_link(address):
    return [link for part in PARTS for group in zips.links(part, ["FM", "TV"], address).values() for link in group]


def test_whoever_has_a_server_of_their_own_is_not_sent_to_the_fccs(qgis_app):
    assert all(link.startswith("http://127.0.0.1:9/own/") for link in every_link("http://127.0.0.1:9/own/"))
    assert all(".fcc.gov/" in link and "fcc-bin" not in link for link in every_link(settings.DOWNLOAD_ADDRESS.default))
    settings.TOWERS_ADDRESS.set("http://127.0.0.1:9/towers")
    try:
        assert every_link("http://127.0.0.1:9/own")[-1] == "http://127.0.0.1:9/towers/r_tower.zip"
    finally:
        settings.TOWERS_ADDRESS.set(settings.TOWERS_ADDRESS.default)


FAILURES = {
    "refused": (reply(b"no", 403), 1),
    "web page": (reply(b"<html>Access Denied</html>"), 1),
    "empty zip": (reply(zipped({})), 1),
    "cut": (reply(WHOLE[:-30]), 3),
    "shorter than declared": (reply(WHOLE[:-30], declared=len(WHOLE)), 3),
    "busy": (reply(b"busy", 503), 3),
    "too large": (reply(WHOLE, declared=network.MOST_SAVED_BYTES + 1), 1),
}


@pytest.mark.parametrize("failure", FAILURES)
def test_a_file_that_fails_has_a_link_and_stops_no_other(fcc_server, tmp_path, failure):
    bad, attempts = FAILURES[failure]
    fcc_server.replies = {"FM_service_contour_current.zip": [bad], "TV_service_contour_current.zip": [reply(WHOLE)]}
    saved = save(fcc_server, tmp_path, CONTOURS)
    assert [path.read_bytes() for path in saved.files] == [WHOLE]
    assert [one.links for one in saved.missing] == [(f"{fcc_server.address}/FM_service_contour_current.zip",)]
    assert len(fcc_server.requests) == attempts + 1


def test_a_file_is_taken_a_buffer_at_a_time(fcc_server, tmp_path, monkeypatch):
    monkeypatch.setattr(network, "_BUFFER_BYTES", 100_000)
    body, shares = bytes(range(250)) * 20_000, []
    fcc_server.replies["large"] = [reply(body, declared=len(body))]
    network.save(f"{fcc_server.address}/large", tmp_path / "large", 1, 20, shares.append)
    assert (tmp_path / "large").read_bytes() == body
    assert len(set(shares)) > 10 and shares == sorted(shares) and shares[-1] == 1


def serve_tables(server):
    server.replies = served(tables(filing("a")))


def test_all_tables_come_from_the_newest_day_that_has_them_all(fcc_server, tmp_path):
    serve_tables(fcc_server)
    fcc_server.replies[f"{DAYS[0]}/app_location.zip"] = [reply(zipped({}))]
    fcc_server.replies[f"{DAYS[1]}/app_antenna.zip"] = [reply(b"", 404)]
    saved = save(fcc_server, tmp_path, LMS)
    assert [link.split("/")[-2] for link in saved.files.values()] == [DAYS[2]] * 4 and not saved.missing


@pytest.mark.parametrize("status", [403, 404])
@pytest.mark.parametrize(
    ("table", "lost", "had"), [("app_mm_application", STATUS, 3), ("app_antenna_field_value", PATTERNS, 1)]
)
def test_a_table_that_no_day_has_leaves_the_others(fcc_server, tmp_path, table, lost, had, status):
    serve_tables(fcc_server)
    fcc_server.replies[f"{table}.zip"] = [reply(b"", status)]
    saved = save(fcc_server, tmp_path, LMS)
    assert [link.split("/")[-2] for link in saved.files.values()] == [DAYS[0]] * had
    assert [(one.what, len(one.links)) for one in saved.missing] == [(lost, 4 - had)]
    assert len(set(fcc_server.requests)) == len(fcc_server.requests)


def test_a_silent_server_can_be_cancelled(fcc_server, tmp_path):
    def cancel(fraction):
        if fcc_server.requests:
            raise CancelledError

    fcc_server.replies["r_tower.zip"] = [silence]
    with pytest.raises(CancelledError):
        save(fcc_server, tmp_path, TOWERS, cancel)
