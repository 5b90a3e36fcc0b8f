"""The one place where files are renamed, replaced and deleted.

Windows allows none of that while a file is open, and virus scanners and sync clients open each new file for a moment.
"""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from ...core.errors import SpacingError

_Result = TypeVar("_Result")
_PATIENCE_S, _PAUSE_S = 2.0, 0.02
_IN_USE = (errno.EACCES, errno.EBUSY, errno.ENOTEMPTY)  # a folder is not empty until its deleted files are closed


def patiently(action: Callable[[], _Result]) -> _Result:
    """Does something to a file, and tries again for a moment while another program has it."""
    end = time.monotonic() + _PATIENCE_S
    while True:
        try:
            return action()
        except OSError as error:
            if error.errno not in _IN_USE or time.monotonic() > end:
                raise
        time.sleep(_PAUSE_S)


def move(source: Path, target: Path) -> None:
    """Renames a file, in place of any file of that name."""
    patiently(lambda: os.replace(source, target))


def delete(*paths: Path) -> None:
    """Deletes those of the files and folders that exist. Raises OSError, after the rest have gone, if one stays."""
    patiently(lambda: _delete(paths))


def discard(*paths: Path, waits: bool = True) -> None:
    """Deletes files and folders that would do no harm if they stayed. It never raises."""
    with contextlib.suppress(OSError):
        if waits:
            delete(*paths)
        else:
            _delete(paths)


def _delete(paths: Sequence[Path]) -> None:
    refusals = []
    for path in paths:
        try:
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path, ignore_errors=True)  # it goes on past a file in use
                path.rmdir()
            else:
                path.unlink()
        except FileNotFoundError:
            pass
        except OSError as error:
            refusals.append(error)
    if refusals:
        raise refusals[0]


def replace_all(sources: Mapping[Path, Path | None]) -> None:
    """Moves each source to its target, the key, and deletes a target that has none. After an OSError none has changed.

    The old files all step aside first, so that not even a crash leaves old and new mixed under the targets' names. A
    source may be one of the old files.
    """
    tag, is_single = uuid.uuid4().hex[:4], len(sources) == 1 and all(sources.values())
    old = [] if is_single else filter(Path.is_file, sources)
    aside = {path: path.with_name(f"{path.stem} (earlier {tag}){path.suffix}") for path in old}
    steps = [*aside.items(), *((aside.get(source, source), target) for target, source in sources.items() if source)]
    for number, step in enumerate(steps):
        try:
            move(*step)
        except OSError:
            _take_back(steps[:number], aside)
            raise
    discard(*aside.values())


def _take_back(steps: Sequence[tuple[Path, Path]], aside: Mapping[Path, Path]) -> None:
    try:
        for source, target in reversed(steps):
            move(target, source)
    except OSError as error:
        kept = ", ".join(str(path) for path in aside.values() if path.exists())
        raise SpacingError(
            f"{target} and the files that go with it were only partly replaced: {error.strerror}. Do not use them."
            + (f" The earlier ones are kept as {kept}." if kept else "")
        ) from error
