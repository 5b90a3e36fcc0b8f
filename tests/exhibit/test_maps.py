"""What the map of the separations names, and how often."""

from functools import cache

import pytest
from exhibit.test_exhibit import prose, written
from qgis.core import QgsExpressionContext, QgsExpressionContextScope, QgsLayoutItemLegend, QgsLayoutItemMap, QgsProject
from shapely.geometry import box

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.siting import COMMUNITY_LIMIT, CONTOUR_ONLY, FULLY_SPACED, NOT_COVERING
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit.content import area_lines
from broadcast_spacing.plugin.exhibit.export import Export
from broadcast_spacing.plugin.exhibit.layout import Options, build_exhibit, sections_of
from broadcast_spacing.plugin.layers import compat
from broadcast_spacing.plugin.layers.map.edges import EDGES
from pairs import flat, neighbours_on, other, ours, settle
from plain_contours import reach_km
from support import FAR_AWAY, KANSAS, rulebook, site, station, study

pytestmark = pytest.mark.usefixtures("qgis_app")


def in_town(*stations, **antenna):
    proposal = ours(community="St. John", state="KS", **antenna)
    town = Community(place_of("St. John", "KS", box(-98.78, 37.99, -98.74, 38.02), "made-up outlines"))
    facility = study_facility(proposal, ground_at(flat(), *KANSAS, 240), town, neighbours=neighbours_on(flat()))
    return Study(rulebook(*stations, *FAR_AWAY), proposal, facility=facility)


@cache
def laid_out_in_town(has_terrain):
    """The section and a maker of its exhibit. The search for the limit of coverage takes seconds."""
    studies, options = [in_town(other(110))], Options(terrain=flat() if has_terrain else None)
    sections = sections_of(studies, options)
    return sections[0], lambda: build_exhibit(QgsProject.instance(), studies, options, sections=sections)


def key_of(result, **options):
    return key_in(Export(QgsProject.instance(), [result], Options(**options)).build())


def key_in(exhibit):
    legends = [item for item in exhibit.layout.items() if isinstance(item, QgsLayoutItemLegend)]
    (key,) = (one for one in legends if one.page() == exhibit.map_pages[0])
    layers = [node.layer() for node in key.model().rootGroup().findLayers()]
    return [item.label() for layer in layers for item in layer.renderer().legendSymbolItems()]


def test_the_key_tells_the_communitys_point_from_its_boundary():
    titles = key_of(in_town(), area_radius_km=0)
    assert [one for one in titles if "Community" in one] == ["Community of license", "Community boundary"]


def test_a_second_record_of_a_station_does_not_name_it_again(tmp_path):
    def times_named(*facility_ids):
        records = [station(100, "FM", 240, "A", facility_id=one) for one in facility_ids]
        path = written(tmp_path, "PDF", study(site("FM", 240, "A"), *records), area_radius_km=0)
        return next(page for page in prose(path) if "Separation rings" in page).count("WXYZ")

    assert times_named(1, 2) == times_named(1) > 0


def test_a_record_that_another_import_holds_under_an_older_name_is_named_once(tmp_path):
    now = station(10, "FM", 240, "C", facility_id=1, source="new.csv")
    result = study(site("FM", 240, "A"), now, now._replace(call_sign="KOLD", source="old.csv"))
    text = " ".join(prose(written(tmp_path, "PDF", result, area_radius_km=20)))
    assert "It is closed by" in text and ("WXYZ" in text) != ("KOLD" in text)


def test_the_map_of_the_contours_holds_both_parties_contours_whole():
    exhibit = Export(QgsProject.instance(), [settle(ours(erp_kw=1.0), other(110))], Options(area_radius_km=0)).build()
    maps = [item for item in exhibit.layout.items() if isinstance(item, QgsLayoutItemMap)]
    (height_km,) = (one.extent().height() / 1000 for one in maps if one.page() == exhibit.map_pages[0] + 2)
    assert height_km > reach_km(1, 100, 40, "F(50,10)") + 110 + reach_km(6, 100, 40, "F(50,10)")


def test_a_map_that_keeps_a_small_proposal_readable_says_that_it_cuts_the_stations_contours(tmp_path):
    result = settle(ours(210, erp_kw=0.1), other(20, 212, "C1", erp_kw=100.0, haat_m=290.0))
    assert "continue beyond the map" in " ".join(prose(written(tmp_path, "PDF", result, area_radius_km=0)))


@pytest.mark.parametrize(("length_km", "is_named"), [(10, False), (60, True)])
def test_an_edge_of_the_area_is_named_only_where_it_is_long_on_paper(length_km, is_named):
    result = study(site("FM", 240, "A"), station(110, "FM", 240, "A"))
    exhibit = Export(QgsProject.instance(), [result], Options(area_radius_km=20)).build()
    (layer,) = [one for one in exhibit.layers if one.name() == EDGES.title]
    edge, scope, context = next(layer.getFeatures()), QgsExpressionContextScope(), QgsExpressionContext()
    edge["length_km"] = length_km
    scope.setVariable("map_scale", 3e6)
    context.appendScope(scope)
    context.setFields(layer.fields())
    context.setFeature(edge)
    labels = layer.labeling().settings()
    assert labels.dataDefinedProperties().valueAsBool(compat.LABEL_PROPERTY.Show, context, True)[0] == is_named


def shades_on(item):
    return {one["shade"] for layer in item.layers() if "shade" in layer.fields().names() for one in layer.getFeatures()}


def test_the_close_up_has_only_the_fully_spaced_ground_of_the_area():
    _, build = laid_out_in_town(True)
    exhibit = build()
    maps = [one for one in exhibit.layout.items() if isinstance(one, QgsLayoutItemMap)]
    close, whole = sorted((one for one in maps if one.page() == exhibit.map_pages[0]), key=lambda one: one.scale())
    assert (shades_on(close), shades_on(whole)) == ({FULLY_SPACED}, {FULLY_SPACED, CONTOUR_ONLY, NOT_COVERING})
    assert [EDGES.title in [layer.name() for layer in one.layers()] for one in (close, whole)] == [False, True]


@pytest.mark.parametrize("is_estimate", [False, True])
def test_the_limit_of_coverage_is_outlined_only_where_no_shade_shows_it(is_estimate):
    section, build = laid_out_in_town(not is_estimate)
    assert not section.area.shades[COMMUNITY_LIMIT].is_empty
    assert any("Coverage limit" in one for one in key_in(build())) == is_estimate
    assert ("whether or not the community is covered" in area_lines(section)[0]) != is_estimate


@pytest.mark.parametrize(
    ("distances_km", "entries"),
    [
        ([110], ["Short-spaced; 73.215 met", "Short-spaced: co-channel"]),
        ([110, 120], ["Short-spaced; 73.215 met", "Station: clear", "Short-spaced: co-channel", "Clear: co-channel"]),
        ([100], ["Station: short", "Short: co-channel"]),
    ],
)
def test_the_key_tells_a_short_spacing_that_73_215_settles_from_one_that_is_met(distances_km, entries):
    others = [other(km, bearing=km, call_sign=f"K'{km}") for km in distances_km]
    assert key_of(settle(ours(erp_kw=1.0), *others), area_radius_km=0) == ["Proposed site", *entries, "73.215 minimum"]
