"""The LPFM second-adjacent waiver: the fields, the zone of interference from the side, and its maps."""

from __future__ import annotations

import math

import numpy as np

from ...core.finding import Finding
from ...core.protection.waiver import Waiver
from ...core.study import Study
from ..drawing.legend import add_legend_below
from ..drawing.map_item import View, inset_of, map_boxes
from ..drawing.table import Column, Table
from ..pages import GREY, Pages
from ..words import waivers
from ..words.filing import all_filed
from . import looks
from .figure import Cartographer, view_of

_COLUMNS = (
    Column("Protected station", 20),
    Column("Distance, km", 12, True),
    Column("Required, km", 12, True),
    Column("Its field at the site, dBu", 20, True),
    Column("Interfering field, dBu", 18, True),
    Column("Radius, m", 10, True),
    Column("Zone of interference", 40, True),
)
_SIDE_VIEW_MM = 62.0


def add_waiver(pages: Pages, study: Study, cartographer: Cartographer) -> None:
    found = waivers.waivers(study)
    if not found:
        return
    largest = waivers.governing(found)

    def write(flow: Pages) -> None:
        flow.heading("Second-adjacent channel waiver showing")
        flow.chapter("Method", [waivers.METHOD])
        flow.chapter("Protected stations", all_filed(waivers.stations(found)))
        flow.y += 2.0
        rows = [waivers.row(*pair) for pair in found]
        flow.add_table(Table("", _COLUMNS, rows, [not waiver.is_favourable for _, waiver in found]))
        flow.chapter("Result", [waivers.conclusion(found)])
        if largest:
            flow.chapter(f"The largest zone, toward {largest[0].station.label}", waivers.worked_steps(*largest), 25.0)
            _add_side_view(flow, largest[1])

    pages.run(write)
    _add_maps(pages, study, found, cartographer)


def _add_side_view(pages: Pages, waiver: Waiver) -> None:
    if math.isnan(waiver.height_agl_m):
        return
    pages.y += 2.0
    pages.make_room(_SIDE_VIEW_MM + 2)
    top, radius_m, height_m = pages.y, 1000 * waiver.radius_km, max(waiver.height_agl_m, 0.0)
    pages.chapter("Seen from the side", ["To scale, over level ground."])
    scale = (_SIDE_VIEW_MM - 12) / (height_m + radius_m)
    x, ground = pages.left + pages.width / 2, top + _SIDE_VIEW_MM - 4
    y, radius = ground - scale * height_m, scale * radius_m
    angles = np.radians(np.arange(-90, 271, 2))
    pages.line(zip(x + radius * np.cos(angles), np.minimum(y - radius * np.sin(angles), ground)), looks.FAULT, 0.4)
    pages.line([(x - 70, ground), (x + 70, ground)], "black", 0.5)
    pages.line([(x, ground), (x, y)], "black", 0.5)
    pages.line([(x, y), (x + radius + 3, y)], GREY, 0.15)
    lines = [f"Antenna, {height_m:.0f} m above ground", f"{waiver.interfering_dbu:.1f} dBu at {radius_m:.1f} m"]
    pages.write_at(x + radius + 4, min(y - 3.5, ground - 8), lines, 8)
    pages.write_at(x - 70, ground + 0.8, ["Ground"], 8, colour=GREY)
    pages.y = top + _SIDE_VIEW_MM


def _add_maps(pages: Pages, study: Study, found: list[tuple[Finding, Waiver]], cartographer: Cartographer) -> None:
    known = [(finding.station, waiver) for finding, waiver in found if waiver.is_apart or waiver.is_known]
    if not known:
        return
    pages.new_page()
    pages.heading("Second-adjacent channel waiver showing: maps", listed_as="")
    (box, side), site, largest = map_boxes(pages), study.proposal, waivers.governing(found)
    ours = known[0][1].gap.ours
    if largest:
        zone, km = largest[1].outline, largest[1].radius_km
        title = f"Zone of interference, {largest[1].interfering_dbu:.1f} dBu"
    else:
        zone, km, title = ours.polygon, ours.farthest_km, f"Proposed {ours.level.label}, interfering"
    contours = [(zone, title, "", looks.shade())]
    for station, waiver in known:
        label = f"{station.short_name} {waiver.gap.theirs.level.label}"
        contours.append((waiver.gap.theirs.polygon, "Protected contour", label, looks.outline(looks.THEIRS)))
    stations = [(one.point, "Protected station", one.short_label, looks.station_marker()) for one, _ in known]
    maps = [
        (view_of([ours.path, *(one.gap.theirs.path for _, one in known)], box), "The site and the protected contours"),
        (View(*site.point, max(1.6 * km, 0.02), inset_of(side)), "The zone of interference, from above"),
    ]
    shown = cartographer.draw(pages, [looks.marks(site.point, *stations), looks.shapes(*contours)], maps)
    add_legend_below(pages, shown, side, 1)
