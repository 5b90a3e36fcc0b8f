"""The edges of the area to locate, and the rings of a foreign station."""

import pytest
from shapely import wkb
from shapely.ops import unary_union

from broadcast_spacing.plugin.core import geometry
from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.rings import study_rings
from broadcast_spacing.plugin.core.siting import area_to_locate
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.layers import rows, schemas
from broadcast_spacing.plugin.layers.map.edges import edge_rows
from support import rulebook

NEAR = 4e-4  # degrees, about 40 m


@pytest.mark.parametrize(
    ("site", "km"),
    [
        (Proposal(40.05, -83.6, "FM", 240, "A"), 300),
        (Proposal(38.0, -99.5, "FM", 250, "A"), 200),
        (Proposal(39.0, -99.0, "LPFM", 260), 60),
    ],
    ids=["Ohio", "Kansas", "LPFM"],
)
def test_every_edge_inland_is_an_arc_with_a_call_sign_and_a_ring(national, site, km):
    area = area_to_locate(national, site, km)
    found = [(row.values[0], row.values[1], wkb.loads(row.shape)) for row in edge_rows(national, area)]
    arcs = unary_union([shape for part, *_, shape in found if part != "ring"]).buffer(NEAR)
    shores = unary_union(geometry.shapes_within("states", arcs.bounds)).boundary.buffer(NEAR)
    outline = unary_union([shade.boundary for shade in area.shades.values() if not shade.is_empty])
    assert outline.length > 0.5
    assert outline.difference(arcs).difference(shores).length < 0.004 * outline.length
    rings = {label for part, label, _ in found if part == "ring"}
    edges = [(label, shape) for part, label, shape in found if part.endswith("edge")]
    assert edges and all(any(label.startswith(one) for one in rings) for label, _ in edges if label)
    assert unary_union([shape for _, shape in edges]).difference(outline.buffer(NEAR)).length < 0.004 * outline.length


def test_of_a_foreign_station_s_two_records_one_ring_is_named_and_the_screens_are_fringes():
    windsor = Station(42.17, -82.99, "FM", 240, "CJWF", 1, "B1", country="CA")
    study = Study(rulebook(windsor, windsor._replace(facility_id=2)), Proposal(42.33, -83.05, "FM", 240, "A"))
    found = [dict(zip(schemas.RINGS.columns, row.values)) for row in rows.ring_rows(study_rings(study), "")]
    assert sorted((one["edge"], one["fringe_km"] or 0, one["repeated"] or 0) for one in found) == [
        ("minimum", 0, 0),
        ("minimum", 0, 1),
        ("screen", 1.5, 0),
        ("screen", 1.5, 1),
    ]
