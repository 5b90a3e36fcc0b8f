"""The fields of a site and of its results, as they are stored."""

import pytest
from terrains import level_ground

from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import GroundCache
from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.layers import editable, rows, schemas
from broadcast_spacing.plugin.layers.study import document as documents
from broadcast_spacing.plugin.layers.study import entries, station_antennas, study_file
from broadcast_spacing.plugin.layers.study.inputs import neighbours_on
from support import rulebook

BARE = Proposal(38.0, -98.0, "FM", 240, "A", "Hill")
FULL = BARE._replace(
    erp_kw=1.5,
    noncommercial=True,
    ground_m=512.3,
    asrn="1012345",
    structure_m=91.4,
    occupied_floor_m=6.0,
    erp_v_kw=3.0,
    vertical_pattern="0:1.0 10:0.94 90:0.1",
    allotment_lat=38.123456789,
    allotment_lon=-98.25,
)
ZEROS = BARE._replace(noncommercial=False, ground_m=0.0, occupied_floor_m=0.0, erp_v_kw=0.0)


@pytest.mark.parametrize("site", [BARE, FULL, ZEROS])
def test_a_site_reads_back_from_the_file_and_from_the_projects_copy(qgis_app, tmp_path, site):
    document = documents.Document().with_entries(schemas.SITES, [entries.site_entry(site)])
    study_file.write(tmp_path / "study.gpkg", document, "a save", [rows.unchecked_values("None.")], [])
    for read in (study_file.read(tmp_path / "study.gpkg").document, documents.from_text(documents.to_text(document))):
        assert entries.site_of(read.entries(schemas.SITES)[0]) == site


def test_every_field_of_a_site_can_be_entered_and_emptied():
    assert set(editable.SITE_FIELDS) == set(Proposal._fields) - {"lat", "lon", "notices"}
    filled = entries.with_site(entries.site_entry(BARE), FULL)
    assert entries.site_of(filled) == FULL
    assert entries.with_site(filled, BARE) == entries.site_entry(BARE)


def test_a_site_that_cannot_be_checked_is_not_established():
    row = dict(zip(schemas.CHECKED_SITES.columns, rows.site_row(FULL, rows.unchecked_values("None.")).values))
    assert (row["verdict"], row["outcome"], row["change"], row["ground_m"]) == (
        "review",
        "not established",
        None,
        512.3,
    )


def test_a_class_is_asked_only_of_a_domestic_full_service_record_that_has_none(qgis_app, tmp_path):
    part, record = editable.part_with("station_class", editable.STATION_PARTS), Station(40.0, -83.0, "FM", 250, "WBBB")
    others = [record._replace(**change) for change in ({"station_class": "A"}, {"country": "CA"}, {"service": "LPFM"})]
    assert [one for one in (record, *others) if part.question.is_asked(one)] == [record]
    document = station_antennas.with_answer(documents.Document(), record, part, ("B",))
    study_file.write(tmp_path / "study.gpkg", document, "a save", [], [])
    document = study_file.read(tmp_path / "study.gpkg").document
    assert station_antennas.as_studied(document, record).station_class == "B"
    assert station_antennas.as_studied(document, others[0]).station_class == "A"


@pytest.mark.parametrize(("answer", "verdict"), [(None, "review"), (("B",), "short"), (("C2",), "clear")])
def test_an_entered_class_settles_the_protected_contour(answer, verdict):
    record = Station(40.0, -83.0, "FM", 250, "WBBB", erp_kw=50.0, haat_m=150.0, state="OH")
    site = Proposal(40.0, -82.0, "FM_TRANSLATOR", 250, erp_kw=0.25, height_agl_m=30.0)
    part, grounds = editable.part_with("station_class", editable.STATION_PARTS), GroundCache(level_ground(40.0, -82.5))
    neighbours = neighbours_on(grounds, station_antennas.with_answer(documents.Document(), record, part, answer), 0.3)
    facility = study_facility(site, grounds.at(*site.point, 250), neighbours=neighbours)
    assert Study(rulebook(record), site, facility=facility).verdict == verdict
