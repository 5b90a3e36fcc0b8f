"""A power map as bands of ERP. Unlike a raster they are kept, and saved, like the study's other results."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qgis.core import QgsVectorLayer
from shapely.affinity import affine_transform
from shapely.geometry import box
from shapely.ops import unary_union

from ...core import geometry
from ...core.distance import Array
from ...core.protection.power_map import PowerMap
from .. import compat
from ..schemas import Field, Row, declared
from ..symbols import fill_symbol, set_rules, tip_field

# From the most power to the least, each lighter than the last, so that the order shows without colour too.
_COLOURS = ("0,104,55,170", "49,163,84,160", "140,204,110,160", "205,232,130,160", "255,237,140,160", "255,250,205,170")
_NO_POWER_COLOUR = "90,90,90,110"
_STEPS = len(_COLOURS) - 2


class Band(NamedTuple):
    least_kw: float
    most_kw: float
    label: str
    brief: str  # for a key of one line
    colour: str


POWER_BANDS = declared(
    "power_map", "Power map", compat.MULTIPOLYGON, Field("least_kw", float), Field("most_kw", float), Field("label")
)


def bands_under(most_kw: float) -> list[Band]:
    """The bands of a power map: the maximum, then steps of about 5 dB at round figures, then no power at all."""
    top = math.ceil(math.log10(most_kw))
    rounds = (times * 10.0**power for power in range(top, top - _STEPS, -1) for times in (3, 1))
    edges = [most_kw, *[round(one, 9) for one in rounds if one < 0.9 * most_kw][:_STEPS]]
    scale, unit = (1, "kW") if most_kw >= 1 else (1000, "W")
    spans = [(most_kw, most_kw, f"{most_kw * scale:g} {unit}, the maximum", f"{most_kw * scale:g} {unit}")]
    spans += [
        (low, high, f"{low * scale:g} to {high * scale:g} {unit}", f"{low * scale:g}-{high * scale:g}")
        for high, low in zip(edges, edges[1:])
    ]
    spans.append((0.0, edges[-1], f"Under {edges[-1] * scale:g} {unit}", "less"))
    found = [Band(*span, colour) for span, colour in zip(spans, _COLOURS)]
    return [*found, Band(0.0, 0.0, "No power is clear", "none", _NO_POWER_COLOUR)]


def band_rows(found: PowerMap) -> list[Row]:
    erp_kw, rows = np.nan_to_num(found.erp_kw, nan=-1.0), []
    is_left = erp_kw >= 0
    for band in bands_under(found.most_kw):
        is_in = is_left & (erp_kw >= band.least_kw) & ((erp_kw > 0) == (band.most_kw > 0))
        is_left &= ~is_in
        if is_in.any():
            shape = affine_transform(unary_union(_runs(is_in)), [found.run, 0, 0, -found.rise, found.west, found.north])
            rows.append(POWER_BANDS.row(band, bytes(geometry.within_180(shape).wkb)))
    return rows


def _runs(is_in: Array) -> list[object]:
    """A box for each run of marked cells in a row, in units of cells so that neighbours meet exactly."""
    edges = (np.diff(row.astype(int), prepend=0, append=0).nonzero()[0].reshape(-1, 2).tolist() for row in is_in)
    runs = ([box(start, top, end, top + 1) for start, end in row] for top, row in enumerate(edges))
    return list(itertools.chain.from_iterable(runs))


def style_bands(layer: QgsVectorLayer, bands: Sequence[Band]) -> None:
    set_rules(layer, [(one.label, f"\"label\" = '{one.label}'", fill_symbol(one.colour)) for one in bands])
    layer.setDisplayExpression('"label"')
    layer.setMapTipTemplate(tip_field("label"))
