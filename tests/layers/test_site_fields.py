"""The fields of a site and of its results, as they are stored."""

import pytest

from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.layers import editable, rows, schemas
from broadcast_spacing.plugin.layers.study import document as documents
from broadcast_spacing.plugin.layers.study import entries, study_file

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
