"""What a study must outlast: saving, a read-only folder, rough handling and repeated runs."""

import os
import shutil
import subprocess

import pytest
import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsLayoutExporter,
    QgsPointXY,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtWidgets import (
    QApplication,
    QPushButton,
)

from gui.document_steps import CLEAR_SITE, SHORT_SITE, start_demo
from gui.driver import PACKAGE
from support import FLORIDA, figures, shared

pytestmark = pytest.mark.xdist_group("desktop.tasks")


def test_saving_and_reopening(d):
    start_demo(d)

    def claim_waiver(dialog):
        d.choose(dialog.kind, "prior_waiver")
        dialog.km.setValue(105)
        d.screenshot("claim", dialog)
        dialog.accept()

    d.tab(d.dock.where)
    d.tab(d.dock.details)
    d.answer(claim_waiver)
    d.dock.details.add_claim()
    d.dock.details.listing.setValue(40)
    assert d.session.study.verdict == "review" and "REQUESTED" in d.banner

    def to_designer(dialog):
        for words in ("More options", "designer"):
            d.click(next(one for one in dialog.findChildren(QPushButton) if words in one.text()))

    d.answer(to_designer)
    d.click(d.dock.export)
    (designer,) = d.iface.openLayoutDesigners()
    designer.close()
    d.pause()

    def state():
        names = ("Sites", "Separation rings", "Area to locate", "Stations (DEMO DATA, made up)")
        listed = {node.name(): node.layer() for node in d.project.layerTreeRoot().findLayers()}
        return d.banner, d.session.site, len(d.session.study.findings), [listed[name].featureCount() for name in names]

    before = state()
    folder = d.folder / "mi estudio é"
    folder.mkdir()
    assert d.project.write(str(folder / "study.qgz"))
    d.settle()
    assert state() == before
    d.iface.newProject(False)
    d.settle()
    assert "First, get stations" in d.banner

    # As on a colleague's computer: the folder alone, somewhere else, with the panel not yet open.
    qgis.utils.unloadPlugin(PACKAGE)
    shutil.rmtree(os.path.join(QgsApplication.qgisSettingsDirPath(), PACKAGE))
    moved = folder.rename(d.folder / "sent")
    assert qgis.utils.loadPlugin(PACKAGE) and qgis.utils.startPlugin(PACKAGE)
    d.iface.addProject(str(moved / "study.qgz"))
    d.settle()
    assert state() == before
    assert all(layer.isValid() for layer in d.project.mapLayers().values())
    (layout,) = d.project.layoutManager().printLayouts()
    assert QgsLayoutExporter(layout).renderPageToImage(0, dpi=80).save(str(d.folder / "layout.png"))
    d.screenshot("reopened")


def test_read_only_folder(d):
    start_demo(d)
    folder = d.folder / "locked"
    folder.mkdir()
    assert d.project.write(str(folder / "study.qgz"))
    d.iface.newProject(False)
    d.settle()
    if os.geteuid() == 0:  # permissions do not bind root; the test gives it a mount namespace of its own
        subprocess.run(["mount", "--bind", "-o", "ro", folder, folder], check=True)
    else:
        folder.chmod(0o555)
    d.iface.addProject(str(folder / "study.qgz"))
    d.settle()
    assert "read-only" in d.dock.messages.last
    d.type(d.dock.form.coordinates, "38.55, -91.2")
    assert "CLEAR" in d.banner
    assert {ring["verdict"] for ring in d.rows("Separation rings")} == {"clear"}
    d.answer(d.file(folder / "findings.csv"))
    d.dock.exports.ask_file("CSV", every_site=True)
    assert "could not be written" in d.dock.messages.last
    if os.geteuid():
        folder.chmod(0o755)


def test_rough_handling(d):
    start_demo(d)
    stations = d.session.feed.layer

    def verdicts():
        d.settle()
        return d.session.study and d.session.study.verdict, [site["verdict"] or None for site in d.rows("Sites")]

    stations.setSubsetString("call_sign <> 'DEMO1'")
    assert d.session.study is None, "no stale verdict, even for a moment"
    assert verdicts() == ("clear", ["clear", "clear"])
    assert figures(d.session.study.warnings, "stations_filtered")["filter"] == "call_sign <> 'DEMO1'"
    stations.setSubsetString("")
    assert verdicts() == ("short", ["short", "clear"])
    stations.startEditing()
    culprit = next(one for one in stations.getFeatures() if one["call_sign"] == "DEMO1")
    stations.changeAttributeValue(culprit.id(), stations.fields().indexOf("class"), "C")
    assert verdicts() == ("short", ["short", "short"])
    assert stations.commitChanges()
    assert verdicts() == ("short", ["short", "short"])
    assert d.session.feed.rulebook.stations.count == 407
    stations.startEditing()
    stations.changeAttributeValue(culprit.id(), stations.fields().indexOf("class"), "A")
    assert stations.commitChanges()
    assert verdicts() == ("short", ["short", "clear"])

    sites = d.layer("Sites")
    sites.startEditing()
    sites.changeGeometry(d.session.site_id, QgsGeometry.fromPointXY(QgsPointXY(*reversed(CLEAR_SITE))))
    assert verdicts() == ("clear", ["clear", "clear"])
    sites.rollBack()
    assert verdicts() == ("short", ["short", "clear"])

    d.click(d.dock.form.pick)
    for crs in ("EPSG:5070", "EPSG:4269", "EPSG:26915"):
        d.set_crs(QgsCoordinateReferenceSystem(crs))
        d.click_map(*CLEAR_SITE)
        assert "CLEAR" in d.banner
        d.click_map(*SHORT_SITE)
        assert "SHORT" in d.banner

    layer_ids = set(d.project.mapLayers())
    for number in range(200):
        d.session.place(d.session.site.moved(38 + number / 200, -91.0)._replace(channel=221 + number % 80))
        QApplication.processEvents()
    assert set(d.project.mapLayers()) == layer_ids
    assert len(d.rows("Sites")) == 2

    d.project.removeMapLayer(d.layer("Separation rings").id())
    d.session.place(d.session.site.moved(*SHORT_SITE)._replace(channel=240))
    assert d.rows("Separation rings")
    d.project.removeMapLayer(stations.id())
    assert verdicts() == (None, [None, None])
    assert not d.rows("Separation rings")
    d.project.removeMapLayer(sites.id())
    assert verdicts() == (None, []) and len(d.session.book.sites) == 2
    d.dock.data.load_demo()
    assert verdicts()[0] == "short"


@pytest.mark.long
def test_repeated_background_algorithms(d):
    start_demo(d)
    outcomes = []
    for number in range(12):
        name = ("checksites", "areatolocate", "findchannels", "importstations")[number % 4]
        algorithm = QgsApplication.processingRegistry().algorithmById(f"broadcastspacing:{name}")
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        context.setProject(d.project)
        parameters = {
            "STATIONS": d.session.feed.layer,
            "SITES": d.layer("Sites"),
            "INPUT": str(shared(FLORIDA)),
            "OUTPUT": "memory:",
        }
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
        task.executed.connect(
            lambda ok, results, context=context: outcomes.append(
                ok and context.getMapLayer(results["OUTPUT"]).featureCount()
            )
        )
        QgsApplication.taskManager().addTask(task)
        d.wait(lambda number=number: len(outcomes) > number)
    assert outcomes == [2, 2, 1200, 1384] * 3
