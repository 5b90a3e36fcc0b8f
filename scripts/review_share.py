"""How often the verdict is `review` on a whole national table."""

from __future__ import annotations

import random
from collections import Counter

from _package import load_package
from _timing import FM_FILE, TV_FILE, say

load_package()

from broadcast_spacing.plugin.core import communities  # noqa: E402
from broadcast_spacing.plugin.core.channel_search import search_channels  # noqa: E402
from broadcast_spacing.plugin.core.proposal import Proposal  # noqa: E402
from broadcast_spacing.plugin.core.rulebook import Rulebook  # noqa: E402
from broadcast_spacing.plugin.core.states import STATE_NAMES  # noqa: E402
from broadcast_spacing.plugin.core.stations import Stations  # noqa: E402
from broadcast_spacing.plugin.readers.read import read_stations  # noqa: E402


def main() -> None:
    rulebook = Rulebook(Stations([record for path in (FM_FILE, TV_FILE) for record in read_stations(path).records]))
    places = [one for state in STATE_NAMES for named in communities.in_state(state).values() for one in named]
    towns = random.Random(1).sample(sorted(one for one in places if one.kind == "city"), 300)
    for service, fm_class in (("LPFM", ""), ("FM", "A")):
        verdicts = Counter(
            option.verdict
            for town in towns
            for option in search_channels(rulebook, Proposal(town.lat, town.lon, service, 240, fm_class))
            if option.station_class == fm_class
        )
        share = verdicts["review"] / sum(verdicts.values())
        say(f"{service} {fm_class}, 300 towns, all channels: {share:.2%} review; {dict(verdicts)}")


main()
