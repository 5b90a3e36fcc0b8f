"""Sites and stations over a terrain, for the tests of contour protection."""

from broadcast_spacing.plugin.core.checks.assessment import assessment_of
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.terrain import Grid
from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.core.study import Study
from plain_contours import destination
from support import FAR_AWAY, KANSAS, rulebook


def flat(origin=KANSAS, degrees=8.0, metres=200.0):
    return Grid([[metres] * 2] * 2, origin[0] + degrees, origin[1] - degrees, 2 * degrees, 2 * degrees, "flat")


def other(km, channel=240, fm_class="A", service="FM", bearing=0.0, origin=KANSAS, **more):
    """So far from the origin on the sphere of the contours. Unless told, it is not under 73.215."""
    more = {"call_sign": "WXYZ", "contour_protection": False, **more}
    return Station(*destination(*origin, bearing, km), service, channel, station_class=fm_class, **more)


def ours(channel=240, fm_class="A", service="FM", origin=KANSAS, **more):
    heights = {} if {"rcamsl_m", "height_agl_m"} & set(more) else {"haat_m": 100.0}
    return Proposal(
        *origin, service, channel, fm_class, **{"erp_kw": 6.0, "contour_protection": True, **heights, **more}
    )


def neighbours_on(terrain, **more):
    return Neighbours(lambda lat, lon, channel: ground_at(terrain, lat, lon, channel), **more)


def studied(site, book, terrain, neighbours=None):
    own, ground = book.stations.of_facility(site.facility_id), ground_at(terrain, *site.point, site.channel)
    return Study(
        book, site, facility=study_facility(site, ground, own=own, neighbours=neighbours or neighbours_on(terrain))
    )


def settle(site, *stations, terrain=None, **more):
    terrain = terrain or flat(site.point)
    return studied(site, rulebook(*stations, *FAR_AWAY), terrain, neighbours_on(terrain, **more))


def only(study):
    (finding,) = [one for one in study.findings if one.station.call_sign == "WXYZ"]
    return finding


def check_of(study, rule):
    """The study's check under a rule; None if it has none."""
    (found,) = [one for one in assessment_of(study).checks if one.rule == rule] or [None]
    return found
