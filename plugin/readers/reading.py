"""What a reader returns: every row of the file is either a record or a skipped row."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from ..core.errors import InputError
from ..core.proposal import Proposal
from ..core.station import Circle, Station, Trace
from ..core.vocabulary import NAD27, NAD83
from .columns.layout import Layout
from .errors import NotWantedError as NotWantedError

Record = TypeVar("Record", Station, Proposal)


class SkippedRow(NamedTuple):
    line: int
    reason: str
    text: str
    harmless: bool  # it is certainly no FM or TV record
    trace: Trace | None = None


@dataclass
class Reading(Generic[Record]):
    records: list[Record] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)
    in_nad27: list[int] = field(default_factory=list)  # indexes of the records still to be shifted
    circle: Circle | None = None
    dated_file_numbers: bool = False  # file numbers carry dates, as they did before LMS
    _remarks: dict[str, list[int]] = field(default_factory=dict)
    cut_off: bool = False  # the file says that it is not whole
    doubts: list[Trace] = field(default_factory=list)  # where else a loaded record may really be, or on what channel
    layout: Layout | None = None  # of the first table with headings
    is_fcc: bool = False  # the file is in one of the FCC's own layouts
    defaults: dict[str, str] = field(default_factory=dict)  # those for sites, if any row took one
    notes: list[str] = field(default_factory=list)  # the text of the sheets that hold no records

    def add(self, record: Record, datum: str) -> None:
        if datum == NAD27:
            self.in_nad27.append(len(self.records))
        self.records.append(record)

    def skip(self, line: int, error: InputError, text: str, trace: Trace | None = None) -> None:
        self.skipped.append(SkippedRow(line, str(error), text[:500], isinstance(error, NotWantedError), trace))

    def reject(self, line: int, error: InputError, text: str, traces: list[Trace]) -> None:
        """Skips a row that may be a station, and keeps a trace of every place and channel that it may have."""
        self.skip(line, error, text, traces[0] if traces else None)
        self.doubts += traces[1:]

    def remark(self, text: str, line: int | None = None) -> None:
        """Notes something that was assumed or mended, on one line of the file or in all of it."""
        self._remarks.setdefault(text, []).extend([] if line is None else [line])

    @property
    def datum(self) -> str:
        if not self.in_nad27:
            return NAD83
        return NAD27 if len(self.in_nad27) == len(self.records) else f"{NAD27} and {NAD83}"

    @property
    def rejected(self) -> list[SkippedRow]:
        return [row for row in self.skipped if not row.harmless]

    @property
    def remarks(self) -> list[str]:
        return [f"{text} ({_lines(lines)})" if lines else text for text, lines in self._remarks.items()]


def _lines(lines: list[int]) -> str:
    if len(lines) == 1:
        return f"line {lines[0]}"
    more = f" and {len(lines) - 5:,} more" if len(lines) > 5 else ""
    return f"lines {', '.join(map(str, lines[:5]))}{more}"
