"""What the user is told when a move, or another facility, leaves some of their figures behind."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.contours.antenna import HEIGHT_FIELDS
from ..core.proposal import Proposal
from ..core.station import Station

FIGURE_NAMES = {
    "rcamsl_m": "height above sea level",
    "height_agl_m": "height above ground",
    "haat_m": "HAAT",
    "ground_m": "ground elevation",
    "asrn": "registration number",
    "structure_m": "structure's height",
    "occupied_floor_m": "highest occupied floor",
}


def left_behind(old: Proposal, new: Proposal, own: Sequence[Station]) -> str:
    """Names what a move has emptied; empty if nothing. Heights copied from the station's `own` records do not count."""
    copied = [name for name in HEIGHT_FIELDS if any(getattr(one, name) == getattr(old, name) for one in own)]
    emptied = [name for name in FIGURE_NAMES if getattr(new, name) in (None, "")]
    left = [FIGURE_NAMES[name] for name in emptied if getattr(old, name) not in (None, "") and name not in copied]
    if not left:
        return ""
    mast = "" if new.height_agl_m is None else f" The antenna stays {new.height_agl_m:g} m above ground."
    return f"Left at the old site: the {', the '.join(left)}.{mast}"


def given_up(old: Proposal, new: Proposal) -> str:
    """Names the power or the pattern that a new facility empties or replaces unseen; empty if there is none."""
    parts = {"ERP": old.erp_kw and not new.erp_kw, "pattern": old.pattern and old.pattern != new.pattern}
    gone = [name for name, is_gone in parts.items() if is_gone]
    return f"The earlier {' and '.join(gone)} of this site did not come along. Undo takes it back." if gone else ""
