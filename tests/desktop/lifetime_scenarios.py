"""Scenarios that take more than one QGIS: crashes, two windows, and release 1.0.0."""

import json
import os
import shutil
import signal
import sys

from gui.document_steps import (
    CLEAR_SITE,
    SHORT_SITE,
    contents,
    discard,
    move,
    names,
    reopen,
    save,
    start_demo,
    without_the_plugin,
)
from gui.driver import PACKAGE, profile

RELEASED_FIELDS = 14  # of a proposal


def die(d):
    d.report("passed")
    os.kill(os.getpid(), signal.SIGKILL)


def project_path(d):
    return d.folder / "job" / "a.qgz"


def _wait_for_the_note(d):
    """Of the unsaved work, which the plugin writes of itself once the user pauses."""
    d.wait(lambda: not d.has_put_off(1000))
    assert list(profile().glob("open projects/*/unsaved.json"))


def killed(d):
    start_demo(d)
    moment = os.environ["DESKTOP_KILL"]
    if moment != "never saved":
        save(d, project_path(d))
    move(d, *CLEAR_SITE)
    if moment == "while the study is written":
        sys.modules[f"{PACKAGE}.plugin.layers.study.study_file"].check_rows = lambda *_: die(d)
    elif moment == "while the project is replaced":  # QGIS removes the old file, then moves the new one in
        d.project.writeProject.connect(lambda: (project_path(d).unlink(), die(d)))
    else:
        _wait_for_the_note(d)
        die(d)
    d.project.write()
    raise AssertionError("it was not killed")


def started_again(d):
    d.wait(lambda: d.dock is not None and d.dock.recovery.isVisible(), 20)
    d.screenshot("recovery")
    d.click(d.dock.recovery.restore)
    d.settle()
    assert d.session.site.point == CLEAR_SITE and "CLEAR" in d.banner and d.project.isDirty()
    assert not d.dock.recovery.isVisible()
    if os.environ["DESKTOP_KILLED"] != "never saved":
        discard(d)
        reopen(d, project_path(d))
        assert d.session.site.point == SHORT_SITE and "SHORT" in d.banner
        assert not [one for one in project_path(d).parent.iterdir() if "before" in one.name]


def started_again_and_killed(d):
    """To spare a start of QGIS."""
    started_again(d)
    d.start_afresh()
    shutil.rmtree(project_path(d).parent, ignore_errors=True)
    killed(d)


def first_window(d):
    start_demo(d)
    save(d, project_path(d))
    d.session.edit(name="From the first")
    _wait_for_the_note(d)
    (d.folder / "first is open").touch()
    d.wait((d.folder / "second has saved").exists, 120)
    save(d)
    assert "Another window" in d.dock.messages.last
    for name, first_site in (("a.qgz", "From the first"), ("a (other window).qgz", "From the second")):
        reopen(d, project_path(d).with_name(name))
        assert names(d)[0] == first_site


def second_window(d):
    reopen(d, project_path(d))
    d.dock.recovery.offer()
    assert not d.dock.recovery.isVisible(), "the first window's work is not abandoned"
    d.session.edit(name="From the second")
    save(d)
    (d.folder / "second has saved").touch()


def state(d):
    """By names that release 1.0.0 has too."""
    book = d.session.book
    return json.dumps(
        {
            "sites": [
                [site.name, site.proposal[:RELEASED_FIELDS], site.fault, book.checks[key][0]]
                for key, site in book.sites.items()
            ],
            "in hand": d.session.site.name,
            "stations": [
                (str(row["call_sign"]), row["community"], row.geometry().asWkt()) for row in d.rows("Stations")
            ],
            "listing": d.session.study.listing_km,
            "owners": [row["owner"] or "" for row in d.rows("Sites")],
            "rings": len(d.rows("Separation rings")),
        }
    )


def written_by_release_1(d):
    d.open_dock()
    d.import_stations(os.environ["DESKTOP_STATIONS"])
    d.type(d.dock.form.locator, "WKTK")
    d.type(d.dock.form.locator, "Key West, FL")
    claim = sys.modules[f"{PACKAGE}.plugin.core.proposal"].Claim("prior_waiver", "WXYZ", 253, 105.0, remark="é")
    d.session.edit(name="Tower é", claims=(claim,))
    d.dock.details.listing.setValue(40)

    def fill(dialog):
        dialog.cities[0].setText("Testville, FL")
        dialog.boxes[0]["post_office"].setText("24.6, -81.7")
        dialog.accept()

    d.answer(fill)
    d.dock.details.add_allotment()
    layer = d.layer("Sites")
    layer.startEditing()
    layer.addAttribute(type(layer.fields().at(1))("owner", layer.fields().at(1).type()))
    layer.changeAttributeValue(1, layer.fields().indexOf("owner"), "County")
    assert layer.commitChanges()
    d.settle()
    save(d, project_path(d))
    save(d, project_path(d).with_name("b.qgz"))  # which shares the study file of the first
    d.settle()
    (d.folder / "state.json").write_text(state(d))
    d.iface.newProject(False)
    d.settle()


def opened_by_this_release(d):
    expected, folder = (d.folder / "state.json").read_text(), d.folder / "moved"
    shutil.copytree(project_path(d).parent, folder)
    untouched, before = contents(project_path(d).parent), contents(folder)
    reopen(d, folder / "a.qgz")
    assert json.loads(state(d)) == json.loads(expected)
    assert not d.project.isDirty()
    save(d)
    reopen(d, folder / "a.qgz")
    assert state(d) == expected
    d.session.delete_sites([d.session.site_id])
    save(d)
    assert len(without_the_plugin(folder / "a.qgz")["Sites"]) == 1
    reopen(d, folder / "b.qgz")
    assert state(d) == expected
    d.iface.newProject(False)
    assert all(contents(folder)[name] == before[name] for name in before if name != "a.qgz")
    assert contents(project_path(d).parent) == untouched
