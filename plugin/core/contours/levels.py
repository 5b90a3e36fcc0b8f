"""The field strengths, and the curves, that define each service's contours."""

from __future__ import annotations

from typing import NamedTuple

from .. import vocabulary as words
from ..channels import CO, FIRST, RESERVED_CHANNELS, SECOND, THIRD
from ..errors import InputError
from ..resources import rule_table
from .curves import HIGH_BAND, LOW_BAND, UHF_BAND, curve_band
from .names import F50_10, F50_50

_FM_COMMUNITY_DBU, _RESERVED_COMMUNITY_DBU = 70.0, 60.0  # 73.315(a), 73.515
_TV_COLUMNS = {LOW_BAND: "ch2_6_dbu", HIGH_BAND: "ch7_13_dbu", UHF_BAND: "uhf_dbu"}
_RELATIONS = {CO: "co", FIRST: "first", SECOND: "second_third", THIRD: "second_third"}
# Low-power TV has no row of its own, and is drawn as Class A TV is.
_TV_SERVICE_CONTOURS = {
    (words.DTV, False): "noise-limited",
    (words.TV, True): "Grade B",
    **{(service, False): "Class A digital" for service in (words.CLASS_A, words.LPTV)},
    **{(service, True): "Class A analog" for service in (words.CLASS_A, words.LPTV)},
}
_ANALOG_CODES = ("CA", "ACA", "TX", "TB", "LPA", "LPX")
RESERVED_COMMUNITY_RULE, FM_COMMUNITY_RULE = "73.515", "73.315(a)"


class Level(NamedTuple):
    dbu: float
    curve: str
    rule: str = ""
    purpose: str = ""

    @property
    def label(self) -> str:
        """Such as 60 dBu F(50,50)."""
        return f"{self.dbu:g} dBu {self.curve}"


def tv_level(contour: str, channel: int) -> Level:
    """The level of a TV contour, by its name in tv_contour_levels.csv, such as Grade A."""
    row = next(row for row in rule_table("tv_contour_levels") if row["contour"] == contour)
    return Level(float(row[_TV_COLUMNS[curve_band(channel)]]), row["curve"], row["rule"], contour)


def _fm_row(service: str, channel: int, station_class: str) -> dict[str, str]:
    if channel in RESERVED_CHANNELS:
        name = "any on 200-220"
    else:
        is_wider = service == words.FM and station_class in ("B", "B1")
        name = f"Class {station_class} on 221-300" if is_wider else "any other"
    return next(row for row in rule_table("fm_contour_levels") if row["protected_station"] == name)


def service_level(service: str, channel: int, station_class: str = "", fcc_service: str = "") -> Level:
    """The protected contour. Class A and low-power TV are digital unless the FCC's service code says otherwise."""
    if channel >= 200:
        row = _fm_row(service, channel, station_class)
        return Level(float(row["protected_dbu"]), F50_50, row["rule"], "service")
    is_analog = service == words.TV or (service != words.DTV and fcc_service in _ANALOG_CODES)
    contour = _TV_SERVICE_CONTOURS.get((service, is_analog))
    if contour is None:
        raise InputError("An auxiliary TV record has no service contour of its own. Give a field strength.")
    return tv_level(contour, channel)


def community_level(service: str, channel: int) -> Level | None:
    """The level of the contour that must cover the community; None for the services that need not cover it."""
    if service == words.FM and channel in RESERVED_CHANNELS:
        return Level(_RESERVED_COMMUNITY_DBU, F50_50, RESERVED_COMMUNITY_RULE, "community")
    if service == words.FM:
        return Level(_FM_COMMUNITY_DBU, F50_50, FM_COMMUNITY_RULE, "community")
    contour = {words.DTV: "community", words.TV: "city grade"}.get(service)
    return tv_level(contour, channel) if contour else None


def interfering_level(service: str, channel: int, station_class: str, relation: str) -> Level | None:
    """The contour of another FM station that must stay off this one's service contour; None if there is none."""
    if channel < 200 or relation not in _RELATIONS:
        return None
    row = _fm_row(service, channel, station_class)
    if service == words.LPFM:
        row = next(row for row in rule_table("fm_contour_levels") if row["protected_station"] == words.LPFM)
    figure = row[f"{_RELATIONS[relation]}_dbu"]
    return Level(float(figure), F50_10, row["rule"], f"{relation} interfering") if figure else None


def island_levels(protected_class: str, interfering_class: str, relation: str) -> tuple[Level, Level] | None:
    """The protected and the interfering contour in Puerto Rico and the Virgin Islands."""
    wanted, rule = (_RELATIONS.get(relation), interfering_class, protected_class), "73.215(a)(4)"
    for row in rule_table("fm_contour_levels_islands"):
        if (row["relation"], row["interfering_class"], row["protected_class"]) == wanted:
            return (
                Level(float(row["protected_dbu"]), F50_50, rule, "service"),
                Level(float(row["interfering_dbu"]), F50_10, rule, f"{relation} interfering"),
            )
    return None
