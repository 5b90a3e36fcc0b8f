"""A stated service checked against the row's class, power, channel and call sign."""

from __future__ import annotations

import re

from ..core import call_signs
from ..core.channels import FM_CHANNELS
from ..core.errors import quoted
from ..core.station import Station
from ..core.vocabulary import AUXILIARY, CLASS_A, DTV, FM, FM_BOOSTER, FM_CLASSES, FM_TRANSLATOR, LPFM, LPTV, US
from . import services, values
from .columns import contents
from .memo import remembered
from .records import Fields

# No limits of the rules: powers so far above any in these services that the service must be misnamed.
_UNHEARD_OF_KW = {FM_TRANSLATOR: 1.0, LPFM: 1.0, LPTV: 300.0, CLASS_A: 300.0}
_SECONDARY = (*_UNHEARD_OF_KW, FM_BOOSTER)
_OF_PROGRAMMES = re.compile(r"(?i)repeater|relay")  # said as well of a full-service station that carries another


def is_am(fields: Fields) -> bool:
    service = fields.get("service") or fields.get("band", "")
    return services.named(service) == (services.AM,)


def is_on_fm(fields: Fields) -> bool:
    return _is_fm(fields.get("channel", ""), fields.get("frequency", ""))


@remembered
def _is_fm(channel: str, frequency: str) -> bool:
    found = contents.passes(contents.channel, channel), contents.passes(contents.frequency, frequency)
    return any(one in FM_CHANNELS for one in found if one)


def against_secondary(station: Station, stated: str) -> str:
    """What in the row says that a station listed as secondary is not; empty if nothing does."""
    by_call = call_signs.service_of(station.call_sign, station.channel)
    if station.service not in _SECONDARY or by_call or US not in station.country.split("/"):
        return ""
    # The FCC lists some boosters with the class of the station that they carry.
    if station.station_class in FM_CLASSES and stated.upper() not in ("FB", FM_BOOSTER):
        return f"is of Class {station.station_class}"
    most_kw = _UNHEARD_OF_KW.get(station.service)
    if most_kw and (station.erp_kw or 0) > most_kw:
        return "has too much power for that"
    if _OF_PROGRAMMES.search(stated) and station.station_class != "D":
        return "has no secondary station's call sign"
    return ""


def as_full_service(station: Station) -> Station:
    return station._replace(service=FM if station.channel in FM_CHANNELS else DTV)


def calls_it_translator(fields: Fields) -> str:
    """What besides its service calls a row a translator: a cell, or the title above it; empty if nothing."""
    cell = values.text(fields.get("translator", ""))
    is_yes = cell.upper() in ("Y", "YES", "TRUE", "T", "X", "1")
    if is_yes or call_signs.service_of(cell, FM_CHANNELS[0]) == FM_TRANSLATOR:
        return f"{quoted(cell)} in its row"
    title = fields.get("section", "")
    return f"the title {quoted(title)}" if services.speaks_of_translators(title) else ""


def reason_to_doubt(station: Station, fields: Fields) -> str:
    """Why a station may be no auxiliary, which is unprotected: "Backup" may be a generator. Else empty."""
    stated = values.text(fields.get("service", ""))
    if station.service == AUXILIARY and fields.get("loose_service") and len(stated) > 3:
        return f"It was taken as an auxiliary only because {fields['loose_service']} says {quoted(stated)}."
    return ""
