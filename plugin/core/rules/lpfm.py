"""LPFM: 47 CFR 73.807. The tables are one-way: the row is the other station's class."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np

from ..channels import CO, FIRST, IF, RESERVED_CHANNELS, SECOND, THIRD, fm_relation, related_fm_channels
from ..contours.antenna_fields import given_haat_m
from ..contours.curves import HIGHEST_HAAT_M, erp_for_kw
from ..distance import FM_STEP_KM, rounded_km
from ..geography import in_puerto_rico_or_virgin_islands
from ..reasons import Wording
from ..station import Station
from ..vocabulary import CANADA, FM, FM_BOOSTER, FM_CLASSES, FM_SERVICES, FM_TRANSLATOR, LPFM, MEXICO, US
from ..zones import allowed_classes, class_figure, zone_at
from . import treaty
from .limit import Limit, Note, graded
from .rule import Applicant, Kind, Need, Rule
from .tables import Row, fm_figure, keyed, table_classes

_BORDER_TABLES = {CANADA: "lpfm_canada", MEXICO: "lpfm_mexico"}
_ADVISORY_COLUMNS = {CO: "co_no_interference_received_km", FIRST: "first_no_interference_received_km"}
_CLASS_D_CONTOUR_KM = 5.0
_BORDER_WAIVER = Wording(
    "lpfm_border_waiver",
    "A waiver of a second-adjacent, third-adjacent or IF spacing to a foreign station can be requested. That is the "
    "practice as REC Networks reports it; the rule does not promise one.",
    filing="",
)
_UNSAID = (
    "Third-adjacent spacing is required only to a station that carried a radio reading service on "
    "20 September 2000 (73.807(a)(2)), which the data does not say."
)
_READING_SERVICE_ADVICE = Wording("reading_service_unknown", _UNSAID, "Check", _UNSAID + " Not verified for")()
_READING_SERVICE = Wording(
    "reading_service", "This station carries a radio reading service, so third-adjacent spacing applies."
)
_WAIVER = Wording(
    "waiver_possible", "A second-adjacent waiver is possible on a showing of no interference (73.807(e))."
)
_BY_CONTOUR = Wording("row_by_contour", "{reason}.")
_NO_CONTOUR = Wording(
    "contour_not_given", "{whose} contour (contour_km) is not in the data", filing="{whose} contour is not in the data"
)
_ADVISORY = Wording(
    "lpfm_may_receive", "Advisory only: the LPFM station may receive interference within {km:g} km of this one."
)


def reach_classes(station: Station) -> tuple[str, ...]:
    """The rows that a station's 60 dBu contour may select, where its class alone does not."""
    if station.service == FM_TRANSLATOR:
        return _translator_tiers(station.contour_km)
    if station.service != FM or station.country != US:
        return ()
    if station.station_class == "D":
        if station.contour_km:
            return ("A",) if rounded_km(station.contour_km, FM_STEP_KM) > _CLASS_D_CONTOUR_KM else ()
        return ("D", "A") if _seems_to_pass(station, _CLASS_D_CONTOUR_KM) else ()
    return _overpowered_classes(station) if station.channel in RESERVED_CHANNELS else ()


def _seems_to_pass(station: Station, km: float) -> bool:
    """Whether its ERP and HAAT put its 60 dBu contour beyond a distance. With an ERP and no HAAT, whether they may."""
    if not station.erp_kw:
        return False
    haat_m = given_haat_m(station)
    height = int(HIGHEST_HAAT_M) if haat_m is None else min(max(round(haat_m), 0), int(HIGHEST_HAAT_M))
    return station.erp_kw >= _erp_to_pass(km)[height]


@cache
def _erp_to_pass(km: float) -> list[float]:
    """For each whole metre of HAAT, the ERP at which the 60 dBu distance rounds to more than this."""
    heights = np.arange(HIGHEST_HAAT_M + 1)
    return list(erp_for_kw(RESERVED_CHANNELS[-1], 60.0, heights, km + FM_STEP_KM / 2).tolist())


@lru_cache(maxsize=256)
def _translator_tiers(contour_km: float | None) -> tuple[str, ...]:
    highest, middle, lowest = table_classes("lpfm_translators")
    if not contour_km:
        return highest, middle, lowest
    return (highest if contour_km >= 13.3 else middle if contour_km > 7.3 else lowest,)


def tiers_between(least_km: float, most_km: float) -> tuple[str, ...]:
    tiers = _translator_tiers(None)
    first, last = (tiers.index(_translator_tiers(max(km, 0.1))[0]) for km in (most_km, least_km))
    return tiers[first : last + 1]


def _overpowered_classes(station: Station) -> tuple[str, ...]:
    """A reserved-band station beyond its class limits is protected as the class that its contour reaches."""
    islands = in_puerto_rico_or_virgin_islands(station.lat, station.lon)

    def figure(fm_class: str, column: str = "class_contour_km") -> float:
        return class_figure(fm_class, column, islands) or class_figure(fm_class, column) or 0.0

    own = station.station_class
    reach = rounded_km(station.contour_km or 0.0, FM_STEP_KM)
    if own not in FM_CLASSES:
        return ()
    too_strong = not reach and (station.erp_kw or 0.0) > figure(own, "max_erp_kw")
    too_high = not reach and _seems_to_pass(station, figure(own))
    if not (too_strong or too_high or reach > figure(own)):
        return ()
    ladder = dict.fromkeys((*allowed_classes(zone_at(FM, station.lat, station.lon)), "C1", "C0", "C"))
    higher = [fm_class for fm_class in ladder if figure(fm_class) > figure(own)]
    if too_high:  # each class up to the one that its ERP and HAAT imply; only its contour can settle which
        return (own, *(one for lower, one in zip((own, *higher), higher) if _seems_to_pass(station, figure(lower))))
    if too_strong:
        return (own, *higher)
    return (next((fm_class for fm_class in higher if figure(fm_class) >= reach), "C"),)


def by_contour(applicant: Applicant, relation: str, kind: Kind, rows: tuple[str, ...], reason: str) -> Limit | None:
    """The limit by the rows that a station's computed contour selects. `reason` says how it selects them."""
    limit = _limit(applicant, relation, kind._replace(reach_classes=rows), reason)
    return limit.noting(_BY_CONTOUR(reason=reason)) if limit and not limit.least_km else limit


def _limit(applicant: Applicant, relation: str, kind: Kind, reason: str = "") -> Limit | None:
    if kind.country in treaty.TREATY_COUNTRIES:
        return _border_limit(relation, kind)
    if relation == IF or kind.service == FM_BOOSTER:
        return None
    rule, rows, unknown = _domestic_rows(applicant, kind)
    figures = [km for km in (fm_figure(row, relation) for row in rows) if km]
    if not figures:
        return None
    limit = _with_advisory_distance(graded(rule, relation, figures, FM_STEP_KM, reason or unknown), rows)
    if kind.country != US:
        return limit.for_review(treaty.NO_TREATY_TABLE)
    if relation == SECOND:
        return limit.noting_breach(_WAIVER(), awaits_contours=True)
    if relation == THIRD and kind.reading_service:
        return limit.noting(_READING_SERVICE())
    return limit._replace(short=None, review=None, advice=_READING_SERVICE_ADVICE) if relation == THIRD else limit


def _domestic_rows(applicant: Applicant, kind: Kind) -> tuple[str, list[Row], str]:
    if kind.service == FM_TRANSLATOR:
        rows = [keyed("lpfm_translators")[tier,] for tier in kind.reach_classes or _translator_tiers(None)]
        return "73.807(c)", rows, _NO_CONTOUR(whose="The translator's 60 dBu")
    if kind.service == LPFM:
        classes: tuple[str, ...] = (LPFM,)
    else:
        classes = kind.reach_classes or (
            (kind.fm_class,) if kind.fm_class in ("D", *FM_CLASSES) else ("D", *FM_CLASSES)
        )
    islands = keyed("lpfm_islands") if applicant.islands else {}
    rows = [islands.get((name,)) or keyed("lpfm_domestic")[name,] for name in classes]
    rule = "73.807(b)" if any((name,) in islands for name in classes) else "73.807(a)"
    if kind.reach_classes:
        return rule, rows, _NO_CONTOUR(whose="The station may exceed its class's power or height, and its")
    return rule, rows, "The station's class is missing"


def _with_advisory_distance(limit: Limit, rows: list[Row]) -> Limit:
    column = _ADVISORY_COLUMNS.get(limit.relation)
    km = max(float(row[column]) for row in rows) if column else 0.0
    if km <= limit.required_km:
        return limit
    return limit._replace(notes=(*limit.notes, Note(_ADVISORY(km=km), 0.0, km)), listed_to_km=km)


def _border_limit(relation: str, kind: Kind) -> Limit:
    table = _BORDER_TABLES[kind.country]
    classes = ("LP",) if treaty.is_low_power(kind) else treaty.foreign_classes(kind, table)
    figures = [fm_figure(keyed(table)[name,], relation) or 0.0 for name in classes]
    limit = graded("73.807(g)", relation, figures, FM_STEP_KM, "The station's class is missing")
    if relation in (SECOND, THIRD, IF):
        limit = limit.noting_breach(_BORDER_WAIVER())
    return treaty.with_formula_allowance(limit)


_NEED = Need((FM, LPFM, FM_TRANSLATOR), "FM station", "LPFM spacing")
RULES = (Rule(("73.807",), (LPFM,), fm_relation, _limit, FM_SERVICES, _NEED, related_fm_channels),)
