"""The one exception family. Every message is fit to show to a user."""

from __future__ import annotations

from typing import Callable


class SpacingError(Exception):
    pass


class InputError(SpacingError):
    """A file, a row or a typed value cannot be read."""


class CancelledError(SpacingError):
    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing was changed.")


# Long work reports the fraction done. The callback cancels it by raising CancelledError.
Progress = Callable[[float], None]


def no_progress(fraction: float) -> None:
    """The `Progress` of a caller that neither watches nor cancels."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    return lambda fraction: progress(start + (end - start) * fraction)


def quoted(value: object) -> str:
    """A user's value for a message, cut short so that a runaway cell cannot flood it."""
    text = str(value).strip()
    return f"'{text[:40]}…'" if len(text) > 40 else f"'{text}'"
