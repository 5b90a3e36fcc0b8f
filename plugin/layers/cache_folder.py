"""A folder of downloads in the QGIS profile, shared by all projects."""

from __future__ import annotations

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

from ..core.errors import SpacingError
from .project_files import profile_folder


@contextlib.contextmanager
def swapped_in(path: Path) -> Iterator[Path]:
    """Yields a name beside `path` to write and read back. Only a whole file takes its place."""
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        os.replace(draft, path)
    except OSError as error:
        raise SpacingError(f"{path} could not be written: {error.strerror or error}.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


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
        for path in self._files():
            with contextlib.suppress(OSError):
                path.unlink()
        if self._files():
            raise SpacingError(f"Some files in {self.folder} are in use or read-only, and could not be deleted.")
