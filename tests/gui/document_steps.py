"""What the scenarios about saving and undo share."""

import contextlib
import hashlib
import os
import sqlite3
import subprocess

import pytest
from osgeo import ogr
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMessageBox

SHORT_SITE, CLEAR_SITE = (38.62, -91.05), (38.55, -91.20)


def start_demo(d):
    d.open_dock()
    d.dock.banner.links.linkActivated.emit("demo")
    d.settle()


def sites(d):
    return [(one.name, one.proposal and one.proposal.point) for one in d.session.book.sites.values()]


def names(d):
    return [name for name, _ in sites(d)]


def place(d, lat, lon):
    d.type(d.dock.form.coordinates, f"{lat}, {lon}")


def tune(d, channel=None):
    """Types this channel or, if none is chosen yet, the service's usual one: 240 for FM."""
    if channel or not d.session.has_channel:
        d.type(d.dock.form.channel.lineEdit(), str(channel or d.session.site.channel))


def move(d, lat, lon):
    """The site is then on a channel too."""
    tune(d)
    place(d, lat, lon)


def give_height(d, text):
    d.type(d.dock.form.mast, str(text))
    d.settle()


def press(d, key, shift=False):
    modifiers = Qt.KeyboardModifier.ControlModifier
    d.window.activateWindow()
    d.pause()
    target = d.window.focusWidget() or d.canvas
    QTest.keyClick(target, key, modifiers | Qt.KeyboardModifier.ShiftModifier if shift else modifiers)
    d.pause()


def save(d, path=None):
    if path:
        path.parent.mkdir(exist_ok=True)
    assert d.project.write(str(path)) if path else d.project.write()
    d.pause()
    return path


def reopen(d, path):
    d.iface.newProject(False)
    assert d.iface.addProject(str(path))
    d.settle()


def discard(d):
    d.answer(lambda box: box.button(QMessageBox.StandardButton.Discard).click())
    assert d.iface.newProject(True)
    d.settle()


def contents(folder):
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}


def without_the_plugin(path):
    """By layer name, the rows that plain QGIS finds in a project."""
    project = QgsProject()
    assert project.read(str(path))
    layers = project.mapLayers().values()
    assert all(layer.isValid() and layer.source().startswith(str(path.parent)) for layer in layers)
    found = {layer.name(): list(layer.getFeatures()) for layer in layers}
    project.clear()
    return found


def sql(path, statement):
    """Through OGR, as another GIS program would."""
    dataset = ogr.Open(str(path), 1)
    dataset.ExecuteSQL(statement)
    dataset.Destroy()


def journal_mode(path):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA journal_mode").fetchone()[0]


def small_disk(folder, megabytes=30):
    """For tests/desktop, whose QGIS has a mount namespace of its own."""
    if os.geteuid():
        pytest.skip("a small file system can be mounted only by root")
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", folder], check=True)
    return folder


@contextlib.contextmanager
def filled(folder, spare_bytes=0):
    facts, filler = os.statvfs(folder), folder / "filler"
    filler.write_bytes(bytes(facts.f_bavail * facts.f_frsize - spare_bytes))
    try:
        yield
    finally:
        filler.unlink()


def stations_file(d, name, *rows):
    """Made-up stations around 38 N, 98.5 W, as call sign, channel and latitude."""
    far = [(f"KFAR{number}", 290, 45 + number / 10) for number in range(10)]
    lines = [f"{call},FM,{channel},A,{lat},-98.5" for call, channel, lat in (*rows, *far)]
    (d.folder / name).write_text("\n".join(["call,service,channel,class,lat,lon", *lines]))
    return d.folder / name


def load(d, path, date=""):
    """Past the preview, which has its own tests."""
    d.open_dock()
    d.dock.data.import_stations(path, date=date)
    d.settle()


def set_value(d, field, value, layer_name="Sites"):
    layer = d.layer(layer_name)
    layer.startEditing()
    layer.changeAttributeValue(min(layer.allFeatureIds()), layer.fields().indexOf(field), value)
    d.pause()
    return layer
