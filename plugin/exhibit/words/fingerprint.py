"""The printed results in a few characters. An edit may quote any figure of the exhibit, not only the draft's."""

from __future__ import annotations

import hashlib
import json

from ...core.contours.facility import Facility
from ...core.finding import Finding
from ...core.protection.showing import Protection
from ...core.study import Study
from .. import content, facility_tables, facility_text
from . import showings, waivers
from .filing import place_name
from .statement import drafted


def fingerprint(study: Study) -> str:
    """A hash of the results as printed, which leaves out the site's name, the data's age and the names of files.

    Saved studies hold it, so a change to any of this wording holds back the statements that were edited before.
    """
    site, waived = study.proposal, waivers.waivers(study)
    printed = [
        drafted(study, place_name(site.community)),  # capitals are no result
        [site.zone_used, site.pattern, site.rotation],
        content.spacing_table(study),
        [_showing(*one) for one in showings.by_contours(study)],
        [[waivers.row(*one), waivers.has_zone(one[1]) and waivers.worked_steps(*one)] for one in waived],
        waivers.stations(waived),
        study.settler and study.settler.entered_warnings,
        study.facility and _facility(study.facility),
    ]
    return hashlib.sha256(json.dumps(printed).encode()).hexdigest()


def _showing(finding: Finding, protection: Protection) -> list[object]:
    gaps = protection.gaps if showings.is_drawn(protection) else ()
    return [
        showings.summary_row(finding, protection),
        showings.remarks(finding, protection),
        [[showings.gap_result(gap), *map(showings.bearing_row, showings.bearings(gap))] for gap in gaps],
    ]


def _facility(facility: Facility) -> list[object]:
    pattern = facility.antenna.pattern
    tables = (facility_tables.radials(facility), facility_tables.coverage(facility))
    return [
        facility_text.particulars(facility),
        pattern and facility_tables.pattern_table(facility.antenna, pattern).rows,
        *(table.rows for table in tables if table),
    ]
