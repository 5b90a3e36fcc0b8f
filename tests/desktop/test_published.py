"""The FCC's own contour, from the file to a saved project."""

from gui.contour_steps import agree, contours, enter, get, on_another_computer, services
from gui.document_steps import load, move, save
from gui.driver import profile
from gui.published_steps import fields, import_contours, station_and_contour_files, translator


def result(d):
    (finding,) = d.session.study.findings
    return finding.verdict, finding.contour_margin_km, finding.lacks, d.session.study.highest.erp_kw


def test_a_directional_station_with_no_pattern_or_height_settles_a_translator_anywhere(d):
    stations, published = station_and_contour_files(d.folder)
    load(d, stations)
    translator(d, 222)
    move(d, 47.75, -122.25)
    d.session.state_completeness(True)
    d.tab(d.dock.antenna)
    enter(d, erp_kw=0.005, height_agl_m=10)
    assert "NEEDS REVIEW" in d.banner

    import_contours(d, published)
    assert "K221FR" in fields(d)
    with services(d):
        get(d, agree)
    before = result(d)
    assert (before[0], before[2]) == ("clear", ()) and d.session.study.verdict == "clear", d.banner
    (finding,) = d.session.study.findings
    assert finding.protection.theirs.terrain_gap  # it was not fetched
    d.session.contours.show_station(finding.station)
    assert ("K221FR 221D (the FCC's)", 60) in contours(d)
    d.screenshot("published")

    path = save(d, d.folder / "study" / "a.qgz")
    (profile() / "library").rename(d.folder / "library")
    on_another_computer(d, path)
    assert result(d) == before and d.session.study.verdict == "clear"
