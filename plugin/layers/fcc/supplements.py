"""The FCC's contours, LMS tables and tower register, as files: told apart, read, and added to stations."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...core.errors import CancelledError, Progress, SpacingError
from ...core.station import Station
from ...readers import contour_join, fcc_contours, tower_register
from ...readers.additions import Joined
from ...readers.lms import tables
from ...readers.lms.join import PATTERNS, STATUS, Lms, read_lms
from .. import contour_library, tower_library
from ..files import drafts
from . import zips
from .zips import CONTOURS, LMS, PARTS, TOWERS, Missing


def _part_of(path: Path) -> str:
    """Which of `PARTS` a file is, by its content. Empty for any other, such as one of stations."""
    tests = {CONTOURS: fcc_contours.is_contour_file, LMS: tables.is_lms, TOWERS: tower_register.is_register}
    return next((part for part, holds in tests.items() if holds(path)), "")


class Supplements:
    """Files of these parts, and what came of each. One that fails is noted in `missing`, and stops no other."""

    def __init__(self, paths: Sequence[Path] = (), date: str = "") -> None:
        """`date` is that of the data, for files that do not state their own."""
        self.files: dict[str, list[Path]] = {part: [] for part in PARTS}
        self.unknown: list[Path] = []  # the files that are of none of these parts
        self.missing: list[Missing] = []
        self.contours: list[fcc_contours.ContourFile] = []
        self.lms: Lms | None = None
        self._date, self._has_towers = date, False
        self._links: dict[Path, str] = {}
        for path in paths:
            self.files.get(_part_of(path), self.unknown).append(path)

    @contextlib.contextmanager
    def downloaded(
        self, parts: Sequence[str], bands: Sequence[str], address: str, progress: Progress
    ) -> Iterator[None]:
        """Saves the parts' zips, which last until the block ends. `address` is that of FM and TV Query."""
        with drafts.scratch_folder() as folder:
            for part, step in zip(parts, zips.shares([zips.megabytes(one, bands) for one in parts], progress)):
                saved = zips.save_part(part, bands, address, folder, step)
                self.files[part] += saved.files
                self._links.update(saved.files)
                self.missing += saved.missing
            yield

    @contextlib.contextmanager
    def _trying(self, what: str, paths: Sequence[Path]) -> Iterator[None]:
        """Notes a refusal within the block as the loss of these files."""
        try:
            yield
        except CancelledError:
            raise
        except SpacingError as error:
            self._note(what, str(error), paths)

    def _note(self, what: str, cause: str, paths: Sequence[Path]) -> None:
        self.missing.append(Missing(what, cause, tuple(self._links[one] for one in paths if one in self._links)))

    def read(self, records: Sequence[Station], progress: Progress) -> None:
        """Reads the contours, and what the LMS tables have for these records."""
        contours, lms = self.files[CONTOURS], self.files[LMS]
        *steps, last = zips.shares([*[1] * len(contours), 1 if lms else 0], progress)
        for path, step in zip(contours, steps):
            with self._trying(path.name, [path]):
                self.contours.append(fcc_contours.read_contours(path, self._date, step))
        if lms:
            with self._trying(LMS, lms):
                self.lms = read_lms(lms, records, last)
        told = {one.what for one in self.missing}  # the download knows better why a table is not there
        for what, cause in self.lms.missing.items() if self.lms else ():
            if what not in told:
                self._note(what, cause, lms)

    @property
    def had(self) -> list[str]:
        """The names of what has been read."""
        antennas, flags = (self.lms.antennas, self.lms.flags) if self.lms else (None, None)
        found = {CONTOURS: self.contours, PATTERNS: antennas, STATUS: flags, TOWERS: self._has_towers}
        return [name for name, content in found.items() if content]

    def join(self, records: Sequence[Station]) -> Joined:
        joined = contour_join.with_contours(records, [row for one in self.contours for row in one.rows])
        return joined._replace(records=self.lms.join(joined.records).records) if self.lms else joined

    def account(self, joined: Sequence[Station]) -> list[str]:
        """Sentences on what these records have gained."""
        return [*contour_join.account(self.contours, joined), *(self.lms.account(joined) if self.lms else ())]

    def keep_contours(self) -> None:
        """Puts the contours that were read in the library, for stations that come later."""
        if self.contours:
            with self._trying("the library's copy of the contours", ()):
                contour_library.keep(self.contours)

    def take_towers(self, progress: Progress) -> list[str]:
        """Puts the register in the library, and tells of it. It comes last, so a cancel costs only the towers."""
        try:
            register = tower_library.take_register(self.files[TOWERS], progress) if self.files[TOWERS] else None
        except SpacingError as error:
            self._note(TOWERS, "cancelled." if isinstance(error, CancelledError) else str(error), self.files[TOWERS])
            return []
        self._has_towers = register is not None
        return [register.summary, *register.remarks] if register else []
