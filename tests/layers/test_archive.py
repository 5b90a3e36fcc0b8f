"""Which GeoPackage a save writes."""

import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtXml import QDomDocument

from broadcast_spacing.plugin.layers.study import study_file
from broadcast_spacing.plugin.layers.study.archive import Archive
from broadcast_spacing.plugin.layers.study.document import Document
from broadcast_spacing.plugin.layers.workspace import Workspace


def titled(title):
    return Document().with_text({"title": title})


def titles_in(folder):
    return sorted(study_file.read(path).document.text["title"] for path in folder.glob("*.gpkg"))


@pytest.fixture
def archive(qgis_app, tmp_path):
    """Saved once."""
    project = QgsProject()
    project.setFileName(str(tmp_path / "a.qgz"))
    archive = Archive(Workspace(project))
    archive.save(titled("first"), None, [], QDomDocument())
    return archive


def test_a_second_save_replaces_the_projects_own_file(archive, tmp_path):
    archive.save(titled("second"), None, [], QDomDocument())
    assert titles_in(tmp_path) == ["second"]


def test_a_file_that_another_save_has_written_since_is_kept(archive, tmp_path):
    study_file.write(tmp_path / "a study.gpkg", titled("other"), "another save", [], [])
    archive.save(titled("second"), None, [], QDomDocument())
    assert titles_in(tmp_path) == ["other", "second"]
