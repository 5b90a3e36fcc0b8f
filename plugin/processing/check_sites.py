"""`checksites`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFeature, QgsFields

from ..core.vocabulary import VERDICTS
from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run


def _with_checks(site: QgsFeature, fields: QgsFields, dropped: list[int], checks: Sequence[Any]) -> QgsFeature:
    """The site's own attributes stay on QGIS's side: bringing them into Python and back is as slow as a study."""
    feature = QgsFeature(site)
    for index in reversed(dropped):
        feature.deleteAttribute(index)
    feature.setFields(fields, False)
    feature.resizeAttributes(fields.count())
    for index, value in enumerate(checks, fields.count() - len(checks)):
        if value is not None:
            feature.setAttribute(index, value)
    return feature


class CheckSites(Algorithm):
    ID, TITLE = "checksites", "Check sites"
    HELP = (
        "Checks each site against the FCC's minimum separations, by the distance method of 47 CFR 73.208(c).\n"
        "short: a binding minimum is broken. review: distance alone does not settle it, or the site or the data "
        "could not be judged. clear: every requirement is met. Read the warnings field too.\n"
        "Sites may be any point layer with service, channel and (for FM) class fields, such as the stations "
        "themselves. For a tower list, give the channel under the advanced parameters. A site is not measured "
        "against the station that has its facility_id.\n"
        "With terrain, contours settle what distance cannot for each site that has an ERP or a height: 73.509, "
        "74.1204, Class A TV, and 73.215 where contour_protection is 1. It then gets highest_erp_kw and a remedy.\n"
        "With terrain, each site gets haat_used_m; with outlines too, community_pct, the share of its community's area "
        "that it covers. A shortfall is among the warnings, and does not change the verdict."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        parameters.add_listing_margin(self)
        parameters.add_ring_edge(self)
        parameters.add_terrain_and_communities(self)
        self.add_sink("OUTPUT", "Checked sites", compat.POINT_SOURCE)
        self.add_sink("FINDINGS", "Findings", compat.POINT_SOURCE, optional=True)
        self.add_sink("RINGS", "Rings", compat.POLYGON_SOURCE, optional=True)
        self.add_sink("CONTOURS", "Contours and their overlap", compat.POLYGON_SOURCE, optional=True)

    def work(self, run: Run) -> Values:
        from ..core.batch import studies
        from ..core.rings import study_rings
        from ..layers import rows, schemas
        from ..layers.protection.layer import PROTECTION, part_row
        from ..layers.protection.parts import all_parts
        from .facilities import Facilities

        rulebook, source = run.rulebook(), run.source("SITES")
        facilities = Facilities(run, rulebook)
        # The results of an earlier check are replaced, not repeated.
        is_kept = [name.lower() not in schemas.CHECKS.columns for name in source.fields().names()]
        dropped, fields = [index for index, kept in enumerate(is_kept) if not kept], QgsFields()
        for field in (*compress(source.fields().toList(), is_kept), *schemas.CHECKS.fields().toList()):
            fields.append(field)
        checked = run.output("OUTPUT", schemas.CHECKED_SITES, source, fields)
        findings, rings = run.output("FINDINGS", schemas.FINDINGS), run.output("RINGS", schemas.RINGS)
        contours = run.output("CONTOURS", PROTECTION)
        listing_km, at_table_figure = run.value("Double", "LISTING_KM"), run.value("Bool", "TABLE_FIGURE")
        counts = dict.fromkeys(VERDICTS, 0)
        sites = run.sites()
        studied = studies(rulebook, [site.proposal for site in sites if site.proposal], listing_km, facilities.of)
        for site in run.each(sites):
            study = next(studied) if site.proposal else None
            checks = rows.check_values(study) if study else rows.unchecked_values(site.fault)
            counts[checks[0]] += 1
            if study and study.facility and study.facility.fault:
                run.warn(f"{site.name}: no contour was computed. {study.facility.fault}")
            checked.add_features([_with_checks(site.feature, fields, dropped, checks)])
            if study and findings.is_wanted:
                findings.add(rows.finding_rows(study))
            if study and rings.is_wanted:
                rings.add(rows.ring_row(ring, site.name, at_table_figure) for ring in study_rings(study))
            if study and contours.is_wanted:
                contours.add(map(part_row, all_parts(study)))
        run.feedback.pushInfo(", ".join(f"{count:,} {verdict}" for verdict, count in counts.items()) + ".")
        return {}
