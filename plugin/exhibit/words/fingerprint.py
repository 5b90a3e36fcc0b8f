"""The printed results in a few characters. An edit may quote any figure of the exhibit, not only the draft's."""

from __future__ import annotations

import hashlib
import json

from ...core.checks.assessment import assessment_of
from ...core.contours.facility import Facility
from ...core.finding import Finding
from ...core.protection.showing import Protection
from ...core.study import Study
from .. import content, facility_tables, facility_text
from . import showings, waivers
from .filing import place_name
from .short_showings import short_showings
from .statement import drafted


def fingerprint(study: Study) -> str:
    """A hash of the results as printed, by which an edit is known to be older than they are."""
    return hashlib.sha256(printed_results(study).encode(errors="replace")).hexdigest()


def printed_results(study: Study) -> str:
    """The exhibit's figures as one text. It leaves out the site's name, the data's age and the names of files."""
    site, waived = study.proposal, waivers.waivers(study)
    assessment = assessment_of(study)
    there = assessment.allotment and assessment.allotment.study
    printed = [
        drafted(study, place_name(site.community)),  # capitals are no result
        [site.zone_used, site.pattern, site.rotation],
        [facility_text.site_facts(site), site.erp_v_kw, site.vertical_pattern.split()],
        [[one.rule, one.subject, one.result] for one in assessment.checks],
        short_showings(study),
        content.spacing_table(study),
        there and [content.spacing_table(there), there.facility and _facility(there.facility)],
        [_showing(study, *one) for one in showings.by_contours(study)],
        [
            [waivers.row(*one), waivers.limits(one[1]), waivers.has_zone(one[1]) and waivers.worked_steps(*one)]
            for one in waived
        ],
        waivers.stations(waived),
        study.settler and study.settler.entered_warnings,
        study.facility and _facility(study.facility),
    ]
    return json.dumps(printed, ensure_ascii=False)


def _showing(study: Study, finding: Finding, protection: Protection) -> list[object]:
    gaps = protection.gaps if showings.is_drawn(protection) else ()
    return [
        showings.summary_row(finding, protection),
        showings.party_rows(study, finding, protection),
        showings.remarks(finding, protection),
        [[showings.gap_result(gap), *map(showings.bearing_row, showings.bearings(gap))] for gap in gaps],
    ]


def _facility(facility: Facility) -> list[object]:
    pattern = facility.antenna.pattern
    tables = (facility_tables.radials_of_service(facility), facility_tables.coverage(facility))
    return [
        facility_text.particulars(facility),
        pattern and facility_tables.pattern_table(facility.antenna, pattern).rows,
        *(table.rows for table in tables if table),
    ]
