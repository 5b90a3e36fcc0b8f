"""A list of towers that is imported again."""

from qgis.PyQt.QtCore import Qt

from gui.document_steps import names, reopen, save, start_demo

HILL, TANK, MAST = "Hill,38.7,-91.3,100", "Tank,38.8,-91.4,130", "Mast,38.9,-91.5,90"
TALLER_TANK = "Tank,38.8,-91.4,200"


def _import(d, *rows, answer=None, file="towers.csv", heading="name,lat,lon,RC AGL (ft)"):
    (d.folder / file).write_text("\n".join([heading, *rows]))
    if answer:
        d.answer(answer)
    d.dock.data.import_sites(d.folder / file)
    d.settle()


def _imported(d):
    start_demo(d)
    _import(d, HILL, TANK)


def _site(d, name):
    return next(one.proposal for one in d.session.book.sites.values() if one.name == name)


def _feet(d, name):
    return round(_site(d, name).height_agl_m / 0.3048)


def _edit(d, site_name, **changes):
    d.session.select(next(key for key, one in d.session.book.sites.items() if one.name == site_name))
    d.session.edit(**changes)


def _accept(dialog):
    dialog.accept()


def test_the_same_list_again_changes_nothing_and_says_so(d):
    _imported(d)
    before = d.session.history.document
    _import(d, HILL, TANK)
    assert d.session.history.document is before and d.dock.messages.last.startswith("0 added, 2 already there.")


def test_only_the_new_row_is_added_and_entries_stay(d):
    _imported(d)
    _edit(d, "Hill", erp_kw=1.5, contour_protection=True)
    _import(d, HILL, MAST, TANK)
    assert names(d)[2:] == ["Hill", "Tank", "Mast"] and d.dock.messages.last.startswith("1 added, 2 already there.")
    assert (_site(d, "Hill").erp_kw, _site(d, "Hill").contour_protection) == (1.5, True)


def test_a_corrected_figure_is_taken_and_the_rest_of_the_site_stays(d):
    _imported(d)
    _edit(d, "Tank", erp_kw=1.5)
    _import(d, HILL, TALLER_TANK, answer=_accept)
    assert (names(d)[2:], _feet(d, "Tank"), _site(d, "Tank").erp_kw) == (["Hill", "Tank"], 200, 1.5)
    assert d.dock.messages.last.startswith("0 added, 1 updated, 1 already there.")


def test_a_corrected_place_moves_the_site(d):
    _imported(d)
    _import(d, "Hill,38.71,-91.3,100", TANK, answer=_accept)
    assert (_site(d, "Hill").point, _feet(d, "Hill"), len(names(d))) == ((38.71, -91.3), 100, 4)


def test_the_users_own_figure_is_told_from_the_files_after_reopening(d):
    def look(dialog):
        d.screenshot("import_differences", dialog)
        dialog.accept()

    _imported(d)
    _edit(d, "Hill", height_agl_m=15.24)
    reopen(d, save(d, d.folder / "a.qgz"))
    _import(d, HILL, TALLER_TANK, MAST, answer=look)
    assert (_feet(d, "Hill"), _feet(d, "Tank")) == (50, 200)


def test_the_users_own_figure_gives_way_when_its_line_is_ticked(d):
    _imported(d)
    _edit(d, "Hill", height_agl_m=15.24)
    _import(d, HILL, answer=lambda box: (box.lines.item(0).setCheckState(Qt.CheckState.Checked), box.accept()))
    assert _feet(d, "Hill") == 100


def test_a_far_tower_of_the_same_name_is_another_site(d):
    _imported(d)
    _import(d, "Hill,37.0,-93.0,300", answer=_accept)
    assert (_site(d, "Hill").point, _feet(d, "Hill")) == ((38.7, -91.3), 100)
    assert _site(d, "Hill (2)").point == (37.0, -93.0)


def test_a_renamed_site_is_not_doubled(d):
    _imported(d)
    _edit(d, "Hill", name="First choice")
    _import(d, HILL, TANK)
    assert names(d)[2:] == ["First choice", "Tank"]


def test_the_same_towers_can_be_added_on_another_channel(d):
    _imported(d)
    d.session.select(next(iter(d.session.book.sites)))
    d.session.edit(channel=250)
    _import(d, HILL, TANK, answer=lambda dialog: dialog.as_new.click())
    assert names(d)[2:] == ["Hill", "Tank", "Hill (2)", "Tank (2)"]
    assert (_site(d, "Hill").channel, _site(d, "Hill (2)").channel) == (240, 250)


def test_one_undo_takes_back_what_was_added_and_updated(d):
    _imported(d)
    before = d.session.history.document
    _import(d, TALLER_TANK, MAST, answer=_accept)
    assert d.dock.history.undo.text() == "Undo add Mast and update 1"
    d.click(d.dock.history.undo)
    assert d.session.history.document == before


def test_cancelling_the_differences_imports_nothing(d):
    _imported(d)
    before = d.session.history.document
    _import(d, TALLER_TANK, MAST, answer=lambda dialog: dialog.reject())
    assert d.session.history.document is before


def _towers(d):
    sites = [one.proposal for one in d.session.book.sites.values()][2:]
    return [(one.lat, round(one.height_agl_m / 0.3048), one.erp_kw) for one in sites]


def test_rows_with_no_name_are_known_by_their_place_and_not_their_number(d):
    start_demo(d)
    _import(d, "38.7,-91.3,100", "38.8,-91.4,130", heading="lat,lon,RC AGL (ft)")
    _edit(d, "towers 1", erp_kw=1.5)
    _import(d, "38.75,-91.3,60", "38.7,-91.3,100", heading="lat,lon,RC AGL (ft)")
    assert _towers(d) == [(38.7, 100, 1.5), (38.8, 130, None), (38.75, 60, None)] and len(set(names(d))) == 5


def test_two_heights_on_one_tower_keep_their_entries_in_any_order(d):
    start_demo(d)
    _import(d, HILL, "Hill,38.7,-91.3,300")
    _edit(d, "Hill", erp_kw=6.0)
    _import(d, "Hill,38.7,-91.3,300", HILL)
    assert _towers(d) == [(38.7, 100, 6.0), (38.7, 300, None)]


def test_another_files_row_at_the_same_point_is_another_site(d):
    _imported(d)
    _import(d, "Hill top bay,38.7,-91.3,300", answer=_accept, file="more.csv")
    assert _towers(d) == [(38.7, 100, None), (38.8, 130, None), (38.7, 300, None)]


def test_another_files_namesake_nearby_is_another_site(d):
    _imported(d)
    _import(d, "Hill,38.76,-91.3,300", answer=_accept, file="more.csv")
    assert _towers(d) == [(38.7, 100, None), (38.8, 130, None), (38.76, 300, None)]


def test_a_namesake_of_a_site_placed_by_hand_is_another_site(d):
    start_demo(d)
    d.session.add_sites([d.session.site.moved(38.76, -91.3)._replace(name="Hill", height_agl_m=15.24, erp_kw=None)])
    _import(d, HILL, answer=_accept)
    assert _towers(d) == [(38.76, 50, None), (38.7, 100, None)]


def test_a_site_moved_by_hand_is_neither_doubled_nor_given_the_old_towers_height(d):
    _imported(d)
    _edit(d, "Hill", lat=38.72)
    _import(d, "Hill,38.7,-91.3,300", answer=_accept)
    assert _towers(d) == [(38.72, 100, None), (38.8, 130, None)]


def test_another_service_in_the_file_does_not_wipe_the_antenna_unasked(d):
    start_demo(d)
    _import(d, "Hill,38.7,-91.3,FM,240,A", heading="name,lat,lon,service,channel,class")
    _edit(d, "Hill", erp_kw=1.5, height_agl_m=15.24)
    _import(d, "Hill,38.7,-91.3,LPFM,240,", answer=_accept, heading="name,lat,lon,service,channel,class")
    assert _towers(d) == [(38.7, 50, 1.5)]


def test_a_no_for_73_215_withdraws_the_files_own_request(d):
    start_demo(d)
    _import(d, "Hill,38.7,-91.3,yes", heading="name,lat,lon,contour_protection")
    assert _site(d, "Hill").contour_protection
    _import(d, "Hill,38.7,-91.3,no", answer=_accept, heading="name,lat,lon,contour_protection")
    assert not _site(d, "Hill").contour_protection
