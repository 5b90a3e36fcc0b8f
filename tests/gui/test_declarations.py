"""Whatever is declared as an editable field or a column of Sites works everywhere, with no other mention."""

import pytest
from qgis.PyQt.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.protection.unknowns import UNKNOWNS
from broadcast_spacing.plugin.core.reasons import Wording
from broadcast_spacing.plugin.gui.protection.facts import ask_fact
from broadcast_spacing.plugin.gui.site_list import columns
from broadcast_spacing.plugin.gui.widgets import Table, TableColumn
from broadcast_spacing.plugin.layers import schemas
from broadcast_spacing.plugin.layers.editable import SITE_FIELDS, SITE_PARTS, STATION_PARTS, part_with, verb_for
from broadcast_spacing.plugin.layers.site_layer import read_sites
from broadcast_spacing.plugin.layers.study import document, station_antennas
from gui.document_steps import reopen, save, start_demo
from gui.protection_steps import choosing
from support import site, station, study


def questions(parts):
    return [pytest.param(part, id=part.title) for part in parts if part.question]


def test_every_field_of_a_site_but_its_point_is_declared():
    assert set(Proposal._fields) - set(SITE_FIELDS) == {"lat", "lon", "notices"}


def test_the_columns_of_format_2_keep_their_order():
    sites = (
        "name service channel class zone facility_id community state proceeding point_kind exceptions point_note "
        "erp_kw haat_m rcamsl_m height_agl_m directional pattern rotation offset contour_protection exhibit_statement"
    )
    entered = (
        "call_sign facility_id channel status file_number erp_kw haat_m rcamsl_m height_agl_m rotation pattern "
        "directional contour_protection fcc_service offset record_power record_height record_pattern record_73_215 "
        "record_signal"
    )
    assert " ".join(schemas.SITES.columns).startswith(sites)
    assert [name for name in document.STATION_ANTENNAS.columns if name in entered.split()] == entered.split()


@pytest.mark.parametrize(
    ("changed", "verb"),
    [
        (["channel", "station_class"], "change the channel of"),
        (["channel", "contour_protection"], "change the channel of"),
        (["haat_m", "height_agl_m"], "change the height of"),
        (["erp_kw", "pattern"], "change the antenna of"),
        (["zone"], "change"),
    ],
)
def test_a_step_is_named_for_the_weightiest_of_its_fields(changed, verb):
    assert verb_for(changed) == verb


@pytest.mark.parametrize("part", questions(SITE_PARTS))
def test_an_answer_for_a_site_is_a_step_that_is_saved_and_that_processing_reads(d, part):
    start_demo(d)
    answer, words = list(part.question.answers.items())[-1]
    d.answer(choosing(words[0].upper() + words[1:]))
    ask_fact(d.session, d.dock, d.session.site, part.names[0])
    assert d.session.history.stack.undoText() == f"{part.verb} {d.session.site.name}"
    reopen(d, save(d, d.folder / "study" / "a.qgz"))
    read = read_sites(d.session.book.layer, d.project.transformContext())[d.session.history.current].proposal
    for one in (d.session.site, read):
        assert tuple(getattr(one, name) for name in part.names) == answer


@pytest.mark.parametrize("part", questions(STATION_PARTS))
def test_every_answer_for_a_station_is_stored_and_overrules_its_record(part):
    record = station(50, "FM", 240, "A", call_sign="KAAA")
    for answer in part.question.answers:
        made = station_antennas.with_answer(document.Document(), record, part, answer)
        (entry,) = made.entries(document.STATION_ANTENNAS)
        assert entry.values.keys() <= document.STATION_ANTENNAS.columns.keys()
        studied = station_antennas.as_studied(document.from_text(document.to_text(made)), record)
        assert tuple(getattr(studied, name) for name in part.names) == answer
        assert station_antennas.with_answer(made, record, part, None) == document.Document()


def test_what_can_be_entered_for_a_station_is_what_the_engine_can_lack_and_disclose():
    disclosed = [entry.fields for kind in UNKNOWNS.values() for entry in kind.entries]
    assert {frozenset(names) for names in disclosed} == {frozenset(part.names) for part in STATION_PARTS}
    assert all(set(part_with(names[0], STATION_PARTS).names) == set(names) for names in disclosed)


@pytest.mark.parametrize(
    "column", [one for one in columns.COLUMNS if one.read and not one.value], ids=lambda one: one.title
)
def test_a_column_shows_what_it_reads_of_the_study(d, column):
    start_demo(d)
    (line,) = (one for one in d.dock.sites.table.rows.items if one.site_id == d.session.site_id)
    read = column.read(d.session.study)
    assert column.shown.value(line) == (None if read == "" else read)


def test_the_cause_of_a_review_is_its_whole_first_doubt():
    doubted = study(site("FM", 240, "A", origin=(30.0, -140.0)))
    check = dict(zip(columns.CHECK_FIELDS, columns.check_of(doubted)))
    assert (check["verdict"], check["cause"]) == ("review", doubted.doubts[0])


def test_a_cell_paints_a_reason(qgis_app):
    reason = Wording("example", "A reason.")()
    table = Table("", [TableColumn("Why", "", lambda one: one, item_text=lambda one: one)])
    table.rows.set_items([reason])
    option = QStyleOptionViewItem()
    QStyledItemDelegate().initStyleOption(option, table.rows.index(0, 0))
    assert option.text == "A reason."
