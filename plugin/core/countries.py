"""Which country a station is in, from its position, its state or province, and its call sign."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from . import call_signs, geography
from .communities import name_key
from .states import STATE_NAMES
from .vocabulary import CANADA, MEXICO, US

_STATE_LINE_KM = 1.0  # the state outlines may be this far off, with a record's own rounding
_WORLD_MAP_KM = 12.0  # and the outlines of other countries this far
_OFFSHORE_KM = 100.0
# Postal and ISO codes, the FCC's own, and names. Several codes are shared: BC, NL, CO, MI.
_REGIONS = {
    CANADA: "AB BC MB NB NL NF NS NT NU ON PE PEI PQ QC QU SK YT YK ONT QUE ALTA SASK MAN NFLD NWT Alberta "
    "British-Columbia Colombie-Britannique Manitoba New-Brunswick Nouveau-Brunswick Newfoundland Labrador "
    "Newfoundland-and-Labrador Nova-Scotia Nouvelle-Ecosse Northwest-Territories Nunavut Ontario "
    "Prince-Edward-Island Quebec Saskatchewan Yukon Yukon-Territory",
    MEXICO: "BC BN BS CH CI CO CU DF DG NL SI SO TA TM ZA MI MO BCN BCS SON CHH CHIH COA COAH NLE TAM TAMPS TAMS SIN "
    "DGO ZAC SLP JAL CDMX Aguascalientes Baja-California Baja-California-Norte Baja-California-Sur Campeche Chiapas "
    "Chihuahua Coahuila Coahuila-de-Zaragoza Colima Durango Guanajuato Guerrero Hidalgo Jalisco Michoacan Morelos "
    "Nayarit Nuevo-Leon Oaxaca Puebla Queretaro Quintana-Roo San-Luis-Potosi Sinaloa Sonora Tabasco Tamaulipas "
    "Tlaxcala Veracruz Yucatan Zacatecas Ciudad-de-Mexico",
    US: " ".join(STATE_NAMES),
}
_REGION_KEYS = {country: {name_key(name) for name in names.split()} for country, names in _REGIONS.items()}


@lru_cache(maxsize=1024)
def with_region(state: str) -> tuple[str, ...]:
    """The countries that have a state or province of this code or name."""
    return tuple(country for country, keys in _REGION_KEYS.items() if name_key(state) in keys)


def at(lat: float, lon: float) -> tuple[str, ...]:
    """The countries that the point may be in: more than one on a border or in a strait, none on the high seas."""
    state = geography.state_at(lat, lon)
    if state:
        beside = [one for one in (CANADA, MEXICO) if is_near_border(one, lat, lon, _WORLD_MAP_KM)]
        on_line = beside and geography.lines("states", state).distance_km(lat, lon, _STATE_LINE_KM) is not None
        return (US, *beside) if on_line else (US,)
    inside = geography.region_at("countries", lat, lon)
    home = geography.nearest_state(lat, lon, _STATE_LINE_KM if inside else _OFFSHORE_KM)
    if inside:
        return (US, inside) if home else (inside,)
    distances = {US: home[1]} if home else {}
    for country in geography.shapes("countries"):
        km = geography.lines("countries", country).distance_km(lat, lon, _OFFSHORE_KM)
        if km is not None:
            distances[country] = km
    return tuple(country for country, km in distances.items() if km <= min(distances.values()) + _WORLD_MAP_KM)


def is_near_border(country: str, lat: float, lon: float, km: float) -> bool:
    return geography.border_distance_km(country, lat, lon, km) is not None


def settled(lat: float, lon: float, state: str, call_sign: str) -> str:
    """A record's country by its position, state and call sign; if they disagree, all that are possible, as in US/MX."""
    by_state, by_call = with_region(state), call_signs.country_of(call_sign)
    placed = at(lat, lon) or by_state or (by_call or US,)
    agreed = [country for country in placed if country in by_state]
    # A list by market puts a Tijuana station in California: the call sign says whether the state is to be believed.
    if len(agreed) != 1 and by_call in (agreed or placed):
        return by_call
    if agreed and (by_call in agreed or by_call not in placed):
        return joined(agreed)
    if by_call in by_state:
        by_state = (by_call,)
    return joined([*placed, *by_state])


def joined(countries: Iterable[str]) -> str:
    """Such as US/MX."""
    return "/".join(sorted(set(countries), key=lambda country: (country != US, country)))
