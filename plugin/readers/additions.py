"""What the FCC's other files add to station records, joined by the LMS application id."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..core.station import Station

Addition = Mapping[str, Any]  # values for fields of a Station, by their names


class Joined(NamedTuple):
    records: list[Station]  # all that were given, in their order
    matched: int
    without_id: int  # of those that did not match, the ones that have no LMS id

    @property
    def unmatched(self) -> int:
        return len(self.records) - self.matched


def joined(records: Iterable[Station], additions: Mapping[str, Addition]) -> Joined:
    """The records with the additions of their LMS ids, which are in lower case. One with no match stays as it was."""
    return applied((one, additions.get(one.lms_id) if one.lms_id else None) for one in records)


def applied(pairs: Iterable[tuple[Station, Addition | None]]) -> Joined:
    """Like `joined`, for a caller that finds each record's addition itself; None stands for no match."""
    records, matched, without_id = [], 0, 0
    for record, addition in pairs:
        records.append(record._replace(**addition) if addition else record)
        matched += addition is not None
        without_id += addition is None and not record.lms_id
    return Joined(records, matched, without_id)
