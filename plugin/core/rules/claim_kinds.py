"""The exceptions and showings that a user can claim about a named station."""

from __future__ import annotations

from typing import NamedTuple

from ..channels import SECOND
from ..vocabulary import DTV, FM, FM_TRANSLATOR, LPFM, TV

PRE_1952, ANTENNA_FARM, STATUS_1999, CLASS_A_SHORTFALL = "pre_1952", "antenna_farm", "status_1999", "class_a_shortfall"
GRANDFATHERED_CLASS_A, PRIOR_WAIVER, EXISTING_LPFM = "grandfathered_class_a", "prior_waiver", "existing_lpfm"
ATLAS_DISTANCE, SUITABLE_SITE = "atlas_distance", "suitable_site"
SECOND_ADJACENT_WAIVER, FILL_IN = "second_adjacent_waiver", "fill_in"


class ClaimKind(NamedTuple):
    title: str
    citation: str
    services: tuple[str, ...]
    eases: tuple[str, ...]  # the starts of the citations that it can be claimed against
    distance: str = ""  # what its distance means; empty if it takes none
    relations: tuple[str, ...] = ()  # if any, it can be claimed only on these, and only against a U.S. station


_EXISTING = "Existing separation"
CLAIM_KINDS = {
    PRE_1952: ClaimKind(
        "Short since before 14 April 1952", "notes to 73.610(a) and 73.612", (TV,), ("73.610",), _EXISTING
    ),
    ANTENNA_FARM: ClaimKind("Designated antenna farm", "73.612(b)", (TV,), ("73.610",)),
    STATUS_1999: ClaimKind("Status as of 29 November 1999", "note to 73.613(a)", (TV,), ("73.613",), _EXISTING),
    CLASS_A_SHORTFALL: ClaimKind("Existing shortfall to a Class A station", "73.613(e)", (TV,), ("73.613",), _EXISTING),
    PRIOR_WAIVER: ClaimKind("Prior waiver, kept or improved", "73.207(a)", (FM,), ("73.207",), _EXISTING),
    GRANDFATHERED_CLASS_A: ClaimKind("Grandfathered 3 kW Class A pair", "73.213(c)", (FM,), ("73.207(b)(1)",)),
    EXISTING_LPFM: ClaimKind("Existing short spacing, made no worse", "73.807", (LPFM,), ("73.807",), _EXISTING),
    SECOND_ADJACENT_WAIVER: ClaimKind("Second-adjacent waiver", "73.807(e)", (LPFM,), ("73.807",), relations=(SECOND,)),
    FILL_IN: ClaimKind("Fill-in for this primary station", "74.1235(a) and 74.1204(e)", (FM_TRANSLATOR,), ("74.1204",)),
    ATLAS_DISTANCE: ClaimKind(
        "Published National Atlas distance", "73.611(a)(3)", (TV,), ("73.610",), "Published distance"
    ),
    SUITABLE_SITE: ClaimKind(
        "Suitable site in the other community", "73.611(a)(4)", (TV, DTV, FM), ("73.610", "73.622", "73.207")
    ),
}
