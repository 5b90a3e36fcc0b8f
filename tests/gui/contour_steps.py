"""What the scenarios about the Antenna tab share."""

import contextlib
import shutil

import terrains
from fake_files import FakeFiles
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsRasterLayer, QgsVectorLayer

from gui.document_steps import load, move, save, start_demo, tune
from gui.driver import profile

HILL = (47.6322, -122.3539)
# The field falls evenly to half, -6 dB, in the south.
CARDIOID = "\n".join(f"{azimuth} {0.5 + abs(180 - azimuth) / 360:.3f}" for azimuth in range(0, 360, 10))


_SERVED = {}  # made once


@contextlib.contextmanager
def services(d):
    """The loopback server, with two tiles of Puget Sound and Washington's Census files."""
    with FakeFiles() as server:
        if not _SERVED:
            for west in (-123, -122):
                server.add_usgs(d.folder, 47, west, options=("BLOCKSIZE=256", "COMPRESS=NONE", "OVERVIEWS=NONE"))
            server.add_washington()
            _SERVED.update(server.files)
        server.files.update(_SERVED)
        yield server


def in_seattle(d, community="Seattle, WA"):
    rows = ["call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m", "KAAA,11,FM,242,A,47.30,-122.20,3,90"]
    rows += [f"KFAR{number},{20 + number},FM,290,A,{45 + number / 10},-118,," for number in range(10)]
    (d.folder / "stations.csv").write_text("\n".join(rows))
    load(d, d.folder / "stations.csv")
    move(d, *HILL)
    d.session.state_completeness(True)
    if community:
        d.tab(d.dock.details)
        d.type(d.dock.details.community, community)
    d.tab(d.dock.antenna)


def in_demo(d):
    start_demo(d)
    d.tab(d.dock.antenna)


def another_service_here(d, service):
    page = d.dock.tabs.currentWidget()
    d.choose(d.dock.form.service, service)
    d.take_step("here")
    tune(d)
    d.tab(page)


def agree(dialog):
    dialog.accept()


def get(d, *answers):
    if answers:
        d.answer(*answers)
    d.click(d.dock.antenna.get)
    d.settle()


def enter(d, **figures):
    for name, text in figures.items():
        d.type(d.dock.antenna.form.boxes[name], str(text))
    d.settle()


def shown(d, name):
    box = d.dock.antenna.form.boxes[name]
    return box.text() or box.placeholderText()


def figures(d):
    return d.dock.antenna.figures.toPlainText().replace("\xa0", " ")


def contours(d):
    return {(row["name"], row["field_dbu"]): row for row in d.rows("Contours")}


def sources(d, fill, *answers):
    d.answer(lambda dialog: (fill(dialog), dialog.accept()), *answers)
    d.click(d.dock.antenna.sources)
    d.settle()


def raster(d, name, metres):
    return terrains.write_raster(d.folder / name, metres, terrains.hgt_transform(47, -123))


def puget():
    return terrains.hgt(47, -123).astype("float32")


def use_file(d, path, *answers):
    sources(d, lambda dialog: dialog.take_file(str(path)), *answers)


def use_layer(d, path):
    layer = QgsRasterLayer(str(path), path.stem)
    d.project.addMapLayer(layer)
    sources(d, lambda dialog: dialog.terrain.setCurrentIndex(dialog.terrain.findData(layer.id())))
    return layer


def on_another_computer(d, project):
    """The folder is moved, and nothing that was downloaded is left."""
    d.iface.newProject(False)
    for name in ("terrain", "census"):
        shutil.rmtree(profile() / name, ignore_errors=True)
    moved = project.parent.rename(project.parent.with_name(f"{project.parent.name} moved"))
    assert d.iface.addProject(str(moved / project.name))
    d.settle()
    return moved / project.name


def downloaded_study(d):
    with services(d):
        in_seattle(d)
        get(d, agree)
    enter(d, height_agl_m=40)
    return save(d, d.folder / "study" / "a.qgz")


def square(name, south, west, side):
    layer = QgsVectorLayer("Polygon?crs=EPSG:4269&field=name:string&field=population:integer", "towns", "memory")
    feature = QgsFeature(layer.fields())
    feature.setAttributes([name, 1234])
    corners = [(0, 0), (side, 0), (side, side), (0, side)]
    feature.setGeometry(QgsGeometry.fromPolygonXY([[QgsPointXY(west + x, south + y) for x, y in corners]]))
    layer.dataProvider().addFeatures([feature])
    return layer
