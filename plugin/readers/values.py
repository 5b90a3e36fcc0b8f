"""Single values as the FCC and people write them. Layers and files are both read through these."""

from __future__ import annotations

import re
import unicodedata

from ..core import vocabulary as words
from ..core.channels import FM_CHANNELS, TV_CHANNELS, fm_channel, tv_lower_megahertz
from ..core.errors import InputError, quoted
from ..core.states import state_code
from . import services
from .errors import NotWantedError
from .memo import remembered

_BLANKS = frozenset(("", "-", "--", "NULL", "N/A", "NA", "NONE", "NAN", "#N/A", "\\N", "\u2013", "\u2014"))


def _lookup(groups: dict[str, str]) -> dict[str, str]:
    return {alias: word for word, aliases in groups.items() for alias in (_key(word), *aliases.split())}


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text)).upper()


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
_DATUMS = _lookup(
    {
        words.NAD27: "27 NAD1927 1927 4267 EPSG4267 OLDHAWAIIAN OHD PUERTORICO1940",
        words.NAD83: "83 NAD1983 1983 WGS84 WGS1984 4269 EPSG4269 4326 EPSG4326",
    }
)
_COUNTRIES = _lookup(
    {
        words.US: "USA UNITEDSTATES UNITEDSTATESOFAMERICA EUA PR GU AS MP PUERTORICO GUAM",
        words.CANADA: "CAN CANADA CANADÁ CDN",
        words.MEXICO: "MEX MEXICO MÉXICO",
    }
)
_PROVINCES = frozenset(["AB", "BC", "MB", "NB", "NS", "NT", "NU", "ON", "PE", "QC", "QU", "SK", "YT"])
_CHANNEL = re.compile(
    r"[*#]?\s*(?:CH(?:ANNEL)?\.?|FM|RF)?[\s*#-]*(\d{1,9}(?:[.,]\d{0,20})?(?:E\+?0?\d)?)[\s*/,(-]*(?:CLASS\s*)?"
    r"([MK]?HZ|[AF]M|[A-D][A0-3]?|LP?1(?:00)?)?[\s*)]*",
    re.ASCII,
)
_TV_MARK = r"(?:[UV]HF|DTV|DT|D|TV|RF|DIGITAL|CH(?:ANNEL)?)"
_MARKED_TV = re.compile(rf"(?:{_TV_MARK}[\s.-]*){{0,3}}(\d\d?)(?:[\s(/-]*{_TV_MARK}\)?)?", re.ASCII)  # UHF 24, 24 (RF)
_NO_CLASS = (None, "MHZ", "KHZ", "HZ", "FM", "AM")
_AMOUNT = re.compile(r"([+-]?(?:\d{1,9}\.?\d*|\.\d+)(?:E[+-]?\d\d?)?)\s*([A-Z]*)", re.ASCII)
_APOSTROPHES = str.maketrans(dict.fromkeys("\u2018\u2019\u2032\u02b9\u02bc\u00b4`", "'"))
_PLAIN_NUMBER = re.compile(r"-?\d{1,9}(?:\.\d+)?", re.ASCII)
_UNITS = {
    "kw": {"KW": 1.0, "W": 0.001, "WATTS": 0.001},
    "m": {**dict.fromkeys(("M", "METERS", "METRES"), 1.0), **dict.fromkeys(("FT", "FEET"), 0.3048)},
    "km": {"KM": 1.0, "MI": 1.609344},
}


def text(raw: str) -> str:
    """A cell without its padding. The marks that stand for no value, such as N/A, become empty."""
    value = " ".join(raw.split())
    return "" if len(value) < 5 and value.upper() in _BLANKS else value


def _bare(raw: str) -> str:
    """A cell in capitals, without what spreadsheets put around a number to keep it as text."""
    return unicodedata.normalize("NFKC", text(raw)).upper().replace("\u200b", "").strip("='\"")


def _figure(raw: str) -> tuple[re.Match[str] | None, float]:
    text = re.sub(r"^\d{2,3}([,. ]\d00)[,. ]000\b", lambda hertz: re.sub(r"\D", "", hertz[0]), _bare(raw))
    marked = _MARKED_TV.fullmatch(text)
    match = _CHANNEL.fullmatch(marked[1] if marked else text)
    return match, float(match[1].replace(",", ".")) if match else 0.0


def _megahertz(number: float) -> float:
    """A frequency in Hz, kHz or MHz as MHz. The bands are so far apart that its size tells its unit."""
    return number / 1e6 if number > 1e7 else number / 1000 if number > 1e4 else number


@remembered
def megahertz(raw: str) -> float:
    """A cell's frequency in MHz: the middle of a range such as 530-536, and 0 if it is no figure."""
    edges = re.fullmatch(r"(\d{2,3}) ?[-\u2013] ?(\d{2,3})(?: ?MHZ)?", _bare(raw), re.ASCII)
    return (int(edges[1]) + int(edges[2])) / 2 if edges else _megahertz(_figure(raw)[1])


@remembered
def tv_channel(raw: str) -> int | None:
    """The TV channel that holds a frequency."""
    if megahertz(raw) < tv_lower_megahertz(TV_CHANNELS[0]):
        return None
    return next((one for one in TV_CHANNELS if 0 <= megahertz(raw) - tv_lower_megahertz(one) < 6), None)


@remembered
def channel(raw: str, is_frequency: bool = False) -> tuple[int | None, str]:
    """A channel from its number or FM frequency, and the class if one follows, as in 240A."""
    if not _bare(raw):
        return None, ""
    match, number = _figure(raw)
    suffix = match[2] if match and match[2] not in _NO_CLASS else ""
    unit = match[2] if match else None
    kilohertz = number / 1000 if number > 500_000 else number * 1000 if number < 2 else number
    is_am = 530 <= kilohertz <= 1710 and round(kilohertz, 3) % 10 == 0 and not (unit == "MHZ" and number > 2)
    if is_am and (is_frequency or unit in ("KHZ", "AM")):
        raise NotWantedError("An AM station.")
    found = fm_channel(_megahertz(number))
    is_channel = int(number) in FM_CHANNELS or (int(number) in TV_CHANNELS and not is_frequency)
    if not found and number % 1 == 0 and is_channel and not (unit == "MHZ" and is_vhf_television(number)):
        found = int(number)
    if not found:
        raise InputError(
            f"{quoted(raw)} is not a channel (FM 200-300, TV 2-69) or an FM frequency (87.9-107.9, odd tenths)."
        )
    return found, suffix


@remembered
def station_class(raw: str) -> str:
    key = _key(text(raw)).removeprefix("CLASS")
    return "LP1" if key in ("L1", "LP1", "LP100", "L100") else key


@remembered
def service(raw: str, on_channel: int, of_class: str) -> str:
    """The service that a cell names on this channel. If it is blank, the one that the rules protect most."""
    is_fm = on_channel in FM_CHANNELS
    named = services.named(raw) if text(raw) else (words.FM, words.DTV)
    if not named:
        raise InputError(f"{quoted(raw)} is not a service. Use FM, LPFM, TV, DTV or an FCC code such as FX.")
    fitting = [one for one in named if one in (words.AUXILIARY, *(words.FM_SERVICES if is_fm else words.TV_SERVICES))]
    if not fitting:
        raise InputError(f"Channel {on_channel} does not belong to the service {quoted(raw)}.")
    return words.LPFM if fitting[0] == words.FM and of_class == "LP1" else fitting[0]


def is_tv_service(raw: str) -> bool:
    return services.band_of(raw) == words.TV


@remembered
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


@remembered
def zone(raw: str) -> str:
    return _word(_ZONES, re.sub(r"[.,]0+\s*$", "", raw), "a zone", "ZONE")


@remembered
def point_kind(raw: str) -> str:
    return _word(_POINT_KINDS, raw, "a kind of point") or words.SITE


@remembered
def proceeding(raw: str) -> str:
    return _word(_PROCEEDINGS, raw, "a proceeding")


@remembered
def datum(raw: str) -> str:
    """The datum that a cell names, also with a realization or region after it, as in NAD83(2011); empty if blank."""
    long = re.sub("NORTHAMERICAN?(DATUM)?(OF)?", "NAD", _key(text(raw)))
    short = re.fullmatch(r"(?:GCS|D)?((?:NAD|WGS)(?:19)?\d\d)(?:(?!NAD|WGS)\w){0,12}", long)
    return _DATUMS[short[1]] if short and short[1] in _DATUMS else _word(_DATUMS, raw, "a datum")


@remembered
def state(raw: str) -> str:
    return state_code(text(raw))


@remembered
def country(raw: str, state: str) -> str:
    """A cell's country code, or else the state's. In doubt, the candidates are joined by a slash, as in US/MX."""
    if "/" in text(raw):
        return "/".join(dict.fromkeys(country(one, "") for one in raw.split("/") if text(one)))
    key = _key(text(raw))
    return _COUNTRIES.get(key, key) if key else words.CANADA if state in _PROVINCES else words.US


def facility_id(raw: str) -> int | None:
    """A cell's facility id. None for a blank, and for 0, -1 and -2, which unrelated FCC records share."""
    if raw.isascii() and raw.isdigit() and len(raw) < 12:
        return int(raw) or None
    if re.fullmatch(r"\d\.\d+E\+0?\d", _bare(raw), re.ASCII) and float(_bare(raw)).is_integer():
        return int(float(_bare(raw))) or None
    match = re.fullmatch(r"#?(-?\d{1,11}|\d{1,3}(?:[,. ']\d{3}){1,2})(?:[.,]0{1,2})?", _bare(raw), re.ASCII)
    if _bare(raw) and not match:
        raise InputError(f"{quoted(raw)} is not a facility id.")
    number = int(re.sub("[,. ']", "", match[1])) if match else 0
    return number if number > 0 else None


def _measure(raw: str) -> str:
    """A cell cleaned as by `_bare`, but an apostrophe after the figure means feet, unless it closes a quotation."""
    value = unicodedata.normalize("NFKC", text(raw).translate(_APOSTROPHES)).upper().replace("\u200b", "").lstrip("=")
    enclosed = re.fullmatch(r"""(['"]+)(.*)\1""", value)
    value = (enclosed[2] if enclosed else value).lstrip("='\"").replace("\u2212", "-")
    return re.sub(r"(?<=[\d.]) ?(?:'|FT\.)$", " FT", value)


def with_unit(raw: str, unit: str) -> str:
    """A cell with its column's unit added, if it is a figure that has none of its own."""
    value = _measure(raw)
    return f"{value} {unit}" if value[-1:].isdigit() or value.endswith(".") else raw


@remembered
def amount(unit: str, raw: str) -> float | None:
    """A number in kw, m or km, which may carry its unit."""
    if _PLAIN_NUMBER.fullmatch(raw):
        return float(raw)
    value = re.sub(r"(?<=\d)[ '](?=\d{3})", "", _measure(raw))
    if not value.rstrip("KWM ").strip("- "):
        return None
    if re.match(r"-?[1-9]\d{0,2},\d{3}(?![\d.,])", value):
        whole, decimal = (quoted(text(raw).replace(",", mark, 1)) for mark in ("", "."))
        raise InputError(f"{quoted(raw)} could have a decimal comma or a thousands comma. Type {whole} or {decimal}.")
    value = value.replace(",", "") if re.match(r"-?\d{1,3}(,\d{3})+\.", value) else value.replace(",", ".")
    match = _AMOUNT.fullmatch(value)
    if match and unit == "kw" and match[2] in ("DBK", "DBW") and abs(float(match[1])) < 100:
        return float(10 ** (float(match[1]) / 10)) / (1000 if match[2] == "DBW" else 1)
    if not match or (match[2] and match[2] not in _UNITS[unit]):
        raise InputError(f"{quoted(raw)} is not a number of {unit.replace('kw', 'kW')}.")
    return float(match[1]) * _UNITS[unit].get(match[2], 1.0)


def is_vhf_television(mhz: float) -> bool:
    """Whether a frequency is plainly VHF television's. Just below the FM band it may as well be a mistyped FM one."""
    return 174 <= mhz <= 216 or 54 <= mhz < 72 or mhz in (76, 77.25, 79, 82, 83.25, 85)


def flag_key(raw: str) -> str:
    """A cell in capitals, without spaces, hyphens or the decimals that a spreadsheet adds to a whole number."""
    return re.sub(r"[\s-]|(?<=\d)[.,]0*$", "", text(raw)).upper()


@remembered
def flag(raw: str) -> bool:
    return _key(text(raw)) not in ("", "0", "00", "N", "NO", "F", "FALSE")
