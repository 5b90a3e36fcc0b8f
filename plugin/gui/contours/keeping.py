"""Saves and restores a project's ContourInputs, so that it gives the same figures offline on another computer."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.contours.facility import Facility
from ...core.contours.ground import GroundCache, terrain_bounds
from ...core.errors import InputError
from ...core.geometry import Bounds
from ...layers.contours import study_communities, study_terrain
from ...layers.contours.study_communities import Communities
from ...layers.settings import ProjectSetting
from ...layers.workspace import Workspace
from .basis import ContourInputs

_GROUNDS = ProjectSetting("grounds", "")
_COMMUNITIES = ProjectSetting("communities", "")
_MOST_WITH_TERRAIN = 50  # transmitters; of the rest only the radial heights are kept, which give the same contours
_SPIKES = "The study's saved terrain has false heights. They are now left out, so its figures may have changed."


def opened(workspace: Workspace) -> tuple[ContourInputs, list[str]]:
    """The inputs that the project holds, and what the user must be told of any that could not be read."""
    project = workspace.project
    terrain, note = study_terrain.recorded(project, workspace.desk)
    basis, notes = ContourInputs().over(terrain), [note] if note else []
    try:
        basis = basis._replace(communities=study_communities.from_text(_COMMUNITIES.get(project)))
        if terrain and terrain.copy_had_spikes():
            notes.append(_SPIKES)
        elif terrain:
            basis = basis.over(terrain, GroundCache.from_text(_GROUNDS.get(project), terrain))
    except InputError as error:
        notes.append(str(error))
    return basis, notes


def _parts(basis: ContourInputs) -> set[int]:
    return {id(one) for one in (*basis.communities.outlines, *basis.communities.counts)}


def note_change(workspace: Workspace, old: ContourInputs, new: ContourInputs) -> None:
    """Drops from the project what the new inputs outdate, so that it never pairs a terrain with another's heights."""
    if (old.terrain and old.terrain.origin) is not (new.terrain and new.terrain.origin):
        study_terrain.record(workspace.project, new.terrain)
        _GROUNDS.set(workspace.project, "")
    if not _parts(old) <= _parts(new):
        _COMMUNITIES.set(workspace.project, "")


def save(
    workspace: Workspace, basis: ContourInputs, facilities: Sequence[Facility], more: Sequence[Bounds], is_studied: bool
) -> None:
    """Saves what all the study's `facilities` use, those on the screen first, and the ground of `more`.

    Every ground is kept, since what an earlier sitting used need not have been asked for in this one. Unless the
    sites have been studied there is no telling which outlines and counts they need, so those are all kept too.
    """
    project, known = workspace.project, basis.communities
    used = {id(part) for one in facilities for part in basis.used_by(one)}
    kept = Communities().plus(
        (one for one in known.outlines if id(one) in used), (one for one in known.counts if id(one) in used)
    )
    _COMMUNITIES.set(project, study_communities.to_text(kept if is_studied else known))
    if basis.terrain:
        _GROUNDS.set(project, basis.grounds.to_text())
        first = facilities[:_MOST_WITH_TERRAIN]
        own = [terrain_bounds(*one.proposal.point) for one in first]
        around = [one.covering_bounds for one in first]  # an export may draw the area of any site, shown or not
        study_terrain.hold(project, workspace.desk, basis.terrain, [*own, *filter(None, around), *more])
