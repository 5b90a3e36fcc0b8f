"""Radials over large water or foreign land (47 CFR 73.313(d)(2)).

The exclusion is flagged with the HAAT that it would give, not applied: which water is large is a judgement, and the
FCC's own program makes no exclusion.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..channels import band_of
from ..distance import Floats, wrapped
from ..geography import state_at
from ..reasons import Wording
from ..vocabulary import FM, TV
from .ground import EIGHT_RADIALS, SECTORS_KM, sector_heights
from .levels import Level, service_level
from .names import F50_50
from .power import rounded_haat_m
from .sphere import AZIMUTHS, along
from .terrain import Terrain
from .transmitter import Transmitter

_FM_TEST_LEVEL = Level(34.0, F50_50)
_STEP_KM = 0.5
_NOT_EXCLUDED = Wording(
    "radials_over_water",
    "Some radials run over water or foreign land. {rule} would {acts}, for a HAAT of {haat_m:g} m. "
    "That is not applied here: every radial counts in full, as in the FCC's own program.",
)


class Exclusion(NamedTuple):
    dropped: tuple[int, ...]  # azimuths wholly over water or foreign land
    cut: tuple[int, ...]  # azimuths that end at the last U.S. land
    haat_m: float
    rule: str

    @property
    def note(self) -> str:
        kinds = (("leave out", self.dropped), ("cut short", self.cut))
        acts = [f"{act} {', '.join(f'{azimuth}°' for azimuth in azimuths)}" for act, azimuths in kinds if azimuths]
        return _NOT_EXCLUDED(rule=self.rule, acts=" and ".join(acts), haat_m=self.haat_m)


def mean_haat_m(radial_haats_m: Sequence[float | None]) -> float:
    """The mean HAAT of the radials that are not left out, to the nearest metre (73.313(d)(4))."""
    kept = [haat_m for haat_m in radial_haats_m if haat_m is not None]
    return rounded_haat_m(sum(kept) / len(kept))


def _last_on_land(lat: float, lon: float, azimuth: float, km: Floats) -> int | None:
    lats, lons = along(lat, lon, azimuth, km)
    return next((index for index in reversed(range(len(km))) if state_at(lats[index], wrapped(lons[index]))), None)


def exclusion(transmitter: Transmitter, service: str, terrain: Terrain) -> Exclusion | None:
    """The radials that the rule would exclude. None if there are none, if the terrain has gaps, and for digital TV."""
    lat, lon, channel = transmitter.lat, transmitter.lon, transmitter.channel
    is_fm, sector = band_of(channel) == FM, SECTORS_KM[band_of(channel)]
    if not (is_fm or service == TV) or transmitter.is_estimate or transmitter.terrain_gap:
        return None
    reaches = transmitter.distances_km(_FM_TEST_LEVEL if is_fm else service_level(service, channel))[EIGHT_RADIALS]
    azimuths = AZIMUTHS[EIGHT_RADIALS]
    haats: list[float | None] = []
    dropped: list[int] = []
    cut: list[int] = []
    for azimuth, reach, heights in zip(azimuths, reaches, sector_heights(terrain, lat, lon, channel, azimuths)):
        last = _last_on_land(lat, lon, azimuth, sector)
        if last != len(sector) - 1:
            beyond = np.arange(sector[-1], np.nan_to_num(reach, nan=300.0), _STEP_KM)
            if _last_on_land(lat, lon, azimuth, beyond) is not None:
                last = len(sector) - 1
            else:
                (dropped if last is None else cut).append(int(azimuth))
        haats.append(None if last is None else transmitter.heights.rcamsl_m - float(heights[: last + 1].mean()))
    if not (dropped or cut) or len(dropped) == len(azimuths) or np.isnan([one or 0 for one in haats]).any():
        return None
    return Exclusion(tuple(dropped), tuple(cut), mean_haat_m(haats), "73.313(d)(2)" if is_fm else "73.684")
