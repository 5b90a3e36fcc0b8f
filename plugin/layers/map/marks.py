"""The marks of the site in hand: a halo on the site itself, its community, and where its station is licensed."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...core import notices
from ...core.distance import distance_km
from ...core.proposal import Proposal
from ...core.station import Station
from ...core.stations import Stations
from ...core.vocabulary import LICENSED
from .. import compat
from ..schemas import Row, Schema
from ..symbols import keep_labels_off, marker, point_labels, set_categories, set_label_rules, text_format

MARKS = Schema("marks", "Site in hand", compat.POINT, {"kind": str, "label": str})
SITE, COMMUNITY, LICENSED_SITE = "site", "community", "licensed site"
ALLOTMENT_SITE = "allotment site"
_SAME_POINT_KM = 0.05
_COMMUNITY_COLOUR, _LICENSED_COLOUR = "#a34a00", "#0b5cad"
_ALLOTMENT_COLOUR = "#5b2a86"


def _licence(site: Proposal, stations: Stations | None) -> Station | None:
    licences = [one for one in (stations.of_facility(site.facility_id) if stations else ()) if one.status == LICENSED]
    return min(licences, key=lambda one: (one.service != site.service, one.channel != site.channel), default=None)


def mark_rows(site: Proposal, stations: Stations | None, is_placed: bool = True) -> list[Row]:
    """Marks for a site, its community and its licensed site. One that lies on the site itself goes unnamed."""
    rows = [Row((SITE, ""), site.point)] if is_placed else []
    place, licence = notices.community_point(site), _licence(site, stations)
    named = [(COMMUNITY, f"{place.label} (community)", (place.lat, place.lon))] if place else []
    named += [(LICENSED_SITE, f"{licence.short_name} licensed site", licence.point)] if licence else []
    for kind, label, point in named:
        is_on_site = is_placed and distance_km(*point, *site.point) < _SAME_POINT_KM
        rows.append(Row((kind, "" if is_on_site else label), point))
    return rows


def style_marks(layer: QgsVectorLayer) -> None:
    looks = (
        ("Community of license", COMMUNITY, marker("pentagon", "#f5b971", _COMMUNITY_COLOUR, 3.6, 0.4)),
        ("Licensed site", LICENSED_SITE, marker("hexagon", "#9cc7f0", _LICENSED_COLOUR, 3.6, 0.4)),
        ("Allotment site", ALLOTMENT_SITE, marker("star", "#d9c2f0", _ALLOTMENT_COLOUR, 5.0, 0.4)),
        ("Site in hand", SITE, marker("circle", "255,240,110,130", "black", 8.4, 0.4)),
    )
    set_categories(layer, "kind", looks)
    rules = []
    inks = {COMMUNITY: _COMMUNITY_COLOUR, LICENSED_SITE: _LICENSED_COLOUR, ALLOTMENT_SITE: _ALLOTMENT_COLOUR}
    for kind, colour in {**inks, SITE: "black"}.items():
        labels = point_labels("label", text_format(8, colour, bold=True, halo=True), 9, 2.2)
        labels.drawLabels = kind != SITE
        keep_labels_off(labels)
        rules.append((f"\"kind\" = '{kind}'", labels))
    set_label_rules(layer, rules)
