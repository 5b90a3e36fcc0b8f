"""What the analog and the digital TV rules have in common."""

from __future__ import annotations

from typing import NamedTuple

from ..channels import tv_band, tv_relation
from ..reasons import Wording
from ..vocabulary import ALLOTMENT, FULL_POWER_TV, TV, US
from .limit import Limit
from .rule import Applicant, Kind
from .tables import Row, keyed

_FOREIGN = Wording("tv_foreign", "A foreign TV record: the treaty decides, and the U.S. figure is only a screen.")
_OTHER_SIGNAL = Wording("tv_other_signal", "This record is {signal}; it is measured by the {table} table.")
_PENDING = Wording("tv_pending", "A pending application binds only in a licensing proceeding (73.611(b)(4)).")
_SHOWING = "A showing that a fully spaced site is available can cure this (73.611(a)(4))"
_SITE_CURES = Wording("tv_site_showing", _SHOWING + ": see the area to locate.", filing=_SHOWING + ".")


class Pairing(NamedTuple):
    relation: str
    band: str
    taboo_km: float = 0.0


def relate(channel: int, other: int) -> Pairing | None:
    relation = tv_relation(channel, other)
    return Pairing(relation, tv_band(channel)) if relation else None


def is_measured(kind: Kind) -> bool:
    """Low-power TV at home is secondary; abroad, its standing is the treaty's to say."""
    return kind.service in FULL_POWER_TV or kind.country != US


def zone_rows(table: str, band: str, applicant: Applicant, kind: Kind) -> list[Row]:
    """The rows for both stations' zones. A foreign station is in no zone."""
    return [keyed(table, 2)[band, zone] for zone in (applicant.tv_zone, kind.tv_zone or applicant.tv_zone)]


def co_channel_km(rows: list[Row]) -> float:
    """Across a zone line the lower figure applies."""
    return min(float(row["co_km"]) for row in rows)


def qualified(limit: Limit, applicant: Applicant, kind: Kind) -> Limit:
    """A TV limit as it stands for this station's country, signal and status."""
    if kind.country != US:
        return limit.for_review(_FOREIGN())
    if kind.service != applicant.service and kind.service in FULL_POWER_TV:
        signal, table = ("analog", "digital") if kind.service == TV else ("digital", "analog")
        limit = limit.noting(_OTHER_SIGNAL(signal=signal, table=table))
    return in_proceeding(limit, applicant, kind)


def in_proceeding(limit: Limit, applicant: Applicant, kind: Kind) -> Limit:
    if applicant.service != TV or applicant.proceeding != ALLOTMENT or not limit.short:
        return limit
    if kind.pending:
        return limit.for_review(_PENDING())
    return limit.noting_breach(_SITE_CURES())
