"""A service from the FCC's code for it, or from its name in words."""

from __future__ import annotations

import re

from ..core import vocabulary as words
from ..core.vocabulary import FM, TV
from .memo import remembered

AM = "AM"
_CODES = {
    words.FM: "FM FA FR FULLSERVICEFM FULLPOWERFM FMFULLSERVICE FMFULLPOWER NCEFM",
    words.LPFM: "LPFM FL LP100 LOWPOWERFM",
    words.FM_TRANSLATOR: "FMTRANSLATOR FX",
    words.FM_BOOSTER: "FMBOOSTER FB",
    words.TV: "TV TA TR NM NN ANALOGTV NTSC",
    words.DTV: "DTV DT DS DR DD DM DN DTS DIGITALTV",
    words.CLASS_A: "CA DC DCA ACA CADTS CD CLASSATV",
    words.LPTV: "LPTV LD LPD LPT DRT TX TB LPA LPX LDTS TDTS LOWPOWERTV TVTRANSLATOR",
    words.AUXILIARY: "AUXILIARY FS DX DTX TS AUX",
    AM: "AM AX MW",
}
_BY_CODE = {code: service for service, codes in _CODES.items() for code in codes.split()}
_BANDS = {FM: "FM", TV: "TV TELEVISION UHF VHF DTV LPTV ATSC HDTV TDT", AM: "AM MW MEDIUMWAVE SHORTWAVE SW"}
# What each word makes of an FM and of a TV station. The first that a name holds decides.
_KINDS = (
    ("AUX|AUXILIARY|BACKUP|STANDBY", words.AUXILIARY, words.AUXILIARY),
    ("CLASSA|DCA", words.FM, words.CLASS_A),
    ("BOOSTERS?", words.FM_BOOSTER, words.LPTV),
    ("TRANSLATORS?|TRANSLATO|XLTR|XLATOR|REPEATERS?|RELAY", words.FM_TRANSLATOR, words.LPTV),
    ("LOWPOWER(ED)?|LP|LPFM|LPTV|LD", words.LPFM, words.LPTV),
    ("ANALOG(UE)?", words.FM, words.TV),
    (
        "FULL(POWER|SERVICE)?|DIGITAL|(NON)?COMMERCIAL|EDUCATIONAL|NCE|PRIMARY|MAIN|REGULAR|DISTRIBUTED|DTS",
        words.FM,
        words.DTV,
    ),
)
_FILLER = re.compile(
    "STATIONS?|SERVICE|RADIO|BROADCAST(ING)?|POWER|TRANSMISSION|SYSTEM|REPLACEMENT|LEGACY|BAND|LOW?|HI(GH)?|OR|AND|"
    "FILL|IN|PUBLIC|STEREO|HD"
)


def _words(raw: str) -> list[str]:
    text = re.sub(
        r"\b(CLASS|LOW|FULL|NON|MEDIUM|SHORT)[\W_]+(?=A\b|POWER|SERVICE|COMM|WAVE)",
        r"\1",
        raw.upper().replace("_", " "),
    )
    return re.findall(r"[A-Z0-9]+", text)


@remembered
def named(raw: str) -> tuple[str, ...]:
    """The services that the text can mean: one for each band that it allows; none if it is no service."""
    parts = _words(raw)
    code = "".join(parts)
    if code in _BY_CODE:
        return (_BY_CODE[code],)
    bands = {band for band, names in _BANDS.items() if set(parts) & set(names.split())}
    kinds = [kind for kind in _KINDS if any(re.fullmatch(kind[0], part) for part in parts)]
    known = "|".join([_FILLER.pattern, *(kind[0] for kind in _KINDS), *" ".join(_BANDS.values()).split()])
    if len(bands) > 1 or not (bands or kinds) or not all(re.fullmatch(known, part) for part in parts):
        return ()
    _, in_fm, in_tv = kinds[0] if kinds else _KINDS[-1]
    return {FM: (in_fm,), TV: (in_tv,), AM: (AM,)}[bands.pop()] if bands else (in_fm, in_tv)


def is_service(raw: str) -> bool:
    return bool(named(raw))


def speaks_of_translators(text: str) -> bool:
    """Whether a title names translators and no other kind of station, unlike "Stations and translators"."""
    parts = _words(text)
    kinds = {in_fm for pattern, in_fm, _ in _KINDS for part in parts if re.fullmatch(pattern, part)}
    is_mixed = "&" in text or {"AND", "NO", "NOT", "WITHOUT", "WITH", "EXCLUDING", "INCLUDING"} & set(parts)
    return kinds - {words.FM_BOOSTER} == {words.FM_TRANSLATOR} and not is_mixed


def is_site_service(raw: str) -> bool:
    return bool(set(named(raw)) & set(words.SITE_SERVICES))


@remembered
def is_band(raw: str) -> bool:
    """Whether a cell names only a band, such as FM, so that the station may yet be a translator."""
    parts = [part for part in _words(raw) if not _FILLER.fullmatch(part)]
    return bool(parts) and set(parts) <= {"FM", "AM", "TV", "TELEVISION", "UHF", "VHF"}


def band_of(raw: str) -> str:
    """The band of the service that a cell names: FM or TV; empty if it allows both, or neither."""
    found = set(named(raw))
    return FM if found and found <= set(words.FM_SERVICES) else TV if found and found <= set(words.TV_SERVICES) else ""
