"""Under Windows' rule for open files: a hold of a moment is waited out, and a lasting one changes nothing."""

import ast
import errno
import itertools
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import windows_rules
from qgis.core import QgsProcessingException, QgsProject
from qgis.PyQt.QtXml import QDomDocument
from windows_rules import Scanner, on_windows

from broadcast_spacing.plugin.core.errors import SpacingError
from broadcast_spacing.plugin.layers import importing, library, project_files, station_store
from broadcast_spacing.plugin.layers.files import drafts, moves
from broadcast_spacing.plugin.layers.study import study_file
from broadcast_spacing.plugin.layers.study.archive import Archive
from broadcast_spacing.plugin.layers.study.document import Document
from broadcast_spacing.plugin.layers.terrain.cache import TerrainCache
from broadcast_spacing.plugin.layers.terrain.chunks import SIDE, Chunk
from broadcast_spacing.plugin.layers.workspace import Workspace
from support import ROOT, fm_row, point_layer, query_line

pytestmark = pytest.mark.usefixtures("qgis_app")


@pytest.fixture
def impatient(monkeypatch):
    """For a hold that never ends. Under a scanner the wait is needed."""
    if os.environ[windows_rules.VARIABLE] != "scanner":
        monkeypatch.setattr(moves, "_PATIENCE_S", 0.0)


def holding(path):
    return on_windows(lambda asked: asked == path)


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def add(tmp_path, monkeypatch):
    monkeypatch.setattr(library, "profile_folder", lambda: tmp_path / "profile")

    def imported(call):
        (tmp_path / f"{call}.txt").write_text(query_line(call))
        batch = importing.import_stations(tmp_path / f"{call}.txt")
        library.revise(None, tmp_path / f"{call}.gpkg", lambda draft, _: station_store.store_import(draft, batch))

    return imported


@pytest.fixture
def project(tmp_path):
    made = QgsProject()
    made.setFileName(str(tmp_path / "a.qgz"))
    return made


@pytest.fixture
def save(project):
    archive = Archive(Workspace(project))

    def saved(title):
        notice = archive.save(Document().with_text({"title": title}), None, [], QDomDocument())
        assert project.write() and archive.confirm()
        return notice

    return saved


def title_in(path):
    return study_file.read(path).document.text["title"]


def test_imports_outlast_a_scanner(add, tmp_path):
    with on_windows(Scanner()):
        add("KAAA")
        add("KBBB")
    assert [source.name for source in library.sources()] == ["KAAA.txt", "KBBB.txt"]
    assert len(contents(library.library_file().parent)) == 2 and not list(tmp_path.rglob("~*"))


def test_downloaded_terrain_outlasts_a_scanner(tmp_path):
    cache = TerrainCache(tmp_path)
    with on_windows(Scanner()):
        cache.store((1, 2), Chunk(np.full((SIDE, SIDE), 7, np.float32), ("made up",)))
        assert cache.load((1, 2)).metres.mean() == 7 and len(contents(tmp_path)) == 1
        cache.clear()
    assert not contents(tmp_path)


def test_a_pdf_outlasts_a_scanner(run_algorithm, tmp_path):
    given = {"STATIONS": point_layer([fm_row(50)]), "SITES": point_layer([fm_row(0)])}
    with on_windows(Scanner()):
        run_algorithm("exportexhibit", **given, OUTPUT=str(tmp_path / "a.pdf"))
    assert [(name, data[:4]) for name, data in contents(tmp_path).items()] == [("a.pdf", b"%PDF")]


def test_saves_outlast_a_scanner_and_keep_their_file(save, tmp_path):
    with on_windows(Scanner()):
        assert [save("first"), save("second")] == ["", ""]
    assert sorted(contents(tmp_path)) == ["a study.gpkg", "a.qgz"] and title_in(tmp_path / "a study.gpkg") == "second"


def test_a_project_that_cannot_be_read_for_a_moment_still_counts_as_saved(save, monkeypatch):
    read, tries = Path.read_bytes, itertools.count()

    def at_the_second_try(path):
        if path.suffix == ".qgz" and next(tries) % 2 == 0:
            raise PermissionError(errno.EACCES, "A sync client has it")
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", at_the_second_try)
    assert [save("first"), save("second")] == ["", ""]


def test_a_study_that_must_take_another_name_says_so_once(save, tmp_path, impatient):
    save("first")
    with holding(tmp_path / "a study.gpkg"):
        notice = save("second")
        assert "a study.gpkg" in notice and "a study 2.gpkg" in notice and save("third") == ""
    assert [title_in(tmp_path / name) for name in ("a study.gpkg", "a study 2.gpkg")] == ["first", "third"]


def test_a_probe_that_cannot_be_deleted_does_not_send_the_study_elsewhere(save, project, tmp_path, impatient):
    with on_windows(lambda path: path.name.startswith((".", "~room"))):
        assert project_files.home(project) == tmp_path and save("first") == ""
    assert title_in(tmp_path / "a study.gpkg") == "first"


def test_a_projects_data_is_named_beside_it_even_if_its_folder_has_gone(project, tmp_path):
    project.setFileName(str(tmp_path / "gone" / "a.qgz"))
    assert project_files.new_file(project, "stations").parent == tmp_path / "gone"


@pytest.mark.parametrize("held", ["out.dbf", "out.shp", "out.qix", "findings.csv"])
def test_a_runs_outputs_are_replaced_all_or_not_at_all(run_algorithm, tmp_path, impatient, held):
    def check(km):
        outputs = {"OUTPUT": str(tmp_path / "out.shp"), "FINDINGS": str(tmp_path / "findings.csv")}
        run_algorithm("checksites", STATIONS=point_layer([fm_row(50)]), SITES=point_layer([fm_row(km)]), **outputs)

    check(0)
    (tmp_path / "out.qix").write_text("an index of the old points")
    before = contents(tmp_path)
    with holding(tmp_path / held), pytest.raises(QgsProcessingException, match=f"{held} is open .* unchanged"):
        check(200)
    assert contents(tmp_path) == before
    check(200)
    after = contents(tmp_path)
    assert set(before) - set(after) == {"out.qix"} and not set(after) - set(before)
    assert all(after[name] != before[name] for name in ("out.shp", "out.dbf", "findings.csv"))


@pytest.mark.parametrize("held", [library.library_file, library._previous])
def test_the_librarys_files_change_together_or_not_at_all(add, tmp_path, impatient, held):
    add("KAAA")
    add("KBBB")
    before = contents(held().parent)
    with holding(held()):
        for change in (lambda: add("KCCC"), lambda: library.forget(library.sources()[0])):
            with pytest.raises(SpacingError, match="unchanged"):
                change()
    assert contents(held().parent) == before and not (tmp_path / "KCCC.gpkg").exists()


def test_files_that_cannot_be_put_back_are_kept_and_named(tmp_path, impatient):
    one, two = tmp_path / "one.txt", tmp_path / "two.txt"
    one.write_text("old")
    with (
        on_windows(lambda path: path == two or (path == one and one.exists() and one.read_text() == "new")),
        pytest.raises(SpacingError) as failure,
        drafts.replacing_all([one, two]) as new,
    ):
        for draft in new:
            draft.write_text("new")
    (kept,) = set(tmp_path.iterdir()) - {one}
    assert kept.read_text() == "old" and str(kept) in str(failure.value) and "unchanged" not in str(failure.value)


def test_only_our_own_old_and_unlocked_drafts_are_cleared_up(tmp_path):
    live = drafts.Draft(tmp_path / "live.txt")
    crashed, left, recent, users = (
        tmp_path / name for name in ("~bs-0000000a", "~bs-0000000b", "~bs-0000000c", "~20241231")
    )
    shutil.copytree(live.path.parent, crashed)
    lock = crashed / "~lock"
    lock.write_text(lock.read_text().replace(str(os.getpid()), str(2**22 + 1), 1))  # no process has such a number
    for folder in (left, recent, users):
        folder.mkdir()
    for folder in (live.path.parent, crashed, left, users):
        os.utime(folder, (0, 0))
    drafts.write_text(tmp_path / "new.txt", "")
    assert set(tmp_path.iterdir()) == {live.path.parent, recent, users, tmp_path / "new.txt"}
    live.discard()


def moves_a_file(call):
    """Whether a call is one of `os`, `shutil`, `tempfile`, `pathlib` or Qt that renames or deletes on disk."""
    owner, _, name = ast.unparse(call.func).rpartition(".")
    if owner in ("os", "shutil", "QFile"):
        return name in ("replace", "rename", "renames", "remove", "removedirs", "unlink", "rmdir", "rmtree", "move")
    is_of_a_path = name in ("replace", "rename") and len(call.args) == 1 and not call.keywords
    return is_of_a_path or name in ("unlink", "rmdir", "rmtree", "DeleteDataSource") or "Temporary" in name


def test_files_are_renamed_and_deleted_in_one_place():
    found = {
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / "plugin").rglob("*.py")
        if re.search(r"\.(re[nmp]|unlink|rm|move|Delete|\w*Temporary)\w*\(", text := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and moves_a_file(node)
    }
    assert found == {"plugin/layers/files/moves.py"}
