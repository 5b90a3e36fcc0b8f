"""One change gives one Study, which the panel, Sites and the exhibit share. None outlives what it was made of."""

import contextlib
import datetime
from dataclasses import replace
from unittest import mock

import pytest

from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.gui import export_actions, results, site_book
from broadcast_spacing.plugin.gui.contours import basis
from broadcast_spacing.plugin.layers import schemas, settings
from broadcast_spacing.plugin.layers.contours import study_terrain
from broadcast_spacing.plugin.layers.study import station_antennas
from gui.contour_steps import square
from gui.document_steps import CLEAR_SITE, SHORT_SITE, start_demo
from gui.protection_steps import settled_demo
from support import station


@contextlib.contextmanager
def watched(owner, name):
    """The function still does its work."""
    with mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name)) as calls:
        yield calls


def row_in_hand(d):
    return dict(zip(site_book.CHECK_FIELDS, d.session.book.checks[d.session.site_id]))


def test_a_move_builds_one_facility_and_one_study_which_sites_and_the_exhibit_share(d):
    settled_demo(d)
    with watched(Study, "__init__") as studies, watched(basis, "study_facility") as facilities:
        with watched(site_book, "check_of") as rows:
            d.session.place(d.session.site.moved(*CLEAR_SITE))
            d.settle()
        with watched(export_actions, "Export") as exports:
            d.dock.exports.export(with_area=False)
    assert (studies.call_count, facilities.call_count) == (1, 1)
    assert d.session.study.facility is d.session.contours.counted
    assert [call.args[0] for call in rows.call_args_list] == [d.session.study]
    assert exports.call_args.args[1] == [d.session.study]


def test_an_export_of_every_site_studies_only_the_others(d):
    start_demo(d)
    d.session.add_sites([d.session.site.moved(*CLEAR_SITE)._replace(name="Second")])
    with watched(Study, "__init__") as studies, watched(export_actions, "Export") as exports:
        d.dock.exports.export(every_site=True, with_area=False)
    assert studies.call_count == len(d.session.book.sites) - 1
    assert exports.call_args.args[1][-1] is d.session.study


def test_a_change_of_the_drawing_alone_keeps_the_study(d):
    settled_demo(d)
    study = d.session.study
    d.session.change_setting(settings.RINGS_AT_TABLE_FIGURE, True)
    assert d.session.study is study


def _enter_an_antenna(d):
    history, record = d.session.history, d.session.study.findings[0].station
    changed = station_antennas.with_entered(history.document, record, record.antenna._replace(erp_kw=0.5))
    history.do("enter it", changed, history.current)


def _choose_outlines(d):
    layer = d.project.addMapLayer(square("Town", 38.5, -91.2, 0.1))
    d.session.contours.supply.use_layers(layer.id(), "")


CHANGES = {
    "site": lambda d: d.session.edit(erp_kw=1.0),
    "stations": lambda d: d.session.add_stations([station(30, "FM", 240, "A", origin=SHORT_SITE, call_sign="KNEW")]),
    "completeness": lambda d: d.session.state_completeness(not d.session.setting(settings.DATA_IS_COMPLETE)),
    "terrain": lambda d: d.session.contours.supply.use(d.session.contours.basis.over(study_terrain.made_up())),
    "entered antenna": _enter_an_antenna,
    "guard": lambda d: d.session.change_setting(settings.GUARD, 3.0),
    "communities": _choose_outlines,
    "listing margin": lambda d: d.session.change_setting(settings.LISTING_MARGIN, 100.0),
}


@pytest.mark.parametrize("changed", CHANGES)
def test_each_input_gives_one_new_study_when_it_changes(d, changed):
    settled_demo(d)
    old, others = d.session.study, len(d.session.book.sites) - 1
    with watched(site_book, "check_of") as rows:
        CHANGES[changed](d)
    checked = [call.args[0] for call in rows.call_args_list]
    assert d.session.study not in (old, None) and d.session.study in checked
    assert len(checked) == (1 if changed == "site" else 1 + others)


def test_a_study_does_not_outlive_the_day_whose_age_of_data_it_gives(d):
    start_demo(d)
    held, site, today = d.session.results, d.session.site, d.session.inputs
    assert held.study_of(site, today) is held.study
    assert held.study_of(site, replace(today, day=today.day + datetime.timedelta(1))) is None


def test_a_dragged_study_is_never_taken_for_that_of_the_drop(d):
    settled_demo(d)
    d.session.preview(*CLEAR_SITE)
    dragged = d.session.study
    d.session.place(dragged.proposal)
    assert d.session.study is not dragged and d.session.study.proposal == dragged.proposal


def test_the_site_in_hand_has_its_row_at_once_while_a_long_list_is_checked_in_the_background(d):
    settled_demo(d)
    d.session.add_sites([d.session.site._replace(name=f"Tower {number}") for number in range(12)])
    assert row_in_hand(d)["verdict"] == d.session.study.verdict
    assert site_book.NOT_CHECKED in d.session.book.checks.values()
    d.settle()
    assert site_book.NOT_CHECKED not in d.session.book.checks.values()


def test_the_released_functions_still_work_out_and_guard_a_session(d):
    start_demo(d)
    study, area, nearest, problem = results.work_out(d.session)
    assert (study.verdict, area, nearest, problem) == ("short", None, None, "")
    with results.guarded(d.session):
        raise site_book.InputError("Unreadable.")
    assert (d.session.study, d.session.fault) == (None, "Unreadable.") and not d.rows(schemas.RINGS.title)
