"""The `source` field of a station names its import, and goes wherever the record goes.

Most formats have no room for the record of an import, and a layer can be saved or processed into any of them. So the
key itself says what must not be forgotten: that the import was a radius search, or left something in doubt.
"""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Sequence

from ..core.channels import band_of
from ..core.station import UNKNOWN_CHANNEL, Circle, Source, Trace
from ..core.vocabulary import FM, TV

_MARK = re.compile(r" \[doubts about (FM|TV|FM and TV)\]")
_CIRCLE = re.compile(r"within (\d+(?:\.\d+)?) km of (-?\d+\.\d+), (-?\d+\.\d+)")
_LOST_DETAIL = (
    "Its import was cut off or had doubtful rows, and this layer does not record which. Mend the file, or import it "
    "to a GeoPackage, which does."
)


def marked(key: str, doubts: Sequence[Trace]) -> str:
    bands = {band_of(trace.channel) if trace.channel else trace.band for trace in doubts}
    named = [band for band in (FM, TV) if band in bands or "" in bands]
    return f"{key} [doubts about {' and '.join(named)}]" if named else key


def unmarked(key: str) -> str:
    return _MARK.sub("", key)


def traces(key: str) -> list[Trace]:
    mark = _MARK.search(key)
    bands = mark[1].split(" and ") if mark else []
    return [Trace(unmarked(key), UNKNOWN_CHANNEL, None, None, "", band, _LOST_DETAIL) for band in bands]


def _circle(key: str) -> Circle | None:
    found = _CIRCLE.findall(key)
    return Circle(float(found[-1][1]), float(found[-1][2]), float(found[-1][0])) if found else None


def common_circle(keys: Collection[str]) -> Circle | None:
    """The circle of the radius search that all these keys name; None if they do not name one and the same."""
    circles = {_circle(key) for key in keys}
    return circles.pop() if len(circles) == 1 else None


def recovered(key: str) -> Source | None:
    """What the key alone tells of an import whose record is lost; None if it tells nothing that matters."""
    circle, doubts = _circle(key), traces(key)
    return Source(key, unmarked(key), "", circle=circle, traces=json.dumps(doubts)) if circle or doubts else None
