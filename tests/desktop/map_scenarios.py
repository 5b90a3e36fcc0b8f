"""A map to find the way on."""

import itertools

from fake_files import FakeFiles
from map_steps import NATIONAL, box_of, choose_from_menu, colour_at, drawn, hover, labels, look, moved_station, texts
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContextUtils,
    QgsGeometry,
    QgsRenderContext,
    QgsSymbolLayer,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice, Qt
from qgis.PyQt.QtGui import QColor, QImage
from qgis.PyQt.QtTest import QTest

from document_steps import CLEAR_SITE, SHORT_SITE, load, move, reopen, save, start_demo, without_the_plugin
from driver import LEFT
from plain_study import kilometres


def _station(d, call_sign):
    return next(one for one in d.session.feed.rulebook.stations.records if one.call_sign == call_sign)


def _assert_labels_are_apart(d):
    boxes = [((one.layerID, one.featureId), one.labelText, box_of(one)) for one in labels(d)]
    pixel = d.canvas.mapUnitsPerPixel()
    for (owner, text, box), (other, other_text, other_box) in itertools.combinations(boxes, 2):
        if owner != other and box.boundingBoxIntersects(other_box):
            assert box.intersection(other_box).area() < 2 * pixel**2, (text, other_text)
    site = QgsGeometry.fromPointXY(d.canvas.getCoordinateTransform().toMapCoordinates(d.pixel(*d.session.site.point)))
    assert [text for _, text, box in boxes if box.distance(site) < 11 * pixel] == []


def crowded_maps_name_their_towns_and_keep_their_labels_apart(d):
    load(d, d.shared / NATIONAL)
    d.dock.messages.clear()
    for town, point in (("Columbus", (40.05, -83.6)), ("Detroit", (42.33, -83.05)), ("San Diego", (32.72, -117.16))):
        move(d, *point)
        look(d, *point, 150)
        d.screenshot(f"map_{town}")
        assert town in texts(d, "Towns and names") and "Site 1" in texts(d, "Sites")
        _assert_labels_are_apart(d)
        for names in (texts(d, "Separation rings"), texts(d, "Stations in the study")):
            assert names and len(names) == len(set(names))


def the_scale_bar_is_true_on_the_ground_in_any_projection(d):
    start_demo(d)
    for crs in ("EPSG:3857", "EPSG:5070"):
        d.set_crs(QgsCoordinateReferenceSystem(crs))
        look(d, *SHORT_SITE, 60)
        strip, (lat, lon) = d.dock.aids.strip, SHORT_SITE
        apart = d.pixel(lat, lon + 0.4) - d.pixel(lat, lon - 0.4)
        km_per_pixel = kilometres(lat, lon - 0.4, lat, lon + 0.4) / (apart.x() ** 2 + apart.y() ** 2) ** 0.5
        assert strip.isVisible() and strip.bar_km in (10, 20)
        assert abs(strip.bar_pixels * km_per_pixel / strip.bar_km - 1) < 0.03


def the_cursor_s_position_shows_in_dms(d):
    start_demo(d)
    look(d, 38.5, -91.25, 1)
    hover(d, d.pixel(38.5, -91.25))
    assert d.dock.aids.strip.position == "38-30-00 N, 91-15-00 W"


def the_aids_leave_the_map_with_the_panel(d):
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


def the_site_in_hand_stands_out(d):
    start_demo(d)
    for site_id, point in zip(d.session.book.sites, (SHORT_SITE, CLEAR_SITE)):
        d.session.select(site_id)
        (halo,) = [one.geometry().asPoint() for one in d.rows("Site in hand") if one["kind"] == "site"]
        assert (halo.y(), halo.x()) == point
        sizes = {one["name"]: _size_of(d, "Sites", one) for one in d.rows("Sites")}
        assert sizes.pop(d.session.site.name) > 1.4 * max(sizes.values())


def a_moved_station_s_community_and_licensed_site_are_marked(d):
    moved_station(d)
    d.screenshot("map_moved")
    marks = {one["kind"]: one.geometry().asPoint() for one in d.rows("Site in hand")}
    assert (marks["licensed site"].y(), marks["licensed site"].x()) == _station(d, "KEXP-FM").point
    assert kilometres(marks["community"].y(), marks["community"].x(), 47.61, -122.33) < 5
    assert texts(d, "Site in hand") == ["KEXP-FM licensed site", "Seattle, WA (community)"]


def stations_on_unrelated_channels_recede(d):
    moved_station(d)
    by_channel = {
        one["channel"]: one for one in d.rows("Stations") if one["service"] == "FM" and one["status"] == "licensed"
    }
    assert d.session.site.channel == 212
    assert _size_of(d, "Stations", by_channel[215]) > 1.5 * _size_of(d, "Stations", by_channel[231]) > 0
    d.type(d.dock.form.channel.lineEdit(), "232")
    assert _size_of(d, "Stations", by_channel[231]) > 1.5 * _size_of(d, "Stations", by_channel[215]) > 0


def a_click_on_a_station_tells_what_it_is_and_moves_nothing(d):
    start_demo(d)
    drawn(d)
    view, card = d.canvas.extent(), d.dock.aids.clicks.card
    d.click_map(*_station(d, "DEMO1").point)
    d.screenshot("map_card")
    assert card.isVisible() and d.canvas.rect().contains(card.geometry())
    assert all(
        part in card.text() for part in ("DEMO1 240A (95.9 MHz)", "108.0 km northeast", "115 km by 73.207(b)(1): short")
    )
    assert d.canvas.extent() == view and d.session.site.point == SHORT_SITE


def a_drag_that_starts_on_a_station_still_pans(d):
    start_demo(d)
    drawn(d)
    station, viewport = _station(d, "DEMO1"), d.canvas.viewport()
    start = d.pixel(*station.point)
    QTest.mousePress(viewport, LEFT, pos=start)
    for step in (0.2, 0.4):
        d.drag_to(station.lat - step, station.lon)
    end = d.pixel(station.lat - 0.4, station.lon)
    QTest.mouseRelease(viewport, LEFT, pos=end)
    drawn(d)
    assert d.pixel(*station.point).y() > start.y() + 15 and not d.dock.aids.clicks.card.isVisible()


def while_picking_a_right_click_tells_of_any_station(d):
    moved_station(d)
    d.click(d.dock.form.pick)
    site, station = d.session.site, _station(d, "KUOW-FM")
    look(d, *station.point, 2)
    QTest.mouseClick(d.canvas.viewport(), Qt.MouseButton.RightButton, pos=d.pixel(*station.point))
    d.screenshot("map_tower")
    assert "KUOW-FM 235C1" in d.dock.aids.clicks.card.text() and d.session.site == site


def while_picking_a_click_on_a_listed_station_places_the_site_and_tells(d):
    start_demo(d)
    d.click(d.dock.form.pick)
    drawn(d)
    d.click_map(*_station(d, "DEMO5").point)
    assert kilometres(*d.session.site.point, *_station(d, "DEMO5").point) < 1
    assert d.dock.aids.clicks.card.isVisible() and "DEMO5 237A" in d.dock.aids.clicks.card.text()


def the_edges_of_the_open_ground_are_named(d):
    start_demo(d)
    d.tab(d.dock.where)
    look(d, *SHORT_SITE, 55)
    d.screenshot("map_edges")
    edges = {one["label"] for one in d.rows("Edges of the area") if (one["length_km"] or 0) > 10}
    assert {"DEMO1 240A", "DEMO3 239C3", "DEMO1 240A (73.215)"} <= edges <= set(texts(d, "Edges of the area"))


def a_foreign_station_has_one_ring_and_the_ground_for_review_is_shaded(d):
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


def new_site_keeps_the_open_ground_in_view(d):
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


def no_open_ground_outlives_the_last_site(d):
    start_demo(d)
    d.tab(d.dock.where)
    d.session.delete_sites(list(d.session.book.sites))
    assert not (d.rows("Area to locate") or d.rows("Edges of the area") or d.rows("Site in hand"))


def the_marks_and_the_base_map_draw_without_the_plugin(d):
    start_demo(d)
    d.tab(d.dock.where)
    found = without_the_plugin(save(d, d.folder / "study" / "a.qgz"))
    assert all(found[name] for name in ("Site in hand", "Edges of the area", "Towns and names", "Lakes"))


class _Tiles(dict):
    def get(self, path):
        image, data = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
        image.fill(QColor("#00c000"))
        data.open(QIODevice.OpenModeFlag.WriteOnly)
        image.save(data, "PNG")
        return bytes(data.data())


def _shows_tiles(d):
    colour = colour_at(d, 38.1, -91.9)
    return colour.green() > colour.red() + 50


def _with_street_map(d, server):
    start_demo(d)
    server.files = _Tiles()
    d.answer(lambda dialog: (dialog.address.setText(server.address + "/{z}/{x}/{y}.png"), dialog.accept()))
    choose_from_menu(d.dock.stations.more, "Address of the street map")
    from broadcast_spacing.plugin.layers import settings

    assert settings.STREET_MAP_ADDRESS.get().startswith(server.address)
    look(d, *SHORT_SITE, 100)
    assert not server.requests and not _shows_tiles(d)
    d.click(d.dock.aids.street_map)


def one_click_puts_the_street_map_under_everything_with_its_credit(d):
    with FakeFiles() as server:
        _with_street_map(d, server)
        d.screenshot("map_street")
        assert _shows_tiles(d) and d.canvas.layers()[-1].name().startswith("OpenStreetMap")
        assert d.dock.aids.credit.isVisible() and "© OpenStreetMap contributors" in d.dock.aids.credit.text()
        d.click(d.dock.aids.street_map)
        assert not _shows_tiles(d) and texts(d, "Towns and names") and not d.dock.aids.credit.isVisible()


def the_land_comes_back_when_a_saved_street_map_is_unticked(d):
    with FakeFiles() as server:
        _with_street_map(d, server)
        reopen(d, save(d, d.folder / "study" / "a.qgz"))
        look(d, *SHORT_SITE, 100)
        assert _shows_tiles(d) and d.dock.aids.street_map.isChecked()
        d.project.layerTreeRoot().children()[-1].setItemVisibilityChecked(False)
        assert colour_at(d, 38.1, -91.9).name() == "#fbfaf5" and not d.dock.aids.street_map.isChecked()


def renewing_the_map_leaves_one_base_map_and_keeps_the_earlier_styles(d):
    start_demo(d)
    d.project.removeMapLayer(d.layer("Towns and names").id())
    names = sorted(layer.name() for layer in d.project.mapLayers().values())
    choose_from_menu(d.dock.stations.more, "Renew")
    assert sorted(layer.name() for layer in d.project.mapLayers().values()) == sorted([*names, "Towns and names"])
    assert texts(d, "Towns and names") and len(d.layer("Sites").styleManager().styles()) == 2
