"""Computed service contours against those that the FCC published in 2020."""

import numpy as np
import pytest
from terrains import level_ground, real

from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.levels import service_level
from broadcast_spacing.plugin.core.contours.transmitter import Transmitter
from support import KANSAS, shared_table

CLASS_OF_LEVEL = {"60": "A", "57": "B1", "54": "B"}


def service_km(point, channel, fm_class, antenna, ground):
    return Transmitter(*point, channel, antenna, ground).contour(service_level("FM", channel, fm_class)).distances_km


def test_a_low_radial_counts_as_30_m():
    """The FCC's distances are rounded to 0.01 mile, and the cases' to 1 m."""
    cases = [one for one in shared_table("data/fm_contours/cases_at_30m_floor_2020.csv") if one["agrees"] == "Y"]
    ground, errors_km = ground_at(level_ground(*KANSAS), *KANSAS, 240), []
    for one in cases:
        antenna = Antenna(float(one["erp_kw"]), height_agl_m=5.0)
        km = service_km(KANSAS, int(one["channel"]), CLASS_OF_LEVEL[one["dbu"]], antenna, ground)
        errors_km.append(km[0] - float(one["fcc_km"]))
    assert len(cases) == 332 and np.abs(errors_km).max() <= 0.0135


@pytest.mark.parametrize(
    ("heights", "count", "median_km", "most_km", "worst_km"),
    [
        (("query_2016", "query_2026"), 9, 0.12, 1.3, 6.5),
        (("query_2016", "query_2026", "from_haat"), 29, 0.15, 1.5, 10.4),
    ],
)
def test_contours_over_real_terrain_are_within_the_error_of_the_method(heights, count, median_km, most_km, worst_km):
    """The listed HAAT of K210CC does not fit the FCC's own contour. `most_km` holds on 95 radials in 100."""
    errors_km = []
    for one in shared_table("data/fm_contours/cases_in_test_terrain_2020.csv"):
        if one["directional"] == "ND" and one["rcamsl_from"] in heights and one["call"] != "K210CC":
            point, channel = (float(one["lat"]), float(one["lon"])), int(one["channel"])
            antenna = Antenna(float(one["erp_kw"]), rcamsl_m=float(one["rcamsl_m"]))
            km = service_km(point, channel, "A", antenna, ground_at(real(one["terrain"]), *point, channel))
            errors_km.append(km - [float(one[f"fcc_km_{azimuth}"]) for azimuth in range(360)])
    median, most, worst = np.percentile(np.abs(errors_km), [50, 95, 100])
    assert len(errors_km) == count and abs(np.median(errors_km)) < 0.05
    assert round(median, 2) <= median_km and round(most, 1) <= most_km and round(worst, 1) <= worst_km
