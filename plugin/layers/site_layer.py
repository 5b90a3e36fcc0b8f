"""A sites layer as proposals. One bad row is reported, and does not stop the rest."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFeatureSource

from ..core.errors import InputError, Progress, no_progress
from ..core.proposal import Proposal
from ..readers import records, values
from .features import FieldReader, PointReader, counted


class Site(NamedTuple):
    feature: QgsFeature
    name: str
    proposal: Proposal | None
    fault: str = ""  # why there is no proposal


def read_sites(
    source: QgsFeatureSource,
    context: QgsCoordinateTransformContext,
    defaults: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
    any_channel: bool = False,
) -> list[Site]:
    """`defaults` gives service, channel and class to rows without a channel; with `any_channel` they need none."""
    read_fields, read_point = FieldReader(source.fields()), PointReader(source.sourceCrs(), context)
    sites = []
    for feature in counted(source.getFeatures(), source.featureCount(), progress):
        fields, point = records.with_defaults(read_fields(feature), defaults or {}), read_point.raw(feature)
        name = values.text(fields.get("name", "")) or values.text(fields.get("call_sign", "")) or f"Site {feature.id()}"
        try:
            if isinstance(point, InputError):
                raise point
            proposal = records.site(records.with_any_channel(fields) if any_channel else fields, *point)
            sites.append(Site(feature, name, proposal._replace(name=name)))
        except InputError as error:
            sites.append(Site(feature, name, None, str(error)))
    shifted, crs_warnings = read_point.on_nad83([site.proposal for site in sites if site.proposal])
    notices = tuple(f"The sites layer {text}." for text in crs_warnings)
    finished = (proposal._replace(notices=proposal.notices + notices) for proposal in shifted)
    return [site._replace(proposal=next(finished)) if site.proposal else site for site in sites]
