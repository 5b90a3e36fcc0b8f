"""Full-service FM: 47 CFR 73.207(b), with 73.215(e) as its remedy and the reserved band's screen."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..channels import IF, RESERVED_CHANNELS, SECOND, THIRD, fm_relation, related_fm_channels
from ..distance import FM_STEP_KM
from ..proposal import Proposal
from ..reasons import Wording
from ..station import Station
from ..vocabulary import ALLOTMENT, CANADA, FM, FM_CLASSES, FM_SERVICES, MEXICO, US
from . import treaty
from .limit import Band, Limit, Note, Remedy, band, graded
from .rule import Applicant, Kind, Need, Rule
from .tables import pair_figure, table_classes

DOMESTIC_RULE, CONTOUR_RULE = "73.207(b)(1)", "73.215(e)"
_BORDER_TABLES = {CANADA: ("73.207(b)(2)", "fm_canada"), MEXICO: ("73.207(b)(3)", "fm_mexico")}

_RESERVED_SCREEN = Wording(
    "reserved_band_screen",
    "The reserved band has no distance table: a contour study is needed. The 73.207 figure is only a screen.",
)
_NEEDS_SITE = "An allotment needs a fully spaced reference site"
_ALLOTMENT = Wording("allotment_needs_site", _NEEDS_SITE + ": see the area to locate.", filing=_NEEDS_SITE + ".")
_NO_IF_RELIEF = Wording("no_relief_from_if", "Contour protection gives no relief from an IF spacing.")
_INSIDE_FLOOR = Wording(
    "inside_floor",
    "Too close even for contour protection: 73.215(e) needs {km:g} km.",
    filing="Does not meet the {km:g} km of 73.215(e).",
)
_OUTSIDE_FLOOR = Wording(
    "outside_floor",
    "Possible under 73.215 with a contour protection study (73.215(e) needs {km:g} km).",
    filing="Meets the {km:g} km of 73.215(e).",
)
_MISPRINT = Wording(
    "floor_misprint", "The 96 km of 73.215(e) may be a misprint for 99 km, which its mileage and its column suggest."
)
_LOW_POWER_ABROAD = Wording(
    "foreign_low_power", "The table has no row for a low-power foreign station; its smallest class serves as a screen."
)
_READ_AS = Wording("class_read_as", "U.S. Class {ours} is read as {table_class} in this table.")
_TREATY_CONTOURS = Wording("treaty_contours", "The treaty's contour test is an alternative.")
_THREE_KW = Wording(
    "three_kw_row", "Possible at no more than 3 kW and 100 m, or the equivalent: the table's 3 kW row needs {km:g} km."
)


class Pairing(NamedTuple):
    relation: str
    both_reserved: bool


def _relate(channel: int, other: int) -> Pairing | None:
    relation = fm_relation(channel, other)
    return Pairing(relation, channel in RESERVED_CHANNELS and other in RESERVED_CHANNELS) if relation else None


def possible_classes(fm_class: str) -> tuple[str, ...]:
    return (fm_class,) if fm_class in FM_CLASSES else FM_CLASSES


def _from_table(rule: str, table: str, relation: str, ours: Iterable[str], theirs: tuple[str, ...]) -> Limit:
    figures = [pair_figure(table, one, other, relation) or 0.0 for one in ours for other in theirs]
    return graded(rule, relation, figures, FM_STEP_KM, "A class is missing or is not in the table")


def fm_limit(applicant: Applicant, pairing: Pairing, kind: Kind) -> Limit | None:
    if kind.country in treaty.TREATY_COUNTRIES:
        return _border_limit(applicant, pairing.relation, kind)
    if kind.service != FM or kind.fm_class == "D":
        return None  # secondary: they must protect a full-service station, not it them
    ours, theirs = possible_classes(applicant.fm_class), possible_classes(kind.fm_class)
    limit = _from_table(DOMESTIC_RULE, "fm_domestic", pairing.relation, ours, theirs)
    if kind.country != US:
        return limit.for_review(treaty.NO_TREATY_TABLE)
    if pairing.both_reserved:
        return limit._replace(rule="73.509").as_screen(_RESERVED_SCREEN())
    return _with_contour_remedy(limit, applicant, kind)


def _with_contour_remedy(limit: Limit, applicant: Applicant, kind: Kind) -> Limit:
    if applicant.proceeding == ALLOTMENT:
        return limit.noting_breach(_ALLOTMENT())
    if limit.relation == IF:
        return limit.noting_breach(_NO_IF_RELIEF())
    floor = _floor(applicant.fm_class, kind.fm_class, limit.relation)
    if floor is None:
        return limit
    notes = [
        Note(_INSIDE_FLOOR(km=floor.outer_km), 0.0, floor.to_km),
        Note(_OUTSIDE_FLOOR(km=floor.outer_km), floor.to_km, limit.outer.to_km, awaits_contours=True),
    ]
    if doubted := doubted_floor(applicant.fm_class, kind.fm_class, limit.relation):
        notes.append(Note(_MISPRINT(), floor.to_km, doubted.to_km))
    return limit._replace(remedy=Remedy(CONTOUR_RULE, floor), notes=(*limit.notes, *notes))


def doubted_floor(one: str, other: str, relation: str) -> Band | None:
    """What the floor of 73.215(e) may have been meant to be."""
    return band(99, FM_STEP_KM) if {one, other} == {"C2", "C"} and relation in (SECOND, THIRD) else None


def contour_floor(site: Proposal, station: Station, limit: Limit) -> Band | None:
    """The floor of 73.215(e), whatever a claim has made of the limit; None if that rule is not open to the pair."""
    if (
        limit.rule != DOMESTIC_RULE
        or limit.relation == IF
        or station.country != US
        or site.proceeding_used == ALLOTMENT
    ):
        return None
    return _floor(site.station_class, station.station_class, limit.relation)


def _floor(one: str, other: str, relation: str) -> Band | None:
    km = pair_figure("fm_contour_protection", one, other, relation)
    return band(km, FM_STEP_KM) if km else None


def _border_limit(applicant: Applicant, relation: str, kind: Kind) -> Limit:
    rule, table = _BORDER_TABLES[kind.country]
    ours = [treaty.table_class(fm_class, kind.country) or "" for fm_class in possible_classes(applicant.fm_class)]
    if treaty.is_low_power(kind):
        return _from_table(rule, table, relation, ours, table_classes(table)[:1]).for_review(_LOW_POWER_ABROAD())
    limit = _from_table(rule, table, relation, ours, treaty.foreign_classes(kind, table))
    if len(ours) == 1 and ours[0] != applicant.fm_class:
        limit = limit.noting(_READ_AS(ours=applicant.fm_class, table_class=ours[0]))
    if kind.country == MEXICO and applicant.fm_class == "A":
        limit = _with_three_kilowatt_row(limit, kind)
    if kind.country == CANADA or relation != IF:
        limit = limit.noting_breach(_TREATY_CONTOURS())
    return treaty.with_formula_allowance(limit)


def _with_three_kilowatt_row(limit: Limit, kind: Kind) -> Limit:
    """Mexico's table has a row for a Class A station of 3 kW at 100 m, as well as the 6 kW row (AA) that we use."""
    rule, table = _BORDER_TABLES[MEXICO]
    km = _from_table(rule, table, limit.relation, ("A",), treaty.foreign_classes(kind, table)).required_km
    floor = band(km, FM_STEP_KM)
    if not (limit.short and km < limit.short.outer_km):
        return limit
    notes = (*limit.notes, Note(_THREE_KW(km=km), floor.to_km, limit.outer.to_km))
    return limit._replace(notes=notes, easing=Remedy(f"the 3 kW row of {rule}", floor))


RULES = (
    Rule(
        ("73.207", "73.215", "73.509"),
        (FM,),
        _relate,
        fm_limit,
        FM_SERVICES,
        Need((FM,), "full-service FM station", "FM spacing"),
        related_fm_channels,
    ),
)
