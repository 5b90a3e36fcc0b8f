"""Changes to a stations GeoPackage. Each is one transaction, and none touches the user's own records."""

from __future__ import annotations

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Union

from osgeo import ogr

from ..core.errors import Progress, no_progress, stage
from ..core.station import Source, Station
from ..core.vocabulary import US, USER_SOURCE
from ..readers.additions import Joined
from . import download, geopackage, rows, station_edits
from .importing import Imported
from .project_files import numbered
from .schemas import STATIONS
from .source_keys import unmarked

Identity = Union[str, tuple[int, float, float]]
_LEAST_SHARE_KEPT = 0.8  # of a file's stations, for another of the same area to be its next edition
_ROWS_AT_ONCE = 1000
_A_KIND = 10  # records of one service and status; fewer may all have gone by the next edition
_FIRST_OWN_FACILITY_ID = 900_000_001  # far above the FCC's


def store_import(path: Path, batch: Imported[Station], progress: Progress = no_progress) -> int:
    """Stores an import in place of an earlier one of the same data. Returns how many records it replaced."""
    with geopackage.stations_transaction(path) as dataset:
        layer = geopackage.table(dataset, STATIONS)
        sources = geopackage.sources_in(dataset, STATIONS.table)
        held: dict[str, list[int]] = defaultdict(list)
        for row in layer:
            held[row.GetFieldAsString("source")].append(row.GetFID())
        replaced = {one.key for one in sources if _is_superseded(one, map(layer.GetFeature, held[one.key]), batch)}
        old = [fid for key in replaced for fid in held[key]]
        _replace(dataset, old, [_under_a_free_key(batch, {key for key in held if held[key]} - replaced)], progress)
    return len(old)


def _identity(station: Station) -> Identity:
    """What tells a station across imports: its call sign, or else its channel and position."""
    is_named = station.call_sign not in ("", "NEW", "VACANT")
    return station.call_sign if is_named else (station.channel, round(station.lat, 2), round(station.lon, 2))


def _is_superseded(old: Source, old_rows: Iterable[ogr.Feature], batch: Imported[Station]) -> bool:
    """Browsers save every query under one name, and next month's table has another. So names decide little: the
    stations must be much the same, on the same ground, and no whole kind of record may go."""
    new = batch.source
    if old.digest == new.digest:
        return True
    is_newer = old.data_date > new.data_date and (new.data_date or old.name != new.name)
    if is_newer or old.key.startswith(download.KEY_PREFIX) or (old.area != new.area and old.name != new.name):
        return False
    old_stations = [_outline(row) for row in old_rows]
    kinds = Counter((one.service, one.status) for one in old_stations)
    new_kinds = {(one.service, one.status) for one in batch.records}
    if any(count >= _A_KIND and kind not in new_kinds for kind, count in kinds.items()):
        return False
    identities = set(map(_identity, old_stations))
    kept = len(identities.intersection(map(_identity, batch.records))) / max(len(identities), 1)
    return kept >= _LEAST_SHARE_KEPT if old.area == new.area else kept == 1


def _under_a_free_key(batch: Imported[Station], taken: set[str]) -> Imported[Station]:
    key = next(one for one in numbered(batch.source.key) if one not in taken)
    if key == batch.source.key:
        return batch
    records = [record._replace(source=key) for record in batch.records]
    return dataclasses.replace(batch, records=records, source=batch.source._replace(key=key))


def store_download(
    path: Path,
    wanted: Sequence[download.Query],
    batches: Sequence[Imported[Station]],
    address: str,
    accept_smaller: bool = False,
    progress: Progress = no_progress,
) -> int:
    """Stores downloads in place of earlier ones of the same band and ground. Returns how many records went."""
    with geopackage.stations_transaction(path) as dataset:
        layer = geopackage.table(dataset, STATIONS)
        downloaded = {
            row.GetFID(): _outline(row)
            for row in layer
            if row.GetFieldAsString("source").startswith(download.KEY_PREFIX) and row.geometry()
        }
        old: set[int] = set()
        for query, batch in zip(wanted, batches):
            key = unmarked(batch.source.key)
            held = [fid for fid, one in downloaded.items() if unmarked(one.source) == key or query.holds(one)]
            query.check_size(len(batch.records), 0 if accept_smaller else len(held), address)
            old.update(held)
        _replace(dataset, sorted(old), batches, progress)
    return len(old)


def _outline(row: ogr.Feature) -> Station:
    """As much of a stored record as tells which station it is, and which query it answers."""
    point, text = row.geometry(), row.GetFieldAsString
    lat, lon = (point.GetY(), point.GetX()) if point else (0.0, 0.0)
    channel, country = row.GetFieldAsInteger("channel"), text("country") or US
    known: dict[str, Any] = {name: text(name) for name in ("call_sign", "status", "state", "source")}
    return Station(lat, lon, text("service"), channel, country=country, **known)


def remove_source(path: Path, key: str) -> None:
    with geopackage.stations_transaction(path) as dataset:
        layer = geopackage.table(dataset, STATIONS)
        _replace(dataset, [row.GetFID() for row in layer if row.GetFieldAsString("source") == key], [], no_progress)


def set_dates(path: Path, dates: Mapping[str, str]) -> None:
    """Records the date of each source's data, given by the source's digest. No station is touched."""
    with geopackage.stations_transaction(path) as dataset:
        sources = geopackage.sources_in(dataset, STATIONS.table)
        dated = [one._replace(data_date=dates.get(one.digest, one.data_date)) for one in sources]
        geopackage.set_sources(dataset, STATIONS.table, dated)


def store_additions(path: Path, join: Callable[[list[Station]], Joined], progress: Progress = no_progress) -> Joined:
    """Passes the records that are as imported through `join`, and stores the fields that it changes."""
    held = station_edits.read_as_imported(path, stage(progress, 0, 0.2)) or station_edits.AsImported([], [])
    found = join(held.records)
    changed = [one for one in zip(held.ids, held.records, found.records) if one[1] != one[2]]
    if changed:
        with geopackage.transaction(path) as dataset:
            layer = geopackage.table(dataset, STATIONS)
            station_edits.pause(dataset, geopackage.sources_in(dataset, STATIONS.table))
            for number, (row_id, old, new) in enumerate(changed):
                if number % _ROWS_AT_ONCE == 0:
                    progress(0.4 + 0.6 * number / len(changed))
                values = zip(STATIONS.columns, STATIONS.values(old), STATIONS.values(new))
                geopackage.update(layer, row_id, {name: value for name, was, value in values if value != was})
            station_edits.resume(dataset)
    return found


def add_allotment(path: Path, points: Sequence[Station]) -> None:
    with geopackage.stations_transaction(path) as dataset:
        layer = geopackage.table(dataset, STATIONS)
        own = as_users_own(points, (row.GetFieldAsInteger64("facility_id") for row in layer))
        geopackage.append(layer, STATIONS, rows.station_rows(own))


def as_users_own(points: Sequence[Station], facility_ids: Iterable[int | None]) -> list[Station]:
    """An allotment's points as the user's records. Without a facility id they share a new one, which ties them."""
    unused = max([_FIRST_OWN_FACILITY_ID, *((one or 0) + 1 for one in facility_ids)])
    return [point._replace(facility_id=point.facility_id or unused, source=USER_SOURCE) for point in points]


def _replace(
    dataset: ogr.DataSource, old: Sequence[int], batches: Sequence[Imported[Station]], progress: Progress
) -> None:
    layer = geopackage.table(dataset, STATIONS)
    users = station_edits.pause(dataset, geopackage.sources_in(dataset, STATIONS.table))
    for row in map(layer.GetFeature, users.intersection(old)):  # a record that the user added or changed is theirs
        row.SetField("source", USER_SOURCE)
        layer.SetFeature(row)
    old = [row_id for row_id in old if row_id not in users]
    for start in range(0, len(old), _ROWS_AT_ONCE):
        progress(0.3 * start / len(old))
        geopackage.delete(layer, old[start : start + _ROWS_AT_ONCE])
    remaining = Counter(row.GetFieldAsString("source") for row in layer)
    new = [record for batch in batches for record in batch.records]
    for start in range(0, len(new), _ROWS_AT_ONCE):
        progress(0.3 + 0.7 * start / len(new))
        geopackage.append(layer, STATIONS, rows.station_rows(new[start : start + _ROWS_AT_ONCE]))
    sources = {one.key: one for one in geopackage.sources_in(dataset, STATIONS.table) if remaining[one.key]}
    sources.update({batch.source.key: batch.source for batch in batches})
    geopackage.set_sources(dataset, STATIONS.table, sources.values())
    station_edits.resume(dataset)
