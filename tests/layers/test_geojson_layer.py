"""A GeoJSON file used as the stations layer, with no import."""

import json

from qgis.core import QgsCoordinateTransformContext, QgsVectorLayer

from broadcast_spacing.plugin.layers.station_layer import StationsSnapshot


def test_a_pattern_that_looks_like_a_time_of_day_is_kept(qgis_app, tmp_path):
    fields = {"call_sign": "KAAA", "channel": 240, "class": "A", "pattern": "0:1.0 90:0.5 180:0.4 270:0.5"}
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-98, 38]}, "properties": fields}
    path = tmp_path / "stations.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [point]}))
    layer = QgsVectorLayer(str(path), "stations", "ogr")
    (station,) = StationsSnapshot(layer, QgsCoordinateTransformContext()).read().stations.given
    assert "180:0.4" in station.pattern
