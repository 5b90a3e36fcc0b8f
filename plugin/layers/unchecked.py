"""A site that could not be studied. Every export lists it, so that it is not taken for one that needs no thought."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..core.study import Study
from . import rows
from .schemas import Row


class UncheckedSite(NamedTuple):
    name: str
    reason: str
    point: tuple[float, float] | None = None

    @staticmethod
    def of(text: str) -> UncheckedSite:
        name, _, reason = text.partition(": ")
        return UncheckedSite(name, reason)

    @property
    def text(self) -> str:
        return f"{self.name}: {self.reason}" if self.reason else self.name


def site_rows(studies: Iterable[Study], unchecked: Iterable[UncheckedSite]) -> list[Row]:
    return [
        *(rows.site_row(study.proposal, rows.check_values(study)) for study in studies),
        *(rows.checked_row({"name": one.name}, rows.unchecked_values(one.reason), one.point) for one in unchecked),
    ]
