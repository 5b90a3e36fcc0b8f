"""Seeded sites in the Rockies and around Puget Sound."""

import random

import numpy as np
import pytest
from terrains import real

from broadcast_spacing.plugin.core.contours.ground import TERRAIN_REACH_KM, ground_at
from broadcast_spacing.plugin.core.contours.pattern import pattern_faults
from broadcast_spacing.plugin.core.contours.sphere import widened
from broadcast_spacing.plugin.core.contours.terrain import Grid
from broadcast_spacing.plugin.core.errors import CancelledError, InputError
from broadcast_spacing.plugin.core.protection.power_map import _lowest_radials_m, power_map
from broadcast_spacing.plugin.core.protection.shaping import least_pattern
from pairs import neighbours_on, only, other, ours, settle, studied
from plain_contours import CLASS_MAXIMA, Plain, destination, gaps_km, protected_dbu
from plain_study import cell
from support import FAR_AWAY, KANSAS, rulebook, shared_table

# South, north, west and east of the sites, and the bearings on which the terrain goes on far enough.
GROUNDS = {"rockies": ((36.8, 38.2, -106.0, -105.0), (0, 360)), "puget": ((47.35, 47.65, -122.75, -122.3), (82, 98))}


def somewhere(chance, name):
    (south, north, west, east), bearings = GROUNDS[name]
    return (chance.uniform(south, north), chance.uniform(west, east)), chance.uniform(*bearings)


def short_spacing_km(chance, fm_class, apart):
    def figure(table):
        (row,) = [
            one for one in shared_table(f"rules/{table}.csv") if (one["class_a"], one["class_b"]) == ("A", fm_class)
        ]
        return cell(row, ("co", "first", "second", "third")[apart])

    return chance.uniform(figure("fm_73.215e_contour_protection_minimum") + 0.5, figure("fm_73.207_domestic") - 1)


def seeded_pair(name, seed):
    """Odd seeds are in the reserved band, against a station as it is; even ones are under 73.215."""
    chance = random.Random(f"{name} {seed}")
    origin, bearing = somewhere(chance, name)
    apart = chance.randrange(4)
    fm_class = chance.choice(["A", "B1", "C3", "B", "C2"] if name == "rockies" or apart > 1 else ["A"])
    channel, km = 210 if seed % 2 else 250, short_spacing_km(chance, fm_class, apart)
    antenna = {
        "erp_kw": round(CLASS_MAXIMA[fm_class][0] * chance.uniform(0.1, 1), 1),
        "haat_m": chance.uniform(30, 100),
    }
    site = ours(channel, origin=origin, erp_kw=round(chance.uniform(0.1, 4), 1), haat_m=chance.uniform(20, 100))
    return site, other(km, channel + apart, fm_class, bearing=bearing, origin=origin, **antenna)


@pytest.mark.parametrize("name", GROUNDS)
def test_a_plain_implementation_agrees(name):
    terrain, seen = real(name), set()
    for seed in range(6):
        site, station = seeded_pair(name, seed)
        fields = [round(0.6 + 0.4 * abs(np.cos(np.radians(5 * step + 40 * seed))), 3) for step in range(36)] * (
            seed % 3 == 0
        )
        site = site._replace(pattern=" ".join(f"{10 * step}:{field}" for step, field in enumerate(fields)))
        antenna = (station.erp_kw, station.haat_m) if seed % 2 else CLASS_MAXIMA[station.station_class]
        expected = gaps_km(
            Plain(terrain, *site.point, site.erp_kw, site.haat_m, fields),
            60,
            Plain(terrain, *station.point, *antenna),
            protected_dbu(station.channel, station.station_class),
            station.channel - site.channel,
        )
        for gap, km in zip(only(settle(site, station, terrain=terrain)).protection.gaps, expected):
            assert gap.margin_km < 0 if km is None else gap.margin_km == pytest.approx(km, abs=0.01), seed
            seen.add(km is None)
    assert seen == {True, False}


def seeded_studies(name, count=40):
    """Each with a function that studies the same site again, changed."""
    terrain = real(name)
    for seed in range(count):
        site, station = seeded_pair(name, seed)
        site = site._replace(haat_m=None, height_agl_m=site.haat_m) if seed % 3 else site
        book, neighbours = rulebook(station, *FAR_AWAY), neighbours_on(terrain)

        def again(site=site, book=book, neighbours=neighbours, **changes):
            return studied(site._replace(**changes), book, terrain, neighbours)

        yield again


@pytest.mark.parametrize("name", GROUNDS)
def test_the_highest_power_passes_and_a_little_more_does_not(name):
    limited = 0
    for again in seeded_studies(name):
        highest = again().highest
        if highest.erp_kw:
            assert again(erp_kw=highest.erp_kw).verdict == again(erp_kw=highest.fileable_kw).verdict == "clear"
        if highest.station:
            more = again(erp_kw=1.025 * highest.erp_kw or 0.0011)
            assert more.verdict != "clear" and more.limiting.station == highest.station
            limited += bool(highest.erp_kw)
        elif not again().settler.height_doubts:
            assert highest.erp_kw == again().facility.most_erp_kw
    assert limited >= 5


@pytest.mark.parametrize("name", GROUNDS)
def test_the_proposed_pattern_passes_and_no_field_of_it_can_be_raised(name):
    shaped = 0
    for again in seeded_studies(name):
        pattern, erp_kw, *_ = least_pattern(again(erp_kw=6.0))
        if pattern:
            assert pattern_faults(pattern) == [] and again(erp_kw=erp_kw, pattern=pattern.text).verdict == "clear"
            assert (
                erp_kw > again().highest.erp_kw and again(erp_kw=1.04 * erp_kw, pattern=pattern.text).verdict != "clear"
            )
            for node in [index for index, field in enumerate(pattern.fields) if field < 0.9][::3]:
                raised = pattern._replace(
                    fields=tuple(one * (1.1 if index == node else 1) for index, one in enumerate(pattern.fields))
                )
                assert pattern_faults(raised) or again(erp_kw=erp_kw, pattern=raised.text).verdict != "clear"
            shaped += 1
    assert shaped >= 5


SITES = {
    "73.215": ours(250, height_agl_m=60.0),
    "73.509": ours(210, height_agl_m=60.0),
    "LPFM": ours(250, "", "LPFM", erp_kw=0.05, height_agl_m=40.0),
    "translator": ours(250, "", "FM_TRANSLATOR", erp_kw=0.05, height_agl_m=30.0),
}


def mapped(name, kind, origin, stations):
    site, terrain = SITES[kind]._replace(lat=origin[0], lon=origin[1]), real(name)
    others = [
        other(km, site.channel + apart, bearing=bearing, origin=origin, call_sign=f"K{km}", erp_kw=2.0, haat_m=80.0)
        for km, apart, bearing in stations
    ]
    book, neighbours = rulebook(*others, *FAR_AWAY), neighbours_on(terrain)
    return lambda lat=origin[0], lon=origin[1]: studied(site._replace(lat=lat, lon=lon), book, terrain, neighbours)


@pytest.mark.parametrize("kind", SITES)
@pytest.mark.parametrize(
    ("name", "origin", "stations"),
    [
        ("rockies", (38.4, -104.4), [(105, 0, 20), (70, 1, 110), (40, 2, 250), (12, 53, 0)]),
        ("puget", (47.45, -122.55), [(72, 1, 95), (44, 3, 70), (8, 54, 180)]),
    ],
)
def test_the_power_map_agrees_with_the_single_check(kind, name, origin, stations):
    at = mapped(name, kind, origin, stations)
    found = power_map(at(), real(name), 30, 5)
    lats, lons = found.centres
    inside = np.hypot(*(np.indices(lats.shape) - 6)) < 5.9
    single = [at(lat, lon).highest.erp_kw for lat, lon in zip(lats[inside].tolist(), lons[inside].tolist())]
    assert found.erp_kw[inside] == pytest.approx(np.array(single, dtype=float), rel=0.011, nan_ok=True)
    assert 0 in single and len(set(single)) > 8 and np.isnan(found.erp_kw[0, 0])
    assert (None in single) == (name == "puget") == any("no terrain" in note for note in found.notes)


@pytest.mark.parametrize("bearing", [10, 100, 200, 290])
def test_a_power_map_is_blank_where_a_void_of_one_cell_lies_on_a_radial(bearing):
    north, west, step = KANSAS[0] + 0.2, KANSAS[1] - 0.25, 1 / 3600
    metres, (lat, lon) = np.full((1440, 1800), 200.0), destination(*KANSAS, bearing, 9.5)
    metres[round((north - lat) / step), round((lon - west) / step)] = np.nan
    terrain = Grid(metres, north, west, step, step, "one void")
    found = power_map(settle(ours(height_agl_m=60.0)), terrain, 1, 1)
    assert np.isnan(found.erp_kw[1, 1]) and np.nanmax(found.erp_kw) == 6


def test_a_power_map_can_be_cancelled():
    def cancel(fraction):
        raise CancelledError

    with pytest.raises(CancelledError):
        power_map(mapped("rockies", "73.215", (38.4, -104.4), [])(), real("rockies"), 30, 5, cancel)


def test_a_power_map_is_blank_where_the_stations_are_not_known():
    site, terrain = ours(origin=(38.4, -104.4), height_agl_m=60.0), real("rockies")
    found = power_map(studied(site, rulebook(*FAR_AWAY, complete=False), terrain), terrain, 20, 5)
    assert np.isnan(found.erp_kw).all() and "Colorado" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("site", "cell_km", "words"),
    [
        (ours(30, "", "DTV"), 1, "is for FM"),
        (ours(haat_m=-200.0), 1, "below the ground"),
        (ours(), 0.01, "larger cells"),
        (ours(), 50, "no larger"),
    ],
)
def test_a_power_map_that_cannot_be_made_says_why(site, cell_km, words):
    with pytest.raises(InputError, match=words):
        power_map(settle(site), real("rockies"), 30, cell_km)


@pytest.mark.parametrize(("name", "origin"), [("rockies", (38.4, -105.2)), ("puget", (47.5, -122.4))])
def test_no_radial_lies_lower_than_a_power_map_supposes(name, origin):
    lats, lons = (one + np.random.default_rng(seed).uniform(-0.1, 0.1, 40) for seed, one in enumerate(origin))
    bounds = widened((lons.min(), lats.min(), lons.max(), lats.max()), TERRAIN_REACH_KM)
    supposed = _lowest_radials_m(real(name), bounds, lats, lons)
    least = np.array([ground_at(real(name), *point, 240).radials_m.min() for point in zip(lats, lons)])
    assert (supposed <= least).all() and (supposed > least - 500).all()
