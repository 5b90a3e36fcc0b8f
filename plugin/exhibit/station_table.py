"""The one table of the stations that contours are studied toward, each with its margin."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.coordinates import dms_pair
from ..core.finding import Finding
from ..core.protection.gap import CAUSED, RECEIVED
from ..core.reasons import codes
from ..core.study import Study
from ..core.vocabulary import CLEAR
from .drawing.table import TABLE_POINTS, Column, Table, without_empty_columns
from .words import showings
from .words.filing import all_filed
from .words.outcome import STATES
from .words.spacings import contours_decide

_COLUMNS = {
    "station": Column("Station", 17),
    "status": Column("Status", 11),
    "community": Column("Community", 22),
    "file": Column("File or facility no.", 21),
    "position": Column("NAD83", 17),
    "azimuth": Column("Azimuth", 10, True),
    "distance": Column("Distance, km", 11, True),
    "erp": Column("ERP, kW", 9, True),
    "haat": Column("HAAT, m", 9, True),
    "rule": Column("Rule", 15),
    f"{CAUSED} levels": Column("Caused, dBu", 10, True),
    CAUSED: Column("Margin, km", 9.5, True),
    f"{RECEIVED} levels": Column("Received, dBu", 12, True),
    RECEIVED: Column("Margin, km", 9.5, True),
    "required": Column("Required, km", 12, True),
    "margin": Column("Margin, km", 9.5, True),
    "screen": Column("Screen, km", 10, True),
    "result": Column("Result", 20),
    "notes": Column("Notes", 7.5),
}
_IDENTITY = ("status", "community", "file", "position", "azimuth")  # which a spacing table has already
_LISTED = "Every station that is near, is not clear, or clears by {:g} km or less; failing those, the tightest."
_MARGINS = (
    "Caused is interference by the proposal, and received is from the station; each gives the level of the proposed "
    "contour and then of the station's. The margin is the least distance between the two, and a negative one is "
    "overlap. A worst case takes the most that the data leaves possible."
)
_SCREENS = "A screen is no minimum: inside it a further study is needed."


def _tabled(study: Study) -> list[Finding]:
    """The table's findings, the tightest first. Where distances decide, those of the spacing table are left to it."""
    settled = [one for one, _ in showings.by_contours(study)]
    others = [one for one in study.shown_findings if contours_decide(study) and not one.is_by_contours]
    return sorted([*settled, *others], key=lambda one: one.verdict == CLEAR)


def station_table(study: Study) -> tuple[Table, list[str]]:
    """The table and its footnotes."""
    findings, footnotes, rows = _tabled(study), dict[str, int](), []
    for finding in findings:
        marks = sorted({footnotes.setdefault(note, len(footnotes) + 1) for note in _notes(study, finding)})
        cells = {**_of_station(finding), **_of_test(study, finding), "notes": ",".join(map(str, marks))}
        rows.append(cells if contours_decide(study) else {**cells, **dict.fromkeys(_IDENTITY, "")})
    caption = (
        _LISTED.format(study.listing_km) if contours_decide(study) else "",
        _MARGINS if any(CAUSED in cells for cells in rows) else "",
        _SCREENS if any("screen" in cells for cells in rows) else "",
    )
    table = Table(
        " ".join(filter(None, caption)),
        list(_COLUMNS.values()),
        [[cells.get(name) or "-" for name in _COLUMNS] for cells in rows],
        [one.verdict != CLEAR for one in findings],
        TABLE_POINTS,
    )
    return without_empty_columns(table), [f"{number}. {note}" for note, number in footnotes.items()]


def _of_station(finding: Finding) -> dict[str, str]:
    station = finding.station
    return {
        "station": station.label,
        "status": station.status_text,
        "community": station.place,
        "file": station.file_number or (f"Facility {station.facility_id}" if station.facility_id else ""),
        "position": dms_pair(*station.point),
        "azimuth": f"{finding.azimuth:.1f}",
        "distance": finding.distance_text,
        "rule": finding.limit.rule,
    }


def _of_test(study: Study, finding: Finding) -> dict[str, str]:
    protection = finding.protection
    if protection is None or not finding.is_by_contours:
        if finding.limit.short:
            return {"required": finding.required_text, "margin": finding.margin_text, "result": STATES[finding.verdict]}
        result = "Beyond the screen" if finding.verdict == CLEAR else STATES[finding.verdict]
        return {"screen": finding.required_text, "result": result}
    _, _, erp, _, haat, _ = showings.party_rows(study, finding, protection)[1]
    cells = {"erp": erp, "haat": haat, "rule": protection.rule, "result": showings.result(finding, protection)}
    for gap in protection.gaps if protection.is_drawn else ():
        cells[f"{gap.direction} levels"] = f"{gap.ours.level.dbu:g} / {gap.theirs.level.dbu:g}"
        cells[gap.direction] = showings.margin_text(gap.margin_km)
    return cells


def _notes(study: Study, finding: Finding) -> Sequence[str]:
    """A row's notes, less those that the spacing table or the station's own page gives."""
    protection, found = finding.protection if finding.is_by_contours else None, []
    if protection and protection.contour_rule.at_class_maximum:
        found.append(f"Its ERP and HAAT are those at which {protection.rule} counts it, and need not be its own.")
    if protection and protection.is_all_published:
        found.append("Its contour is the one that the FCC publishes.")
    elif protection and protection.theirs.antenna.pattern:
        found.append("It is studied with its directional pattern.")
    if study.settler and (entered := study.settler.neighbours.entered(finding.station)):
        found.append(f"Entered by the preparer: {entered}.")
    if protection and not showings.is_tight(finding, protection):
        found += protection.remarks
    if contours_decide(study):
        found.append(f"See the showing under {finding.waiver.rule}." if finding.waiver else "")
        found.append("Passes only by rounding." if finding.passes_by_rounding else "")
        found += finding.limit.notes_at(finding.distance_km)
        found.append("" if "authorized_site" in codes(finding.measured_to) else finding.point_note)
    return all_filed(found)
