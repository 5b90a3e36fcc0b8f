"""What the study in hand is about, as variables of the layers. A layer that has none shows all its points alike."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from qgis.core import QgsExpressionContextUtils, QgsMapLayer

from ...core.rings import is_same_station
from ...core.rules import links
from ...core.station import Station
from ...core.vocabulary import UNREADABLE

SITE, CHANNELS, CALL_SIGNS = "site_in_hand", "related_channels", "stations_in_study"
NO_CHANNELS = frozenset([0])  # for CHANNELS, where an empty list would make every station related
LATITUDE, LONGITUDE = "site_latitude", "site_longitude"
# Within about 6 mm on the map, a degree being about 1e8 mm.
IS_UNDER_SITE = (
    f"max(abs($x - @{LONGITUDE}) * 0.8, abs($y - @{LATITUDE})) < 6e-8 * @map_scale AND @{LATITUDE} IS NOT NULL"
)
IS_IN_HAND = f'(@{SITE} IS NULL OR @{SITE} IS "name")'
IS_RELATED = f"""(coalesce(@{CHANNELS}, '') = '' OR strpos(@{CHANNELS}, concat(' ', "channel", ' ')) > 0)"""
IS_IN_STUDY = f"""strpos(coalesce(@{CALL_SIGNS}, ''), concat(' ', "call_sign", ' ')) > 0"""
REPEATS = "repeated_records"
IS_REPEAT = (
    f"""strpos(coalesce(@{REPEATS}, ''), concat(' ', "facility_id", '/', "file_number", '/', "status", ' ')) > 0"""
)


def repeats(stations: Sequence[Station]) -> str:
    """The value for REPEATS: a station's further records, which would put its name on the map a second time."""
    keys = [f"{one.facility_id or ''}/{one.file_number}/{one.status_text}" for one in stations]
    named: dict[int, list[Station]] = {}
    kept = set()
    for one, key in zip(stations, keys):
        alike = named.setdefault(one.channel, [])
        if not any(is_same_station(one, other) for other in alike):
            alike.append(one)
            kept.add(key)
    return listing(set(keys) - kept)


@cache
def related_channels(service: str, channel: int) -> frozenset[int]:
    return frozenset(other for rule, other, _ in links(service, channel) if rule.protects != (UNREADABLE,))


def listing(items: Iterable[object]) -> str:
    """Items as one text in the form that the expressions above search; empty for no items."""
    words = " ".join(sorted(map(str, items)))
    return f" {words} " if words else ""


def tell(layer: QgsMapLayer | None, variable: str, value: str | float) -> None:
    key = f"broadcast_spacing_{variable}"  # a Qt property, which is much quicker to read back than a variable
    if layer is not None and layer.property(key) != value:
        layer.setProperty(key, value)
        QgsExpressionContextUtils.setLayerVariable(layer, variable, value)
        layer.triggerRepaint()
