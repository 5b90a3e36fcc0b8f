"""A layer of stations or sites as transmitters. One bad row is reported, and does not stop the rest."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFeatureSource, QgsFields

from ...core.contours.antenna import ANTENNA_FIELDS, Antenna
from ...core.errors import InputError, Progress, no_progress
from ...core.proposal import Proposal
from ...readers import antennas
from ..compat import as_text
from ..features import FieldReader
from ..site_layer import read_sites

_SHAPEFILE_NAME = 10  # characters


class Listed(NamedTuple):
    name: str
    feature_id: int
    proposal: Proposal | None
    antenna: Antenna
    fcc_service: str = ""
    fault: str = ""  # why there is no proposal


class _AntennaFields:
    def __init__(self, fields: QgsFields) -> None:
        self._common = FieldReader(fields)
        found = {name.lower(): index for index, name in enumerate(fields.names())}
        self._own = {
            name: found[spelling]
            for name in ANTENNA_FIELDS
            for spelling in (name[:_SHAPEFILE_NAME], name)
            if spelling in found
        }

    def __call__(self, feature: QgsFeature) -> dict[str, str]:
        return {**self._common(feature), **{name: as_text(feature[index]) for name, index in self._own.items()}}


def read_transmitters(
    source: QgsFeatureSource, context: QgsCoordinateTransformContext, progress: Progress = no_progress
) -> list[Listed]:
    read_fields, found = _AntennaFields(source.fields()), []
    for site in read_sites(source, context, progress=progress):
        fields, listed = (
            read_fields(site.feature),
            Listed(site.name, site.feature.id(), None, Antenna(), "", site.fault),
        )
        code = (fields.get("fcc_service") or fields.get("service", "")).strip().upper()
        try:
            found.append(listed._replace(proposal=site.proposal, antenna=antennas.antenna(fields), fcc_service=code))
        except InputError as error:
            found.append(listed._replace(fault=site.fault or str(error)))
    return found
