"""The words that layers, results and algorithms use. They are public: see docs/fields.md."""

from __future__ import annotations

from collections.abc import Iterable

from .reasons import Wording

CLEAR, REVIEW, SHORT = "clear", "review", "short"
VERDICTS = (CLEAR, REVIEW, SHORT)  # from best to worst
SEVERITY = {verdict: rank for rank, verdict in enumerate(VERDICTS)}

# The results of a check. The outcome of an application is the worst of its checks, less those not studied.
MET, REQUESTED, NOT_ESTABLISHED, NOT_MET, NOT_STUDIED = "met", "requested", "not established", "not met", "not studied"
OUTCOMES = (MET, REQUESTED, NOT_ESTABLISHED, NOT_MET)  # from best to worst
MINOR, MAJOR = "minor", "major"  # kinds of change; one that cannot be told is for review

FM, LPFM, FM_TRANSLATOR, FM_BOOSTER = "FM", "LPFM", "FM_TRANSLATOR", "FM_BOOSTER"
TV, DTV, CLASS_A, LPTV = "TV", "DTV", "CLASS_A", "LPTV"
AUXILIARY = "AUXILIARY"
LAND_MOBILE = "LAND_MOBILE"  # the cities of 73.617(a); never in a layer
UNREADABLE = "UNREADABLE"  # a layer's record whose service or channel makes no sense; never in a layer
FM_SERVICES = (FM, LPFM, FM_TRANSLATOR, FM_BOOSTER)
FULL_POWER_TV = (TV, DTV)
TV_SERVICES = (*FULL_POWER_TV, CLASS_A, LPTV)
SITE_SERVICES = (FM, LPFM, TV, DTV)
STUDIED_SERVICES = (*SITE_SERVICES, FM_TRANSLATOR)  # those with a table of distances, and one judged by contours
SERVICE_NAMES = {
    FM: "FM",
    LPFM: "LPFM",
    FM_TRANSLATOR: "FM translator",
    FM_BOOSTER: "FM booster",
    TV: "Analog TV",
    DTV: "Digital TV",
    CLASS_A: "Class A TV",
    LPTV: "Low-power TV",
    AUXILIARY: "Auxiliary",
}

LICENSED, PERMIT, PENDING = "licensed", "permit", "pending"
ALLOTMENT, TEMPORARY, INACTIVE = "allotment", "temporary", "inactive"
APPLICATION = "application"
PROCEEDINGS = (APPLICATION, ALLOTMENT)

SITE, ATLAS, POST_OFFICE = "site", "atlas", "post_office"
CENSUS = "census"  # stands in for a reference point that the user has yet to look up
POINT_NAMES = {
    SITE: "transmitter site",
    ATLAS: "National Atlas point",
    POST_OFFICE: "main post office",
    CENSUS: "Census point",
}

FM_CLASSES = ("A", "B1", "B", "C3", "C2", "C1", "C0", "C")  # within a zone, from lowest to highest
ZONES = ("I", "I-A", "II", "III")
TV_ZONES = ("I", "II", "III")

US, CANADA, MEXICO = "US", "CA", "MX"
COUNTRY_NAMES = {US: "United States", CANADA: "Canada", MEXICO: "Mexico", "VG": "British Virgin Islands"}
EITHER = "/"  # between the countries that a record may be in, as in US/MX

NAD83, NAD27 = "NAD83", "NAD27"
DEMO_SOURCE, USER_SOURCE = "demo", "user"
DEMO_NOTICE = Wording("demo_data", "DEMO DATA: these stations are made up. Not for filing.")()
LISTING_MARGIN_KM = 25.0
GUARD_KM = 0.3  # contours this close are for review, since other terrain data would move them


def worst(verdicts: Iterable[str]) -> str:
    return max(verdicts, key=SEVERITY.__getitem__, default=CLEAR)


def country_name(code: str) -> str:
    return " or ".join(COUNTRY_NAMES.get(one, one) for one in code.split(EITHER))
