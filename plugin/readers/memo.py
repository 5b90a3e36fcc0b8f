"""A table repeats its cells, so what each means is worked out once for a reading, and forgotten after it.

Kept any longer, cells from all over a large file would keep Python from giving the file's memory back.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import TypeVar, cast

Reader = TypeVar("Reader", bound=Callable[..., object])
_MOST_REMEMBERED = 8192
_FORGETTERS: list[Callable[[], None]] = []


def remembered(read: Reader) -> Reader:
    cached = lru_cache(maxsize=_MOST_REMEMBERED)(read)
    _FORGETTERS.append(cached.cache_clear)
    return cast("Reader", cached)


@contextmanager
def one_reading() -> Iterator[None]:
    try:
        yield
    finally:
        for forget in _FORGETTERS:
            forget()
