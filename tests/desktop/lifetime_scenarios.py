"""Scenarios that take more than one QGIS: crashes, two windows, and release 1.0.0."""

import json
import os
import random
import shutil
import signal
import sys

from qgis.PyQt.QtTest import QTest

from document_steps import (
    CLEAR_SITE,
    SHORT_SITE,
    contents,
    discard,
    move,
    names,
    reopen,
    save,
    sites,
    start_demo,
    without_the_plugin,
)
from driver import LEFT, PACKAGE

RELEASED_FIELDS = 14  # of a proposal


def die(d):
    (d.folder / "outcome.txt").write_text("passed")
    os.kill(os.getpid(), signal.SIGKILL)


def project_path(d):
    return d.folder / "job" / "a.qgz"


def killed(d):
    start_demo(d)
    moment = os.environ["DESKTOP_MOMENT"]
    if moment != "never saved":
        save(d, project_path(d))
    move(d, *CLEAR_SITE)
    if moment == "while the study is written":
        sys.modules[f"{PACKAGE}.plugin.layers.study.study_file"].check_rows = lambda *_: die(d)
    elif moment == "while the project is replaced":  # QGIS removes the old file, then moves the new one in
        d.project.writeProject.connect(lambda: (project_path(d).unlink(), die(d)))
    else:
        d.pause(1000)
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
    if os.environ["DESKTOP_MOMENT"] != "never saved":
        discard(d)
        reopen(d, project_path(d))
        assert d.session.site.point == SHORT_SITE and "SHORT" in d.banner
        assert not [one for one in project_path(d).parent.iterdir() if "before" in one.name]


def first_window(d):
    start_demo(d)
    save(d, project_path(d))
    d.session.edit(name="From the first")
    d.pause(1000)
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
    d.import_stations(d.shared / "data/fm/fmq_FL_2016-12.txt.gz")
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


class Model:
    """What the open study and each saved project should hold: lists of name, point, channel and claimed distance."""

    def __init__(self, held):
        self.held, self.undone, self.done, self.files, self.path = held, [], [], {}, None

    def step(self, held):
        if held != self.held:
            self.done, self.undone, self.held = [*self.done, self.held], [], held

    def change(self, at, **changes):
        self.step([{**site, **changes} if place == at else site for place, site in enumerate(self.held)])

    def turn(self, source, target):
        if source:
            target.append(self.held)
            self.held = source.pop()

    def open(self, path):
        self.held, self.done, self.undone, self.path = self.files[path], [], [], path


def as_modelled(name, lat, lon, channel, km):
    return {"name": name, "point": (round(lat, 6), round(lon, 6)), "channel": channel, "km": km}


def in_panel(d):
    proposals = [site.proposal for site in d.session.book.sites.values()]
    return [
        as_modelled(one.name, *one.point, one.channel, one.claims[0].km if one.claims else None) for one in proposals
    ]


def in_rows(rows):
    points = [row.geometry().asPoint() for row in rows]
    claims = [json.loads(row["exceptions"])[0]["km"] if row["exceptions"] else None for row in rows]
    return [as_modelled(row["name"], at.y(), at.x(), row["channel"], km) for row, at, km in zip(rows, points, claims)]


class Player:
    def __init__(self, d):
        self.d, self.chance, self.count = d, random.Random(11), 0
        self.model = Model(in_panel(d))

    def point(self):
        return round(self.chance.uniform(38.4, 38.8), 3), round(self.chance.uniform(-91.3, -90.8), 3)

    def choose_site(self):
        at = self.chance.randrange(len(self.model.held))
        self.d.session.select(list(self.d.session.book.sites)[at])
        return at

    def place(self):
        d, point = self.d, self.point()
        d.session.new_site()
        channel, taken = d.session.site.channel, [site["name"] for site in self.model.held]
        move(d, *point)
        name = next(name for number in range(1, 999) if (name := f"Site {number}") not in taken)
        self.model.step([*self.model.held, as_modelled(name, *point, channel, None)])

    def drag(self):
        d, at = self.d, self.choose_site()
        d.click(d.dock.form.pick)
        middle = d.canvas.viewport().rect().center()
        QTest.mousePress(d.canvas.viewport(), LEFT, pos=middle)
        d.drag_to(*d.session.site.point)
        end = type(middle)(middle.x() + self.chance.randint(-30, 30), middle.y() + self.chance.randint(-30, 30))
        QTest.mouseRelease(d.canvas.viewport(), LEFT, pos=end)
        assert (d.pixel(*d.session.site.point) - end).manhattanLength() <= 2
        self.model.change(at, point=as_modelled("", *d.session.site.point, 0, 0)["point"])

    def edit(self):
        at, channel = self.choose_site(), self.chance.randint(221, 250)
        self.d.type(self.d.dock.form.channel.lineEdit(), str(channel))
        self.model.change(at, channel=channel)

    def edit_in_table(self):
        layer, at, name = self.d.layer("Sites"), self.chance.randrange(len(self.model.held)), f"Tower {self.count}"
        layer.startEditing()
        layer.changeAttributeValue(sorted(layer.allFeatureIds())[at], layer.fields().indexOf("name"), name)
        self.d.pause(5)
        assert self.chance.random() < 0.5 or layer.commitChanges()
        self.model.change(at, name=name)

    def claim(self):
        at, km = self.choose_site(), float(self.chance.randint(50, 110))
        claim = sys.modules[f"{PACKAGE}.plugin.core.proposal"].Claim("prior_waiver", "DEMO1", 240, km)
        self.d.session.edit(claims=(claim,))
        self.model.change(at, km=km)

    def delete(self):
        at = self.choose_site()
        self.d.dock.sites.delete.click()
        self.model.step([site for place, site in enumerate(self.model.held) if place != at])

    def undo(self):
        self.d.dock.history.undo.click()
        self.model.turn(self.model.done, self.model.undone)

    def redo(self):
        self.d.dock.history.redo.click()
        self.model.turn(self.model.undone, self.model.done)

    def save(self):
        save(self.d)
        self.model.files[self.model.path] = self.model.held
        assert not self.d.project.isDirty()

    def save_as(self):
        self.model.path = self.d.folder / self.chance.choice("xyz") / f"{self.chance.choice('ab')}.qgz"
        self.model.path.parent.mkdir(exist_ok=True)
        self.d.project.setFileName(str(self.model.path))
        self.save()

    def reopen(self):
        self.end_edit_mode()
        self.model.open(self.chance.choice(sorted(self.model.files)))
        reopen(self.d, self.model.path)

    def discard(self):
        self.end_edit_mode()
        if self.model.held != self.model.files[self.model.path]:
            discard(self.d)
        self.model.open(self.model.path)
        reopen(self.d, self.model.path)

    def end_edit_mode(self):
        for layer in self.d.project.mapLayersByName("Sites"):
            layer.commitChanges()

    def play(self, steps):
        free = (
            [self.place] * 3 + [self.undo] * 5 + [self.redo] * 3 + [self.save, self.save_as, self.reopen, self.discard]
        )
        on_a_site = [self.drag, self.edit, self.edit_in_table, self.claim, self.delete] * 2
        self.save_as()
        for self.count in range(steps):  # noqa: B020 - the steps use it for names
            step = self.chance.choice(free + on_a_site * bool(self.model.held))
            step()
            self.d.pause(1)
            assert in_panel(self.d) == in_rows(self.d.rows("Sites")) == self.model.held, (self.count, step)
            assert self.d.project.isDirty() or self.model.held == self.model.files[self.model.path], (self.count, step)
            if step in (self.save, self.save_as):
                for path, held in self.model.files.items():
                    assert in_rows(without_the_plugin(path).get("Sites", [])) == held, (self.count, path)


def random_steps(d):
    start_demo(d)
    assert len(sites(d)) == 2
    Player(d).play(300)
