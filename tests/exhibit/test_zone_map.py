"""A zone of interference is drawn over a map that shows buildings, or is said not to be shown."""

import math
import subprocess
from functools import cache

import numpy as np
import pytest
from exhibit.test_exhibit import prose, written
from fake_tiles import FakeTiles
from qgis.core import QgsProject, QgsRasterLayer
from qgis.PyQt.QtGui import QImage
from terrains import write_raster

from broadcast_spacing.plugin.core.errors import CancelledError
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.exhibit import backdrop
from broadcast_spacing.plugin.exhibit.backdrop import Backdrops, Square, backdrops_of
from broadcast_spacing.plugin.exhibit.export import Export
from broadcast_spacing.plugin.exhibit.layout import Options
from broadcast_spacing.plugin.exhibit.sections.zone_map import backdrop_of
from broadcast_spacing.plugin.layers.map import street_map
from pairs import only, other, ours, settle
from support import KANSAS

pytestmark = pytest.mark.usefixtures("qgis_app")
AROUND_THE_SITE = Square(*KANSAS, 0.2)
NOT_SHOWN = "does not show that the area of interference is empty"


@cache
def translator(km=40):
    site = ours(240, "", "FM_TRANSLATOR", erp_kw=0.1, height_agl_m=30.0, claims=(Claim("no_population", "WXYZ", 240),))
    return settle(site, other(km, 243, "C1", erp_kw=100.0, haat_m=300.0))


@pytest.fixture
def tiles():
    with FakeTiles() as server:
        yield server


def imagery(folder, name="Aerial", cell=1e-5, west=-98.505, bands=3, kind=np.uint8):
    """Green, with some grain, from this longitude eastward."""
    cells = np.random.default_rng(1).integers(0, 20, (bands, 1000, 1000))
    cells[bands // 2] += 200
    path = write_raster(folder / f"{name}.tif", cells.astype(kind), (west, cell, 0, 38.0 + 500 * cell, 0, -cell))
    return QgsRasterLayer(str(path), name)


def project_of(*layers):
    project = QgsProject()
    project.addMapLayers(layers)
    return project


def test_the_zone_is_printed_at_its_widest_over_the_street_map(tmp_path, tiles):
    path = written(tmp_path, "PDF", translator(), backdrops=backdrops_of(QgsProject(), True))
    ((number, page),) = ((n, one) for n, one in enumerate(prose(path), 1) if "Over the street map" in one)
    zone = only(translator()).zone
    assert zone.widest_km > zone.radius_km and f"Zone of interference, {math.ceil(1000 * zone.widest_km)} m" in page
    assert "OpenStreetMap contributors" in page and NOT_SHOWN not in " ".join(prose(path))
    pages = ["-f", str(number), "-l", str(number)]
    subprocess.run(["pdftoppm", "-r", "40", *pages, "-png", "-singlefile", path, tmp_path / "map"], check=True)
    picture = QImage(str(tmp_path / "map.png"))
    colours = [picture.pixelColor(x, y) for x in range(100, 200) for y in range(130, 230)]
    assert 0.1 < np.mean([one.red() > one.blue() + 20 for one in colours]) < 0.4  # the roofs


def test_the_users_imagery_comes_before_the_street_map_which_is_not_asked(tmp_path, tiles):
    project = project_of(imagery(tmp_path))
    found = backdrops_of(project, True).of(AROUND_THE_SITE)
    assert (found.name, found.picture.pixelColor(500, 500).green() > 150, tiles.requests) == ("Aerial", True, [])


@pytest.mark.parametrize(
    "unfit",
    [{"west": -97.0}, {"west": -98.5}, {"cell": 3e-4, "west": -98.6}, {"bands": 1, "kind": np.int16}],
    ids=["elsewhere", "half of the zone", "too coarse", "heights"],
)
def test_a_raster_that_shows_no_buildings_there_is_passed_over(tmp_path, tiles, unfit):
    project = project_of(imagery(tmp_path, **unfit))
    assert backdrops_of(project, True).of(AROUND_THE_SITE).is_street_map
    assert backdrops_of(project, False).of(AROUND_THE_SITE).picture is None


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (lambda path, number: 404, "backdrop_lacking"),
        (lambda path, number: 404 if int(path.split("/")[2]) % 2 else None, "backdrop_lacking"),
        (lambda path, number: "silent", "backdrop_silent"),
    ],
    ids=["no tiles", "some tiles", "silent"],
)
def test_a_street_map_that_does_not_come_whole_is_no_map(tiles, monkeypatch, fault, code):
    if code == "backdrop_silent":
        monkeypatch.setattr(backdrop, "_PATIENCE_S", 0.2)
    tiles.fault = fault
    found = backdrops_of(QgsProject(), True).of(AROUND_THE_SITE)
    assert found.picture is None and code in codes(found.problem)


def test_with_no_map_the_first_page_and_the_checklist_say_so_and_no_zone_is_drawn(tmp_path):
    first, *rest = prose(written(tmp_path, "PDF", translator()))
    assert NOT_SHOWN in first and NOT_SHOWN in " ".join(rest) and "Zone of interference, " not in " ".join(rest)
    gravest = Export(QgsProject.instance(), [translator()], Options()).checklist()[0]
    assert gravest.verdict == "short" and NOT_SHOWN in gravest.text


def test_an_overlap_outside_the_protected_contour_is_the_area_to_judge(tiles):
    backdrops = backdrops_of(QgsProject(), True)
    assert only(translator(72.7)).zone is None and backdrop_of(translator(72.7), backdrops).is_street_map
    assert "backdrop_too_wide" in codes(backdrops.of(Square(*KANSAS, 2.5)).problem)


def test_the_wait_for_a_server_can_be_cancelled(tiles):
    def progress(fraction):
        if tiles.requests:
            raise CancelledError

    tiles.fault = lambda path, number: "silent"
    with pytest.raises(CancelledError):
        backdrops_of(QgsProject(), True).of(AROUND_THE_SITE, progress)


def test_a_base_layer_whose_server_is_silent_is_left_out_and_named(tiles, monkeypatch):
    monkeypatch.setattr(backdrop, "_PATIENCE_S", 0.2)
    tiles.fault, layer = lambda path, number: "silent", street_map.new_layer()
    options = Options(base_layers=[layer], area_radius_km=0, backdrops=Backdrops())
    export = Export(QgsProject.instance(), [settle(ours())], options)
    assert layer not in export.build().layers and layer.name() in export.checklist()[0].text
