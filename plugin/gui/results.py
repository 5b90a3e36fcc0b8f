"""The results for the site in hand: working them out, and putting them on the map."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from ..core.errors import InputError, SpacingError
from ..core.nearest import NearestPoint, nearest_point
from ..core.rings import study_rings
from ..core.siting import COMMUNITY_LIMIT, Area, area_to_locate
from ..core.study import Study
from ..layers import rows, schemas, settings
from ..layers.tasks import unexpected
from .map import drawing

if TYPE_CHECKING:
    from .session import Session

_DRAWN = (schemas.RINGS, schemas.FINDINGS, schemas.AREAS, schemas.NEAREST)


class Results(NamedTuple):
    study: Study | None = None
    area: Area | None = None
    nearest: NearestPoint | None = None
    area_problem: str = ""


@contextlib.contextmanager
def guarded(session: Session) -> Iterator[None]:
    """Whatever goes wrong in a study, the verdict and the rings of the last one must not stand for it."""
    session.fault = ""
    try:
        yield
        if session.study:
            _ = session.study.brief, session.study.warnings  # worked out when first asked for, so they can fail too
    except Exception as error:
        session.study, session.area, session.nearest, session.area_problem = Results()
        session.fault = str(error if isinstance(error, SpacingError) else unexpected(error))
        with session.workspace.unchanged():
            for schema in () if session.history.refusal else _DRAWN:
                session.workspace.show(schema, [])


def work_out(session: Session) -> Results:
    rulebook, site, setting = session.feed.rulebook, session.site, session.setting
    if not rulebook or session.problem:
        return Results()
    if not session.is_placed:
        kept = drawing.kept_area(session)
        return Results(None, kept, nearest_point(rulebook, kept) if kept else None)
    study = Study(rulebook, site, setting(settings.LISTING_MARGIN), session.contours.counted)
    if not setting(settings.SHOW_AREA):
        return Results(study)
    radius_km, around_community = setting(settings.AREA_RADIUS), setting(settings.AREA_AROUND_COMMUNITY)
    try:
        area = area_to_locate(rulebook, site, radius_km, around_community, session.contours.covering.limit)
        return Results(study, area, nearest_point(rulebook, area))
    except InputError as error:
        return Results(study, area_problem=str(error))


def draw(session: Session) -> None:
    study, area, nearest, name = session.study, session.area, session.nearest, session.site.name
    show, at_table_figure = session.workspace.show, session.setting(settings.RINGS_AT_TABLE_FIGURE)
    rings = study_rings(study) if study else []
    show(schemas.RINGS, rows.ring_rows(rings, name, at_table_figure))
    show(schemas.FINDINGS, rows.finding_rows(study) if study else [])
    power, has_power_map = session.contours.power, session.setting(settings.SHOW_POWER_MAP)
    is_mapped = has_power_map and not session.contours.supply.busy_with  # terrain on its way would outdate it at once
    power.follow(study if is_mapped else None, session.contours.basis, session.setting(settings.AREA_RADIUS))
    power.draw()
    # The shading of open ground would falsify the power map's colours.
    shades = [one for one in area.shades if one == COMMUNITY_LIMIT or not power.mapped] if area else []
    show(schemas.AREAS, rows.area_rows(area, shades) if area else [])
    show(schemas.NEAREST, [rows.nearest_row(nearest, name)] if nearest else [])
    session.contours.draw()
    drawing.draw_marks(session, rings)
