"""The terrain of one study: where it comes from, and the copy of it that the saved project holds.

The held copy always wins, so that a project gives the same figures anywhere; its origin only adds ground to it.
Like other reference data, a copy beside the project is never written over.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from qgis.core import QgsProject

from ...core.distance import Array
from ...core.errors import InputError, SpacingError
from ...core.geometry import Bounds
from .. import project_files
from ..files import drafts
from ..settings import ProjectSetting
from ..study.desk import WorkingFolder
from ..terrain.cache import TerrainCache
from ..terrain.chunks import ARC_SECOND, SIDE, Chunk, ChunkedTerrain, Key, Lattice
from ..terrain.raster import RasterFile, RasterTerrain
from ..terrain.saving import save_terrain
from . import demo

DOWNLOADED, OWN, DEMO = "downloaded", "own", "demo"
_RECORD = ProjectSetting("terrain", "")


class Origin(NamedTuple):
    kind: str
    lattice: Lattice = ARC_SECOND
    raster: RasterFile | None = None
    notes: tuple[str, ...] = ()  # a converted unit, or a doubt about the raster


class _Held(NamedTuple):
    terrain: RasterTerrain
    working: Path
    saved: Path
    keys: frozenset[Key]
    first: Key  # the chunk of the study's lattice at which the copy begins


class StudyTerrain(ChunkedTerrain):
    def __init__(self, origin: Origin, held: _Held | None = None, raster: RasterTerrain | None = None) -> None:
        super().__init__(origin.lattice, [held.terrain.source] if held else ())
        self.origin, self.held, self._raster = origin, held, raster
        self.added: set[Key] = set()  # where the origin gave ground that the held copy lacks
        self.problem = ""  # why the origin gives nothing
        self._cache = TerrainCache()

    @property
    def source(self) -> str:
        """The origins of the heights, each once: the held copy's name may already hold the others."""
        names = self._sources
        return "; ".join(sorted(name for name in names if not any(name in other for other in names - {name})))

    def renewed(self) -> StudyTerrain:
        """The same terrain with nothing remembered of its chunks, for after a download has changed the cache."""
        terrain = StudyTerrain(self.origin, self.held, self._raster)
        terrain._sources = self._sources
        return terrain

    def copy_had_spikes(self) -> bool:
        """Whether an earlier release saved the copy with spikes, so that heights taken from it then are wrong."""
        if self.held is None or self.held.terrain.is_checked:
            return False
        for key in self.held.keys:
            self._tried(self._from_copy, key)
        self._sources |= {self.held.terrain.source}
        if self.held.terrain.had_spikes:
            self.added |= self.held.keys  # so that the next save writes a sound copy
        return self.held.terrain.had_spikes

    def is_held(self, bounds: Bounds) -> bool:
        chunks = (self._tried(self._from_copy, key) for key in self.lattice.keys([bounds]))
        return all(chunk and not np.isnan(chunk.metres).any() for chunk in chunks)

    def _read(self, key: Key) -> Chunk | None:
        held = self._tried(self._from_copy, key)
        if held and not np.isnan(held.metres).any():
            return held
        fresh = self._tried(self._from_origin, key)
        if not fresh or (held and not (np.isnan(held.metres) & ~np.isnan(fresh.metres)).any()):
            return held
        self.added.add(key)
        if not held:
            return fresh
        metres: Array = np.where(np.isnan(held.metres), fresh.metres, held.metres)
        return Chunk(metres, (*held.sources, *fresh.sources))

    def _tried(self, read: Callable[[Key], Chunk | None], key: Key) -> Chunk | None:
        try:
            return read(key)
        except InputError as error:
            self.problem = str(error)
            return None

    def _from_copy(self, key: Key) -> Chunk | None:
        if self.held is None:
            return None
        (column, row), (first_column, first_row) = key, self.held.first
        return _named(self.held.terrain, (column - first_column, row - first_row))

    def _from_origin(self, key: Key) -> Chunk | None:
        if self.origin.kind == DOWNLOADED:
            return self._cache.load(key)
        if self._raster is None:
            self._raster = RasterTerrain(self.origin.raster) if self.origin.raster else demo.demo_terrain()
        if not np.allclose(self._raster.lattice, self.lattice, rtol=0, atol=1e-10):
            raise InputError("The terrain's file has changed since it was chosen. Choose it again.")
        return _named(self._raster, key)


def _named(terrain: RasterTerrain, key: Key) -> Chunk | None:
    try:
        chunk = terrain.chunk(key)
    finally:
        terrain.close()
    return chunk and Chunk(chunk.metres, (terrain.source,))


def downloaded() -> StudyTerrain:
    return StudyTerrain(Origin(DOWNLOADED))


def made_up() -> StudyTerrain:
    raster = demo.demo_terrain()
    return StudyTerrain(Origin(DEMO, raster.lattice), raster=raster)


def of_raster(file: RasterFile) -> StudyTerrain:
    """A study's terrain from the user's raster. Raises InputError if that holds no elevations."""
    raster = RasterTerrain(file)
    raster.close()
    return StudyTerrain(Origin(OWN, raster.lattice, file, tuple(raster.notes)), raster=raster)


def record(project: QgsProject, terrain: StudyTerrain | None) -> None:
    """Names the terrain in the project. No file is written."""
    if terrain is None:
        _RECORD.set(project, "")
        return
    held = terrain.held
    copy = held and [project.writePath(held.saved.as_posix()), sorted(held.keys)]
    _RECORD.set(project, json.dumps({"origin": terrain.origin, "copy": copy}))


def recorded(project: QgsProject, desk: WorkingFolder) -> tuple[StudyTerrain | None, str]:
    """The project's terrain, and what the user must be told about it."""
    if not _RECORD.get(project):
        return None, ""
    try:
        stored = json.loads(_RECORD.get(project))
        kind, lattice, raster, notes = stored["origin"]
        file = raster and RasterFile(*raster)
        file = file and file._replace(voids=tuple((low, high) for low, high in file.voids))
        origin = Origin(kind, Lattice(*map(float, lattice)), file, tuple(notes))
        name, keys = stored["copy"] or ("", ())
        held_keys = frozenset((int(column), int(row)) for column, row in keys)
    except (ValueError, TypeError, LookupError):
        return None, "The project's record of its terrain is damaged. Get the terrain again."
    if not name:
        return StudyTerrain(origin), ""
    saved = Path(project.absolutePath()) / name.replace("\\", "/").rpartition("/")[2]
    saved = saved if saved.is_file() else Path(project.readPath(name))
    try:
        return StudyTerrain(origin, _held(desk.copy_in(saved, "terrain"), saved, held_keys, origin.lattice)), ""
    except SpacingError:
        return StudyTerrain(origin), (
            f"The study's terrain, {saved.name}, is missing or damaged, so its figures may differ from the saved "
            "ones. Put it back beside the project and open that again, or get the terrain again."
        )


def _held(working: Path, saved: Path, keys: frozenset[Key], ours: Lattice) -> _Held:
    """Opens the project's copy of its terrain. Another raster under that name would be misplaced, and is refused."""
    terrain = RasterTerrain(RasterFile(str(working), saved.name))
    terrain.close()
    theirs = terrain.lattice
    first = round((theirs.west - ours.west) / ours.run / SIDE), round((ours.north - theirs.north) / ours.rise / SIDE)
    if not np.allclose(theirs, ours.of_chunk(first), rtol=0, atol=1e-8):
        raise InputError(f"{saved.name} is not the terrain that the study saved.")
    return _Held(terrain, working, saved, keys, first)


def hold(project: QgsProject, desk: WorkingFolder, terrain: StudyTerrain, areas: Iterable[Bounds]) -> None:
    """Brings the terrain of these areas beside the project, unless it is there already."""
    held = terrain.held
    keys = frozenset(key for key in terrain.lattice.keys(areas) if terrain.chunk(key))
    if keys & terrain.added:
        keys |= held.keys if held else frozenset()
        working = desk.new_file("terrain", ".tif")
        save_terrain(terrain, [_inside(terrain.lattice.of_chunk(key)) for key in sorted(keys)], working, is_held=True)
        terrain.held = _held(working, _beside(project, working), keys, terrain.lattice)
        terrain.added -= keys
    elif held and not (project_files.belongs_to(project, held.saved) and held.saved.is_file()):
        terrain.held = held._replace(saved=_beside(project, held.working))
    record(project, terrain)


def _beside(project: QgsProject, working: Path) -> Path:
    saved = project_files.new_file(project, "terrain", ".tif")
    drafts.copy_file(working, saved)
    return saved


def _inside(chunk: Lattice) -> Bounds:
    """The bounds for which exactly this chunk is saved, since a cell is added all round."""
    west, east = (chunk.west + cells * chunk.run for cells in (1.5, SIDE - 1.5))
    north, south = (chunk.north - cells * chunk.rise for cells in (1.5, SIDE - 1.5))
    return west, south, east, north
