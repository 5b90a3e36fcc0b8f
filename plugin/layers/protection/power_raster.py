"""A power map as a GeoTIFF, and its colours."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from qgis.core import QgsColorRampShader, QgsRasterLayer, QgsRasterShader, QgsSingleBandPseudoColorRenderer
from qgis.PyQt.QtGui import QColor

from ...core.protection.power_map import PowerMap
from ..files import drafts
from ..terrain import gdal_files
from .power_bands import bands_under

_JUST_UNDER = 1 - 1e-4  # a band begins at its figure, but a class of the renderer ends at one


def save_power_map(found: PowerMap, path: Path) -> None:
    """Writes the map as a GeoTIFF in kW. Ground that cannot be judged is nodata."""
    cells = found.erp_kw.astype(np.float32)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with drafts.replacing(path) as draft, gdal_files.failures_raised():
            dataset = gdal_files.created(draft, cells.shape[1], cells.shape[0], found.transform)
            dataset.GetRasterBand(1).SetUnitType("kW")
            dataset.GetRasterBand(1).SetDescription(f"Highest ERP at {found.height_agl_m:.0f} m above ground")
            dataset.SetMetadataItem("NOTES", " ".join(found.notes))
            gdal_files.write_cells(dataset, 0, 0, cells)
            dataset = None  # only closing it makes the file whole
            dataset = gdal_files.opened(draft, ["GTiff"])
            read, dataset = gdal_files.read_cells(dataset, (0, 0, *cells.shape[::-1])), None
            if not np.array_equal(read, cells, equal_nan=True):
                raise RuntimeError("it did not read back as it was written")
    except (OSError, RuntimeError) as error:
        raise drafts.not_written(path, error) from None


def style_power_map(layer: QgsRasterLayer, most_kw: float) -> None:
    bands = bands_under(most_kw)[::-1]
    ends = [*(_JUST_UNDER * one.most_kw for one in bands[:-1]), float("inf")]
    colours = (QColor(*map(int, one.colour.split(","))) for one in bands)
    items = [QgsColorRampShader.ColorRampItem(*item) for item in zip(ends, colours, (one.label for one in bands))]
    ramp, shader = QgsColorRampShader(0.0, most_kw), QgsRasterShader()
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList(items)
    shader.setRasterShaderFunction(ramp)
    layer.setRenderer(QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader))
