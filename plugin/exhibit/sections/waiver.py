"""The zone of interference of an LPFM waiver or of 74.1204(d): the fields, the zone from the side, and its map."""

from __future__ import annotations

import math

import numpy as np

from ...core.contours.vertical import DEPRESSIONS, vertical_fields
from ...core.protection.waiver import Waiver
from ...core.study import Study
from ..backdrop import Backdrop, Backdrops
from ..drawing.table import Column, Table, folded, without_empty_columns
from ..pages import GREY, Pages
from ..words import waivers
from ..words.filing import all_filed
from ..words.statement import not_given
from . import looks
from .figure import Cartographer
from .zone_map import add_zone_map, backdrop_of

_COLUMNS = (
    Column("Protected station", 20),
    Column("Distance, km", 12, True),
    Column("Required, km", 12, True),
    Column("Its field at the site, dBu", 20, True),
    Column("Interfering field, dBu", 18, True),
    Column("Radius by that, m", 14, True),
    Column("Zone of interference", 40, True),
    Column("Least height, m", 14, True),
    Column("Most ERP, W", 13, True),
)
_VERTICAL_COLUMNS = tuple(Column(title, 1, True) for title in ("Angle", "Field", "Out, m", "Down, m", "Height, m"))
_VERTICAL = (
    "At an angle t below the horizon, with relative field F, the zone reaches radius x F x cos t out and radius x F x "
    "sin t down. Height is above level ground. The field is straight between the angles given, and 1 outside them. "
    "Each figure is rounded separately."
)
_VIEW_HEIGHT_MM, _HALF_VIEW_MM = 48.0, 70.0


def add_waiver(pages: Pages, study: Study, cartographer: Cartographer, backdrop: Backdrop | None = None) -> None:
    """Writes the showing, on this page if it fits, and its map over the `backdrop`."""
    _add_figures(pages, study)
    add_zone_map(pages, study, backdrop or backdrop_of(study, Backdrops()), cartographer)


def _add_figures(pages: Pages, study: Study) -> None:
    found = waivers.waivers(study)
    if not found:
        return
    largest, first = waivers.governing(found), found[0][1]
    assumed = not_given(study.facility) if study.facility else ""
    floor = f"The highest occupied floor is given as {first.floor_m:g} m above ground." if first.floor_m else ""
    # How a zone that reaches people could be lifted is advice, which the checklist has.
    with_limits = bool(largest) and all(waiver.is_favourable for _, waiver in found)
    rows = [[*waivers.row(*pair), *(waivers.limits(pair[1]) if with_limits else ("", ""))] for pair in found]
    table = without_empty_columns(Table("", _COLUMNS, rows, [not waiver.is_favourable for _, waiver in found]))
    steps = waivers.worked_steps(*largest, with_limits) if largest else []

    def write(flow: Pages) -> None:
        flow.heading(waivers.title(first))
        flow.chapter(
            "Method", all_filed([waivers.method(first), assumed, floor, waivers.LIMITS if with_limits else ""])
        )
        flow.chapter("Protected stations", all_filed(waivers.stations(found)))
        flow.y += 2.0
        flow.add_table(table)
        if largest:
            which = "The largest zone" if found[1:] else "The zone"
            flow.chapter(f"{which}, toward {largest[0].station.label}", steps, 25.0)
            flow.keep_whole(lambda part: _add_vertical_pattern(part, largest[1]))
            _add_side_view(flow, largest[1])
        flow.chapter("Result", [waivers.conclusion(found)], 0.0)

    pages.run_on(write)


def _add_vertical_pattern(pages: Pages, waiver: Waiver) -> None:
    if waiver.vertical_pattern:
        pages.chapter("Vertical pattern", [_VERTICAL])
        with pages.indented():
            pages.add_table(folded(Table("", _VERTICAL_COLUMNS, waivers.vertical_rows(waiver), points=7.0), 2))


def _add_side_view(pages: Pages, waiver: Waiver) -> None:
    """The zone in section, unless it is a plain ball on the ground. With a pattern it is drawn below the horizon."""
    if math.isnan(waiver.height_agl_m) or (waiver.reaches_ground and not waiver.vertical_pattern):
        return
    radius_m, height_m = 1000 * waiver.radius_km, max(waiver.height_agl_m, 0.0)
    top_m = max(height_m + (0.0 if waiver.vertical_pattern else radius_m), waiver.floor_m, 1.0)
    across = min(_VIEW_HEIGHT_MM / top_m, _HALF_VIEW_MM / radius_m)
    stretch = math.floor(_VIEW_HEIGHT_MM / top_m / across + 1e-9)
    upward, scale = stretch * across, "To scale" if stretch == 1 else f"Heights {stretch} times enlarged"
    below = " The zone fills the space from the horizon down to the red line." if waiver.vertical_pattern else ""
    pages.y += 2.0
    pages.make_room(upward * top_m + 18)
    pages.chapter("Seen from the side", [f"{scale}, over level ground.{below}"])
    x, ground = pages.left + pages.width / 2, pages.y + 4 + upward * top_m
    y, left, right, label_x = (
        ground - upward * height_m,
        x - _HALF_VIEW_MM,
        x + _HALF_VIEW_MM,
        x + across * radius_m + 4,
    )
    degrees = np.arange(0.0, 180.1 if waiver.vertical_pattern else 360.1, 0.5)  # downward from the horizon
    reach_m = radius_m * np.interp(90 - abs(90 - degrees), DEPRESSIONS, vertical_fields(waiver.vertical_pattern))
    out_m, down_m = reach_m * np.cos(np.radians(degrees)), reach_m * np.sin(np.radians(degrees))
    pages.line(zip(x + across * out_m, np.minimum(y + upward * down_m, ground)), looks.FAULT, 0.4)
    pages.line([(left, ground), (right, ground)], "black", 0.5)
    pages.line([(x, ground), (x, y)], "black", 0.5)
    pages.line([(x - across * radius_m if below else x, y), (label_x - 1, y)], GREY, 0.15)
    lines = [f"Antenna, {height_m:.0f} m above ground", f"{waiver.interfering_dbu:.1f} dBu at {radius_m:.1f} m"]
    pages.write_at(label_x, min(y - 3.5, ground - 8), lines, 8)
    pages.write_at(left, ground + 0.8, ["Ground"], 8, colour=GREY)
    if waiver.floor_m:
        floor = ground - upward * waiver.floor_m
        pages.line([(left, floor), (right, floor)], GREY, 0.15)
        pages.write_at(left - 32, floor - 2, [f"Occupied floor, {waiver.floor_m:g} m"], 8, colour=GREY)
    pages.y = ground + 4
