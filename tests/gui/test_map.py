"""A map to find the way on."""

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContextUtils,
    QgsRenderContext,
    QgsSymbolLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from gui.document_steps import CLEAR_SITE, SHORT_SITE, load, move, save, start_demo, without_the_plugin
from gui.map_steps import (
    choose_from_menu,
    colour_at,
    drawn,
    hover,
    look,
    moved_station,
    station_called,
    texts,
)
from plain_study import kilometres


def test_the_scale_bar_is_true_on_the_ground_in_any_projection(d):
    start_demo(d)
    for crs in ("EPSG:3857", "EPSG:5070"):
        d.set_crs(QgsCoordinateReferenceSystem(crs))
        look(d, *SHORT_SITE, 60)
        strip, (lat, lon) = d.dock.aids.strip, SHORT_SITE
        apart = d.pixel(lat, lon + 0.4) - d.pixel(lat, lon - 0.4)
        km_per_pixel = kilometres(lat, lon - 0.4, lat, lon + 0.4) / (apart.x() ** 2 + apart.y() ** 2) ** 0.5
        assert strip.isVisible() and strip.bar_km in (10, 20)
        assert abs(strip.bar_pixels * km_per_pixel / strip.bar_km - 1) < 0.03


def test_the_cursor_s_position_shows_in_dms(d):
    start_demo(d)
    look(d, 38.5, -91.25, 1)
    hover(d, d.pixel(38.5, -91.25))
    assert d.dock.aids.strip.position == "38-30-00 N, 91-15-00 W"


def test_the_aids_leave_the_map_with_the_panel(d):
    start_demo(d)
    d.dock.close()
    assert not (d.dock.aids.strip.isVisible() or d.dock.aids.street_map.isVisible())
    d.open_dock()
    assert d.dock.aids.strip.isVisible() and d.dock.aids.street_map.isVisible()


def _size_of(d, layer_name, feature):
    layer, context = d.layer(layer_name), QgsRenderContext.fromMapSettings(d.canvas.mapSettings())
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    context.expressionContext().setFeature(feature)
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    markers = [one.symbolLayer(0) for one in renderer.symbolsForFeature(feature, context)]
    size, scope = QgsSymbolLayer.Property.PropertySize, context.expressionContext()
    sizes = [one.dataDefinedProperties().valueAsDouble(size, scope, one.size())[0] for one in markers]
    renderer.stopRender(context)
    return sizes[0]  # QGIS lists the symbol of an ELSE rule too, last


def test_the_site_in_hand_stands_out(d):
    start_demo(d)
    for site_id, point in zip(d.session.book.sites, (SHORT_SITE, CLEAR_SITE)):
        d.session.select(site_id)
        (halo,) = [one.geometry().asPoint() for one in d.rows("Site in hand") if one["kind"] == "site"]
        assert (halo.y(), halo.x()) == point
        sizes = {one["name"]: _size_of(d, "Sites", one) for one in d.rows("Sites")}
        assert sizes.pop(d.session.site.name) > 1.4 * max(sizes.values())


def test_a_moved_station_s_community_and_licensed_site_are_marked(d):
    moved_station(d)
    d.screenshot("map_moved")
    marks = {one["kind"]: one.geometry().asPoint() for one in d.rows("Site in hand")}
    assert (marks["licensed site"].y(), marks["licensed site"].x()) == station_called(d, "KEXP-FM").point
    assert kilometres(marks["community"].y(), marks["community"].x(), 47.61, -122.33) < 5
    assert texts(d, "Site in hand") == ["KEXP-FM licensed site", "Seattle, WA (community)"]


def test_stations_on_unrelated_channels_recede(d):
    moved_station(d)
    by_channel = {
        one["channel"]: one for one in d.rows("Stations") if one["service"] == "FM" and one["status"] == "licensed"
    }
    assert d.session.site.channel == 212
    assert _size_of(d, "Stations", by_channel[215]) > 1.5 * _size_of(d, "Stations", by_channel[231]) > 0
    d.type(d.dock.form.channel.lineEdit(), "232")
    assert _size_of(d, "Stations", by_channel[231]) > 1.5 * _size_of(d, "Stations", by_channel[215]) > 0


def test_a_click_on_a_station_tells_what_it_is_and_moves_nothing(d):
    start_demo(d)
    drawn(d)
    view, card = d.canvas.extent(), d.dock.aids.clicks.card
    d.click_map(*station_called(d, "DEMO1").point)
    d.screenshot("map_card")
    assert card.isVisible() and d.canvas.rect().contains(card.geometry())
    assert all(
        part in card.text() for part in ("DEMO1 240A (95.9 MHz)", "108.0 km northeast", "115 km by 73.207(b)(1): short")
    )
    assert d.canvas.extent() == view and d.session.site.point == SHORT_SITE


def test_while_picking_a_right_click_tells_of_any_station(d):
    moved_station(d)
    d.click(d.dock.form.pick)
    site, station = d.session.site, station_called(d, "KUOW-FM")
    look(d, *station.point, 2)
    QTest.mouseClick(d.canvas.viewport(), Qt.MouseButton.RightButton, pos=d.pixel(*station.point))
    d.screenshot("map_tower")
    assert "KUOW-FM 235C1" in d.dock.aids.clicks.card.text() and d.session.site == site


def test_while_picking_a_click_on_a_listed_station_places_the_site_and_tells(d):
    start_demo(d)
    d.click(d.dock.form.pick)
    drawn(d)
    d.click_map(*station_called(d, "DEMO5").point)
    assert kilometres(*d.session.site.point, *station_called(d, "DEMO5").point) < 1
    assert d.dock.aids.clicks.card.isVisible() and "DEMO5 237A" in d.dock.aids.clicks.card.text()


def test_a_foreign_station_has_one_ring_and_the_ground_for_review_is_shaded(d):
    table = d.folder / "border.csv"
    table.write_text("call,service,channel,class,country,lat,lon\nCJWF,FM,240,B1,CA,42.17,-82.99\n")
    load(d, table)
    move(d, 40.45, -83.0)
    radii = sorted(one["radius_km"] for one in d.rows("Separation rings"))
    assert radii == [183.5, 185.0]
    lat = 42.17 - 184.3 / 111.06
    look(d, lat, -82.99, 8)
    d.screenshot("map_fringe")
    assert texts(d, "Separation rings") == ["CJWF 240B1, 184 km"]
    within, beyond = colour_at(d, lat, -83.03), colour_at(d, lat - 0.015, -83.03)
    assert within.red() - within.blue() > 60 > beyond.red() - beyond.blue()


def test_new_site_keeps_the_open_ground_in_view(d):
    start_demo(d)
    d.tab(d.dock.where)
    look(d, *SHORT_SITE, 55)
    before, view = {one["shade"]: one["area_km2"] for one in d.rows("Area to locate")}, d.canvas.extent()
    d.click(d.dock.new_site)
    d.screenshot("map_new_site")
    assert {one["shade"]: one["area_km2"] for one in d.rows("Area to locate")} == before
    assert d.canvas.extent() == view and d.session.study is None
    d.click_map(38.5, -91.2)
    assert "CLEAR" in d.banner and len(d.session.book.sites) == 3


def test_no_open_ground_outlives_the_last_site(d):
    start_demo(d)
    d.tab(d.dock.where)
    d.session.delete_sites(list(d.session.book.sites))
    assert not (d.rows("Area to locate") or d.rows("Edges of the area") or d.rows("Site in hand"))


def test_the_marks_and_the_base_map_draw_without_the_plugin(d):
    start_demo(d)
    d.tab(d.dock.where)
    found = without_the_plugin(save(d, d.folder / "study" / "a.qgz"))
    assert all(found[name] for name in ("Site in hand", "Edges of the area", "Towns and names", "Lakes"))


def test_renewing_the_map_leaves_one_base_map_and_keeps_the_earlier_styles(d):
    start_demo(d)
    d.project.removeMapLayer(d.layer("Towns and names").id())
    names = sorted(layer.name() for layer in d.project.mapLayers().values())
    choose_from_menu(d.dock.stations.data, "Renew")
    assert sorted(layer.name() for layer in d.project.mapLayers().values()) == sorted([*names, "Towns and names"])
    assert texts(d, "Towns and names") and len(d.layer("Sites").styleManager().styles()) == 2
