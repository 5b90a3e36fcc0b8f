"""The FCC's contours in the library, and in a saved project."""

from broadcast_spacing.plugin.core.reasons import codes
from gui.contour_steps import HILL, enter
from gui.document_steps import contents, load, move, reopen, save
from gui.published_steps import fields, import_contours, station_and_contour_files, translator

NEAR_KRZA = (37.3, -106.0)
BOTH = {"K221FR": "47.48039", "KRZA": "36.86031"}


def test_a_project_keeps_what_its_sites_reach_and_the_library_has_the_rest(d):
    stations, contours = station_and_contour_files(d.folder)
    import_contours(d, contours)
    load(d, stations)
    assert fields(d) == BOTH
    translator(d, 204)
    move(d, *HILL)
    path = save(d, d.folder / "p" / "a.qgz")
    move(d, HILL[0] + 0.2, HILL[1])
    save(d)
    assert [name for name in contents(path.parent) if "stations" in name] == ["a stations.gpkg"]

    reopen(d, path)
    assert fields(d) == {**BOTH, "KRZA": "not kept"}
    move(d, *NEAR_KRZA)
    d.tab(d.dock.antenna)
    enter(d, erp_kw=0.25, height_agl_m=30)
    assert "contours_not_kept" in codes(d.session.study.warnings)
    d.dock.data.update_stations()
    d.settle()
    assert fields(d) == BOTH and "contours_not_kept" not in codes(d.session.study.warnings)

    save(d)
    d.session.new_site()
    move(d, *HILL)
    save(d)
    reopen(d, path)
    assert fields(d) == BOTH
