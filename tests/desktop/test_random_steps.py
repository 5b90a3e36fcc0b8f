"""Random steps in the panel, against a plain model of the study."""

import json
import random
import sys

import pytest
from qgis.PyQt.QtTest import QTest

from gui.document_steps import (
    discard,
    move,
    reopen,
    save,
    sites,
    start_demo,
    without_the_plugin,
)
from gui.driver import LEFT, PACKAGE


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


@pytest.mark.long
@pytest.mark.xdist_group("desktop.tasks")
def test_random_steps_agree_with_a_plain_model(d):
    start_demo(d)
    assert len(sites(d)) == 2
    Player(d).play(300)
