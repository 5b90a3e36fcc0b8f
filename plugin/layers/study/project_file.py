"""The project file around a save. QGIS removes a .qgz before it has written the next, and does not read it back."""

from __future__ import annotations

import contextlib
import hashlib
import io
import os
import zipfile
import zlib
from pathlib import Path

from ...core.errors import SpacingError
from ..files import drafts, moves
from ..project_files import numbered


def fingerprint(path: Path) -> str:
    try:
        return hashlib.sha256(moves.patiently(path.read_bytes)).hexdigest()
    except (OSError, ValueError):
        return ""


def holds(path: Path, revision: str) -> bool:
    """Whether a file is a whole project, written by the save that `revision` names."""
    try:
        text = moves.patiently(path.read_bytes)
        if path.suffix.lower() == ".qgz":
            with zipfile.ZipFile(io.BytesIO(text)) as archive:
                text = b"".join(archive.read(name) for name in archive.namelist() if name.endswith(".qgs"))
    except (OSError, EOFError, ValueError, zlib.error, zipfile.BadZipFile):
        return False
    return revision.encode() in text and text.rstrip().endswith(b"</qgis>")


def spare_of(path: Path) -> Path:
    return path.with_name(f"{path.stem} (before the last save){path.suffix}")


def keep_spare(path: Path) -> None:
    """Keeps a copy of the project before a save. For a .qgz, which QGIS replaces, a hard link takes no room."""
    spare = spare_of(path)
    with contextlib.suppress(OSError):
        if not path.is_file():
            return
        moves.delete(spare)
        if path.suffix.lower() == ".qgz":
            with contextlib.suppress(OSError):
                os.link(path, spare)
                return
        _copy_or_move(path, spare)


def _copy_or_move(path: Path, target: Path) -> None:
    """On a full disk there is no room for a copy, and the file is about to be written anew."""
    try:
        drafts.copy_file(path, target)
    except SpacingError:
        moves.move(path, target)


def settle(path: Path, is_saved: bool) -> None:
    """Ends a save: drops the spare copy, or puts it back if the project was not saved."""
    with contextlib.suppress(OSError):
        if not is_saved:
            moves.move(spare_of(path), path)
        moves.delete(spare_of(path))


def keep_other_save(path: Path) -> Path:
    """Keeps what another window saved under this name as a project of its own, and returns its path."""
    names = (f"{path.stem} ({name}){path.suffix}" for name in numbered("other window"))
    copy = next(one for one in map(path.with_name, names) if not one.exists())
    try:
        _copy_or_move(path, copy)
    except OSError as error:
        raise drafts.not_written(copy, error.strerror) from error
    return copy
