"""Download… and Import… with all of the FCC's files, from a server of our own."""

import fake_towers
import pytest
from contour_files import contour_file, contour_line
from fake_lms import directional_line, filing, saved, served, tables
from qgis.PyQt.QtCore import QMetaObject
from qgis.PyQt.QtWidgets import QLabel, QLineEdit, QPushButton

from broadcast_spacing.plugin.layers import library, station_edits, tower_library
from fake_fcc import reply, silence

ID, SITE = "a" * 32, (38.5, -98.254167)
QUERY, TABLES = directional_line("KAAA", ID, 40).encode(), tables(filing(ID, rotation=40))
CONTOURS = "FM_service_contour_current.zip"


@pytest.fixture
def files(tmp_path):
    folder = saved(tmp_path / "saved", TABLES, as_zips=True)
    (folder / "fmq").write_bytes(QUERY)
    contour_file(folder / CONTOURS, [contour_line(ID, SITE, 20)])
    fake_towers.register(folder, (*SITE, 500.0, 100.0))
    return folder


@pytest.fixture
def server(d, fcc_server, files):
    fcc_server.replies = {path.name: [reply(path.read_bytes())] for path in files.iterdir()} | served(TABLES)
    return fcc_server


def start_download(d):
    def fill(dialog):
        d.screenshot("download", dialog)
        d.choose(dialog.band, "FM")
        dialog.states.setCheckedItems(["Kansas"])
        dialog.some.setChecked(True)
        assert dialog.megabytes > 65 + 38
        dialog.accept()

    d.open_dock()
    d.answer(fill)
    d.click(d.dock.stations.download)


def choose(*paths):
    def step(dialog):
        dialog.setDirectory(str(paths[0].parent))
        dialog.findChild(QLineEdit, "fileNameEdit").setText(" ".join(f'"{path.name}"' for path in paths))
        QMetaObject.invokeMethod(dialog, "accept")

    return step


def held(d):
    """Whether the project's station has its contour and pattern, its rotation and flag, and whether towers are held."""
    (row,) = d.session.feed.layer.getFeatures()
    (kept,) = station_edits.read_as_imported(library.library_file()).records
    found = (bool(row["fcc_contour"]), bool(row["pattern"]), row["rotation"], bool(row["contour_protection"]))
    assert found == (bool(kept.fcc_contour), bool(kept.pattern), kept.rotation, bool(kept.contour_protection))
    return (*found, tower_library.has_towers())


EVERYTHING = (True, True, 40, True, True)


def test_one_download_gets_everything_and_a_later_refusal_loses_nothing(d, server):
    start_download(d)
    d.settle()
    d.screenshot("downloaded")
    assert held(d) == EVERYTHING
    server.replies = {name: [reply(b"", 403)] for name in server.replies} | {"fmq": server.replies["fmq"]}
    start_download(d)
    d.settle()
    assert held(d) == EVERYTHING


def test_what_is_refused_is_linked_and_then_imported_from_the_browsers_files(d, server, files):
    server.replies |= {CONTOURS: [reply(b"<html>Access Denied")], "app_antenna.zip": [reply(b"", 403)]}
    start_download(d)
    d.settle()
    d.screenshot("partly refused")
    assert held(d) == (False, False, 40, True, True)

    def follow_links(dialog):
        d.screenshot("links", dialog)
        assert "".join(one.text() for one in dialog.findChildren(QLabel)).count(f'href="{server.address}/') == 4
        dialog.accept()

    d.answer(follow_links, choose(files / CONTOURS, *files.glob("app_[al]*")))
    d.click(next(one for one in d.iface.messageBar().findChildren(QPushButton) if one.text() == "Links…"))
    d.settle()
    d.screenshot("added")
    assert held(d) == EVERYTHING and "app_mm_application" not in d.dock.messages.last


def test_when_all_is_refused_every_file_is_linked(d, server):
    server.replies = {name: [reply(b"", 403)] for name in server.replies}
    start_download(d)
    d.settle()
    d.screenshot("all refused")
    assert d.session.feed.layer is None and d.dock.messages.last.count(server.address) == 7


def test_files_are_told_apart_by_their_content_and_a_bad_one_stops_no_other(d, files):
    paths = [path.rename(files / f"{number}.txt") for number, path in enumerate(list(files.iterdir()))]
    (files / "denied.txt").write_text("<html>Access Denied</html>")
    d.open_dock()
    d.answer(choose(*paths, files / "denied.txt"))
    d.click(d.dock.stations.more)
    d.settle()
    assert held(d) == EVERYTHING and "denied.txt" in d.dock.messages.last


def test_a_cancelled_download_changes_nothing(d, server):
    server.replies["r_tower.zip"] = [silence]
    start_download(d)
    d.wait(lambda: server.requests[-1:] == ["/fcc-bin/r_tower.zip"])
    d.take_step("cancel")
    d.settle()
    assert d.session.feed.layer is None and not library.sources() and not tower_library.has_towers()
