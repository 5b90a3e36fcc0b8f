"""Channels, frequencies and how two channels relate (47 CFR 73.201, 73.603)."""

from __future__ import annotations

from .reasons import Wording
from .vocabulary import DTV, FM, FM_SERVICES, TV

FM_CHANNELS = range(200, 301)
RESERVED_CHANNELS = range(200, 221)
TV_CHANNELS = range(2, 70)
RADIO_ASTRONOMY_CHANNEL = 37

CO, FIRST, SECOND, THIRD, IF = "co-channel", "first adjacent", "second adjacent", "third adjacent", "IF"
ADJACENT, TV6 = "adjacent", "TV channel 6"
_FM_RELATIONS = {0: CO, 1: FIRST, 2: SECOND, 3: THIRD, 53: IF, 54: IF}
_FM_OFFSETS = sorted({*_FM_RELATIONS, *(-offset for offset in _FM_RELATIONS)})
ALL_CHANNELS, RESERVED_BAND, NON_RESERVED_BAND = SEARCH_BANDS = ("all", "reserved", "non-reserved")
_SPLIT_BY_A_GAP = ({4, 5}, {6, 7}, {13, 14})

_CHANNEL_200 = Wording("channel_200", "Channel 200 is only for displaced Class D stations (73.501).")
_CHANNEL_37 = Wording("channel_37", "Channel 37 is kept for radio astronomy and cannot be assigned (73.603).")
_ABOVE_TV_BAND = Wording(
    "above_tv_band", "Channel {channel} cannot be assigned: the TV band now ends at channel 36 (73.603)."
)
_HAWAII_17 = Wording("channel_17_in_hawaii", "Channel 17 is not assigned in Hawaii (73.603).")


def band_of(channel: int) -> str:
    return FM if channel in FM_CHANNELS else TV


def fm_megahertz(channel: int) -> float:
    return round(87.9 + 0.2 * (channel - 200), 1)


def fm_channel(megahertz: float) -> int | None:
    channel = round((megahertz - 87.9) / 0.2) + 200
    return channel if channel in FM_CHANNELS and abs(fm_megahertz(channel) - megahertz) < 0.001 else None


def tv_lower_megahertz(channel: int) -> int:
    first, megahertz = max(start for start in ((2, 54), (5, 76), (7, 174), (14, 470)) if start[0] <= channel)
    return megahertz + 6 * (channel - first)


def frequency_text(channel: int) -> str:
    if channel in FM_CHANNELS:
        return f"{fm_megahertz(channel):.1f} MHz"
    return f"{tv_lower_megahertz(channel)}-{tv_lower_megahertz(channel) + 6} MHz"


def megahertz_text(channel: int) -> str:
    """Such as 95.9, or 82-88 for a TV channel."""
    return frequency_text(channel).removesuffix(" MHz")


def is_in_band(channel: int, band: str) -> bool:
    """Whether a channel is in one of SEARCH_BANDS. TV has no reserved band, so its channels are in any."""
    return band == ALL_CHANNELS or channel in TV_CHANNELS or (channel in RESERVED_CHANNELS) == (band == RESERVED_BAND)


def tv_band(channel: int) -> str:
    return "VHF" if channel <= 13 else "UHF"


def fm_relation(channel: int, other: int) -> str | None:
    return _FM_RELATIONS.get(abs(channel - other)) if channel in FM_CHANNELS and other in FM_CHANNELS else None


def related_fm_channels(channel: int) -> list[int]:
    """The FM channels that are co-channel, adjacent or IF-related to this one."""
    return [channel + offset for offset in _FM_OFFSETS if channel + offset in FM_CHANNELS]


def only_channel_six(channel: int) -> list[int]:
    return [6]


def tv_relation(channel: int, other: int) -> str | None:
    if channel not in TV_CHANNELS or other not in TV_CHANNELS or {channel, other} in _SPLIT_BY_A_GAP:
        return None
    return {0: CO, 1: ADJACENT}.get(abs(channel - other))


def why_unassignable(service: str, channel: int, state: str | None) -> str | None:
    if channel == 200:
        return _CHANNEL_200()
    if channel == RADIO_ASTRONOMY_CHANNEL:
        return _CHANNEL_37()
    if service == DTV and channel > RADIO_ASTRONOMY_CHANNEL:
        return _ABOVE_TV_BAND(channel=channel)
    if channel == 17 and state == "HI":
        return _HAWAII_17()
    return None


def service_channels(service: str) -> range:
    return FM_CHANNELS if service in FM_SERVICES else TV_CHANNELS


def assignable_channels(service: str, state: str | None) -> list[int]:
    return [channel for channel in service_channels(service) if not why_unassignable(service, channel, state)]
