"""Writing a file so that a failure leaves whatever was there."""

from __future__ import annotations

import contextlib
import uuid
from collections.abc import Iterator
from pathlib import Path

from ..core.errors import SpacingError


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft beside the file, which takes the file's place once it is whole."""
    draft = path.with_name(f"~{uuid.uuid4().hex[:8]}{path.suffix}")
    try:
        # Made and removed again: it proves the folder writable, and OGR will not write over a file.
        draft.touch()
        draft.unlink()
        yield draft
        draft.replace(path)
    except OSError as error:
        hint = " If it is open in another program, close it there." if path.is_file() else ""
        raise SpacingError(f"{path} could not be written: {error.strerror or error}.{hint}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
