"""Many sites against one rulebook."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from .contours.facility import Facility
from .proposal import Proposal
from .rulebook import Rulebook
from .study import Study, requirements_near_each
from .vocabulary import LISTING_MARGIN_KM

_SITES_AT_ONCE = 12_000  # about half a second's work, which a cancellation has to wait for


def studies(
    rulebook: Rulebook,
    sites: Sequence[Proposal],
    listing_km: float = LISTING_MARGIN_KM,
    facility_of: Callable[[Proposal], Facility | None] = lambda site: None,
    tells_history: bool = True,
) -> Iterator[Study]:
    """Each site's Study, in order, and sooner than one by one."""
    for start in range(0, len(sites), _SITES_AT_ONCE):
        some = sites[start : start + _SITES_AT_ONCE]
        for site, near in zip(some, requirements_near_each(rulebook, some, listing_km)):
            yield Study(rulebook, site, listing_km, facility_of(site), near, tells_history)
