"""A study counts as saved only when the project file and all that belongs beside it are on disk."""

import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtXml import QDomDocument

from broadcast_spacing.plugin.core.errors import SpacingError
from broadcast_spacing.plugin.layers.study import study_file
from broadcast_spacing.plugin.layers.study.archive import Archive
from broadcast_spacing.plugin.layers.study.document import Document
from broadcast_spacing.plugin.layers.workspace import Workspace

FIRST, SECOND = (Document().with_text({"title": title}) for title in ("first", "second"))


def fill_the_disk():
    raise SpacingError("The terrain could not be written.")


@pytest.fixture
def workspace(qgis_app, tmp_path):
    project = QgsProject()
    project.setFileName(str(tmp_path / "a.qgz"))
    return Workspace(project)


@pytest.fixture
def archive(workspace):
    """Saved once, whole."""
    archive = Archive(workspace)
    archive.save(FIRST, None, [], QDomDocument())
    assert workspace.project.write()
    assert (archive.confirm(), archive.saved) == (True, FIRST)
    return archive


def test_a_save_that_lacks_its_reference_data_is_not_counted_until_it_is_made_whole(workspace, archive):
    workspace.gatherers.append(fill_the_disk)
    with pytest.raises(SpacingError):
        archive.save(SECOND, None, [], QDomDocument())
    assert workspace.project.write()  # QGIS goes on, since it cannot be told
    assert (archive.confirm(), archive.saved) == (False, FIRST)
    assert study_file.read(workspace.saved_study()).document == SECOND  # the user's own work is written all the same

    workspace.gatherers.remove(fill_the_disk)
    archive.save(SECOND, None, [], QDomDocument())
    assert workspace.project.write()
    assert (archive.confirm(), archive.saved) == (True, SECOND)


def test_a_save_whose_project_file_was_not_written_is_not_counted(archive):
    archive.save(SECOND, None, [], QDomDocument())
    assert (archive.confirm(), archive.saved) == (False, FIRST)
