"""A record checked against the columns that were not used for it: a feature's own coordinates, a rival channel."""

from __future__ import annotations

from ..core.coordinates import Position
from ..core.distance import distance_km
from ..core.errors import InputError
from ..core.proposal import Proposal
from ..core.station import Station
from . import positions, row_checks, values
from .columns import rivals
from .columns.layout import Layout, picked
from .columns.meanings import datum_named
from .records import Fields, Remark
from .table import Row, cell_at


def own_points(row: Row, layout: Layout) -> list[Position]:
    """The positions that a map feature's fields give, apart from its geometry."""
    found = (positions.read_if_sound(picked(own, row.cells), form) for own, form in layout.own_positions)
    return [point for point in found if point]


def _is_unshifted(row: Row, layout: Layout) -> bool:
    """Whether a feature's point is just what its fields say."""
    point, own = row.point, own_points(row, layout)[:1]
    return isinstance(point, tuple) and any(distance_km(*point, one.lat, one.lon) < 0.002 for one in own)


def check_other_columns(
    record: Station | Proposal, row: Row, layout: Layout, checker: row_checks.Checker, remark: Remark
) -> None:
    """Checks a record against rival positions and channels: a station gains doubts, and a site is refused."""
    for point in own_points(row, layout):
        km = distance_km(record.lat, record.lon, point.lat, point.lon)
        if km > row_checks.FAR_FROM_OWN_FIELDS_KM:
            reason = f"Its point is {km:,.0f} km from the coordinates in its own fields."
            if isinstance(record, Proposal):
                raise InputError(f"{reason} Mend the one that is wrong, or empty those fields.")
            checker.doubt(record, reason, remark, lat=point.lat, lon=point.lon)
    for column in layout.rival_channels:
        channel = rivals.rival_channel(cell_at(row.cells, column), record.channel)
        if channel and channel != record.channel and isinstance(record, Station):
            reason = f"The column {layout.title(column)} may mean that it is on channel {channel}."
            checker.doubt(record, reason, lambda text: None, channel=channel)


def datum_of(row: Row, fields: Fields, layout: Layout, by_crs: str, remark: Remark) -> str:
    """The datum of a feature's point. One made from the row's own figures has theirs, whatever the CRS says."""
    headed = (datum_named(layout.titles[own.get("latitude", 0)]) for own, _ in layout.own_positions[:1])
    stated = values.datum(fields.get("datum", "")) or next(headed, "")
    if stated in ("", by_crs):
        return by_crs
    if _is_unshifted(row, layout):
        remark(f"The point is the row's own {stated} coordinates, unshifted, and was read so.")
        return stated
    if not layout.own_positions:
        remark(f"The row says {stated}, but the CRS says {by_crs}, which was used.")
    return by_crs
