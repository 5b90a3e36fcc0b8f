"""The preview of an import."""

import pytest
from qgis.PyQt.QtWidgets import QApplication

from support import shared

TWO_CHANNELS = "Call,Ch,Post Ch,City,State,Lat,Lon\nKAAA,7,24,Brady,TX,31.2,-99.3\nKBBB,12,33,Llano,TX,30.8,-98.7\n"


def _saved(d, text):
    (d.folder / "ours.csv").write_text(text)
    return d.folder / "ours.csv"


def _import(d, path, step, stations=True):
    seen = []
    d.open_dock()
    d.answer(d.file(path), lambda dialog: (step(dialog), seen.append(True)))
    d.dock.data.ask_import(stations)
    d.wait(lambda: seen)
    d.settle()


def _channels(dialog):
    return [one.channel for one in dialog.table.rows.items]


def test_it_shows_rows_counts_and_assumptions_and_stores_them_when_accepted(d):
    def look(dialog):
        d.screenshot("preview", dialog)
        assert dialog.table.rows.items[0].call_sign == "CH4364"
        assert "Canada 710, Mexico 128" in dialog.counts.text()
        assert "Low-power TV 502" in dialog.counts.text()
        assert "The call sign was read from 'uid'" in dialog.assumptions.toPlainText()
        assert "Columns not used: 'entity_type'" in dialog.assumptions.toPlainText()
        assert dialog.columns.boxes["service"].currentText().startswith("tx_type")
        assert dialog.frameGeometry().height() <= 705
        d.click(dialog.import_button)

    _import(d, shared("data/field/white_space_tv_canada_mexico.csv.gz"), look)
    assert len(d.rows("Stations")) == 838


def test_cancelling_stores_nothing(d):
    _import(d, shared("cases/inputs/country_by_state.csv"), lambda dialog: dialog.reject())
    assert d.session.feed.layer is None


def test_a_question_must_be_answered_and_the_rows_follow_each_change(d):
    def answer(dialog):
        d.screenshot("question", dialog)
        assert "Two columns could be the channel" in dialog.problem.text()
        assert not dialog.import_button.isEnabled()
        for column, channels in ((1, [7, 12]), (2, [24, 33])):
            d.choose(dialog.columns.boxes["channel"], column)
            d.wait(lambda: dialog.batch)
            assert _channels(dialog) == channels
        d.click(dialog.import_button)

    _import(d, _saved(d, TWO_CHANNELS), answer)
    assert [row["channel"] for row in d.rows("Stations")] == [24, 33]


def test_a_big_file_is_read_again_in_the_background(d):
    def change(dialog):
        box = dialog.columns.boxes["call_sign"]
        box.setCurrentIndex(0)
        box.activated.emit(0)
        assert dialog.batch is None and dialog.progress.isVisible() and not dialog.import_button.isEnabled()
        d.choose(box, box.itemData(2))  # a second change overtakes the first
        d.wait(lambda: dialog.batch)
        assert dialog.table.rows.items[0].call_sign == "TV_US"
        dialog.reject()

    _import(d, shared("data/field/white_space_tv_us.csv.gz"), change)


def test_a_sites_file_shows_its_rejected_rows(d):
    def look(dialog):
        dialog.tabs.setCurrentWidget(dialog.skipped)
        d.screenshot("rejected", dialog)
        assert [row.line for row in dialog.skipped.rows.items] == [3]
        assert dialog.import_button.text() == "Import 1 site"
        d.click(dialog.import_button)

    _import(d, _saved(d, "Name,Freq,Class,Lat,Lon\n<b>Hill,95.9,A,31.5,-99.3\nRoof,95.8,A,31.6,-99.3\n"), look, False)
    assert [site.proposal.name for site in d.session.book.sites.values()] == ["<b>Hill"]


@pytest.mark.long
def test_the_fccs_national_table_needs_none(d):
    d.open_dock()
    d.import_stations(shared("data/fm/national_fm_am_2026-08-17.csv.gz"))
    assert QApplication.activeModalWidget() is None
    assert d.layer("Stations").featureCount() == 23586
