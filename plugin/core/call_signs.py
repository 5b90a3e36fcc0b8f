"""What the form of a call sign tells of a station's country and service."""

from __future__ import annotations

import re

from .channels import FM_CHANNELS
from .vocabulary import CANADA, CLASS_A, FM_BOOSTER, FM_TRANSLATOR, LPFM, LPTV, MEXICO, US

_SUFFIX = r"(?:[- ]?(?:FM|AM|TV|DT|TDT|L[PD]|C[AD]|D)\d{0,2})?(?:-\d{1,2})?(?:\(\d\))?\*?"
_COUNTRY_FORMS = {
    US: re.compile(rf"(?:[KW][A-Z]{{2,3}}\d?|D?[KW]\d{{2,3}}[A-Z]{{2}}){_SUFFIX}"),
    CANADA: re.compile(rf"(?:C[BF-K][A-Z]{{1,3}}|V[A-GOXY][A-Z]{{1,2}}|(?:CH|VF)\d{{4}}){_SUFFIX}"),
    MEXICO: re.compile(rf"X[EH][A-Z]{{1,6}}\d{{0,2}}{_SUFFIX}"),
}
_FM_FORMS = {
    FM_TRANSLATOR: re.compile(r"D?[KW][23]\d\d[A-Z]{2}(?:[- ]F[MX])?\*?"),
    FM_BOOSTER: re.compile(r"D?[KW][A-Z]{2,3}[- ]?FM\d{1,2}\*?"),
    LPFM: re.compile(r"D?[KW][A-Z]{2,3}\d?[- ]LP(?:FM)?\*?"),
}
_TV_FORMS = {
    CLASS_A: re.compile(r"D?[KW]\w{2,4}[- ]C[AD]\*?"),
    LPTV: re.compile(r"D?[KW](?:\d\d[A-Z]{2}(?:[- ]?D)?|\w{2,4}[- ]L[PD])\*?"),
}


def country_of(call_sign: str) -> str:
    """The country of a call sign; empty for any text that is not one of the United States, Canada or Mexico."""
    call = call_sign.strip().upper()
    return next((country for country, form in _COUNTRY_FORMS.items() if form.fullmatch(call)), "")


def service_of(call_sign: str, channel: int) -> str:
    """The secondary service that a U.S. call sign names; empty for one that a full-service station could have."""
    call = call_sign.strip().upper()
    forms = _FM_FORMS if channel in FM_CHANNELS else _TV_FORMS
    return next((service for service, form in forms.items() if form.fullmatch(call)), "")
