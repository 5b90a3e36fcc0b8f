"""Test the connections, against a server on loopback."""

import gzip
import re
import threading
import time

import fake_lms
import pytest
from contour_files import contour_file, contour_line
from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import QApplication

from broadcast_spacing.plugin.core.errors import SpacingError
from broadcast_spacing.plugin.gui import connection_test
from broadcast_spacing.plugin.layers import connections, download, network, settings
from broadcast_spacing.plugin.layers.census import bureau
from broadcast_spacing.plugin.layers.fcc import zips
from broadcast_spacing.plugin.layers.terrain import services
from broadcast_spacing.plugin.layers.terrain.cache import TerrainCache
from broadcast_spacing.plugin.layers.terrain.download import download_terrain
from fake_fcc import reply, silence
from support import ROOT, query_line, shared

PERSONAL = ("jdoe", "hunter2", "203.0.113.9")


def point_at(address):
    for setting in connections._ADDRESSES:
        setting.set(address + "/{z}/{x}/{y}.png" if setting is settings.STREET_MAP_ADDRESS else address)


@pytest.fixture
def server(fcc_server):
    """It has no file, and every address is its own."""
    stored = QgsSettings()
    kept = {key: stored.value(key) for key in stored.allKeys()}
    point_at(fcc_server.address)
    assert all(link.startswith(fcc_server.address) for probe in connections.probes() for link in probe.links)
    yield fcc_server
    stored.clear()
    for key, value in kept.items():
        stored.setValue(key, value)


@pytest.fixture
def stocked(server, tmp_path):
    contours = contour_file(tmp_path / "c.zip", [contour_line(f"id{km}", (41.5, -71.5), km) for km in range(10, 40)])
    any_zip = fake_lms.zipped({"any": b"rows"})
    files = {
        "fmq": "\n".join(query_line(f"W{number:03}", state="RI") for number in range(200)).encode(),
        "tvq": query_line("WAAA", "DTV", 20, state="RI").encode(),
        **{f"{band}_service_contour_current.zip": contours.read_bytes() for band in ("FM", "TV")},
        **dict.fromkeys(("r_tower.zip", "cb_2023_44_place_500k.zip", "tl_2019_44_place.zip"), any_zip),
        "USGS_1_n42w072.tif": b"II*\0" + bytes(50_000),
        "N41W072.hgt.gz": gzip.compress(b"heights"),
        "CenPop2020_Mean_BG44.txt": b"\xef\xbb\xbfSTATEFP,POPULATION,LATITUDE,LONGITUDE\n44,1,+41.5,-071.5\n",
        "0.png": b"\x89PNG\r\n",
    }
    server.replies.update({name: [reply(body, declared=len(body))] for name, body in files.items()})
    server.replies.update(fake_lms.served(fake_lms.tables(fake_lms.filing("a1"))))
    return server


def answers(title=""):
    found = []
    connections.ask_each([one for one in connections.probes() if title in one.title], found, lambda fraction: None)
    return found


def test_every_address_in_the_plugin_is_tested(server):
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "plugin").rglob("*.py"))
    defaults = re.findall(r'UserSetting\(\s*"[^"]+",\s*"(http[^"]+)"', sources)
    assert sorted(defaults) == sorted(setting.default for setting in connections._ADDRESSES)
    for number, setting in enumerate(connections._ADDRESSES):
        setting.set(f"{server.address}/{number}")
    assert len({probe.address for probe in connections.probes()}) == len(defaults)


def test_services_that_work_are_each_asked_once(stocked):
    found = answers()
    assert [one.title for one in found if not one.is_expected] == [] and len(found) == len(stocked.requests) == 15


@pytest.mark.parametrize("name", ["fm/fmq_seattle_radius_2026.txt", "tv/tvq_RI_2026.txt"])
def test_the_start_of_a_real_reply_is_as_expected(server, name):
    server.replies["fmq"] = [reply(shared(f"data/{name}").read_bytes())]
    (answer,) = answers("FM Query")
    assert answer.is_expected


def test_the_links_are_those_of_the_downloads_whose_failures_point_to_the_test(server, tmp_path):
    with pytest.raises(download.DownloadError) as stations:
        download.download(download.queries(["FM"], ["RI"]), server.address)
    with pytest.raises(SpacingError) as census:
        bureau.Census(tmp_path).place("Providence", "RI", 41.8, -71.4)
    parts = [zips.save_part(part, ["FM"], server.address, tmp_path, lambda fraction: None) for part in zips.PARTS]
    terrain = download_terrain([(-71.51, 41.9, -71.505, 41.91)], TerrainCache(tmp_path))
    messages = [stations.value, census.value, *(part.missing[0].text for part in parts), terrain.warnings[0]]
    assert all(network.HOW_TO_TEST in str(message) for message in messages)
    downloaded, server.requests = set(server.requests), []
    assert not any(one.is_expected for one in answers()) and downloaded <= set(server.requests)


def test_a_page_in_place_of_any_file_is_a_failure_and_is_not_quoted(stocked):
    def page(handler, server):
        handler.send_response(200, "OK for jdoe")
        handler.send_header("Set-Cookie", "session=hunter2")
        handler.end_headers()
        handler.wfile.write(b"<html><title>Access Denied for jdoe</title>Your address is 203.0.113.9</html>")

    stocked.replies = {name: [page] for name in stocked.replies}
    found = answers()
    assert all(not one.is_expected and one.status == 200 and '"access denied"' in one.came for one in found)
    assert not any(word in connections.report(found, len(found)) for word in PERSONAL)


def test_an_address_of_the_users_own_and_a_redirection_give_nothing_away(stocked):
    def redirection(handler, server):
        handler.send_response(302)
        handler.send_header("Location", "/jdoe/portal?ip=203.0.113.9")
        handler.end_headers()

    point_at(stocked.address.replace("//", "//jdoe:hunter2@") + "/jdoe")
    settings.STREET_MAP_ADDRESS.set(stocked.address + "/{z}/{x}/{y}.png?key=hunter2")
    services.AWS_ADDRESS.set("file:///home/jdoe")
    stocked.replies["tvq"] = [redirection]
    found = answers()
    assert [one.title for one in found if not one.is_expected] == ["TV Query", services.Aws.TITLE]
    assert "redirected" in found[1].came and "127.0.0.1/…/fmq?state=RI" in found[0].link
    assert not any(word in connections.report(found, len(found)) for word in PERSONAL)


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        (settings.TOWERS_ADDRESS.default, f"{settings.TOWERS_ADDRESS.default}/a.zip"),
        ("https://jdoe:hunter2@new.fcc.gov/jdoe", "https://new.fcc.gov/…/a.zip"),
        ("http://jdoe.example/files", "http://(your own server)/…/a.zip"),
    ],
)
def test_only_a_default_address_is_shown_whole(address, shown):
    assert connections._shown(f"{address}/a.zip", address) == shown


def test_a_server_that_ignores_the_range_is_hung_up_on(server):
    sent, ended = [], threading.Event()

    def endless(handler, server):
        try:
            reply(b"II*\0")(handler, server)
            while len(sent) < 200:
                sent.append(handler.wfile.write(bytes(1_000_000)))
        finally:
            ended.set()

    server.replies["USGS_1_n42w072.tif"] = [endless]
    (answer,) = answers("USGS")
    assert answer.is_expected and ended.wait(20) and len(sent) < 20  # the system's buffers take some megabytes


def test_a_part_states_the_whole_files_size(server):
    def part(handler, server):
        handler.send_response(206 if handler.headers["Range"] == "bytes=0-16383" else 400)
        handler.send_header("Content-Range", "bytes 0-16383/51234567")
        handler.end_headers()
        handler.wfile.write(b"II*\0".ljust(16_384))

    server.replies["USGS_1_n42w072.tif"] = [part]
    (answer,) = answers("USGS")
    assert (answer.is_expected, answer.status) == (True, 206) and "51,234,567" in answer.came


def test_an_lms_table_may_be_an_earlier_days_but_must_be_that_table(stocked):
    stocked.replies["app_location.zip"][:0] = [reply(fake_lms.zipped({})), reply(b"", 404)]
    stocked.replies["app_mm_application.zip"] = [reply(fake_lms.zipped({"app_mm_application": b"an_id|other|^|"}))]
    assert [one.is_expected for one in answers("LMS")] == [True, True, True, False]


def test_silence_and_a_reply_cut_short_are_failures(stocked, monkeypatch):
    stocked.replies["0.png"] = [reply(b"\x89PNG", declared=5000)]
    assert [(one.is_expected, one.status) for one in answers("Street")] == [(False, 200)]
    monkeypatch.setattr(connections, "_TIMEOUT_S", 0.1)
    stocked.replies["0.png"] = [silence]
    assert [(one.is_expected, one.status) for one in answers("Street")] == [(False, None)]


def wait_until(is_so):
    end = time.monotonic() + 20
    while not is_so():
        assert time.monotonic() < end
        QApplication.processEvents()
        time.sleep(0.005)


def test_the_dialog_can_be_cancelled_and_its_report_copied(stocked):
    stocked.replies["FM_service_contour_current.zip"] = [silence]
    dialog = connection_test._ConnectionDialog(None)
    wait_until(lambda: "TV Query" in dialog.report.toPlainText())
    dialog.stop.click()
    wait_until(dialog.progress.isHidden)
    dialog.copy.click()
    copied = QApplication.clipboard().text()
    assert len(dialog.answers) == 2 and all(one.text in copied for one in dialog.answers) and "GDAL 3." in copied
    dialog.deleteLater()
