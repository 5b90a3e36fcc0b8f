"""A layer of stations or sites as transmitters. One bad row is reported, and does not stop the rest."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsCoordinateTransformContext, QgsFeatureSource

from ...core.contours.antenna import Antenna
from ...core.errors import InputError, Progress, no_progress
from ...core.proposal import Proposal
from ...readers import antennas
from ..site_layer import read_sites


class Listed(NamedTuple):
    name: str
    feature_id: int
    proposal: Proposal | None
    antenna: Antenna
    fcc_service: str = ""
    fault: str = ""  # why there is no proposal


def read_transmitters(
    source: QgsFeatureSource, context: QgsCoordinateTransformContext, progress: Progress = no_progress
) -> list[Listed]:
    found = []
    for site in read_sites(source, context, progress=progress):
        listed = Listed(site.name, site.feature.id(), None, Antenna(), "", site.fault)
        fields = site.fields or {}
        code = (fields.get("fcc_service") or fields.get("service", "")).strip().upper()
        try:
            found.append(listed._replace(proposal=site.proposal, antenna=antennas.antenna(fields), fcc_service=code))
        except InputError as error:
            found.append(listed._replace(fault=site.fault or str(error)))
    return found
