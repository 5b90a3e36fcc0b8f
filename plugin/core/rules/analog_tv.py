"""Analog TV, no longer in force: 47 CFR 73.610(b) to (e) and the UHF taboos of 73.698."""

from __future__ import annotations

from ..channels import ADJACENT, CO, TV_CHANNELS, tv_band
from ..distance import TV_STEP_KM
from ..reasons import Wording
from ..vocabulary import CLASS_A, FULL_POWER_TV, TV, TV_SERVICES
from . import full_power_tv
from .full_power_tv import Pairing
from .limit import Limit, minimum
from .rule import Applicant, Kind, Need, Rule
from .tables import keyed

_OTHER_ZONE = Wording("tv_other_zone", "The station is in Zone {zone}; the lower of the two zones' figures applies.")


def taboo(difference: int) -> tuple[str, float] | None:
    row = keyed("tv_taboos").get((str(abs(difference)),))
    return (row["reason"].replace("if_", "IF ").replace("_", " "), float(row["minimum_km"])) if row else None


def _relate(channel: int, other: int) -> Pairing | None:
    both_uhf = all(number in TV_CHANNELS and tv_band(number) == "UHF" for number in (channel, other))
    found = taboo(other - channel) if both_uhf and abs(other - channel) > 1 else None
    return Pairing(f"UHF taboo ({found[0]})", "UHF", found[1]) if found else full_power_tv.relate(channel, other)


def _limit(applicant: Applicant, pairing: Pairing, kind: Kind) -> Limit | None:
    if not full_power_tv.is_measured(kind):
        return None
    rows = full_power_tv.zone_rows("tv_analog", pairing.band, applicant, kind)
    if pairing.relation == CO:
        limit = minimum("73.610(b)", CO, full_power_tv.co_channel_km(rows), TV_STEP_KM)
        if kind.tv_zone not in ("", applicant.tv_zone):
            limit = limit.noting(_OTHER_ZONE(zone=kind.tv_zone))
    elif pairing.relation == ADJACENT:
        limit = minimum("73.610(c)", ADJACENT, float(rows[0]["adjacent_km"]), TV_STEP_KM)
    else:
        limit = minimum("73.610(d)", pairing.relation, pairing.taboo_km, TV_STEP_KM)
    return full_power_tv.qualified(limit, applicant, kind)


_NEED = Need((*FULL_POWER_TV, CLASS_A), "full-power or Class A TV station", "TV spacing")
RULES = (Rule(("73.610", "73.611", "73.612", "73.698"), (TV,), _relate, _limit, TV_SERVICES, _NEED),)
