import pytest
from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsGeometry, QgsProject, QgsRectangle, QgsVectorLayer
from terrains import COUGAR_MOUNTAIN, SEATTLE_HILL, real

from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.levels import community_level
from broadcast_spacing.plugin.core.contours.transmitter import Transmitter
from broadcast_spacing.plugin.core.errors import InputError, SpacingError, no_progress
from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.reasons import codes, filed
from broadcast_spacing.plugin.gui.contours.basis import ContourInputs
from broadcast_spacing.plugin.gui.contours.gathering import Order, gather
from broadcast_spacing.plugin.layers.census.bureau import Census, NotCachedError, outline_warnings
from broadcast_spacing.plugin.layers.census.own_layers import OwnOutlines, own_population
from broadcast_spacing.plugin.layers.contours import study_communities
from broadcast_spacing.plugin.layers.contours.lookups import Lookups
from support import point_layer, shared

CONTEXT = QgsCoordinateTransformContext()
AROUND_SEATTLE = (-122.6, 47.3, -122.0, 47.9)
BETTER = "/census/tiger/GENZ2023/shp/cb_2023_53_place_500k.zip"
OLDER = "/census/tiger/TIGER2019/PLACE/tl_2019_53_place.zip"
SPOKANE = (47.66, -117.42)


@pytest.fixture
def census(server, tmp_path):
    server.add_washington()
    return Census(tmp_path / "census")


def polygon_layer(*rows, crs="EPSG:4269", field="&field=Name:string"):
    layer = QgsVectorLayer(f"Polygon?crs={crs}{field}", "towns", "memory")
    for name, (x, y, side) in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([name] if field else [])
        feature.setGeometry(QgsGeometry.fromWkt(f"POLYGON(({x} {y},{x + side} {y},{x + side} {y + side},{x} {y}))"))
        layer.dataProvider().addFeatures([feature])
    return layer


def test_seattle_has_its_published_area_and_water(census):
    place = census.place("SEATTLE", "", *SEATTLE_HILL).place
    assert (place.label, place.area_km2) == ("Seattle, WA", pytest.approx(368.0, abs=0.1))
    assert place.water_share == pytest.approx(150.8 / 368.0, abs=0.001) and "TIGER/Line 2019" in place.source


@pytest.mark.parametrize("site", [SEATTLE_HILL, SPOKANE])
def test_of_two_fairwoods_the_near_one_is_chosen(census, site):
    assert census.place("Fairwood", "WA", *site).place.distance_km(*site) < 30


def test_washington_has_its_published_population(census):
    population = census.population(AROUND_SEATTLE)
    assert (len(population.people), population.people.sum(), population.gap) == (5311, 7_705_281, "")


def test_a_contour_near_canada_says_who_is_not_counted(census):
    assert codes(census.population((-122.8, 48.6, -122.0, 49.2)).gap) == ["people_abroad"]


def test_the_census_source_keeps_its_wording_for_a_filing_when_saved(census):
    bounds = (-122.5, 47.5, -122.2, 47.7)
    known = study_communities.Communities(counts=(study_communities.count_within(bounds, census.population(bounds)),))
    (count,) = study_communities.from_text(study_communities.to_text(known)).counts
    assert filed(count.population.source) == "US Census Bureau, 2020 centers of block groups"


def test_a_state_that_cannot_be_had_is_not_left_out_of_a_count(census):
    with pytest.raises(SpacingError, match="Oregon could not be downloaded"):
        census.population((-123, 45.3, -122.3, 45.9))


def test_the_cache_serves_offline_and_nothing_is_fetched_unasked(census, server):
    with pytest.raises(NotCachedError):
        census.place("Tacoma", "WA", *SEATTLE_HILL, may_download=False)
    assert server.requests == []
    census.place("Seattle", "WA", *SEATTLE_HILL)
    assert census.place("Tacoma", "WA", *SEATTLE_HILL, may_download=False).place.name == "Tacoma"


@pytest.mark.parametrize(("failures", "warnings"), [(1, []), (2, ["older_outline"])])
def test_the_better_outlines_are_tried_again_and_preferred_next_time(census, server, failures, warnings):
    server.files[BETTER] = server.files[OLDER]
    server.fault = lambda path, number: 503 if number <= failures else None
    for may_download, expected in ((True, warnings), (False, warnings), (True, [])):
        choice = census.place("Seattle", "WA", *SEATTLE_HILL, may_download=may_download)
        assert codes(outline_warnings(choice)) == expected


def test_a_study_with_the_older_outline_warns_until_a_download_brings_the_better(census, server):
    site, lookups = Proposal(*SEATTLE_HILL, "FM", 250, "A", community="Seattle"), Lookups(QgsProject(), True)
    lookups._census = census
    basis = gather(ContourInputs(), Order([site], None, lookups), no_progress).basis
    assert "older_outline" in codes(basis.facility(site, None).warnings)
    server.files[BETTER] = server.files[OLDER]
    basis = gather(basis, Order([site], None, lookups), no_progress).basis
    assert len(basis.communities.outlines) == 1 and "older_outline" not in codes(basis.facility(site, None).warnings)


def test_the_older_outlines_serve_while_the_server_is_down(census, server):
    census.place("Seattle", "WA", *SEATTLE_HILL)
    server.fault = lambda path, number: 503
    assert codes(outline_warnings(census.place("Tacoma", "WA", *SEATTLE_HILL))) == ["older_outline"]


@pytest.mark.parametrize("states_length", [True, False])
def test_a_cut_off_file_is_not_kept(census, server, states_length):
    server.fault, server.states_length = lambda path, number: "cut", states_length
    for ask in (lambda: census.place("Seattle", "WA", *SEATTLE_HILL), lambda: census.population(AROUND_SEATTLE)):
        with pytest.raises(SpacingError, match="could not be downloaded"):
            ask()
    assert census.size_bytes() == 0


def test_a_class_a_on_cougar_mountain_covers_newcastle_but_not_seattle(census):
    sender = Transmitter(*COUGAR_MOUNTAIN, 240, Antenna(6, 100), ground_at(real("puget"), *COUGAR_MOUNTAIN, 240))
    contour, population = sender.contour(community_level("FM", 240)), census.population(AROUND_SEATTLE)
    near, far = (
        Community(census.place(name, "WA", *COUGAR_MOUNTAIN).place, population).showing(contour)
        for name in ("Newcastle", "Seattle")
    )
    assert (near.verdict, near.area_pct, near.people_pct) == ("clear", 100, 100)
    assert far.verdict == "short" and 0 < far.area_pct < 80 and "outline_has_water" in codes(far.notes)


def test_a_census_file_serves_as_the_users_own_layer(qgis_app):
    layer = QgsVectorLayer(f"/vsizip/{shared('data/geo/census/tl_2019_08_place.zip')}", "places")
    assert OwnOutlines(layer, CONTEXT).place("Canon City", "CO", 38.4, -105.2).place.label == "Cañon City, CO"


def test_a_projected_outline_without_a_name_is_taken_if_it_is_alone(qgis_app):
    layer = polygon_layer(("", (550_000, 5_270_000, 2000)), crs="EPSG:32610", field="")
    choice = OwnOutlines(layer, CONTEXT).place("Anytown", "WA", *SEATTLE_HILL)
    assert choice.place.area_km2 == pytest.approx(2, abs=0.01) and "only outline" in choice.remark


def test_an_outline_of_another_name_is_not_taken(qgis_app):
    with pytest.raises(InputError, match="no outline named 'Anytown'"):
        OwnOutlines(polygon_layer(("Other", (-122.3, 47.6, 0.01))), CONTEXT).place("Anytown", "WA", *SEATTLE_HILL)


def test_the_parts_of_one_town_are_joined(qgis_app):
    layer = polygon_layer(*(("Town", (lon, 47.6, 0.01)) for lon in (-122.3, -122.2, -122.25, -121.0)))
    assert len(OwnOutlines(layer, CONTEXT).place("Town", "", *SEATTLE_HILL).place.outline.geoms) == 3


def test_population_is_read_from_points_in_any_crs(qgis_app):
    rows = [{"x": 500_000, "y": 5_270_000, "POP20": "1,200"}, {"x": 500_000, "y": 5_270_000, "POP20": None}]
    found = own_population(point_layer(rows, "EPSG:32610"), CONTEXT)
    assert (found.people.tolist(), found.lons[0]) == ([1200], pytest.approx(-123)) and found.gap.startswith("1 feature")


@pytest.mark.parametrize(
    ("row", "cause"), [({"pop": -5}, "Feature 1 .* '-5'"), ({"size": 5}, "field called population")]
)
def test_a_bad_population_layer_is_refused(qgis_app, row, cause):
    with pytest.raises(InputError, match=cause):
        own_population(point_layer([{"x": -122, "y": 47, **row}]), CONTEXT)


def pieces(fields, *rows):
    """Each row is a square's attributes and its western edge."""
    layer = QgsVectorLayer(
        "Polygon?crs=EPSG:4269" + "".join(f"&field={f}:string" for f in fields.split()), "t", "memory"
    )
    for *attributes, west in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(attributes)
        feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(west, 47.6, west + 0.01, 47.61)))
        layer.dataProvider().addFeatures([feature])
    return OwnOutlines(layer, CONTEXT).place("Town", "WA", *SEATTLE_HILL)


@pytest.mark.parametrize(
    ("fields", "near", "far"),
    [
        ("name", ("Town", -122.3), ("TOWN", -122.29)),
        ("name state", ("Town", "WA", -122.3), ("Town", None, -122.29)),
        ("name city", ("Ward 1", "Town", -122.3), ("Ward 2", "Town", -122.29)),
        ("name GEOID", ("Town", "1", -122.3), ("Town", "1", -122.1)),
        ("name city", ("Oak Estates", "Town", -122.3), ("Town city", None, -122.29)),
        ("NAMELSAD", ("Town village", -122.3), ("Town village", -122.29)),
    ],
)
def test_a_town_in_pieces_is_whole(qgis_app, fields, near, far):
    place = pieces(fields, near, far).place
    assert place.outline.area == pytest.approx(2e-4) and place.name.startswith("Town") and not place.is_in_doubt


def test_neighbours_with_different_codes_are_rivals_and_stay_so_when_saved(qgis_app):
    choice = pieces("name GEOID", ("Town", "1", -122.3), ("Town", "2", -122.29))
    known = study_communities.Communities((study_communities.Outline(("town", "WA"), SEATTLE_HILL, choice),))
    assert study_communities.from_text(study_communities.to_text(known)).outlines[0].choice.place.is_in_doubt


def test_the_latest_census_is_counted(qgis_app):
    layer = point_layer([{"x": -122, "y": 47, "POP90": 1, "POP10": 2, "POP2020": 3, "POP00": 4}])
    assert own_population(layer, CONTEXT).people.tolist() == [3]


def test_where_the_population_is_null_is_kept_when_saved(qgis_app):
    people = own_population(point_layer([{"x": -122, "y": 47, "pop": 5}, {"x": -121, "y": 46, "pop": None}]), CONTEXT)
    known = study_communities.Communities((), (study_communities.count_within(AROUND_SEATTLE, people),))
    kept = study_communities.from_text(study_communities.to_text(known)).counts[0].population
    assert kept.is_own and kept.blanks == ((46, -121),)
