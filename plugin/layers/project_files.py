"""Where a project's GeoPackages lie: beside it, or in the QGIS profile if it has no folder."""

from __future__ import annotations

import contextlib
import datetime
import errno
import itertools
import os
import re
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

from qgis.core import QgsApplication, QgsDataProvider, QgsProject, QgsVectorLayer

from . import geopackage
from .files import drafts, moves
from .files.guard import is_same_file


def profile_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "broadcast_spacing"


def is_writable(path: Path) -> bool:
    """Whether a file or folder can be written. It is tried: on Windows and on shares, permissions do not tell."""
    probe = (path if path.is_dir() else path.parent) / f".{uuid.uuid4().hex}"
    try:
        probe.touch()
    except OSError as error:
        return error.errno == errno.ENOSPC  # a full disk is to be reported, not evaded
    moves.discard(probe)
    return os.access(path, os.W_OK)


def home(project: QgsProject) -> Path | None:
    """The project's folder, if it has one that can be written."""
    folder = Path(project.absolutePath())
    return folder if project.absolutePath() and folder.is_dir() and is_writable(folder) else None


def _stem(project: QgsProject) -> str:
    return str(project.baseName()).replace("|", "-")  # in a layer's address that mark ends the path


def numbered(name: str) -> Iterator[str]:
    """The names to try until one is free: `name`, `name 2`, `name 3` and so on."""
    return (f"{name} {number}" if number > 1 else name for number in itertools.count(1))


def new_file(project: QgsProject, kind: str, suffix: str = ".gpkg") -> Path:
    """A free name beside the project. If that folder cannot be written, the write fails: the file goes nowhere else."""
    folder = Path(project.absolutePath()) if project.absolutePath() else None
    if not folder:
        with contextlib.suppress(OSError):
            profile_folder().mkdir(parents=True, exist_ok=True)
    stem = f"{_stem(project)} {kind}" if folder else f"{datetime.datetime.now():%Y-%m-%d %H%M%S} {kind}"
    paths = ((folder or profile_folder()) / f"{name}{suffix}" for name in numbered(stem))
    return next(path for path in paths if not path.exists())


def belongs_to(project: QgsProject, path: Path | None) -> bool:
    """Whether a file lies beside the project and is named for it."""
    if path is None or not project.absolutePath():
        return False
    is_named = re.fullmatch(rf"{re.escape(_stem(project))} [a-z ]+( \d+)?", path.stem)
    return bool(is_named) and is_same_file(path.parent, Path(project.absolutePath()))


def move_layers(project: QgsProject, layers: Iterable[QgsVectorLayer], old: Path) -> Path:
    """Copies a file to where the project's files belong, and points its layers at the copy."""
    new = new_file(project, re.sub(r"^[\d -]+", "", old.stem.removeprefix(project.baseName())) or "study")
    drafts.copy_file(old, new)
    for layer in layers:
        place = geopackage.location(layer)
        if place and place[0] == old:
            source = f"{new}|{layer.source().partition('|')[2]}"
            layer.setDataSource(source, layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    return new
