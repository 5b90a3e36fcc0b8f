"""A sites layer as proposals. One bad row is reported, and does not stop the rest."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFeatureSource

from ..core.errors import InputError, Progress, no_progress
from ..core.proposal import Proposal
from ..core.vocabulary import NAD27, NAD83
from ..readers import feature_checks, records, row_checks, values
from ..readers.columns.layout import Layout
from ..readers.table import Row
from . import datums
from .features import FieldReader, PointReader, counted, layout_of, row_of

_RESULTS_IN_WORDS = ("warnings", "remedy")  # of an earlier check; a power that they name is not the site's


class Site(NamedTuple):
    feature: QgsFeature
    name: str
    proposal: Proposal | None
    fault: str = ""  # why there is no proposal
    fields: Mapping[str, str] | None = None  # as they were read, with their units


def read_sites(
    source: QgsFeatureSource,
    context: QgsCoordinateTransformContext,
    defaults: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
    any_channel: bool = False,
    ignored: Collection[str] = (),
) -> list[Site]:
    """A layer's sites. `defaults` fills in service, channel and class; with `any_channel` no channel is needed.

    The `ignored` fields are the user's own, whatever their names say.
    """
    read_point = PointReader(source.sourceCrs(), context)
    ignored = {*ignored, *(_RESULTS_IN_WORDS if "verdict" in source.fields().names() else ())}
    names = [f"my_{name}" if name in ignored else name for name in source.fields().names()]
    features = list(counted(source.getFeatures(), source.featureCount(), progress))
    read_fields = FieldReader(source.fields())
    rows = [row_of(feature, read_point.raw(feature), read_fields.cells) for feature in features]
    try:
        layout = layout_of(names, rows, True, False)
    except InputError as error:
        return [Site(one, _name(read_fields(one), one), None, str(error)) for one in features]
    sites = []
    for feature, row in zip(features, rows):
        fields = records.with_defaults(layout.fields(row.cells), defaults or {})
        name = _name(fields, feature)
        try:
            proposal = _proposal(records.with_any_channel(fields) if any_channel else fields, row, layout, read_point)
            sites.append(Site(feature, name, proposal if proposal.name else proposal._replace(name=name), "", fields))
        except InputError as error:
            sites.append(Site(feature, name, None, str(error)))
    return _on_nad83(sites, read_point, layout.decisions)


def _on_nad83(sites: list[Site], read_point: PointReader, decisions: list[str]) -> list[Site]:
    """The sites shifted to NAD83, each with the notices that are about the whole layer."""
    shifted, crs_warnings = read_point.on_nad83([site.proposal for site in sites if site.proposal])
    notices = (*(f"The sites layer {text}." for text in crs_warnings), *decisions)
    if not (notices or read_point.is_on_old_datum):
        return sites
    shifted = list(map(datums.with_allotment_shifted, shifted)) if read_point.is_on_old_datum else shifted
    finished = (proposal._replace(notices=proposal.notices + notices) for proposal in shifted)
    return [site._replace(proposal=next(finished)) if site.proposal else site for site in sites]


def _name(fields: Mapping[str, str], feature: QgsFeature) -> str:
    return values.text(fields.get("name", "")) or values.text(fields.get("call_sign", "")) or f"Site {feature.id()}"


def _proposal(fields: Mapping[str, str], row: Row, layout: Layout, read_point: PointReader) -> Proposal:
    if not isinstance(row.point, tuple):
        raise InputError(row.point)
    proposal, notices = records.site(fields, *row.point), list[str]()
    feature_checks.check_other_columns(proposal, row, layout, row_checks.Checker([]), notices.append)
    if not read_point.is_on_old_datum and feature_checks.datum_of(row, fields, layout, NAD83, notices.append) == NAD27:
        lat, lon, more = datums.shifted_point(proposal.lat, proposal.lon)
        proposal, notices = datums.with_allotment_shifted(proposal)._replace(lat=lat, lon=lon), [*notices, *more]
    return proposal._replace(notices=(*proposal.notices, *notices)) if notices else proposal
