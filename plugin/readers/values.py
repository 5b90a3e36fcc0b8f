"""Single values as the FCC and people write them. Layers and files are both read through these."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from ..core import vocabulary as words
from ..core.channels import FM_CHANNELS, TV_CHANNELS, fm_channel
from ..core.errors import InputError, quoted
from ..core.states import state_code
from .reading import NotWantedError

_BLANKS = frozenset(("", "-", "--", "NULL", "N/A", "NA", "NONE", "NAN", "#N/A", "\\N", "\u2013", "\u2014"))
_CACHED = lru_cache(maxsize=4096)


def _lookup(groups: dict[str, str]) -> dict[str, str]:
    return {alias: word for word, aliases in groups.items() for alias in (_key(word), *aliases.split())}


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text)).upper()


_SERVICES = _lookup(
    {
        words.FM: "FA FR FULLSERVICE FULLSERVICEFM FULLPOWERFM FMFULLSERVICE FMFULLPOWER NCE NCEFM",
        words.LPFM: "FL LP LP100 LOWPOWERFM",
        words.FM_TRANSLATOR: "FX TRANSLATOR",
        words.FM_BOOSTER: "FB BOOSTER",
        words.TV: "TA TR NM NN ANALOGTV NTSC",
        words.DTV: "DT DS DR DD DM DN DTS DIGITALTV",
        words.CLASS_A: "CA DC DCA ACA CLASSATV",
        words.LPTV: "LD LPD LPT DRT TX TB LPA LPX LOWPOWERTV TVTRANSLATOR",
        words.AUXILIARY: "FS DX DTX TS AUX",
    }
)
_STATUS_OF_SERVICE = {
    **dict.fromkeys(("FA", "TA", "DM"), words.ALLOTMENT),
    **dict.fromkeys(("FR", "TR", "DR", "DN", "NM", "NN"), words.PENDING),
    "DS": words.TEMPORARY,
}
_STATUSES = _lookup(
    {
        words.LICENSED: "LIC LICENSE LICENCE LICENCED OPER SOPER ACTIVE",
        words.PERMIT: "CP CPMOD MOD NCECP CONSTRUCTIONPERMIT",
        words.PENDING: "APP APPLICATION AMD NCECPA ADD PROPN PROPM",
        words.ALLOTMENT: "VAC VACANT RSV RESERVED USE VACANTALLOTMENT",
        words.TEMPORARY: "STA",
        words.INACTIVE: "DEL DELETED CNL CANCELLED CANCELED",
    }
)
_ZONES = _lookup({"I": "1", "I-A": "1A", "II": "2", "III": "3"})
_POINT_KINDS = _lookup(
    {
        words.SITE: "TRANSMITTERSITE",
        words.ATLAS: "NATIONALATLAS",
        words.POST_OFFICE: "PO MAINPOSTOFFICE",
        words.CENSUS: "",
    }
)
_PROCEEDINGS = _lookup({words.APPLICATION: "APP LICENSING", words.ALLOTMENT: "PETITION RULEMAKING"})
_DATUMS = _lookup({words.NAD27: "27 NAD1927", words.NAD83: "83 NAD1983 WGS84 WGS1984"})
_COUNTRIES = _lookup(
    {
        words.US: "USA UNITEDSTATES UNITEDSTATESOFAMERICA PR GU AS MP",
        words.CANADA: "CAN CANADA",
        words.MEXICO: "MEX MEXICO MÉXICO",
    }
)
_PROVINCES = frozenset(["AB", "BC", "MB", "NB", "NS", "NT", "NU", "ON", "PE", "QC", "QU", "SK", "YT"])
_CHANNEL = re.compile(
    r"(?:CH(?:ANNEL)?\.?|FM|RF)?\s*(\d{1,9}(?:[.,]\d{0,20})?(?:E\+?0?\d)?)\s*(MHZ|KHZ|FM|[A-D][A0-3]?|LP?1(?:00)?)?",
    re.ASCII,
)
_AMOUNT = re.compile(r"([+-]?(?:\d{1,9}\.?\d*|\.\d+)(?:E[+-]?\d\d?)?)\s*([A-Z]*)", re.ASCII)
_PLAIN_NUMBER = re.compile(r"-?\d{1,9}(?:\.\d+)?", re.ASCII)
_UNITS = {"kw": {"KW": 1.0, "W": 0.001}, "m": {"M": 1.0, "FT": 0.3048}, "km": {"KM": 1.0, "MI": 1.609344}}


def text(raw: str) -> str:
    """Without padding; the marks that stand for no value become empty."""
    value = " ".join(raw.split())
    return "" if len(value) < 5 and value.upper() in _BLANKS else value


def _bare(raw: str) -> str:
    """Without what spreadsheets put around a number to keep it as text."""
    return unicodedata.normalize("NFKC", text(raw)).upper().replace("\u200b", "").strip("='\"")


@_CACHED
def channel(raw: str, is_frequency: bool = False) -> tuple[int | None, str]:
    """A channel from its number or FM frequency, and the class if one follows, as in 240A."""
    if not _bare(raw):
        return None, ""
    match = _CHANNEL.fullmatch(_bare(raw))
    number = float(match[1].replace(",", ".")) if match else 0.0
    suffix = match[2] if match and match[2] not in (None, "MHZ", "KHZ", "FM") else ""
    if is_frequency and 530 <= number <= 1710 and number % 10 == 0:
        raise NotWantedError("An AM station.")
    found = fm_channel(number) or fm_channel(number / 1000)
    if (
        not found
        and number % 1 == 0
        and (int(number) in FM_CHANNELS or (int(number) in TV_CHANNELS and not is_frequency))
    ):
        found = int(number)
    if not found:
        raise InputError(
            f"{quoted(raw)} is not a channel (FM 200-300, TV 2-69) or an FM frequency (87.9-107.9, odd tenths)."
        )
    return found, suffix


@_CACHED
def station_class(raw: str) -> str:
    key = _key(text(raw)).removeprefix("CLASS")
    return "LP1" if key in ("L1", "LP1", "LP100", "L100") else key


@_CACHED
def service(raw: str, on_channel: int, of_class: str) -> str:
    """With no service given, the one that the rules protect most."""
    key = _key(text(raw))
    found = _SERVICES.get(key) if text(raw) else words.FM if on_channel in FM_CHANNELS else words.DTV
    if found is None:
        raise InputError(f"{quoted(raw)} is not a service. Use FM, LPFM, TV, DTV or an FCC code such as FX.")
    if found != words.AUXILIARY and (found in words.FM_SERVICES) != (on_channel in FM_CHANNELS):
        raise InputError(f"Channel {on_channel} does not belong to the service {quoted(raw)}.")
    return words.LPFM if found == words.FM and of_class == "LP1" else found


def is_tv_service(raw: str) -> bool:
    return _SERVICES.get(_key(raw)) in words.TV_SERVICES


@_CACHED
def status(raw: str, raw_service: str = "") -> tuple[str, bool]:
    """The status, and whether the code is known. One of unknown meaning is protected as a licence is."""
    key = _key(text(raw))
    found = _STATUSES.get(key)
    implied = _STATUS_OF_SERVICE.get(_key(raw_service))
    if implied and found not in (words.INACTIVE, words.ALLOTMENT):
        return implied, True
    return found or words.LICENSED, bool(found or not key)


def _word(table: dict[str, str], raw: str, what: str, noise: str = "") -> str:
    key = _key(text(raw)).removeprefix(noise)
    if key and key not in table:
        raise InputError(f"{quoted(raw)} is not {what} ({', '.join(dict.fromkeys(table.values()))}).")
    return table.get(key, "")


@_CACHED
def zone(raw: str) -> str:
    return _word(_ZONES, re.sub(r"[.,]0+\s*$", "", raw), "a zone", "ZONE")


@_CACHED
def point_kind(raw: str) -> str:
    return _word(_POINT_KINDS, raw, "a kind of point") or words.SITE


@_CACHED
def proceeding(raw: str) -> str:
    return _word(_PROCEEDINGS, raw, "a proceeding")


@_CACHED
def datum(raw: str) -> str:
    return _word(_DATUMS, raw, "a datum")


@_CACHED
def state(raw: str) -> str:
    return state_code(text(raw))


@_CACHED
def country(raw: str, state: str) -> str:
    key = _key(text(raw))
    return _COUNTRIES.get(key, key) if key else words.CANADA if state in _PROVINCES else words.US


def facility_id(raw: str) -> int | None:
    """0, -1 and -2 are the FCC's placeholders, which unrelated records share."""
    if raw.isascii() and raw.isdigit() and len(raw) < 12:
        return int(raw) or None
    if re.fullmatch(r"\d\.\d+E\+0?\d", _bare(raw), re.ASCII) and float(_bare(raw)).is_integer():
        return int(float(_bare(raw))) or None
    match = re.fullmatch(r"#?(-?\d{1,11}|\d{1,3}(?:[,. ']\d{3}){1,2})(?:[.,]0{1,2})?", _bare(raw), re.ASCII)
    if _bare(raw) and not match:
        raise InputError(f"{quoted(raw)} is not a facility id.")
    number = int(re.sub("[,. ']", "", match[1])) if match else 0
    return number if number > 0 else None


@_CACHED
def amount(unit: str, raw: str) -> float | None:
    """A number in kw, m or km, which may carry its unit."""
    if _PLAIN_NUMBER.fullmatch(raw):
        return float(raw)
    value = re.sub(r"(?<=\d)[ '](?=\d{3})", "", _bare(raw).replace("\u2212", "-"))
    if not value.rstrip("KWM ").strip("- "):
        return None
    if re.match(r"-?[1-9]\d{0,2},\d{3}(?![\d.,])", value):
        raise InputError(f"{quoted(raw)} could have a decimal comma or a thousands comma.")
    value = value.replace(",", "") if re.match(r"-?\d{1,3}(,\d{3})+\.", value) else value.replace(",", ".")
    match = _AMOUNT.fullmatch(value)
    if not match or (match[2] and match[2] not in _UNITS[unit]):
        raise InputError(f"{quoted(raw)} is not a number of {unit.replace('kw', 'kW')}.")
    return float(match[1]) * _UNITS[unit].get(match[2], 1.0)


@_CACHED
def flag(raw: str) -> bool:
    return _key(text(raw)) not in ("", "0", "00", "N", "NO", "F", "FALSE")
