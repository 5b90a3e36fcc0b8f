"""A folder in the QGIS profile where one open project keeps its working files, and its work that is not yet saved.

Layers never read a project's own files, but copies here. So nothing that happens to a layer can change what was
saved, and a file beside the project is never held open.
"""

from __future__ import annotations

import contextlib
import itertools
import json
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QLockFile

from ...core.errors import SpacingError
from ..files import drafts, moves
from ..project_files import profile_folder

_UNSAVED, _LEFT_IN_USE = "unsaved.json", "in use by a project"


def _root() -> Path:
    return profile_folder() / "open projects"


def _lock(folder: Path) -> QLockFile | None:
    """Takes the lock of a working folder; None while the QGIS that made the folder is running."""
    return drafts.take_lock(folder.with_name(f"{folder.name}.lock"))


class WorkingFolder:
    def __init__(self, folder: Path | None = None, lock: QLockFile | None = None) -> None:
        self._folder, self._lock = folder, lock
        self._numbers = itertools.count(1)

    @property
    def folder(self) -> Path:
        """The folder's path. It is made, and locked, when first asked for."""
        if self._folder is None:
            folder = _root() / uuid.uuid4().hex[:12]
            try:
                _root().mkdir(parents=True, exist_ok=True)
                self._lock = _lock(folder)
                folder.mkdir()
            except OSError as error:
                raise drafts.not_written(folder, error.strerror) from error
            self._folder = folder
        return self._folder

    def holds(self, path: Path) -> bool:
        return path.parent == self._folder

    def new_file(self, kind: str, suffix: str = ".gpkg") -> Path:
        return self.folder / f"{next(self._numbers)} {kind}{suffix}"

    def copy_in(self, path: Path, kind: str) -> Path:
        copy = self.new_file(kind, path.suffix)
        drafts.copy_file(path, copy)
        return copy

    def note_unsaved(self, work: dict[str, Any] | None) -> None:
        if work:
            drafts.write_text(self.folder / _UNSAVED, json.dumps(work))
        elif self._folder:
            moves.discard(self._folder / _UNSAVED)

    def unsaved(self) -> dict[str, Any] | None:
        try:
            return dict(json.loads((self.folder / _UNSAVED).read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return None

    def leave(self, in_use: bool = False) -> None:
        """Unlocks the folder but keeps its files: to be offered back, or because layers still have them `in_use`."""
        if in_use:
            with contextlib.suppress(SpacingError):
                drafts.write_text(self.folder / _LEFT_IN_USE, "")
        if self._lock:
            self._lock.unlock()
        self._folder = self._lock = None

    def clear(self) -> None:
        if self._folder:
            self.note_unsaved(None)
            moves.discard(self._folder, waits=False)  # what Windows still holds open goes at the next start
        self.leave()


Desk = WorkingFolder  # the released name


def abandoned() -> Iterator[WorkingFolder]:
    """Working folders with unsaved work whose QGIS has gone, the latest first. Those with none are removed."""
    folders = [one for one in _root().glob("*") if one.is_dir()]
    for folder in sorted(folders, key=_changed_at, reverse=True):
        lock = _lock(folder)
        if lock:
            desk = WorkingFolder(folder, lock)
            if desk.unsaved():
                yield desk
            elif (folder / _LEFT_IN_USE).exists():
                desk.leave()
            else:
                desk.clear()


def _changed_at(folder: Path) -> float:
    try:
        return folder.stat().st_mtime
    except OSError:  # another QGIS has just removed it
        return 0.0


def has_abandoned_work() -> bool:
    for desk in abandoned():
        desk.leave()
        return True
    return False
