import gc

import pytest
from fake_files import FakeFiles
from pytest_qgis.utils import process_events
from qgis.core import QgsProject, QgsSettings

import broadcast_spacing
from gui.driver import Driver
from gui.surroundings import leave_no_trace, lighten, stay_on
from gui.window import Interface


class Panel(Driver):
    """The plugin in a window of its own, inside the pytest process."""

    def __init__(self, folder):
        super().__init__(Interface(), folder)
        self.plugin = broadcast_spacing.classFactory(self.iface)
        self.iface.newProject(False)

    def open_dock(self):
        self.plugin.show_dock()
        self.pause()


@pytest.fixture(scope="session")
def empty_server():
    with FakeFiles() as server:
        yield server


@pytest.fixture
def project_alone(qgis_canvas):
    """pytest-qgis draws each new layer on a canvas of its own, and handles events meanwhile, which QGIS never does."""
    project = QgsProject.instance()
    project.legendLayersAdded.disconnect(process_events)
    qgis_canvas.freeze(True)
    yield
    project.clear()
    qgis_canvas.freeze(False)
    project.legendLayersAdded.connect(process_events)


@pytest.fixture
def new_profile(empty_server):
    settings = QgsSettings()
    kept = {key: settings.value(key) for key in settings.allKeys()}
    leave_no_trace()
    stay_on(empty_server)
    yield
    leave_no_trace()
    settings.clear()
    for key, value in kept.items():
        settings.setValue(key, value)


@pytest.fixture
def own_garbage():
    """The plugin collects garbage after an import. That need not walk through all that earlier tests have loaded."""
    gc.freeze()
    yield
    gc.collect()
    gc.unfreeze()


@pytest.fixture
def d(tmp_path, own_garbage, project_alone, new_profile):
    """The driver of a panel that has not been opened yet."""
    panel = Panel(tmp_path)
    try:
        lighten(panel.shortcuts)
        yield panel
        panel.close_all()
    finally:
        panel.shortcuts.undo()
        panel.stop_listening()
        panel.iface.close()
        process_events()
