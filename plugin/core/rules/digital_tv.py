"""TV today: new allotments (47 CFR 73.622(k)) and the land-mobile cities (73.617(a))."""

from __future__ import annotations

from ..channels import ADJACENT, CO, tv_relation
from ..distance import TV_STEP_KM
from ..reasons import Wording
from ..resources import rule_table
from ..station import Station
from ..vocabulary import APPLICATION, DTV, FULL_POWER_TV, LAND_MOBILE, TV_SERVICES
from . import full_power_tv
from .full_power_tv import Pairing
from .limit import Limit, Note, band, minimum
from .rule import Applicant, Kind, Need, Rule
from .tables import Row

SPACING_RULE = "73.622(k)"
FORMER_POINT = "former point"
_LAND_MOBILE_CHANNELS = range(14, 21)
_APPLICATION = Wording(
    "dtv_application", "The table binds only new allotments; an application needs a 73.620 interference study."
)
_ZONE_LINE = Wording(
    "dtv_band_unclear",
    "Across this zone line the rule leaves it unclear whether the band starts at {least:g} or {most:g} km.",
)
_CONSENT = Wording("land_mobile_consent", "The consent of the affected land-mobile licensees can cure this.")


def _limit(applicant: Applicant, pairing: Pairing, kind: Kind) -> Limit | None:
    if not full_power_tv.is_measured(kind):
        return None
    rows = full_power_tv.zone_rows("tv_digital", pairing.band, applicant, kind)
    if pairing.relation == CO:
        limit = minimum(SPACING_RULE, CO, full_power_tv.co_channel_km(rows), TV_STEP_KM)
    else:
        limit = _barred_band(rows)
    limit = full_power_tv.qualified(limit, applicant, kind)
    if applicant.proceeding == APPLICATION and limit.short:
        return limit.for_review(_APPLICATION())
    return limit


def _barred_band(rows: list[Row]) -> Limit:
    least, most = sorted(float(row["adjacent_barred_from_km"]) for row in rows)
    outer_km = float(rows[0]["adjacent_barred_to_km"])
    limit = minimum(SPACING_RULE, ADJACENT, outer_km, TV_STEP_KM, least)
    if least == most:
        return limit
    certain = band(outer_km, TV_STEP_KM, most)
    text = _ZONE_LINE(least=least, most=most)
    return limit._replace(short=certain, review=limit.short, notes=(Note(text, limit.outer.from_km, certain.from_km),))


def land_mobile_points() -> list[Station]:
    """The city centres, as stations. Cleveland has two, since two editions print longitudes 11 km apart."""
    return [
        Station(
            float(row["lat"]),
            float(lon),
            LAND_MOBILE,
            int(row["channel"]),
            call_sign="Land mobile",
            community=row["city"],
            state=row["state"],
            fcc_status=mark,
        )
        for row in rule_table("land_mobile")
        for lon, mark in ((row["lon"], ""), (row["former_lon"], FORMER_POINT))
        if lon
    ]


def _relate_land_mobile(channel: int, other: int) -> str | None:
    return tv_relation(channel, other) if channel in _LAND_MOBILE_CHANNELS else None


def _land_mobile_limit(applicant: Applicant, relation: str, kind: Kind) -> Limit:
    km = float(rule_table("land_mobile")[0]["co_km" if relation == CO else "adjacent_km"])
    limit = minimum("73.617(a)", relation, km, TV_STEP_KM)
    return limit.noting_breach(_CONSENT())


RULES = (
    Rule(
        ("73.622",),
        (DTV,),
        full_power_tv.relate,
        _limit,
        TV_SERVICES,
        Need(FULL_POWER_TV, "full-power TV station", "TV spacing"),
    ),
    Rule(("73.617",), (DTV,), _relate_land_mobile, _land_mobile_limit, (LAND_MOBILE,)),
)
