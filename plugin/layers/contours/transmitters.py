"""A layer of stations or sites as transmitters. One bad row is reported, and does not stop the rest."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from qgis.core import QgsCoordinateTransformContext, QgsFeatureSource

from ...core.contours.antenna import Antenna
from ...core.errors import InputError, Progress, no_progress
from ...core.proposal import Proposal
from ...core.protection.entered import entered_text
from ...readers import antennas, records, site_details
from ..site_layer import read_sites
from ..study.document import Document
from ..study.station_antennas import as_studied


class Listed(NamedTuple):
    name: str
    feature_id: int
    proposal: Proposal | None
    antenna: Antenna
    fcc_service: str = ""
    fault: str = ""  # why there is no proposal
    entered: str = ""  # what the user has entered in place of the row's own figures


def read_transmitters(
    source: QgsFeatureSource,
    context: QgsCoordinateTransformContext,
    progress: Progress = no_progress,
    document: Document | None = None,
) -> list[Listed]:
    """Each row of a layer with its antenna. If they are a study's stations, `document` has what was entered."""
    found = []
    for site in read_sites(source, context, progress=progress):
        listed = Listed(site.name, site.feature.id(), None, Antenna(), "", site.fault)
        fields = site.fields or {}
        code = (fields.get("fcc_service") or fields.get("service", "")).strip().upper()
        try:
            row = listed._replace(proposal=site.proposal, fcc_service=code)
            entered = document and _as_entered(row, fields, document)
            found.append(entered or row._replace(antenna=_antenna(fields)))
        except InputError as error:
            found.append(listed._replace(fault=site.fault or str(error)))
    return found


def _antenna(fields: Mapping[str, str]) -> Antenna:
    return antennas.antenna(fields)._replace(ground_m=site_details.READERS["ground_m"](fields.get("ground_m", "")))


def _as_entered(row: Listed, fields: Mapping[str, str], document: Document) -> Listed | None:
    """A row with the antenna that the user entered for its station; None if nothing was entered."""
    if row.proposal is None:
        return None
    record = records.station(fields, *row.proposal.point, str)
    studied = as_studied(document, record)
    if studied == record:
        return None
    code, text = studied.fcc_service or row.fcc_service, entered_text(record, studied)
    return row._replace(antenna=studied.antenna.checked(), fcc_service=code, entered=text)
