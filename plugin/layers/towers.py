"""A list of towers is for the station in hand, and so for its community of license."""

from __future__ import annotations

import dataclasses
import re
from typing import Any

from ..core.notices import ground_doubts
from ..core.proposal import Proposal
from ..readers.table import cell_at
from .importing import Imported

_MOST_NAMED = 10


def _names_communities(batch: Imported[Proposal]) -> bool:
    """Whether a list's community column is of license. One headed City or Town tells where each tower stands."""
    layout = batch.layout
    if layout is None or "community" not in layout.columns:
        return True
    return not re.fullmatch(r"(?i)\W*(city|town|ciudad|ville)\W*", cell_at(layout.titles, layout.columns["community"]))


def with_community(batch: Imported[Proposal], in_hand: Proposal, is_column_chosen: bool = False) -> Imported[Proposal]:
    """The sites with the community of the one in hand, unless they have their own or are for another station."""
    keeps_its_own = is_column_chosen or _names_communities(batch)

    def takes(site: Proposal) -> bool:
        is_same_station = (site.facility_id, site.channel) == (in_hand.facility_id, in_hand.channel)
        was_given = in_hand.facility_id or batch.defaults  # else only its channel ties it to the site in hand
        return bool(in_hand.community and is_same_station and was_given) and not (site.community and keeps_its_own)

    count = sum(map(takes, batch.records))
    if not count:
        return batch
    community: dict[str, Any] = {"community": in_hand.community, "state": in_hand.state}
    records = [site._replace(**community) if takes(site) else site for site in batch.records]
    remark = (
        f"{count:,} took the community of license of the site in hand, {', '.join(filter(None, community.values()))}."
    )
    layout = batch.layout
    if layout and not keeps_its_own:
        remark += f" The column {layout.title(layout.columns['community'])} was taken for where a tower stands."
        if count == len(records):
            columns = {name: at for name, at in layout.columns.items() if name not in community}
            layout = dataclasses.replace(layout, columns=columns)
    return dataclasses.replace(batch, records=records, remarks=[*batch.remarks, remark], layout=layout)


def with_doubtful_places(batch: Imported[Proposal]) -> Imported[Proposal]:
    """The batch with remarks first on any sites far from U.S. land, which may have mistyped coordinates."""
    doubted = [(site, doubt) for site in batch.records for doubt in ground_doubts(site)]
    remarks = [f"{site.name} ({site.lat:.2f}, {site.lon:.2f}): {doubt}" for site, doubt in doubted[:_MOST_NAMED]]
    if doubted[_MOST_NAMED:]:
        remarks.append(f"So are {len(doubted) - _MOST_NAMED:,} more.")
    return dataclasses.replace(batch, remarks=[*remarks, *batch.remarks])
