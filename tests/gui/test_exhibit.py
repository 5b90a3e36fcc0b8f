"""The checklist and the editable statement."""

import csv
import threading
from unittest.mock import patch

from osgeo import ogr

from gui.document_steps import CLEAR_SITE, SHORT_SITE, move, reopen, save, start_demo
from gui.exhibit_steps import (
    OWN_WORDS,
    cancel_the_wait,
    first_page,
    first_page_of,
    in_dialog,
    listed,
    reword,
    save_pdf,
    searching,
    select_all_but_the_site_in_hand,
    text_of,
    write_own,
)
from gui.protection_steps import settled_demo


def test_an_edited_statement_is_saved_with_the_study_and_can_be_undone(d):
    start_demo(d)
    reword(d, write_own)
    d.session.history.undo()
    d.settle()
    assert OWN_WORDS not in first_page(d)
    d.session.history.redo()
    d.settle()
    reopen(d, save(d, d.folder / "a.qgz"))
    assert OWN_WORDS in first_page(d)


def test_a_move_keeps_the_preparers_paragraph_and_offers_back_a_rewording(d):
    def write(editor):
        text = editor.editor.toPlainText().replace("The proposed site is at", "Our tower stands at")
        editor.editor.setPlainText(f"{text}\n\n{OWN_WORDS}")
        editor.accept()

    def revise(editor):
        d.screenshot("statement", editor)
        assert editor.editor.toPlainText().endswith(OWN_WORDS) and "Our tower" in editor.changes.toPlainText()
        editor.accept()

    start_demo(d)
    reword(d, write)
    move(d, 38.6, -91.1)
    page = first_page(d)
    assert "Our tower" in in_dialog(d, listed) and OWN_WORDS in page and "Our tower" not in page
    reword(d, revise)
    assert "results have changed" not in in_dialog(d, listed)


def test_a_statement_stays_with_its_own_site(d):
    def write(text):
        reword(d, lambda editor: (editor.editor.setPlainText(text), editor.accept()))

    def kept():
        export = d.dock.exports.export(every_site=True, with_area=False)
        return [export._options.statements.of(one).edited for one in export._studies][-2:]

    start_demo(d)
    session = d.session
    d.click(d.dock.new_site)
    move(d, 38.6, -91.1)
    write("The first client's.")
    name, first = session.site.name, session.site
    session.edit(name="Hill tower")
    assert "The first client's." in first_page(d)
    session.branch(name=name)
    session.place(first)
    assert kept() == ["The first client's.", ""]
    write("The second client's.")
    session.edit(name="Hill tower")
    both = ["The first client's.", "The second client's."]
    assert kept() == both
    session.delete_sites(list(session.book.sites)[-2:-1])
    assert kept() == ["", both[1]]
    session.history.undo()
    d.settle()
    reopen(d, save(d, d.folder / "a.qgz"))
    assert kept() == both
    d.click(d.dock.new_site)
    move(d, 38.7, -91.1)
    assert kept() == [both[1], ""]


def test_an_edited_statement_with_contours_is_printed_after_reopening(d):
    settled_demo(d)
    reword(d, write_own)
    reopen(d, save(d, d.folder / "a.qgz"))
    assert d.session.study.settler and OWN_WORDS in first_page(d)
    assert not any("have changed" in one.text for one in d.dock.exports.export(every_site=True).checklist())


def test_an_export_of_every_site_has_the_contours_of_the_panel(d):
    settled_demo(d)
    protection = d.session.study.limiting.protection
    assert protection.is_applied
    d.dock.exports.export(every_site=True, with_area=False).write("PDF", d.folder / "a.pdf")
    assert protection.outcome in text_of(d.folder / "a.pdf", "-f", "2", "-l", "2")


def test_an_export_searches_for_the_limits_of_coverage_in_the_background(d):
    threads = []
    settled_demo(d)
    with searching(d, lambda: threads.append(threading.current_thread())):
        path = save_pdf(d)
    assert len(threads) == len(d.session.book.sites) and threading.main_thread() not in threads
    assert "Summary of the sites" in first_page_of(path)


def test_an_export_can_be_cancelled_while_a_search_tells_no_progress(d):
    cancelled, heard = threading.Event(), []
    settled_demo(d)
    cancel_the_wait(d, cancelled.set)
    with searching(d, lambda: heard.append(cancelled.wait(15))):
        path = save_pdf(d)
    assert heard == [True] and not path.exists() and "Cancelled" in d.dock.messages.last


def test_cancelling_the_checklist_of_every_site_unticks_them(d):
    def tick(dialog):
        alone, cancelled = listed(dialog), threading.Event()
        cancel_the_wait(d, cancelled.set)
        with patch.object(type(d.session.contours.basis), "counted", lambda *_: cancelled.wait(15) and None):
            dialog.every_site.setChecked(True)
        return dialog.every_site.isChecked(), listed(dialog) == alone

    start_demo(d)
    assert in_dialog(d, tick) == (False, True)


def test_the_checklist_follows_a_study_that_changes_under_it(d):
    def change(dialog):
        before = listed(dialog)
        d.session.place(d.session.site.moved(*SHORT_SITE))
        d.pause(400)
        return "Not met" in before, "Not met" in listed(dialog)

    start_demo(d)
    move(d, *CLEAR_SITE)
    assert in_dialog(d, change) == (False, True)


def test_words_written_while_the_results_change_are_older_than_they(d):
    def write(editor):
        d.session.place(d.session.site.moved(38.6, -91.1))
        d.pause(400)
        write_own(editor)

    start_demo(d)
    reword(d, write)
    assert "results have changed" in in_dialog(d, listed)


def test_the_exhibit_holds_the_selected_sites_and_no_other(d):
    def accept(dialog):
        d.screenshot("export selected", dialog)
        dialog.with_area.setChecked(False)
        dialog.accept()

    names = select_all_but_the_site_in_hand(d)
    in_dialog(d, accept, d.file(d.folder / "some.pdf"))
    text = text_of(d.folder / "some.pdf")
    assert all(name in text for name in names) and "Unrelated" not in text


def test_a_selection_of_sites_outlasts_a_new_check(d):
    names = select_all_but_the_site_in_hand(d)
    d.session.edit(channel=d.session.site.channel + 1)
    d.pause(300)
    assert [line.name for line in d.dock.sites.table.selected_items()] == names


def test_the_selected_sites_and_all_sites_are_never_both_ticked(d):
    def tick(dialog):
        counts = [len(dialog.site_ids)]
        for box in (dialog.every_site, dialog.selected_sites, dialog.selected_sites):
            box.toggle()
            assert not (dialog.every_site.isChecked() and dialog.selected_sites.isChecked())
            counts.append(len(dialog.site_ids))
        return counts

    count = len(select_all_but_the_site_in_hand(d))
    assert in_dialog(d, tick) == [count, count + 1, count, 0]


def test_a_workbook_has_a_row_for_each_selected_site(d):
    names = select_all_but_the_site_in_hand(d)
    d.answer(lambda dialog: dialog.accept(), d.file(d.folder / "some.xlsx"))
    d.dock.exports.ask_file("XLSX")
    book = ogr.Open(str(d.folder / "some.xlsx"))
    assert [row["name"] for row in book.GetLayerByName("sites")] == names


def test_a_csv_can_hold_the_site_in_hand_whatever_is_selected(d):
    select_all_but_the_site_in_hand(d)
    d.answer(lambda dialog: (dialog.in_hand.setChecked(True), dialog.accept()), d.file(d.folder / "one.csv"))
    d.dock.exports.ask_file("CSV")
    with (d.folder / "one.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert {row["site"] for row in csv.DictReader(stream)} == {"Unrelated"}
