"""Windows' rule on Linux: the plugin cannot replace, rename or delete a file that this or another program has open.

pathlib and shutil go through the functions of `os` that are wrapped here. What GDAL and Qt do themselves does not.
"""

import contextlib
import errno
import os
import sys
import time
from pathlib import Path

VARIABLE = "BROADCAST_SPACING_WINDOWS"  # "rule" or "scanner", for the processes that a test starts
_SCAN_S = 0.1


class Scanner:
    """Holds each file for a moment after it was written or renamed, and at the first try however late that is."""

    def __init__(self):
        self._seen = set()

    def __call__(self, path):
        if not path.is_file():
            return False
        facts = path.stat()
        is_new = (path, facts.st_ctime_ns) not in self._seen
        self._seen.add((path, facts.st_ctime_ns))
        return is_new or time.time() - facts.st_ctime < _SCAN_S


def _is_open_here(path):
    names = {os.path.realpath(f"/proc/self/fd/{number}") for number in os.listdir("/proc/self/fd")}
    return path.is_file() and os.path.realpath(path) in names


def _is_the_plugins_call():
    frame = sys._getframe()
    while frame and not frame.f_globals.get("__name__", "").startswith("broadcast_spacing."):
        frame = frame.f_back
    return frame is not None


def _wrapped(real, count, is_held):
    def call(*arguments, **options):
        folder = f"/proc/self/fd/{options['dir_fd']}" if options.get("dir_fd") else "."
        for name in arguments[:count] if _is_the_plugins_call() else ():
            path = Path(os.path.realpath(folder), name)
            if _is_open_here(path) or is_held(path):
                raise PermissionError(errno.EACCES, "It is being used by another process", os.fspath(arguments[0]))
        return real(*arguments, **options)

    return call


@contextlib.contextmanager
def on_windows(is_held=lambda path: False):
    """`is_held` says whether another program has a file."""
    paths_taken = {"replace": 2, "rename": 2, "remove": 1, "unlink": 1}
    real = {name: getattr(os, name) for name in paths_taken}
    for name, count in paths_taken.items():
        setattr(os, name, _wrapped(real[name], count, is_held))
    try:
        yield
    finally:
        for name, function in real.items():
            setattr(os, name, function)


def as_asked():
    """The rule as the option --windows asks for it; without that, nothing."""
    asked = os.environ.get(VARIABLE)
    return on_windows(Scanner()) if asked == "scanner" else on_windows() if asked else contextlib.nullcontext()
