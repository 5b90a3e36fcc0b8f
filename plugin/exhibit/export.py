"""Every export of a set of studies, by format. The panel and `exportexhibit` both come through here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProject

from ..core.errors import InputError, Progress, no_progress, stage
from ..core.study import Study
from ..core.vocabulary import SHORT
from ..layers.files import guard
from ..layers.files.drafts import replacing_all
from ..layers.unchecked import UncheckedSite
from . import map_files, printing, tables
from .backdrop import Backdrops
from .content import Section
from .layout import Exhibit, Options, build_exhibit, sections_of
from .sections.zone_map import backdrop_of
from .words.checklist import Item, checklist

LAID_OUT = ("PDF", "PNG")  # the formats that need a print layout
_BUILT = 0.5  # how far the work has come when only the printing is left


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
        self._progress, self._backdrops = progress, options.backdrops or Backdrops()
        self._sections: list[Section] = []

    def prepare(self, progress: Progress) -> None:
        """Does the searches of a layout ahead of `build`, which needs the main thread. Any thread may call this."""
        self._sections = sections_of(self._studies, self._options, progress)

    def review(self) -> list[Item]:
        """The checklist, but for the maps of the zones. Any thread may call this."""
        return self._checklist

    def checklist(self, progress: Progress = no_progress) -> list[Item]:
        """What is unresolved, the gravest first. It tries the maps' servers, which needs the main thread."""
        return [*(Item(SHORT, text) for text in self.lacking_maps(progress)), *self._checklist]

    def lacking_maps(self, progress: Progress = no_progress) -> list[str]:
        """Each zone of interference that has no map to be judged on, and each base layer that does not answer."""
        found = []
        for study in self._studies:
            if problem := backdrop_of(study, self._backdrops, progress).problem:
                found.append(f"{study.proposal.name}: {problem}" if self._studies[1:] else str(problem))
        silent = self._silent_layers(progress)
        return found + [
            f"The layer {one.name()} did not arrive in time, so the maps are drawn without it." for one in silent
        ]

    def _silent_layers(self, progress: Progress) -> list[QgsMapLayer]:
        point = self._studies[0].proposal.point
        return [one for one in self._options.base_layers if not self._backdrops.answers(one, point, progress)]

    @cached_property
    def _checklist(self) -> list[Item]:
        return checklist(self._studies, self._options.statements, [one.text for one in self._unchecked])

    def build(self, layer_file: Path | None = None) -> Exhibit:
        unchecked, progress = [one.text for one in self._unchecked], stage(self._progress, 0.0, _BUILT)
        silent = self._silent_layers(stage(progress, 0.0, 0.0))  # QGIS would wait a minute for each, on every map
        base_layers = [one for one in self._options.base_layers if one not in silent]
        options = self._options._replace(base_layers=base_layers, backdrops=self._backdrops)
        return build_exhibit(self._project, self._studies, options, unchecked, layer_file, progress, self._sections)

    @cached_property
    def _exhibit(self) -> Exhibit:
        return self.build()

    def write(self, file_format: str, path: Path) -> None:
        guard.refuse_study_files(path, self._project)
        self._write(file_format, path)

    def write_all(self, paths: Mapping[str, Path]) -> None:
        """Writes a file of each format. If one fails, none is replaced."""
        for path in paths.values():
            guard.refuse_study_files(path, self._project)
        with replacing_all(list(paths.values())) as drafts:
            for file_format, draft in zip(paths, drafts):
                self._write(file_format, draft)

    def _write(self, file_format: str, path: Path) -> None:
        studies, at_table_figure, unchecked = self._studies, self._options.at_table_figure, self._unchecked
        writers = {
            "PDF": lambda: printing.write_pdf(self._exhibit, path, stage(self._progress, _BUILT, 1.0)),
            "PNG": lambda: printing.write_png(self._exhibit, path),
            "CSV": lambda: tables.write_csv(studies, path, unchecked),
            "XLSX": lambda: tables.write_xlsx(studies, path, unchecked),
            "GPKG": lambda: map_files.write_geopackage(studies, path, at_table_figure, unchecked),
            "KML": lambda: map_files.write_kml(studies, path, at_table_figure, unchecked),
        }
        writers[file_format]()
