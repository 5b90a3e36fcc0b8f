"""A saved project keeps the FCC's contours that its sites can reach. In place of each other one it has `NOT_KEPT`."""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...core.contours.published import CHANGED, NOT_KEPT, site_in_text
from ...core.contours.sphere import DEGREE_KM, unit_vectors
from ...core.distance import VALID_TO_KM
from .. import geopackage, schemas, station_edits
from ..files import drafts

Points = Sequence[tuple[float, float]]
_KEPT_KM = VALID_TO_KM + 75  # more than is needed, so that a site may move without a new file at each save
_SITES_AT_ONCE = 100
_CONTOURS = (
    "SELECT fid, fcc_contour FROM stations WHERE fcc_contour NOT IN (?, ?) "
    "AND fid NOT IN (SELECT row_id FROM broadcast_spacing_edited)"
)


def _contour_sites(path: Path) -> dict[int, tuple[float, float]]:
    """By row, where each contour of an unedited station is. A file of anything else has none."""
    try:
        with drafts.reading(path) as connection:
            return {row_id: site_in_text(text) for row_id, text in connection.execute(_CONTOURS, [NOT_KEPT, CHANGED])}
    except (sqlite3.Error, ValueError):
        return {}


def _within(held: dict[int, tuple[float, float]], sites: Points, km: float) -> set[int]:
    if not held:
        return set()
    places, is_near = unit_vectors(*np.array(list(held.values())).T), np.zeros(len(held), bool)
    for start in range(0, len(sites), _SITES_AT_ONCE):
        cosines = places @ unit_vectors(*np.array(sites[start : start + _SITES_AT_ONCE]).T).T
        is_near |= (cosines >= np.cos(np.radians(km / DEGREE_KM))).any(axis=1)
    return set(np.array(list(held))[is_near].tolist())


def lacks_some(saved: Path, working: Path, sites: Points) -> bool:
    """Whether the saved copy of a working file left out a contour that these sites can reach."""
    return bool(_within(_contour_sites(working), sites, VALID_TO_KM).difference(_contour_sites(saved)))


def copy_for(sites: Points | None, working: Path, target: Path) -> None:
    """Copies a working file, less any contours beyond the reach of these sites; given None, whole."""
    held = _contour_sites(working)
    far = set() if sites is None else set(held) - _within(held, sites, _KEPT_KM)
    if not far:
        drafts.copy_file(working, target)
        return
    with drafts.replacing(target) as draft:
        drafts.copy_file(working, draft)
        with geopackage.transaction(draft) as dataset:
            station_edits.pause(dataset, geopackage.sources_in(dataset, schemas.STATIONS.table))
            listed = ", ".join(map(str, far))
            dataset.ExecuteSQL(f"UPDATE stations SET fcc_contour = '{NOT_KEPT}' WHERE fid IN ({listed})")  # nosec
            station_edits.resume(dataset)
        with contextlib.closing(sqlite3.connect(draft)) as connection:
            connection.execute("VACUUM")


def is_copy_of(row: Sequence[object] | None, saved: Sequence[object] | None) -> bool:
    """Whether a saved row is the same as a working file's, but for a contour that was left out."""
    if row == saved or row is None or saved is None:
        return row == saved
    return len(row) == len(saved) and all(kept in (value, NOT_KEPT) for value, kept in zip(row, saved))
