"""An exhibit as a PDF or a picture. Layouts draw on the main thread only."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsLayoutExporter, QgsLayoutRenderContext
from qgis.PyQt.QtCore import QMarginsF
from qgis.PyQt.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from ..core.errors import Progress, no_progress
from ..layers.files.drafts import not_written, replacing
from .layout import Exhibit

_PICTURE_DPI, _PDF_DPI = 200, 300
_FLAGS: Any = QgsLayoutRenderContext.Flag  # QGIS 4 keeps the names of 3.22 only as aliases
_EXACT = QPageSize.SizeMatchPolicy.ExactMatch


def write_pdf(exhibit: Exhibit, path: Path, progress: Progress = no_progress) -> None:
    """Writes the PDF a page at a time, since QGIS's own export of a whole layout cannot be interrupted."""
    layout = exhibit.layout
    context, pages = layout.renderContext(), layout.pageCollection()
    context.setDpi(_PDF_DPI)
    context.setFlag(_FLAGS.FlagForceVectorOutput, True)
    context.setFlag(_FLAGS.FlagUseAdvancedEffects, False)
    context.setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
    exporter, painter = QgsLayoutExporter(layout), QPainter()
    with replacing(path) as draft:
        writer = QPdfWriter(str(draft))
        writer.setTitle(layout.name())
        writer.setResolution(_PDF_DPI)
        writer.setPageSize(QPageSize(pages.page(0).rect().size(), QPageSize.Unit.Millimeter, "", _EXACT))
        writer.setPageMargins(QMarginsF())
        try:
            for page in range(pages.pageCount() if painter.begin(writer) else 0):
                progress(page / pages.pageCount())
                if page:
                    writer.newPage()
                exporter.renderPage(painter, page)
        finally:
            if painter.isActive():
                painter.end()
        # Qt reports success even when the disk fills, so the file's own last words are checked.
        if not draft.is_file() or b"%%EOF" not in draft.read_bytes()[-64:]:
            raise not_written(path, "QGIS could not finish the PDF. The disk may be full")


def write_png(exhibit: Exhibit, path: Path) -> None:
    """Writes the first map page as a picture."""
    image = QgsLayoutExporter(exhibit.layout).renderPageToImage(exhibit.map_pages[0], dpi=_PICTURE_DPI)
    with replacing(path) as draft:
        if not image.save(str(draft), "PNG") or QImage(str(draft)).size() != image.size():
            raise not_written(path, "the picture could not be saved. The disk may be full")
