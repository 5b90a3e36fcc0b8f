"""From a file that has been read, or has raised a question, to the batch that the user accepts."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import Progress
from ...layers.importing import Imported
from ...readers.headings import ColumnsNeededError
from ...readers.read import Columns
from .dialog import Outcome, PreviewDialog, Reader


class Preview(NamedTuple):
    parent: QWidget
    name: str
    read: Reader
    take: Callable[[Imported[Any]], None]  # stores what the user has accepted
    for_sites: bool
    is_wanted: bool  # if not, the dialog opens only for a question about the columns

    def first_reading(self, columns: Columns | None, progress: Progress) -> Outcome:
        """Reads the file, in a background job. A question about the columns is returned, for the preview to ask."""
        try:
            return self.read(columns, progress)
        except ColumnsNeededError as error:
            if not error.sample:
                raise
            error.__cause__ = error.__context__ = None
            return error.with_traceback(None)

    def confirm(self, outcome: Outcome) -> None:
        if isinstance(outcome, Imported) and not (self.is_wanted and outcome.needs_preview):
            self.take(outcome)
            return
        dialog = PreviewDialog(self.parent, self.name, self.read, self.for_sites, outcome)
        if dialog.ask() and dialog.batch:
            self.take(dialog.batch)
