"""A power map as a GeoTIFF, and its colours."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from qgis.core import QgsColorRampShader, QgsRasterLayer, QgsRasterShader, QgsSingleBandPseudoColorRenderer
from qgis.PyQt.QtGui import QColor

from ...core.protection.power_map import PowerMap
from ..files import drafts
from ..terrain import gdal_files

TITLE = "Highest ERP"
_NONE_COLOUR, _OPACITY = "#b9b2b0", 0.62
# Each up to this share of the class's most. Lightness falls steadily, so that it reads in grey too.
_STEPS = ((0.02, "#fff3b0"), (0.1, "#d9e77c"), (0.25, "#96d06e"), (0.5, "#45b586"), (0.999, "#22859a"))
_FULL_COLOUR = "#2b4f9e"


def save_power_map(found: PowerMap, path: Path) -> None:
    """In kW. Ground that cannot be judged is nodata."""
    cells = found.erp_kw.astype(np.float32)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with drafts.replacing(path) as draft, gdal_files.failures_raised():
            dataset = gdal_files.created(draft, *cells.shape[::-1], found.transform)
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


def _power_text(erp_kw: float) -> str:
    return f"{erp_kw:.3g} kW" if erp_kw >= 1 else f"{1000 * erp_kw:.3g} W"


def style_power_map(layer: QgsRasterLayer, most_kw: float) -> None:
    item = QgsColorRampShader.ColorRampItem
    items = [item(0.0, QColor(_NONE_COLOUR), "No power is clear")]
    for share, colour in _STEPS:
        label = f"Up to {_power_text(share * most_kw)}" if share < 0.9 else f"Under {_power_text(most_kw)}"
        items.append(item(share * most_kw, QColor(colour), label))
    items.append(item(float("inf"), QColor(_FULL_COLOUR), f"The full {_power_text(most_kw)}"))
    ramp, shader = QgsColorRampShader(0.0, most_kw), QgsRasterShader()
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList(items)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setOpacity(_OPACITY)
    layer.setRenderer(renderer)
