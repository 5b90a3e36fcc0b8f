"""A folder of downloads in the QGIS profile, shared by all projects."""

from __future__ import annotations

import contextlib
from pathlib import Path

from ..core.errors import SpacingError
from .files import drafts, moves
from .project_files import profile_folder


def swapped_in(path: Path) -> contextlib.AbstractContextManager[Path]:
    """Like `drafts.replacing`, in a folder that may have to be made first."""
    with contextlib.suppress(OSError):  # the draft then says why
        path.parent.mkdir(parents=True, exist_ok=True)
    return drafts.replacing(path)


class CacheFolder:
    NAME = ""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or profile_folder() / self.NAME

    def _files(self) -> list[Path]:
        return [path for path in self.folder.glob("*") if path.is_file()]

    def size_bytes(self) -> int:
        total = 0
        for path in self._files():
            with contextlib.suppress(FileNotFoundError):  # a download may be swapping it in
                total += path.stat().st_size
        return total

    def clear(self) -> None:
        moves.discard(*self._files())
        if self._files():
            raise SpacingError(f"Some files in {self.folder} are in use or read-only, and could not be deleted.")
