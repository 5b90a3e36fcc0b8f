"""A study written by a released commit, opened by this one, and shown to the released one again.

All but `opened_and_saved` run on the released code, so they use only its names.
"""

import contextlib
import importlib
import json
import os
import shutil
import sqlite3

from qgis.core import QgsField, QgsRasterLayer
from qgis.PyQt.QtCore import QVariant

from gui.document_steps import contents, reopen, save
from gui.driver import PACKAGE, profile

OWN = {"outcome": "won", "Change": "new feed line", "asrn": "1012345", "ground_m": 12.5, "my_asrn": "mine too"}
RENAMED = {"outcome": "my_outcome", "Change": "my_Change", "asrn": "my_my_asrn", "ground_m": "my_ground_m"}
TOWERS = "name,lat,lon,channel,class,erp_kw,height_agl_m\nListed,29.3,-82.5,240,A,3,80\n"


def module(name):
    return importlib.import_module(f"{PACKAGE}.plugin.{name}")


def has_contours():
    return os.environ["DESKTOP_FORMAT"] == "2"


def project(d):
    return d.folder / "job" / "a.qgz"


def listed(d):
    (d.folder / "towers.csv").write_text(TOWERS)
    return module("layers.importing").import_sites(d.folder / "towers.csv", "NAD83")


def state(d):
    book = d.session.book
    found = {
        "sites": [[site.name, site.proposal[:13], site.fault] for site in book.sites.values()],
        "stations": len(d.rows("Stations")),
    }
    if has_contours():
        found["antennas"] = [site.proposal[14:23] for site in book.sites.values()]
        found["entered"] = d.session.history.document.tables["station_antennas"].entries
        found["statements"] = [row["exhibit_statement"] or "" for row in d.rows("Sites")]
        found["haat"] = [row["haat_used_m"] or None for row in d.rows("Sites")]
        found["marks"] = d.session.setting(module("layers.settings").ProjectSetting("imported_figures", ""))
    return json.loads(json.dumps(found))


def add_what_format_2_holds(d):
    d.session.edit(erp_kw=20.0, height_agl_m=120.0)
    file = module("layers.terrain.raster").raster_file(QgsRasterLayer(str(d.folder / "slope.tif")))
    contours = d.session.contours
    contours.supply.use(contours.basis.over(module("layers.contours.study_terrain").of_raster(file)))
    station = next(one for one in d.session.feed.rulebook.stations.records if one.call_sign == "WSKY-FM")
    antenna = module("core.contours.antenna").Antenna(erp_kw=9.0, haat_m=150.0)
    history = d.session.history
    history.do(
        "enter",
        module("layers.study.station_antennas").with_entered(history.document, station, antenna),
        history.current,
    )
    module("gui.site_list.merging").merge(d.session, d.dock, listed(d))
    d.settle()


def written(d):
    d.open_dock()
    d.import_stations(os.environ["DESKTOP_STATIONS"])
    d.type(d.dock.form.locator, "WKTK")
    d.session.edit(claims=(module("core.proposal").Claim("prior_waiver", "WXYZ", 253, 105.0, remark="é"),))
    if has_contours():
        add_what_format_2_holds(d)
    layer = d.layer("Sites")
    layer.startEditing()
    for name, value in OWN.items():
        layer.addAttribute(QgsField(name, QVariant.String if isinstance(value, str) else QVariant.Double))
    statement = {"exhibit_statement": json.dumps({"text": "My words.", "draft": "", "results": ""})}
    for name, value in {**OWN, **(statement if has_contours() else {})}.items():
        layer.changeAttributeValue(min(layer.allFeatureIds()), layer.fields().indexOf(name), value)
    assert layer.commitChanges()
    d.settle()
    save(d, project(d))
    d.settle()
    (d.folder / "state.json").write_text(json.dumps(state(d)))
    d.iface.newProject(False)
    d.settle()


def assert_whole(d):
    assert state(d) == json.loads((d.folder / "state.json").read_text())
    row, site = d.rows("Sites")[0], next(iter(d.session.book.sites.values())).proposal
    assert {name: row[RENAMED.get(name, name)] for name in OWN} == OWN
    assert (site.asrn, site.ground_m) == ("", None)
    assert row["outcome"] in module("core.vocabulary").OUTCOMES
    assert row["change"] == "minor"


def opened_and_saved(d):
    if has_contours():
        assert module("layers.library").sources()
        (d.folder / "slope.tif").unlink()
        shutil.copytree(project(d).parent, d.folder / "copy")
        with contextlib.closing(sqlite3.connect(d.folder / "copy" / "a study.gpkg")) as study, study:
            # The project's own copy of the study is then used.
            study.execute("update broadcast_spacing_study set value = 'another save' where name = 'revision'")
        reopen(d, d.folder / "copy" / "a.qgz")
        assert_whole(d)
        matching, marks = module("gui.site_list.matching"), state(d)["marks"].split()
        assert matching.Listing("towers.csv", listed(d).records, False, False).marks == set(marks)
    reopen(d, project(d))
    assert_whole(d)
    save(d)
    reopen(d, project(d))
    assert_whole(d)
    assert module("layers.settings").FORMAT.get(d.project) == 3
    d.iface.newProject(False)
    shutil.rmtree(profile() / "open projects", ignore_errors=True)


def left_alone(d):
    """The released commit may save the project file, as QGIS does, but none of the study's."""
    before = contents(project(d).parent)
    d.open_dock()
    reopen(d, project(d))
    save(d)
    d.iface.newProject(False)
    d.settle()
    after = contents(project(d).parent)
    assert all(after[name] == before[name] for name in before if name != "a.qgz")


def opened_again(d):
    reopen(d, project(d))
    assert_whole(d)
    d.iface.newProject(False)
