from qgis.core import QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from broadcast_spacing.plugin.layers import compat, geopackage, schemas
from broadcast_spacing.plugin.layers.stamps import settled_stamp


def test_a_layer_whose_file_has_gone_is_invalid_until_that_is_back(qgis_app, tmp_path):
    path, away = tmp_path / "share" / "stations.gpkg", tmp_path / "away"
    with geopackage.transaction(path) as dataset:
        geopackage.append(geopackage.table(dataset, schemas.STATIONS), schemas.STATIONS, [schemas.Row((), (38, -91))])
    layer = QgsVectorLayer(f"{path}|layername=stations")
    layer.renderer().symbol().setColor(QColor("#123456"))
    path.parent.rename(away)
    compat.reload_layer(layer)
    assert not layer.isValid() and settled_stamp(layer) == ()
    layer.extent()  # as the map does; this is what crashed

    away.rename(path.parent)
    compat.reload_layer(layer)
    assert layer.isValid() and layer.featureCount() == 1 and layer.renderer().symbol().color().name() == "#123456"
