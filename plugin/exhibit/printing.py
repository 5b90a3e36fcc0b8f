"""An exhibit as a PDF or a picture. Layouts draw on the main thread only."""

from __future__ import annotations

from pathlib import Path

from qgis.core import Qgis, QgsLayoutExporter
from qgis.PyQt.QtGui import QImage

from ..core.errors import SpacingError
from ..layers.files.drafts import replacing
from .layout import Exhibit

_PICTURE_DPI = 200


def write_pdf(exhibit: Exhibit, path: Path) -> None:
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.forceVectorOutput = True
    settings.appendGeoreference = False
    settings.exportMetadata = False  # it would name the computer's user as the author
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    exporter = QgsLayoutExporter(exhibit.layout)
    with replacing(path) as draft:
        result = exporter.exportToPdf(str(draft), settings)
        # Qt reports success even when the disk fills, so the file's own last words are checked.
        if result != QgsLayoutExporter.ExportResult.Success or b"%%EOF" not in draft.read_bytes()[-64:]:
            raise SpacingError(f"{path} could not be written: QGIS could not finish the PDF. Is the disk full?")


def write_png(exhibit: Exhibit, path: Path) -> None:
    """Writes the first map page as a picture."""
    image = QgsLayoutExporter(exhibit.layout).renderPageToImage(exhibit.map_pages[0], dpi=_PICTURE_DPI)
    with replacing(path) as draft:
        if not image.save(str(draft), "PNG") or QImage(str(draft)).size() != image.size():
            raise SpacingError(f"{path} could not be written: the picture could not be saved. Is the disk full?")
