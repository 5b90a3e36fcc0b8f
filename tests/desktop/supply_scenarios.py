"""Downloads, the user's rasters and the limit of community coverage. Each function of one argument is a behaviour."""

import sys
from unittest.mock import patch

import contour_steps as steps
from contour_steps import agree, enter, get, in_seattle, services

from document_steps import load, move


def without_around():
    return lambda dialog: (dialog.around.setChecked(False), dialog.accept())


def has_terrain_around(d, lat, lon):
    contours = d.session.contours
    west, south, east, north = contours.counted.covering_bounds
    assert west < lon < east and south < lat < north
    return any(map(contours.basis.terrain.chunk, contours.basis.terrain.lattice.keys([(lon, lat, lon, lat)])))


def one_click_gets_the_terrain_around_the_community(d):
    with services(d):
        load(d, d.shared / "data/fm/fmq_seattle_radius_2026.txt")
        d.dock.form.locator.chosen.emit(d.session.feed.rulebook.stations.search("KEXP")[0])
        d.tab(d.dock.antenna)
        get(d, agree)
    assert has_terrain_around(d, 47.2, -122.9) and "again" not in d.dock.messages.last


def a_download_that_proves_much_larger_is_asked_about_at_once(d):
    sizes, actions = [], sys.modules[type(d.dock.antenna.terrain).__module__]

    def note(dialog):
        sizes.append(int(dialog.around.text().split()[-2]))
        dialog.accept()

    with services(d), patch.multiple(actions, _ASK_AGAIN_MB=1, _BEYOND_REACH=0.1, _LEEWAY=1):
        in_seattle(d, "Mercer Island, WA")
        get(d, note, note)
        d.wait(lambda: len(sizes) == 2)
        d.settle()
    assert sizes[1] > sizes[0] and "has what it needs" in d.dock.messages.last


def declining_the_terrain_around_the_community_is_remembered(d):
    ticks = []
    with services(d):
        in_seattle(d, "Mercer Island, WA")
        enter(d, erp_kw=6, haat_m=100)
        get(d, without_around())
        move(d, 47.64, -122.45)
        get(d)
        assert not has_terrain_around(d, 47.55, -121.95) and steps.contours(d)
        get(d, lambda dialog: (ticks.append(dialog.around.isChecked()), dialog.around.setChecked(True), agree(dialog)))
    assert ticks == [False] and has_terrain_around(d, 47.55, -121.95)
