"""The allotment site of the note to 73.203, where that is not the proposed site: its spacings and its coverage."""

from __future__ import annotations

from ...core.checks.assessment import assessment_of
from ...core.distance import azimuth, compass_point, distance_km, distance_text
from ...core.study import Study
from .. import content
from ..pages import Pages
from ..words.filing import all_filed
from ..words.statement import stand_ins
from .community import add_coverage
from .figure import Cartographer
from .figures import add_spacing_table

_RULE = (
    "A change of channel, class or community needs a site that meets Sections 73.207 and 73.315 without relying on "
    "Sections 73.213 to 73.215. No station is proposed there."
)


def add_allotment_site(pages: Pages, study: Study, cartographer: Cartographer) -> None:
    allotment = assessment_of(study).allotment
    if allotment is None or allotment.study is None:
        return
    there, check = allotment.study, allotment.check
    line = *study.proposal.point, *there.proposal.point
    where = (
        f"It is {distance_text(distance_km(*line), 1)} {compass_point(azimuth(*line))} of the proposed site, and was "
        f"{'chosen by the preparer' if allotment.is_chosen else 'found by a search of the area to locate'}."
    )
    maximum = stand_ins(there.facility) if there.facility else ""
    studied = f"It is studied as Class {there.proposal.station_class}" + (f", with {maximum}." if maximum else ".")

    def write(flow: Pages) -> None:
        flow.heading("Allotment site (note to Section 73.203)")
        flow.chapter("Rule", [_RULE])
        flow.chapter(f"Result: {check.result}", all_filed([check.note, f"{where} {studied}"]))
        add_spacing_table(flow, there, "Spacing table of the allotment site")
        flow.chapter("Qualifications", [one for one in content.qualifications(there) if one not in printed])

    printed = content.qualifications(study)
    pages.run(write)
    add_coverage(pages, there, cartographer, study.proposal.point)
