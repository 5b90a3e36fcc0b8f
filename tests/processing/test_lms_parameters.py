import pytest
from contour_files import contour_file, contour_line
from fake_lms import directional_line, filing, saved, served, tables, zipped
from qgis.core import QgsProcessingException, QgsVectorLayer

from fake_fcc import reply

ID, SITE = "a" * 32, (38.5, -98.254167)
QUERY, TABLES = directional_line("KAAA", ID, 40), tables(filing(ID, rotation=40))


def fields(layer):
    (row,) = (QgsVectorLayer(layer) if isinstance(layer, str) else layer).getFeatures()
    return row


@pytest.fixture
def query(tmp_path):
    (tmp_path / "fmq.txt").write_text(QUERY)
    return str(tmp_path / "fmq.txt")


def test_an_import_takes_a_folder_of_tables_or_the_dump(run_algorithm, query, tmp_path):
    (tmp_path / "dump.zip").write_bytes(zipped(TABLES))
    for source in (saved(tmp_path / "tables", TABLES), tmp_path / "dump.zip"):
        row = fields(run_algorithm("importstations", INPUT=query, LMS=str(source))["OUTPUT"])
        assert (row["pattern"].split()[18], row["rotation"], row["contour_protection"]) == ("180:0.25", 40, 1)
    with pytest.raises(QgsProcessingException, match=r"fmq\.txt"):
        run_algorithm("importstations", INPUT=query, LMS=query)


def test_a_shapefile_gets_no_part_of_a_pattern(run_algorithm, query, tmp_path):
    given = {"LMS": str(saved(tmp_path / "tables", TABLES)), "OUTPUT": str(tmp_path / "out.shp")}
    assert not fields(run_algorithm("importstations", INPUT=query, **given)["OUTPUT"])["pattern"]


def test_a_download_asks_for_more_than_stations_only_if_told_to(run_algorithm, fcc_server, tmp_path):
    def download(**more):
        return fields(run_algorithm("downloadstations", BAND="FM", STATES=["KS"], **more)["OUTPUT"])

    contours = contour_file(tmp_path / "c.zip", [contour_line(ID, SITE, 20)]).read_bytes()
    fcc_server.replies = {"fmq": [reply(QUERY.encode())], **served(TABLES)}
    assert not download()["pattern"] and len(fcc_server.requests) == 1
    row = download(FCC_CONTOURS=True, LMS=True)
    assert row["pattern"] and not row["fcc_contour"]
    fcc_server.replies["FM_service_contour_current.zip"] = [reply(contours)]
    row = download(FCC_CONTOURS=True)
    assert row["fcc_contour"] and not row["pattern"]
