"""A list of towers is for the station in hand, and so for its community of license."""

from __future__ import annotations

import dataclasses
import re
from typing import Any

from ..core.proposal import Proposal
from .importing import Imported


def _names_communities(batch: Imported[Proposal]) -> bool:
    """A column headed City or Town tells where each tower stands."""
    layout = batch.layout
    if layout is None or "community" not in layout.columns:
        return True
    return not re.fullmatch(r"\W*(city|town|ciudad|ville)\W*", layout.title(layout.columns["community"]), re.IGNORECASE)


def with_community(batch: Imported[Proposal], in_hand: Proposal) -> Imported[Proposal]:
    """A row keeps a community of its own, and takes none if it is on another channel or for another facility."""
    keeps_its_own = _names_communities(batch)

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
    return dataclasses.replace(batch, records=records, remarks=[*batch.remarks, remark])
