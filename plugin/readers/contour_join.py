"""Which published contour is a record's own, and how its field `fcc_contour` holds it."""

from __future__ import annotations

import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from ..core.contours.published import CHANGED, NOT_KEPT, date_in_text, published_from_text, site_in_text
from ..core.distance import distance_km
from ..core.station import Station
from ..core.vocabulary import AUXILIARY, FM_SERVICES
from . import services
from .additions import Addition, Joined, applied
from .fcc_contours import DISTRIBUTED, ContourFile, ContourRow, old_key

_SAME_SITE_KM = 0.1
_SEAL = " #"


def keys_of(record: Station) -> list[str]:
    """The keys under which a contour file may hold the record's contour, the surest first."""
    return list(filter(None, (record.lms_id, old_key(record.call_sign, record.file_number))))


def with_contours(
    records: Sequence[Station], rows: Iterable[ContourRow], is_wanted: Callable[[Station], bool] = bool
) -> Joined:
    """Gives each record that `is_wanted` its contour, where the rows surely hold it and it has no newer one."""
    by_key: dict[str, list[ContourRow]] = defaultdict(list)
    for row in rows:
        by_key[row.key].append(row)
    sites: dict[str, list[tuple[float, float]]] = defaultdict(list)
    keys = [next((key for key in keys_of(one) if key in by_key), "") for one in records]
    for record, key in zip(records, keys):
        sites[key].append(record.point)
    return applied(
        (one, _addition(one, by_key[key], sites[key]) if key and is_wanted(one) else None)
        for one, key in zip(records, keys)
    )


def _addition(record: Station, rows: list[ContourRow], sites: list[tuple[float, float]]) -> Addition | None:
    """`rows` are those of the record's application, and `sites` are where that application has records."""
    texts = {row.text for row in rows if _is_of_service(row, record)}
    if record.fcc_contour == CHANGED or (len(texts) < 2 and any(row.service == DISTRIBUTED for row in rows)):
        return None
    own = [text for text in texts if _is_at(text, record.point)]
    # One site's contour is not all that a distributed system serves, so each of its sites must have a record.
    if len(own) != 1 or not all(any(_is_at(text, site) for site in sites) for text in texts - set(own)):
        return None
    is_older = "" < date_in_text(own[0]) < date_in_text(record.fcc_contour)
    return {} if is_older else {"fcc_contour": f"{own[0]}{_SEAL}{_seal(record)}"}


def _is_at(text: str, point: tuple[float, float]) -> bool:
    return distance_km(*site_in_text(text), *point) <= _SAME_SITE_KM


def _is_of_service(row: ContourRow, record: Station) -> bool:
    """Whether the row may be of the record's service. An auxiliary's contour is far smaller than its station's."""
    named = services.named(row.service)
    if record.service in FM_SERVICES or named == (AUXILIARY,):
        return not named or record.service in named
    return not set(named) & set(FM_SERVICES)  # the files' codes for TV are not all TV Query's


def _seal(record: Station) -> str:
    """A digest of the figures that the contour follows from, by which a later change to them shows."""
    figures = (record.erp_kw, record.haat_m, record.rcamsl_m, record.height_agl_m, record.rotation)
    text = f"{record.channel}{record.station_class} {bool(record.directional)} {record.pattern}"
    text += "".join(f" {(one or 0.0):.5g}" for one in figures)
    return f"{zlib.crc32(text.encode()):08x}"


def with_seal_kept(record: Station, addition: Addition) -> Addition:
    """An addition from the FCC's own tables, which describes the same facility and so leaves its contour in force."""
    text, _, seal = record.fcc_contour.partition(_SEAL)
    if not seal or seal != _seal(record):
        return addition
    return {**addition, "fcc_contour": f"{text}{_SEAL}{_seal(record._replace(**addition))}"}


def with_contour_checked(record: Station, remark: Callable[[str], object]) -> Station:
    """A record from a table or a layer, less its contour if that is damaged or was joined to other figures."""
    if record.fcc_contour in ("", NOT_KEPT, CHANGED):
        return record
    text, _, seal = record.fcc_contour.partition(_SEAL)
    if published_from_text(text) is None or len(seal) not in (0, 8):
        remark("A contour in the field fcc_contour is cut off or damaged, and is not used.")
        return record._replace(fcc_contour="")
    if seal and seal != _seal(record):
        remark(f"The channel, class, power or antenna of {record.name} was changed, so the FCC's contour is not used.")
        return record._replace(fcc_contour=CHANGED)
    return record


def account(files: Sequence[ContourFile], records: Sequence[Station]) -> list[str]:
    """Sentences on what was read of these files, and on how many of the records, once joined, have a contour."""
    said = []
    for file in files:
        dated = f"of {file.date}" if file.date else "of unknown date"
        lost = f" {file.rejected:,} rows could not be read." if file.rejected else ""
        cut = " The file is cut off: download it again for the rest." if file.is_cut_off else ""
        said.append(f"{file.name}: {len(file.rows):,} contours {dated}.{lost}{cut}")
    lacking = [one for one in records if one.fcc_contour in ("", NOT_KEPT, CHANGED)]
    without_id = sum(not one.lms_id for one in lacking)
    why = f" Of the rest, {without_id:,} have no LMS id, which FM Query and TV Query give." if without_id else ""
    count = f"{len(records) - len(lacking):,} of {len(records):,} station records have the FCC's contour.{why}"
    return [count, *said, *(f"{file.name}: {fault}" for file in files for fault in file.faults)] if files else []
