"""What the map shows of the site in hand, beyond its results."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

from ...core.errors import InputError
from ...core.protection.rules import has_only_screens
from ...core.rings import Ring
from ...core.siting import Area, area_to_locate
from ...layers import base_map, compat, schemas, settings
from ...layers.map import focus
from ...layers.map.edges import EDGES, edge_rows
from ...layers.map.marks import ALLOTMENT_SITE, MARKS, mark_rows
from ..in_hand import InHand


def kept_area(session: InHand) -> Area | None:
    """The area to locate for a new site that has no place yet: it stays where the last site had it."""
    last, site, rulebook = session.last_area, session.site, session.feed.rulebook
    if not (last and rulebook and session.shows_area):
        return None
    if not any(one.proposal and one.proposal.point == site.point for one in session.book.sites.values()):
        return None  # that site has been deleted or undone
    is_same_facility = last.proposal.another() == site.another()
    covering, radius_km = last.covering if is_same_facility else None, session.setting(settings.AREA_RADIUS)
    around_community = session.setting(settings.AREA_AROUND_COMMUNITY)
    try:
        area = area_to_locate(rulebook, site, radius_km, around_community, covering)
    except InputError:
        return None
    return area if around_community else dataclasses.replace(area, origin=area.origin._replace(name="the last site"))


def draw_marks(session: InHand, rings: Sequence[Ring]) -> None:
    """Marks the site and the edges of its area, and tells the styles what to stress. `rings` are drawn already."""
    workspace, site, rulebook = session.workspace, session.site, session.feed.rulebook
    is_marked = session.is_placed or session.results.area is not None
    marks = mark_rows(site, rulebook.stations if rulebook else None, session.is_placed) if is_marked else []
    allotment = session.results.assessment.allotment if session.results.assessment else None
    if allotment and allotment.study:
        label = "Allotment site (picked)" if allotment.is_chosen else "Allotment site"
        marks.append(schemas.Row((ALLOTMENT_SITE, label), allotment.study.proposal.point))
    workspace.show(MARKS, marks)
    has_edges = not has_only_screens(site)
    workspace.show(EDGES, edge_rows(rulebook, session.results.area, rings) if rulebook and has_edges else [])
    _tell_layers(session, is_marked)


def _tell_layers(session: InHand, is_marked: bool) -> None:
    workspace, site, study = session.workspace, session.site, session.results.study
    for layer in workspace.own_layers():
        role = workspace.role_of(layer)
        if role == schemas.SITES.table:
            focus.tell(layer, focus.SITE, site.name if session.is_placed else " ")
        elif role == schemas.FINDINGS.table and study:
            focus.tell(layer, focus.REPEATS, focus.repeats([one.station for one in study.findings]))
        elif role == base_map.ROLE and layer.geometryType() == compat.POINT_GEOMETRY:
            focus.tell(layer, focus.LATITUDE, site.lat)
            focus.tell(layer, focus.LONGITUDE, site.lon)
    if workspace.role_of(session.feed.layer):
        related = focus.related_channels(site.service, site.channel) if session.has_channel else focus.NO_CHANNELS
        focus.tell(session.feed.layer, focus.CHANNELS, focus.listing(related if is_marked else ()))
        call_signs = {one.station.call_sign for one in study.findings} if study else ()
        focus.tell(session.feed.layer, focus.CALL_SIGNS, focus.listing(call_signs))
