"""The question before a download, and the choice of a study's terrain, outlines and population."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from qgis.core import QgsMapLayer, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QWidget

from ...core.errors import SpacingError
from ...layers import compat
from ...layers.census import bureau
from ...layers.contours.lookups import OUTLINES_LAYER, POPULATION_LAYER
from ...layers.contours.study_terrain import DOWNLOADED, Origin
from ...layers.settings import ProjectSetting, UserSetting
from ...layers.terrain import checks, services
from ...layers.terrain.cache import TerrainCache
from ...layers.terrain.raster import RasterFile, raster_file
from ...layers.workspace import Workspace
from ..widgets import FormDialog, ask_file, button, choose, combo, row, text_label

AS_IT_IS, NO_TERRAIN, _FILE = "as it is", "none", "file"
_UNITS = (("Feet", checks.FEET), ("Metres", checks.METRES))
_MAP_FILES = "Map files (*.zip *.shp *.gpkg *.geojson *.json *.kml *.csv);;All files (*)"
_RASTERS = "Elevations (*.tif *.tiff *.hgt *.hgt.zip *.flt *.img *.dem *.bil *.asc *.vrt *.dt1 *.dt2);;All files (*)"


def _host(address: UserSetting[str]) -> str:
    return urlsplit(address.get()).netloc


class DownloadQuestion(FormDialog):
    def __init__(self, parent: QWidget, terrain_mb: float, around_mb: float, with_census: bool) -> None:
        introduction = (
            "These public files are fetched in the background, and kept on this computer for all your studies. "
            "The services can tell which area is asked for; nothing else of the study is sent."
        )
        super().__init__(parent, "Download for contours", introduction, "Download")
        if terrain_mb or around_mb:
            origin = (
                f"from the U.S. Geological Survey ({_host(services.USGS_ADDRESS)}). Where that fails, from Terrain "
                f"Tiles on AWS ({_host(services.AWS_ADDRESS)}), whose whole tiles are larger."
            )
            size = f"About {max(terrain_mb, 1):,.0f} MB," if terrain_mb else "The site has its own. More comes"
            self.form.addRow("Terrain", text_label(f"{size} {origin}"))
        self.around = QCheckBox(f"Also around the community, for Where: roughly {max(around_mb, 1):,.0f} MB")
        self.around.setToolTip("It shows from which ground the community would be covered")
        if around_mb:
            self.form.addRow("", self.around)
        if with_census:
            origin = f"from the U.S. Census Bureau ({_host(bureau.ADDRESS)})"
            self.form.addRow("Census", text_label(f"Town outlines and population, a few MB a state, {origin}."))
        self.setMinimumWidth(540)
        self.fit()


class UnitQuestion(FormDialog):
    def __init__(self, parent: QWidget, cause: str) -> None:
        super().__init__(parent, "Feet or metres?", cause, "Use this terrain")
        self.unit = combo("Whoever published the raster says which", (("Choose…", ""), *_UNITS))
        self.form.addRow("Its heights are in", self.unit)

    def read(self) -> None:
        if not self.unit.currentData():
            raise SpacingError("Choose feet or metres. The wrong one would put every height out threefold.")


class SourcesDialog(FormDialog):
    def __init__(self, parent: QWidget, project: QgsProject, origin: Origin | None, source: str) -> None:
        introduction = "The saved project keeps a copy of what it uses."
        super().__init__(parent, "Sources of terrain, outlines and population", introduction, "OK")
        self._project, self._path = project, ""
        self._in_use = origin.raster if origin else None
        self.raster: RasterFile | None = None
        self._opened: dict[str, QgsVectorLayer] = {}
        layers = [one for one in project.mapLayers().values() if not Workspace.role_of(one)]
        self.terrain = combo("Any raster of elevations will do, in any CRS, in metres or feet")
        self.terrain.addItem(f"As it is: {source or 'none here'}" if origin else "None yet", AS_IT_IS)
        self.terrain.addItem("Downloaded from the USGS", DOWNLOADED)
        _add_layers(self.terrain, [one for one in layers if isinstance(one, QgsRasterLayer)])
        if origin:
            self.terrain.addItem("No terrain", NO_TERRAIN)
        self.terrain.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.browse = button("File…", "A raster file that is not in the project", self._ask_file)
        self.unit = combo(
            "For a raster of your own. Its publisher says which", (("The unit that the plugin finds", ""), *_UNITS)
        )
        self.terrain.currentIndexChanged.connect(self._show_unit)
        self._show_unit()
        vectors = [one for one in layers if isinstance(one, QgsVectorLayer) and one.isSpatial()]
        areas = [one for one in vectors if one.geometryType() == compat.POLYGON_GEOMETRY]
        self.outlines = self._layer_box("Polygons with a field called name", OUTLINES_LAYER, areas)
        self.population = self._layer_box("Points or blocks with a field called population", POPULATION_LAYER, vectors)
        self.cache = text_label()
        self.clear = button("Clear", "Delete the downloads. Saved projects keep their own copies", self._clear)
        self.form.addRow("Terrain", row(self.terrain, self.browse, stretch=[0]))
        self.form.addRow("Its heights are in", self.unit)
        for title, box in (("Outlines", self.outlines), ("Population", self.population)):
            browse = button("File…", "Add a map file to the project, and use it", partial(self._ask_map_file, box))
            self.form.addRow(title, row(box, browse, stretch=[0]))
        self.form.addRow("Downloads", row(self.cache, self.clear, stretch=[0]))
        self.setMinimumWidth(540)
        self._show_cache()

    def _layer_box(self, tip: str, setting: ProjectSetting[str], layers: list[QgsVectorLayer]) -> QComboBox:
        box, chosen = combo(tip, [("U.S. Census Bureau", "")]), setting.get(self._project)
        _add_layers(box, layers)
        if box.findData(chosen) < 0:
            box.addItem("A layer that is no longer in the project", chosen)
        choose(box, chosen)
        return box

    def _show_unit(self) -> None:
        """Shows the unit of the raster in use, or none: one raster's unit is never carried over to another."""
        chosen = self.terrain.currentData()
        in_use = self._in_use if chosen == AS_IT_IS else None
        self.unit.setEnabled(bool(in_use) or chosen not in (AS_IT_IS, DOWNLOADED, NO_TERRAIN))
        choose(self.unit, in_use.unit if in_use else "")

    def _ask_file(self) -> None:
        if name := ask_file(self, "A raster of elevations", _RASTERS):
            self.take_file(name)

    def _ask_map_file(self, box: QComboBox) -> None:
        if name := ask_file(self, "A map file", _MAP_FILES):
            self.take_map_file(box, name)

    def take_map_file(self, box: QComboBox, path: str) -> None:
        """Offers a file in the box of outlines or of population. It joins the project if the dialog is accepted."""
        layer = _map_layer(path)
        is_of_areas = layer.geometryType() == compat.POLYGON_GEOMETRY
        if not (layer.isValid() and layer.isSpatial() and (is_of_areas or box is self.population)):
            kinds = "points or polygons" if box is self.population else "polygons"
            self.show_problem(SpacingError(f"{Path(path).name} is not a map file of {kinds}."))
            return
        self._opened[layer.id()] = layer
        box.addItem(f"File: {Path(path).name}", layer.id())
        choose(box, layer.id())

    def _add_opened(self) -> None:
        for box in (self.outlines, self.population):
            if (layer := self._opened.pop(box.currentData(), None)) is not None:
                self._project.addMapLayer(layer, False)
                self._project.layerTreeRoot().addLayer(layer).setItemVisibilityChecked(False)

    def take_file(self, path: str) -> None:
        self._path = path
        self.terrain.removeItem(self.terrain.findData(_FILE))
        self.terrain.addItem(f"File: {Path(path).name}", _FILE)
        choose(self.terrain, _FILE)
        self._show_unit()

    def _show_cache(self) -> None:
        terrain, census = (folder.size_bytes() for folder in (TerrainCache(), bureau.Census()))
        self.cache.setText(f"{terrain / 1e6:,.1f} MB of terrain, {census / 1e6:,.1f} MB of Census files")
        self.clear.setEnabled(bool(terrain or census))

    def _clear(self) -> None:
        try:
            for folder in (TerrainCache(), bureau.Census()):
                folder.clear()
        except SpacingError as error:
            self.show_problem(error)
        self._show_cache()

    def read(self) -> None:
        chosen, unit = self.terrain.currentData(), self.unit.currentData()
        if chosen == _FILE:
            self.raster = RasterFile(self._path, unit=unit)
        elif chosen == AS_IT_IS and self._in_use and unit != self._in_use.unit:
            self.raster = self._in_use._replace(unit=unit)
        elif chosen not in (AS_IT_IS, DOWNLOADED, NO_TERRAIN):
            layer = self._project.mapLayer(chosen)
            self.raster = raster_file(layer if isinstance(layer, QgsRasterLayer) else None, unit)
        self._add_opened()


def _map_layer(path: str) -> QgsVectorLayer:
    """A map file, perhaps zipped; or a table of points with a latitude and a longitude, perhaps gzipped."""
    name = path.lower()
    source = f"/vsizip/{path}" if name.endswith(".zip") else f"/vsigzip/{path}" if name.endswith(".gz") else path
    is_table = name.removesuffix(".gz").endswith(".csv")
    position = "|option:X_POSSIBLE_NAMES=lon*,lng|option:Y_POSSIBLE_NAMES=lat*" if is_table else ""
    return QgsVectorLayer(source + position, Path(path).stem, "ogr")


def _add_layers(box: QComboBox, layers: list[QgsMapLayer] | list[QgsVectorLayer] | list[QgsRasterLayer]) -> None:
    for layer in sorted(layers, key=lambda one: one.name()):
        box.addItem(f"Layer: {layer.name()}", layer.id())
