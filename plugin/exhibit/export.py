"""Every export of a set of studies, by format. The panel and `exportexhibit` both come through here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from qgis.core import QgsProject

from ..core.errors import InputError, Progress, no_progress
from ..core.study import Study
from . import map_files, printing, tables
from .layout import Exhibit, Options, build_exhibit


class Export:
    def __init__(
        self,
        project: QgsProject,
        studies: Sequence[Study],
        options: Options,
        unchecked: Sequence[str] = (),
        progress: Progress = no_progress,
    ) -> None:
        """`unchecked` names the sites that could not be studied, each with its reason."""
        if not studies:
            raise InputError(" ".join(["There is no site to export.", *unchecked[:3]]))
        self._project, self._studies, self._options = project, studies, options
        self._unchecked, self._progress = unchecked, progress

    def build(self, layer_file: Path | None = None) -> Exhibit:
        return build_exhibit(self._project, self._studies, self._options, self._unchecked, layer_file, self._progress)

    @cached_property
    def _exhibit(self) -> Exhibit:
        return self.build()

    def write(self, file_format: str, path: Path) -> None:
        studies, at_table_figure = self._studies, self._options.at_table_figure
        writers = {
            "PDF": lambda: printing.write_pdf(self._exhibit, path),
            "PNG": lambda: printing.write_png(self._exhibit, path),
            "CSV": lambda: tables.write_csv(studies, path),
            "XLSX": lambda: tables.write_xlsx(studies, path),
            "GPKG": lambda: map_files.write_geopackage(studies, path, at_table_figure),
            "KML": lambda: map_files.write_kml(studies, path, at_table_figure),
        }
        writers[file_format]()
