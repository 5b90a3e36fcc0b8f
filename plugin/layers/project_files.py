"""Where a project's GeoPackages lie: beside it once it is saved, and until then in the QGIS profile."""

from __future__ import annotations

import contextlib
import datetime
import itertools
import os
import re
import shutil
import sqlite3
import uuid
from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsApplication, QgsDataProvider, QgsProject, QgsVectorLayer

from ..core.errors import SpacingError
from . import geopackage


def profile_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "broadcast_spacing"


def is_writable(path: Path) -> bool:
    """A folder is tried, since on Windows and on network shares its permission bits do not tell."""
    probe = (path if path.is_dir() else path.parent) / f".{uuid.uuid4().hex}"
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return os.access(path, os.W_OK)


def home(project: QgsProject) -> Path | None:
    """The project's folder, if it has one that can be written."""
    folder = Path(project.absolutePath())
    return folder if project.absolutePath() and folder.is_dir() and is_writable(folder) else None


def new_file(project: QgsProject, kind: str) -> Path:
    folder = home(project)
    stem = f"{project.baseName()} {kind}" if folder else f"{datetime.datetime.now():%Y-%m-%d %H%M%S} {kind}"
    names = (f"{stem}{f' {number}' if number > 1 else ''}.gpkg" for number in itertools.count(1))
    return next(path for path in ((folder or profile_folder()) / name for name in names) if not path.exists())


def move_layers(project: QgsProject, layers: Iterable[QgsVectorLayer], old: Path) -> Path:
    """Copies a file to where the project's files belong, and points its layers at the copy."""
    new = new_file(project, re.sub(r"^[\d -]+", "", old.stem.removeprefix(project.baseName())) or "study")
    try:
        new.parent.mkdir(parents=True, exist_ok=True)
        _copy(old, new)
    except (OSError, sqlite3.Error) as error:
        raise SpacingError(f"{old} could not be copied to {new.parent}: {error}.") from error
    for layer in layers:
        place = geopackage.location(layer)
        if place and place[0] == old:
            source = f"{new}|{layer.source().partition('|')[2]}"
            layer.setDataSource(source, layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    return new


def _copy(old: Path, new: Path) -> None:
    """An open GeoPackage keeps its latest changes in a second file, which a plain copy would miss."""
    if not is_writable(old):
        shutil.copyfile(old, new)
        log = Path(f"{old}-wal")
        if log.is_file():
            shutil.copyfile(log, f"{new}-wal")
        return
    with contextlib.closing(sqlite3.connect(old)) as source, contextlib.closing(sqlite3.connect(new)) as copy:
        source.backup(copy)
