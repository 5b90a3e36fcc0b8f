"""A station's service contour as the FCC publishes it, with its pattern and its terrain already applied."""

from __future__ import annotations

import base64
import binascii
import re
import zlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..distance import Floats, distance_km
from ..station import Station

_STEP_KM = 0.01  # 16 bits then reach 655 km
_SAME_SITE_KM = 0.1
_MOST_BYTES = 2 * 360
_DATE = re.compile(r" (\d{4}-\d\d-\d\d)\b")
NOT_KEPT = "not kept"  # in the field of a saved project's record that lay beyond the reach of its sites
CHANGED = "record changed"  # in that of a record which is no longer the facility that the FCC's contour is of


class PublishedContour(NamedTuple):
    lat: float
    lon: float
    distances_km: Floats  # on each whole degree from true north
    date: str = ""  # of the FCC's file, as ISO text; empty if that is not known

    @property
    def text(self) -> str:
        """Some 400 characters for a layer's field. Distances are kept to 10 m."""
        steps = np.round(self.distances_km / _STEP_KM).clip(0, 65535).astype(np.uint16)
        changes = np.diff(steps, prepend=np.uint16(0)).astype("<u2")
        packing = zlib.compressobj(wbits=9, memLevel=4)  # setting up its usual tables takes longer than the packing
        packed = base64.b64encode(packing.compress(changes.view(np.uint8).reshape(-1, 2).T.tobytes()) + packing.flush())
        return f"{self.lat:.5f} {self.lon:.5f} {packed.decode()} {self.date}".rstrip()

    def is_of(self, station: Station) -> bool:
        """Whether it is drawn from the record's own site. One that is not belongs to another facility."""
        return distance_km(self.lat, self.lon, *station.point) <= _SAME_SITE_KM


@lru_cache(maxsize=4096)
def published_from_text(text: str) -> PublishedContour | None:
    """The contour in a layer's field; None if it is empty, or was cut or altered."""
    try:
        lat, lon, packed = text.split()[:3]
        unpacking = zlib.decompressobj()
        raw = unpacking.decompress(base64.b64decode(packed), _MOST_BYTES + 1)
        if len(raw) != _MOST_BYTES or not unpacking.eof:
            return None
        changes = np.frombuffer(raw, np.uint8).reshape(2, -1).T.copy().view("<u2").ravel()
        km = np.cumsum(changes, dtype=np.uint16).astype(np.float64) * _STEP_KM
        return PublishedContour(float(lat), float(lon), km, date_in_text(text))
    except (ValueError, binascii.Error, zlib.error):
        return None


def site_in_text(text: str) -> tuple[float, float]:
    lat, lon, _ = text.split(" ", 2)
    return float(lat), float(lon)


def date_in_text(text: str) -> str:
    found = _DATE.search(text)
    return found[1] if found else ""


def published_in_record(station: Station) -> PublishedContour | None:
    return published_from_text(station.fcc_contour) if station.fcc_contour else None
