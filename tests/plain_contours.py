"""Contour protection, slowly and plainly, from the rules' description. Of the plugin it uses only the curves' field,
which is tested against the FCC's programs, and a terrain's height at a point."""

import math

import numpy as np

from broadcast_spacing.plugin.core.contours.curves import field_dbu

EARTH_KM = 6371.0
RATIOS_DB = {0: -20, 1: -6, 2: 40, 3: 40}
CLASS_MAXIMA = {"A": (6, 100), "B1": (25, 100), "C3": (25, 100), "B": (50, 150), "C2": (50, 150), "C1": (100, 299)}


def destination(lat, lon, bearing, km):
    lat, bearing, arc = math.radians(lat), math.radians(bearing), km / EARTH_KM
    end = math.asin(math.sin(lat) * math.cos(arc) + math.cos(lat) * math.sin(arc) * math.cos(bearing))
    apart = math.atan2(math.sin(bearing) * math.sin(arc) * math.cos(lat), math.cos(arc) - math.sin(lat) * math.sin(end))
    return math.degrees(end), lon + math.degrees(apart)


def radial_grounds(terrain, lat, lon):
    grounds = []
    for bearing in range(360):
        lats, lons = zip(*(destination(lat, lon, bearing, 3 + 13 * step / 50) for step in range(51)))
        grounds.append(float(terrain.heights(np.array(lats), np.array(lons)).mean()))
    return grounds


def relative_field(pattern, bearing):
    """`pattern` has a field for every ten degrees."""
    before, share = int(bearing // 10), bearing % 10 / 10
    return pattern[before] * (1 - share) + pattern[(before + 1) % 36] * share if pattern else 1.0


def reach_km(erp_kw, haat_m, dbu, curve):
    """Walks in from afar until the field is strong enough."""
    km = np.arange(1.5, 300.0, 0.5)
    fields = field_dbu(250, erp_kw, haat_m, km, curve)
    strong = np.flatnonzero(fields >= dbu)
    if not len(strong):
        return min(10 ** ((106.92 + 10 * math.log10(erp_kw) - dbu) / 20), 1.5)
    last = strong[-1]
    return km[last] + 0.5 * (fields[last] - dbu) / (fields[last] - fields[last + 1])


class Plain:
    def __init__(self, terrain, lat, lon, erp_kw, haat_m, pattern=()):
        grounds = radial_grounds(terrain, lat, lon)
        rcamsl_m = sum(grounds[::45]) / 8 + haat_m
        self.point = lat, lon
        self.radials = [
            (erp_kw * relative_field(pattern, bearing) ** 2, rcamsl_m - grounds[bearing]) for bearing in range(360)
        ]

    def outline(self, dbu, curve):
        return [
            destination(*self.point, bearing, reach_km(*self.radials[bearing], dbu, curve)) for bearing in range(360)
        ]


def protected_dbu(channel, fm_class):
    return {"B": 54, "B1": 57}.get(fm_class, 60) if channel > 220 else 60


def _in_space(outline):
    lats, lons = np.radians(outline).T
    return EARTH_KM * np.column_stack([np.cos(lats) * np.cos(lons), np.cos(lats) * np.sin(lons), np.sin(lats)])


def _least_km(points, outline):
    """From each point to each side."""
    starts = _in_space(outline)
    sides = np.roll(starts, 1, axis=0) - starts
    least = math.inf
    for point in _in_space(points):
        share = (((point - starts) * sides).sum(axis=1) / (sides**2).sum(axis=1)).clip(0, 1)
        least = min(least, np.linalg.norm(starts + share[:, None] * sides - point, axis=1).min())
    return least


def _is_inside(point, outline):
    (lats, lons), (next_lats, next_lons) = np.array(outline).T, np.roll(outline, 1, axis=0).T
    spans = (lats > point[0]) != (next_lats > point[0])
    share = (point[0] - lats[spans]) / (next_lats[spans] - lats[spans])
    return bool((lons[spans] + share * (next_lons[spans] - lons[spans]) > point[1]).sum() % 2)


def gap_km(one, other):
    """None if they overlap."""
    if any(_is_inside(point, other) for point in one) or any(_is_inside(point, one) for point in other):
        return None
    return min(_least_km(one, other), _least_km(other, one))


def gaps_km(site, site_dbu, station, station_dbu, channels_apart):
    """Caused, and received."""
    ratio = RATIOS_DB[channels_apart]
    return (
        gap_km(site.outline(station_dbu + ratio, "F(50,10)"), station.outline(station_dbu, "F(50,50)")),
        gap_km(site.outline(site_dbu, "F(50,50)"), station.outline(site_dbu + ratio, "F(50,10)")),
    )
