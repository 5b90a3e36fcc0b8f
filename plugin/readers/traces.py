"""Where a rejected row's station may be, and on what channel, wherever in the row its cells have ended up."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..core import call_signs, coordinates, geography
from ..core.states import STATE_NAMES
from ..core.station import UNKNOWN_CHANNEL, Trace
from . import positions, records, regions, values
from .columns import contents
from .columns.layout import Layout, picked
from .columns.rivals import rival_channel
from .records import Fields
from .row_checks import FAR_FROM_STATE_KM
from .table import Row, cell_at

Point = tuple[float, float]
_MOST_TRACES = 12  # of one row; with more, the channel counts as unknown
_MOST_CELLS = 400
_LETTERED = re.compile(r"\b[NS](?:[\s|]+[\d.]+){3}[\s|]+[WE](?:[\s|]+[\d.]+){3}")


def _point(fields: Fields, form: str = "") -> Point | None:
    found = positions.read_if_sound(fields, form)
    return (found.lat, found.lon) if found else None


def points_in(cells: list[str], form: str = "") -> list[Point]:
    """Every position that neighbouring cells make."""
    cells = [cell.strip() for cell in cells[:_MOST_CELLS]]
    texts = [(" ".join(match.replace("|", " ").split()), "") for match in _LETTERED.findall("|".join(cells))]
    for index, cell in enumerate(cells):
        run = cells[index : index + 4]
        is_figure = [
            bool(contents.passes(positions.looks_like_angle, one) or (form and len(one) > 4)) for one in run[:2]
        ]
        if all(is_figure) and len(run) > 1:
            texts.append((cell, run[1]))
        elif re.fullmatch(r"\d\d,\d+,-\d{2,3},\d+", ",".join(run)):  # decimal commas, taken for separators
            texts.append((".".join(run[:2]), ".".join(run[2:])))
        elif re.fullmatch(r"\d\d(\.\d+)?,-\d{2,3}(\.\d+)?", ",".join(run[:2])):
            texts.append((cell, run[1]))
        elif re.search(r"\d\.\d+\W+\d+\.\d|[NS].*\d.*[WE]", cell) and coordinates.is_pair(cell):
            texts.append((cell, ""))
    found = {text: _point({"latitude": text[0], "longitude": text[1]}, form) for text in texts}
    # A frequency before a latitude would make a position too, with the longitude first.
    in_order = [point for (lat, _), point in found.items() if point and not contents.passes(contents.fm_frequency, lat)]
    return list(dict.fromkeys(in_order or filter(None, found.values())))


def _channels(fields: Fields) -> list[int]:
    """The channels that a row's channel and frequency name; none, if either is filled but cannot be read."""
    given = [(name, fields[name]) for name in ("channel", "frequency") if values.text(fields.get(name, ""))]
    found = [contents.passes(contents.TESTS[name], cell) for name, cell in given]
    return [channel for channel in found if channel > 0] if all(found) else []


def combined(fields: Fields, where: str, channels: Iterable[int], points: Iterable[Point]) -> list[Trace]:
    """A trace for each channel at each point; with no point, at the row's community or in its state."""
    channels, points = list(dict.fromkeys(channels)), list(dict.fromkeys(points))
    unplaced = records.trace(fields, None, where)
    places = [unplaced._replace(lat=lat, lon=lon, state="") for lat, lon in points]
    state = unplaced.state
    if not points or (
        state and all(geography.state_distance_km(state, *one, FAR_FROM_STATE_KM) is None for one in points)
    ):
        places.append(unplaced)
    if not channels or len(channels) * len(places) > _MOST_TRACES:
        return [place._replace(channel=UNKNOWN_CHANNEL) for place in places]
    return [place._replace(channel=channel, band="") for place in places for channel in channels]


def of_row(row: Row, layout: Layout, where: str) -> list[Trace]:
    cells, width = row.cells, len(layout.titles) or len(row.cells)
    fields = regions.with_state(layout.fields(cells))
    filled = max((index + 1 for index, cell in enumerate(cells) if cell.strip()), default=0)
    extra = filled - width if filled > width else min(len(cells) - width, 0)
    own = [row.point] if isinstance(row.point, tuple) and geography.in_service_area(*row.point) else []
    groups = [(layout.position, layout.form), *layout.own_positions]
    own += filter(None, (_point({**fields, **picked(columns, cells)}, form) for columns, form in groups))
    points, channels = list(own), _channels(fields)
    if "latitude_degrees" in fields and not own:  # the row gives two places
        points += filter(None, [_point({**fields, "latitude": ""}), _point({**fields, "latitude_degrees": ""})])
    if extra or not points:
        found = points_in(cells, layout.form)
        # The fields before the fault are in their places and those after it are not, so every shift is tried.
        shifts = range(min(extra, 0), min(max(extra, 0), _MOST_CELLS) + 1) if extra else (-1, 0, 1) if found else (0,)
        shifted = [layout.fields(cells[shift:] if shift >= 0 else [""] * -shift + cells) for shift in shifts]
        points += [*found, *filter(None, (_point(one, layout.form) for one in shifted))]
        channels = [channel for one in shifted for channel in _channels(one)] if extra or channels else []
        if extra:
            states = [values.state(one.get("state", "")) for one in shifted]
            fields = {**fields, "state": next((one for one in states if one in STATE_NAMES), ""), "service": ""}
    rivals = [rival_channel(cell_at(cells, at), one) for at in layout.rival_channels for one in channels]
    return combined(fields, where, [*channels, *filter(None, rivals)], points)


def of_loose_row(row: Row, where: str) -> list[Trace]:
    """The traces of a row that no headings explain. Its channels count only if it has an FM frequency."""
    points = [row.point] if isinstance(row.point, tuple) else points_in(row.cells)
    is_figure = [cell for cell in row.cells if contents.passes(contents.fm_frequency, cell)]
    channels = [
        contents.channel(cell) or 0 for cell in is_figure if not any(str(abs(lon)) in cell for _, lon in points)
    ]
    others = [contents.passes(contents.channel, cell) for cell in row.cells if cell not in is_figure]
    call = next((cell for cell in row.cells if call_signs.country_of(cell)), "")
    return combined({"call_sign": call}, where, [*channels, *filter(None, others)] if channels else [], points)


def may_be_station(row: Row) -> bool:
    """Whether a row holds a position, a frequency or a call sign; a title, a note or a total does not."""
    cells = row.cells[:_MOST_CELLS]
    calls = (cell for cell in cells if cell.isupper() and call_signs.country_of(cell))
    if row.point or any(calls) or any(contents.passes(contents.fm_frequency, cell) for cell in cells):
        return True
    # A whole record may have ended up in one cell.
    pieces = re.split(r"[\s,;|]+", " ".join(cells))
    return bool(points_in(cells) or points_in(pieces))
