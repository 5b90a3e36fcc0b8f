"""The part of a facility that needs no contour: its antenna as studied, its heights, and its power against them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..distance import distance_km
from ..errors import InputError
from ..geography import in_puerto_rico_or_virgin_islands
from ..proposal import Proposal
from ..station import Station
from ..vocabulary import FM
from . import power
from .antenna import HEIGHT_FIELDS, Antenna, Heights
from .antenna_fields import SAME_GROUND_KM, heights_left_behind
from .assumptions import Assumed, assumed_antenna
from .ground import Ground
from .pattern import pattern_faults
from .transmitter import Transmitter, with_class_defaults

HEIGHT_TITLES = dict(zip(HEIGHT_FIELDS, ("above sea level", "above ground", "HAAT")))
NO_HAAT_DOUBT = "A HAAT of 0 is how the FCC's files say that they have none. Give the antenna's height."
_TALLEST_MAST_M = 650.0
TERRAIN_ERROR_M = 30.0  # by which a coarse terrain may stand above a low antenna on a slope


class _Made(NamedTuple):
    assumed: Assumed
    transmitter: Transmitter | None
    fault: str = ""  # why there is none


@dataclass(frozen=True, eq=False)
class Installation:
    proposal: Proposal
    ground: Ground | None
    own: tuple[Station, ...] = ()

    @cached_property
    def _made(self) -> _Made:
        site = self.proposal
        try:
            assumed = assumed_antenna(site, self.own)
            antenna = assumed.antenna.checked()
            made = with_class_defaults(
                *site.point, site.service, site.channel, site.station_class, antenna, self.ground
            )
        except InputError as error:
            return _Made(Assumed(Antenna()), None, str(error))
        return _Made(assumed, replace(made, assumed=assumed.sentences + made.assumed))

    @property
    def transmitter(self) -> Transmitter | None:
        return self._made.transmitter

    @property
    def antenna(self) -> Antenna:
        """As it is studied, with whatever was assumed."""
        return self.transmitter.antenna if self.transmitter else Antenna()

    @property
    def is_as_licensed(self) -> bool:
        return self._made.assumed.is_as_licensed

    @property
    def is_estimate(self) -> bool:
        return self.ground is None

    @property
    def heights(self) -> Heights:
        return self.transmitter.heights if self.transmitter else Heights(math.nan, math.nan, math.nan)

    @property
    def height_given(self) -> str:
        """The field from which the other heights follow; empty if there is none."""
        names = reversed(HEIGHT_FIELDS) if self.is_estimate else HEIGHT_FIELDS
        return next((name for name in names if getattr(self.antenna, name) is not None), "")

    @cached_property
    def height_brought_from(self) -> Station | None:
        """The record whose height has come along from other ground. Nobody has given it for this site."""
        name = self.height_given
        same = [one for one in self.own if name and getattr(one, name) == getattr(self.antenna, name)]
        if any(distance_km(*self.proposal.point, *one.point) <= SAME_GROUND_KM for one in same):
            return None
        return next((one for one in same if name not in heights_left_behind(one)), None)

    @property
    def is_height_assumed(self) -> bool:
        return bool(self.height_brought_from) or all(getattr(self.proposal, name) is None for name in HEIGHT_FIELDS)

    @property
    def is_height_a_guess(self) -> bool:
        """Assumed, and not simply that of a station which stays as it is licensed."""
        return self.is_height_assumed and not self.is_as_licensed

    @property
    def is_height_impossible(self) -> bool:
        """On this ground it is buried, or above any mast. One that was given here is allowed the terrain's error."""
        above_m, least_m = self.heights.height_agl_m, 0.0 if self.height_brought_from else -TERRAIN_ERROR_M
        if math.isnan(above_m) or self.height_given == "height_agl_m" or self.is_as_licensed:
            return False
        return not least_m <= power.rounded_haat_m(above_m) <= _TALLEST_MAST_M

    @property
    def is_erp_assumed(self) -> bool:
        return not self.proposal.erp_kw

    @property
    def haat_used_m(self) -> float | None:
        """Over real terrain only."""
        has_terrain = self.ground is not None and math.isfinite(self.ground.average_m + self.heights.haat_m)
        return self.heights.haat_m if has_terrain else None

    @cached_property
    def _islands(self) -> bool:
        return in_puerto_rico_or_virgin_islands(*self.proposal.point)

    @property
    def limits(self) -> power.ClassLimits | None:
        limits = power.class_limits(self.proposal.service, self.proposal.station_class, self._islands)
        return None if math.isnan(self.heights.haat_m) else limits

    @cached_property
    def falls_in_class(self) -> str | None:
        """The zone's lowest FM class that holds it."""
        if self.proposal.service != FM or math.isnan(self.heights.haat_m):
            return None
        return power.class_of(self.antenna.erp_kw or 0.0, self.heights.haat_m, self.proposal.zone_used, self._islands)

    @cached_property
    def most_erp_kw(self) -> float | None:
        """That the site's class allows at this height."""
        return power.most_erp_kw(self.limits, self.heights.haat_m) if self.limits else None

    @property
    def is_power_judged(self) -> bool:
        """A license stands, whatever this terrain makes of its HAAT."""
        return self.limits is not None and not self.is_as_licensed

    @property
    def is_overpowered(self) -> bool:
        return not self.is_as_licensed and bool(self._power_doubts(self.heights.haat_m))

    @cached_property
    def power_warnings(self) -> list[str]:
        site, erp_kw = self.proposal, self.antenna.erp_kw
        if erp_kw is None or self.is_as_licensed:
            return []
        haat_m = self.heights.haat_m
        return power.power_warnings(site.service, site.station_class, erp_kw, haat_m, site.zone_used, self._islands)

    @cached_property
    def pattern_warnings(self) -> list[str]:
        pattern = self.antenna.pattern
        return pattern_faults(pattern, self.antenna.rotation) if pattern and self.proposal.service == FM else []

    @cached_property
    def height_doubts(self) -> list[str]:
        above_m, found = self.heights.height_agl_m, list(self._made.assumed.doubts)
        if self.height_given == "haat_m" and self.antenna.haat_m == 0:
            found.append(NO_HAAT_DOUBT)
        if self.height_given == "rcamsl_m" and not self.is_as_licensed:
            if above_m < -TERRAIN_ERROR_M:
                found.append(f"The antenna would be {-above_m:.0f} m below the ground. Check its height.")
            elif above_m > _TALLEST_MAST_M:
                found.append(f"The antenna would be {above_m:.0f} m above the ground. Check its height.")
        return found

    @property
    def _pattern_doubts(self) -> list[str]:
        return ["The antenna is directional: its pattern would settle it."] * self.antenna.lacks_pattern

    @property
    def doubt_in_brief(self) -> str:
        """Why its contour may be larger than the station could have; empty if it is not."""
        doubts = {
            "too much power": self.is_overpowered,
            "no pattern given": self._pattern_doubts,
            "a doubtful height": self.height_doubts,
        }
        return next((words for words, applies in doubts.items() if applies), "")

    def _power_doubts(self, haat_m: float) -> list[str]:
        limits = self.limits
        if limits is None or power.is_within(limits, self.antenna.erp_kw or 0.0, haat_m):
            return []
        return [f"That is with more power than {limits.name} allows."]

    @property
    def description(self) -> str:
        """Such as 6 kW ERP, non-directional, at 412 m above sea level, 92 m above ground, 100 m HAAT."""
        antenna = self.antenna
        if antenna.erp_kw is None:
            return ""
        known = {name: value for name, value in self.heights._asdict().items() if not math.isnan(value)}
        heights = ", ".join(f"{power.rounded_haat_m(value):g} m {HEIGHT_TITLES[name]}" for name, value in known.items())
        kind = "directional" if antenna.directional else "non-directional"
        return f"{antenna.erp_kw:g} kW ERP, {kind}" + (f", at {heights}" if heights else "")

    def _allowed_erp_kw(self, haat_m: float) -> float:
        """On other ground, where the same mast has another HAAT. It is 0 where the ERP that was given is too much."""
        if self.limits and self._made.assumed.antenna.erp_kw is None:
            return power.most_erp_kw(self.limits, haat_m)
        return 0.0 if self._power_doubts(haat_m) else self.antenna.erp_kw or 0.0
