"""The exceptions and showings that a user can claim about a named station."""

from __future__ import annotations

from typing import NamedTuple

from ..channels import CO, FIRST, IF, SECOND, THIRD, TV6
from ..reasons import Wording
from ..vocabulary import DTV, FM, FM_TRANSLATOR, LPFM, TV

PRE_1952, ANTENNA_FARM, STATUS_1999, CLASS_A_SHORTFALL = "pre_1952", "antenna_farm", "status_1999", "class_a_shortfall"
GRANDFATHERED_CLASS_A, PRIOR_WAIVER, EXISTING_LPFM = "grandfathered_class_a", "prior_waiver", "existing_lpfm"
ATLAS_DISTANCE, SUITABLE_SITE = "atlas_distance", "suitable_site"
SECOND_ADJACENT_WAIVER, FILL_IN = "second_adjacent_waiver", "fill_in"
NO_POPULATION, TV6_WAIVER = "no_population", "tv6_waiver"
# Those that ask the FCC to accept a showing of no interference.
SHOWINGS = (SECOND_ADJACENT_WAIVER, NO_POPULATION, TV6_WAIVER)
PRE_1964, PRE_1989_IF, AUTHORIZED_73_215 = "pre_1964", "pre_1989_if", "authorized_73_215"
# Those that say why a short spacing of today is lawful.
HISTORY = (
    *(PRE_1964, PRE_1989_IF, AUTHORIZED_73_215, GRANDFATHERED_CLASS_A, PRIOR_WAIVER),
    *(EXISTING_LPFM, PRE_1952, STATUS_1999, CLASS_A_SHORTFALL),
)


class ClaimKind(NamedTuple):
    title: str
    citation: str
    services: tuple[str, ...]
    eases: tuple[str, ...]  # the starts of the citations that it can be claimed against
    distance: str = ""  # what its distance means; empty if it takes none
    relations: tuple[str, ...] = ()  # if any, it can be claimed only on these, and only against a U.S. station
    change_needs: str = ""  # if it holds only for the station as licensed: the showing that a change would need


_EXISTING, _DOMESTIC_FM, _NOT_IF = "Existing separation", ("73.207(b)(1)",), (CO, FIRST, SECOND, THIRD)
_NEW_SHOWING = "a new contour protection showing. That is not computed by a claim"
CLAIM_KINDS = {
    PRE_1952: ClaimKind(
        "Short since before 14 April 1952", "notes to 73.610(a) and 73.612", (TV,), ("73.610",), _EXISTING
    ),
    ANTENNA_FARM: ClaimKind("Designated antenna farm", "73.612(b)", (TV,), ("73.610",)),
    STATUS_1999: ClaimKind("Status as of 29 November 1999", "note to 73.613(a)", (TV,), ("73.613",), _EXISTING),
    CLASS_A_SHORTFALL: ClaimKind("Existing shortfall to a Class A station", "73.613(e)", (TV,), ("73.613",), _EXISTING),
    PRIOR_WAIVER: ClaimKind("Prior waiver, kept or improved", "73.207(a)", (FM,), ("73.207",), _EXISTING),
    PRE_1964: ClaimKind(
        "Short since before 16 November 1964",
        "73.213(a)",
        (FM,),
        _DOMESTIC_FM,
        relations=_NOT_IF,
        change_needs="a showing that interference stays inside today's area, or else grows in neither area nor "
        "population and leaves five aural services wherever service is lost. That is not computed",
    ),
    PRE_1989_IF: ClaimKind(
        "IF spacing short since before 17 May 1989",
        "73.213(b)",
        (FM,),
        _DOMESTIC_FM,
        relations=(IF,),
        change_needs="a showing that the overlap of the two 36 mV/m contours does not grow. That is not computed",
    ),
    GRANDFATHERED_CLASS_A: ClaimKind("Grandfathered 3 kW Class A pair", "73.213(c)", (FM,), _DOMESTIC_FM),
    AUTHORIZED_73_215: ClaimKind(
        "Present authorization with contour protection",
        "73.215",
        (FM,),
        _DOMESTIC_FM,
        relations=_NOT_IF,
        change_needs=Wording("new_215_showing", _NEW_SHOWING + ": request 73.215, with terrain", filing=_NEW_SHOWING)(),
    ),
    SECOND_ADJACENT_WAIVER: ClaimKind("Second-adjacent waiver", "73.807(e)", (LPFM,), ("73.807",), relations=(SECOND,)),
    EXISTING_LPFM: ClaimKind("Existing short spacing, made no worse", "73.807", (LPFM,), ("73.807",), _EXISTING),
    FILL_IN: ClaimKind("Fill-in translator", "74.1235(a) and 74.1204(e)", (FM_TRANSLATOR,), ("74.1204",)),
    NO_POPULATION: ClaimKind(
        "No population in the overlap", "74.1204(d)", (FM_TRANSLATOR,), ("74.1204(a)",), relations=(SECOND, THIRD)
    ),
    TV6_WAIVER: ClaimKind("Waiver of a spacing to TV channel 6", "73.825", (LPFM,), ("73.825",), relations=(TV6,)),
    ATLAS_DISTANCE: ClaimKind(
        "Published National Atlas distance", "73.611(a)(3)", (TV,), ("73.610",), "Published distance"
    ),
    SUITABLE_SITE: ClaimKind(
        "Suitable site in the other community", "73.611(a)(4)", (TV, DTV, FM), ("73.610", "73.622", "73.207")
    ),
}
