"""The shortest move that makes a channel clear."""

from __future__ import annotations

from ..distance import generous_km
from ..nearest import nearest_point
from ..siting import area_to_locate
from ..study import Study
from ..vocabulary import FM, FM_TRANSLATOR, LPFM, SITE
from .prospect import Move

# No rule sets these. For FM, about as far as the least station can go and still serve the site that it left.
_FARTHEST_KM = {LPFM: 5.6, FM_TRANSLATOR: 7.0, FM: 16.0}
_FARTHEST_TV_KM = 30.0


def farthest_km(service: str) -> float:
    return _FARTHEST_KM.get(service, _FARTHEST_TV_KM)


def is_within_a_move(study: Study) -> bool:
    """False if some shortfall is too deep for any move to cure."""
    km = generous_km(farthest_km(study.proposal.service))
    return all(one.margin_km >= -km for one in study.conflicts)


def shortest_move(study: Study) -> Move | None:
    """To a point on whole seconds and on U.S. land, which the single check calls clear by distance."""
    site = study.proposal._replace(point_kind=SITE)
    point = nearest_point(study.rulebook, area_to_locate(study.rulebook, site, farthest_km(site.service)))
    return point and Move(point.lat, point.lon, *point.offset_from(point.origin))
