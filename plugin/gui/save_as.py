"""Asking where to save an export."""

from __future__ import annotations

import re
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QWidget

from ..layers import settings
from ..layers.files import guard
from .widgets import tooltip

_FOLDERS: dict[str, Path] = {}  # where each saved project's last export went


def ask_save_path(parent: QWidget, project: QgsProject, stem: str, file_format: str) -> Path | None:
    """A path that may be written; None if the user cancels. Raises InputError for a file that the project reads."""
    stem, suffix = " ".join(re.sub(r'[\\/:*?"<>|]+', " ", stem).split()), f".{file_format.lower()}"
    start = str(_folder(project) / (stem + suffix))
    name, _ = QFileDialog.getSaveFileName(parent, f"Save as {file_format}", start, f"{file_format} (*{suffix})")
    if not name:
        return None
    path = Path(name if name.lower().endswith(suffix) else name + suffix)
    settings.LAST_FOLDER.set(str(path.parent))
    _FOLDERS[project.absoluteFilePath()] = path.parent
    guard.refuse_inputs(path, map(guard.file_of, project.mapLayers().values()))
    guard.refuse_study_files(path, project)
    return path if str(path) == str(Path(name)) or not path.exists() or _may_replace(parent, path) else None


def _folder(project: QgsProject) -> Path:
    file = project.absoluteFilePath()
    return _FOLDERS.get(file, Path(file).parent) if file else Path(settings.LAST_FOLDER.get() or Path.home())


def _may_replace(parent: QWidget, path: Path) -> bool:
    """Asks before a file is replaced. The file dialog asked only about the name as typed, without its ending."""
    answers, question = QMessageBox.StandardButton, tooltip(f"{path.name} already exists. Replace it?")
    return bool(QMessageBox.question(parent, "Export", question, defaultButton=answers.No) == answers.Yes)
