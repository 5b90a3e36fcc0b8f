"""Every export of a set of studies, by format. The panel and `exportexhibit` both come through here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from qgis.core import QgsProject

from ..core.errors import InputError, Progress, no_progress
from ..core.study import Study
from ..layers.files import guard
from ..layers.unchecked import UncheckedSite
from . import map_files, printing, tables
from .content import Section
from .layout import Exhibit, Options, build_exhibit, sections_of
from .words.checklist import Item, checklist

LAID_OUT = ("PDF", "PNG")  # the formats that need a print layout


class Export:
    def __init__(
        self,
        project: QgsProject,
        studies: Sequence[Study],
        options: Options,
        unchecked: Sequence[str | UncheckedSite] = (),
        progress: Progress = no_progress,
    ) -> None:
        """An export of the studies. `unchecked` names the sites that could not be studied, each with its reason."""
        self._unchecked = [UncheckedSite.of(one) if isinstance(one, str) else one for one in unchecked]
        if not studies:
            raise InputError(" ".join(["There is no site to export.", *(one.text for one in self._unchecked[:3])]))
        self._project, self._studies, self._options = project, studies, options
        self._progress = progress
        self._sections: list[Section] = []

    def prepare(self, progress: Progress) -> None:
        """Does the searches of a layout ahead of `build`, which needs the main thread. Any thread may call this."""
        self._sections = sections_of(self._studies, self._options, progress)

    def checklist(self) -> list[Item]:
        return self._checklist

    @cached_property
    def _checklist(self) -> list[Item]:
        return checklist(self._studies, self._options.statements, [one.text for one in self._unchecked])

    def build(self, layer_file: Path | None = None) -> Exhibit:
        unchecked = [one.text for one in self._unchecked]
        return build_exhibit(
            self._project, self._studies, self._options, unchecked, layer_file, self._progress, self._sections
        )

    @cached_property
    def _exhibit(self) -> Exhibit:
        return self.build()

    def write(self, file_format: str, path: Path) -> None:
        studies, at_table_figure, unchecked = self._studies, self._options.at_table_figure, self._unchecked
        guard.refuse_study_files(path, self._project)
        writers = {
            "PDF": lambda: printing.write_pdf(self._exhibit, path),
            "PNG": lambda: printing.write_png(self._exhibit, path),
            "CSV": lambda: tables.write_csv(studies, path, unchecked),
            "XLSX": lambda: tables.write_xlsx(studies, path, unchecked),
            "GPKG": lambda: map_files.write_geopackage(studies, path, at_table_figure, unchecked),
            "KML": lambda: map_files.write_kml(studies, path, at_table_figure, unchecked),
        }
        writers[file_format]()
