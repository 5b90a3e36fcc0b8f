"""The site and a station as contours with a worst and a best case, for the checks that compare two service areas."""

from __future__ import annotations

from dataclasses import replace

from ..contours.antenna import Antenna
from ..contours.curves import HIGHEST_HAAT_M
from ..contours.facility import Facility
from ..contours.power import class_limits
from ..contours.transmitter import Transmitter
from ..proposal import Proposal
from ..protection.neighbours import NO_GROUND, WITHOUT_TERRAIN
from ..protection.party import StationContours
from ..protection.unknowns import FACILITIES
from ..rules.translator import MOST_ERP_KW
from ..station import Station
from ..vocabulary import FM


def contours_of_site(site: Proposal, facility: Facility | None) -> StationContours:
    """The site's contours. A figure that nobody gave may be anything that the rules allow."""
    sender = facility and facility.transmitter
    if facility and sender and (facility.is_as_licensed or (site.has_height and site.greatest_erp_kw)):
        sender = replace(sender, ground=sender.ground or NO_GROUND)
        return StationContours((sender,), has_deep_nulls=site.service != FM).checked().at_any_height
    limits = class_limits(site.service, site.station_class)
    most = Antenna(site.greatest_erp_kw or (limits.erp_kw if limits else MOST_ERP_KW), HIGHEST_HAAT_M)
    known = sender.antenna if sender and site.greatest_erp_kw else Antenna()
    anywhere = (Transmitter(*site.point, site.channel, most, NO_GROUND),)
    return StationContours(anywhere, "", (FACILITIES,), site.service != FM, known=known)


def contours_of_station(station: Station, facility: Facility | None) -> StationContours:
    return ((facility and facility.neighbours) or WITHOUT_TERRAIN).party(station).at_any_height
