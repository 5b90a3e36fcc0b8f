"""Against a server of our own on loopback, never the FCC's."""

import datetime
import gzip

import pytest
from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from broadcast_spacing.plugin.core.errors import CancelledError
from broadcast_spacing.plugin.layers import download, geopackage, settings, station_store
from broadcast_spacing.plugin.layers.download import DownloadError, SmallerTableError
from broadcast_spacing.plugin.readers import files
from fake_fcc import reply, silence
from support import FLORIDA, RHODE_ISLAND, SEATTLE, TV_2013, query_line, shared


@pytest.fixture
def florida():
    return gzip.decompress(shared(FLORIDA).read_bytes())


@pytest.fixture
def small_country(monkeypatch):
    """No whole reply of the FCC's is at hand, so Florida and Rhode Island stand in for the country."""
    monkeypatch.setattr(download, "LEAST_NATIONAL", {"FM": 100, "TV": 10})


def fetch(server, *arguments, **options):
    return download.download(download.queries(*arguments or (["FM"],)), server.address, **options)


def test_the_whole_country_in_both_bands(fcc_server, florida, small_country):
    fcc_server.replies = {"fmq": [reply(florida)], "tvq": [reply(shared(RHODE_ISLAND).read_bytes())]}
    fm, tv = fetch(fcc_server, ["FM", "TV"])
    assert (len(fm.records), len(tv.records), tv.source.data_date) == (1384, 19, datetime.date.today().isoformat())
    assert all("list=4" in path for path in fcc_server.requests)
    assert "QGIS/" in fcc_server.agents[0], "the FCC refuses a client that states no version"


def test_the_reply_is_filtered_again_by_state_and_by_radius(fcc_server, florida):
    fcc_server.replies["fmq"] = [reply(florida + shared(SEATTLE).read_bytes())]
    (washington,) = fetch(fcc_server, ["FM"], ["WA"])
    (around,) = fetch(fcc_server, ["FM"], [], (47.61, -122.33))
    assert len(washington.records) == len(around.records) == 66
    assert washington.source.datum == "NAD83"
    assert "state=WA" in fcc_server.requests[0]
    assert "dist=475&dlat2=47&mlat2=36&slat2=36&NS=N&dlon2=122&mlon2=19&slon2=48&EW=W" in fcc_server.requests[1]


def test_a_last_row_with_no_position_is_skipped_and_is_no_sign_of_a_cut(fcc_server):
    nowhere = query_line("KNIL").replace("|38 |30 |", "|0  |0  |").replace("|98  |15 |15.0 ", "|0   |0  |0.0  ")
    fcc_server.replies["fmq"] = [reply(f"{query_line('KAAA').strip()}\n{nowhere}".encode())]
    (batch,) = fetch(fcc_server, ["FM"], ["KS"])
    assert (len(batch.records), [row.line for row in batch.skipped], len(fcc_server.requests)) == (1, [2], 1)


FAILURES = {
    "error page": (lambda body: reply(b"<html><body>Down for maintenance</body></html>"), "error page", 3),
    "empty": (lambda body: reply(b"\n"), "empty", 3),
    "cut within a record": (lambda body: reply(body[:200_150]), "cut off", 3),
    "cut after a field": (lambda body: reply(body[: body.index(b"|LIC", 200_000) + 1]), "cut off", 3),
    "shorter than declared": (
        lambda body: reply(body[: body.index(b"\n", 200_000) + 1], declared=len(body)),
        "cut off",
        3,
    ),
    "error after the records": (lambda body: reply(body + b"ORA-03113: error on channel\n"), "cut off", 3),
    "busy": (lambda body: reply(b"busy", 503), "HTTP 503", 3),
    "refused": (lambda body: reply(b"no", 403), "HTTP 403", 1),
    "another band": (lambda body: reply(query_line("KTV", "DTV", 9).encode()), "no station of the band", 1),
}


@pytest.mark.parametrize("failure", FAILURES)
def test_a_bad_reply_is_refused_with_its_cause_and_a_link(fcc_server, florida, failure):
    make, cause, requests = FAILURES[failure]
    fcc_server.replies["fmq"] = [make(florida)]
    with pytest.raises(DownloadError, match=cause) as refusal:
        fetch(fcc_server)
    assert f"{fcc_server.address}/fmq?" in str(refusal.value)
    assert len(fcc_server.requests) == requests


def test_a_passing_failure_is_retried(fcc_server, florida, small_country):
    fcc_server.replies["fmq"] = [reply(b"", 500), reply(b"\n"), reply(florida)]
    assert len(fetch(fcc_server)[0].records) == 1384


def test_a_silent_server_times_out(fcc_server):
    fcc_server.replies["fmq"] = [silence]
    settings.DOWNLOAD_TIMEOUT_S.set(0.2)
    with pytest.raises(DownloadError, match="silent"):
        fetch(fcc_server)


def test_a_download_can_be_cancelled_while_it_waits(fcc_server):
    def cancel_once_asked(fraction):
        if fcc_server.requests:
            raise CancelledError

    fcc_server.replies["fmq"] = [silence]
    with pytest.raises(CancelledError):
        fetch(fcc_server, progress=cancel_once_asked)


def test_an_endless_reply_is_refused(fcc_server, florida, monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 100_000)
    fcc_server.replies["fmq"] = [reply(florida)]
    with pytest.raises(DownloadError, match="far more than"):
        fetch(fcc_server)


def test_a_first_national_reply_of_66_rows_is_refused(fcc_server):
    fcc_server.replies["fmq"] = [reply(shared(SEATTLE).read_bytes())]
    with pytest.raises(SmallerTableError, match="only 66 records"):
        fetch(fcc_server)


def test_a_real_national_table_is_accepted_at_first(fcc_server):
    fcc_server.replies["tvq"] = [reply(gzip.decompress(shared(TV_2013).read_bytes()))]
    assert len(fetch(fcc_server, ["TV"])[0].records) == 8692


def test_http_2_is_not_offered(fcc_server, florida):
    allowed = []
    manager, attribute = QgsNetworkAccessManager.instance(), QNetworkRequest.Attribute.Http2AllowedAttribute

    def look(sent):
        allowed.append(sent.request().attribute(attribute))

    fcc_server.replies["fmq"] = [reply(florida)]
    manager.requestCreated[QNetworkReply].connect(look)
    fetch(fcc_server, ["FM"], ["FL"])
    manager.requestCreated[QNetworkReply].disconnect(look)
    assert allowed == [False]


def half(body):
    return body[: body.index(b"\n", len(body) // 2) + 1]


def test_a_national_table_far_smaller_than_the_last_is_refused_until_accepted(fcc_server, florida, small_country):
    fcc_server.replies["fmq"] = [reply(florida), reply(half(florida))]
    fetch(fcc_server)
    with pytest.raises(SmallerTableError, match="against 1,384 last time"):
        fetch(fcc_server)
    assert len(fetch(fcc_server, accept_smaller=True)[0].records) < 700


def test_a_download_replaces_earlier_ones_of_the_same_ground_unless_it_is_far_smaller(
    fcc_server, florida, small_country, tmp_path
):
    path = tmp_path / "stations.gpkg"

    def store(body, *area):
        fcc_server.replies["fmq"] = [reply(body)]
        wanted = download.queries(["FM"], *area)
        station_store.store_download(path, wanted, download.download(wanted, fcc_server.address), fcc_server.address)
        return geopackage.open_layer(path, "stations", "").featureCount()

    seattle = shared(SEATTLE).read_bytes()
    assert [store(florida, ["FL"]), store(seattle, ["WA"]), store(florida, ["FL"])] == [1384, 1450, 1450]
    with pytest.raises(SmallerTableError):
        store(half(florida), ["FL"])
    assert store(florida + seattle) == 1450
    assert [source.name for source in geopackage.read_sources(path, "stations")] == ["FCC FM Query (whole country)"]
