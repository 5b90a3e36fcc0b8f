"""The headings of a site's structure, ground and antenna. Each is known whole, since one more word can make it
another thing: "Tower height" is the structure's, but "Tower height AMSL" is not."""

from __future__ import annotations

import re
from typing import NamedTuple

from .words import OTHER, PLAIN, UNITS

UNLISTED = 100  # the rank of a heading that holds its field only if the values agree
SITE_ONLY_FIELDS = (
    *("noncommercial", "ground_m", "asrn", "structure_m", "occupied_floor_m", "vertical_pattern"),
    *("allotment_lat", "allotment_lon"),
)
# What a shapefile leaves of our own names.
_CUT = {
    "noncommerc": "noncommercial",
    "structure_": "structure_m",
    "occupied_f": "occupied_floor_m",
    "vertical_p": "vertical_pattern",
    "allotment_": "allotment_lat",
    "allotmen_1": "allotment_lon",
}
_SET_ASIDE = re.compile(rf"(my_)+({'|'.join(SITE_ONLY_FIELDS)}|erp_v_kw)")  # a user's own, renamed by a migration

_HEIGHT, _ELEVATION = "(height|hgt|ht)", "(elevation|elev|altitude)"
_STRUCTURE = "(antenna|support|supporting)?(structure|struct|tower|twr|mast)"
_AGL, _AMSL = "(agl|ag|aboveground(level)?)", "(amsl|(above)?msl|asl|above(mean)?sealevel|navd|ngvd)"
_GROUND = "(site|tower|structure)?(ground|gnd|base)"
_CENTRE = "(antenna|ant|(antenna)?((radiation|rad)cent(er|re)|cent(er|re)ofradiation|cor|rc))"
_OF_ANTENNA = f"(({_HEIGHT}|{_ELEVATION})(of)?(the)?{_CENTRE}|{_CENTRE}({_HEIGHT}|{_ELEVATION})?)"
_IN_FULL = 20  # the rank of a heading in full words, after our own names
_FLOOR = "((highest|top)?occupied|highest|top)floor"
_NCE, _STATUS = "(noncommercial(educational)?|noncomm?|nce)", "(station|status)?(yn)?"
COMMERCIAL = f"(is)?commercial{_STATUS}"
_VERTICAL, _POLARIZED = "(vertical|vertically|vert|v)", "(pol|polarized|polarization)?"
_NUMBER, _ALLOTMENT, _FORM = "(number|num|no|id)", "allot(ment)?(site|point|ref|reference)*", "(dd|dec|decimal|dms)?"


class Heading(NamedTuple):
    field: str
    pattern: str  # for its words run together, less any unit
    rank: int = 0
    needs_unit: bool = False
    whose: str = PLAIN  # OTHER if it may as well be something else: it is then named, and passed over


_HEADINGS = (
    Heading("ground_m", f"(surveyed)?({_GROUND}|site)(level)?{_ELEVATION}{_AMSL}?"),
    Heading("ground_m", f"{_ELEVATION}{_AMSL}?(of|at)?(the)?({_GROUND}|site){_AMSL}?"),
    Heading("ground_m", f"({_GROUND}(level|height)?|site){_AMSL}"),
    Heading("ground_m", f"(site)?(ground|gnd)(level)?{_HEIGHT}", 1),
    Heading("ground_m", "ground(level)?", needs_unit=True),
    Heading("ground_m", f"{_ELEVATION}{_AMSL}?", UNLISTED, whose=OTHER),
    Heading(
        "structure_m", f"overall({_STRUCTURE})?({_HEIGHT}(of(the)?{_STRUCTURE})?{_AGL}?|{_AGL})(withappurtenances)?"
    ),
    Heading("structure_m", f"(total{_STRUCTURE}|{_STRUCTURE}(overall|total)){_HEIGHT}{_AGL}?"),
    Heading("structure_m", "structure", needs_unit=True),
    Heading("structure_m", f"{_STRUCTURE}({_HEIGHT}{_AGL}?|{_AGL})", 1),
    Heading("structure_m", f"({_HEIGHT}{_AGL}?|{_AGL})(of)?(the)?({_STRUCTURE}|overall){_AGL}?", 1),
    Heading("occupied_floor_m", f"{_FLOOR}{_HEIGHT}{_AGL}?|{_HEIGHT}of(the)?{_FLOOR}"),
    Heading("occupied_floor_m", f"{_FLOOR}{_AGL}?", needs_unit=True),
    Heading("occupied_floor_m", _FLOOR, UNLISTED, whose=OTHER),  # it may count storeys
    Heading("asrn", f"(fcc|tower)?(asrn?|{_STRUCTURE}(registration|reg)){_NUMBER}?"),
    Heading("asrn", f"(fcc|asr)?(registration|reg){_NUMBER}?", UNLISTED),
    Heading("noncommercial", f"(is)?{_NCE}{_STATUS}"),
    Heading("noncommercial", COMMERCIAL, 1),
    # Under both names, N may be "no" or "noncommercial".
    Heading("noncommercial", f"(comm?(ercial)?(or)?{_NCE}|{_NCE}(or)?comm?(ercial)?){_STATUS}", UNLISTED),
    Heading("vertical_pattern", f"({_VERTICAL}|elev(ation)?)(plane)?pattern|pattern({_VERTICAL}|elev(ation)?)"),
    Heading("vertical_erp_kw", f"{_VERTICAL}{_POLARIZED}erp|erp{_VERTICAL}{_POLARIZED}"),
    Heading("erp_kw", "h(pol)?erp|erph(pol)?", 1),
    Heading("rcamsl_m", f"{_OF_ANTENNA}{_AMSL}(rcamsl|amsl)?(in)?", _IN_FULL),
    Heading("height_agl_m", f"{_OF_ANTENNA}{_AGL}(rcagl|agl)?(in)?", _IN_FULL),
    Heading("haat_m", f"({_OF_ANTENNA}|{_HEIGHT})above(average|avg)terrain(haat)?(in)?", _IN_FULL),
    Heading("rotation", "rotation"),
    Heading(
        "rotation",
        "(ant|antenna|da)?(pattern)?(rotation|rot)(angle)?(in)?(degs?|degrees)?(true|cw|clockwise)?",
        _IN_FULL,
    ),
    Heading("allotment_lat", f"{_ALLOTMENT}(lat|latitude)n?{_FORM}"),
    Heading("allotment_lon", f"{_ALLOTMENT}(lon|long|lng|longitude){_FORM}"),
)


def is_set_aside(heading: str) -> bool:
    return bool(_SET_ASIDE.fullmatch(heading.lower()))


def is_our_own(heading: str) -> bool:
    """Whether a heading is the very name of one of a site's fields, whole or cut by a shapefile."""
    return heading.strip().lower() in (*SITE_ONLY_FIELDS, *_CUT)


def recognised(heading: str, words: list[str]) -> Heading | None:
    """What a heading of these words is known as, if it is one of those above."""
    if heading.lower() in _CUT:
        return Heading(_CUT[heading.lower()], "")
    key = "".join(word for word in words if word not in UNITS and not word.isdigit())
    has_unit = any(word in UNITS for word in words)
    return next((one for one in _HEADINGS if (has_unit or not one.needs_unit) and re.fullmatch(one.pattern, key)), None)
