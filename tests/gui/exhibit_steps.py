"""Steps of the exhibit's scenarios."""

import subprocess
import sys
from unittest.mock import patch

from qgis.PyQt.QtCore import QItemSelectionModel, QTimer
from qgis.PyQt.QtWidgets import QProgressDialog, QPushButton

from gui.document_steps import move, start_demo

OWN_WORDS = "The applicant wrote this."


def in_dialog(d, act, *then):
    """What `act` returns, of the export dialog, which is then cancelled unless `act` has closed it."""
    seen = []

    def step(dialog):
        seen.append(act(dialog))
        if dialog.isVisible():
            dialog.reject()

    d.answer(step, *then)
    d.click(d.dock.export)
    d.settle()
    return seen[0]


def listed(dialog):
    lines = dialog.checklist.lines
    return " ".join(lines.item(row).text() for row in range(lines.count()))


def reword(d, act):
    def open_editor(dialog):
        d.answer(act)
        d.click(dialog.reword)

    in_dialog(d, open_editor)


def write_own(editor):
    editor.editor.setPlainText(OWN_WORDS)
    editor.accept()


def first_page(d):
    d.dock.exports.export(with_area=False).write("PDF", d.folder / "a.pdf")
    return first_page_of(d.folder / "a.pdf")


def first_page_of(path):
    return text_of(path, "-l", "1")


def text_of(path, *options):
    command = ["pdftotext", "-raw", *options, path, "-"]
    return " ".join(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def save_pdf(d):
    """Of every site, as the dialog's button does."""
    path = d.folder / "all.pdf"
    d.answer(d.file(path))
    d.dock.exports.ask_file("PDF", every_site=True)
    d.settle()
    return path


def select_all_but_the_site_in_hand(d):
    """Of the demo's sites and a new one. Returns their names."""
    start_demo(d)
    d.click(d.dock.new_site)
    move(d, 38.6, -91.1)
    d.session.edit(name="Unrelated")
    d.settle()
    table, flags = d.dock.sites.table, QItemSelectionModel.SelectionFlag
    table.clearSelection()
    for index, line in enumerate(table.rows.items):
        if line.name != "Unrelated":
            table.selectionModel().select(table.rows.index(index, 0), flags.Select | flags.Rows)
    names = [line.name for line in table.selected_items()]
    assert len(names) > 1
    return names


def searching(d, first):
    """`first` is called at the start of each search for a limit of community coverage."""
    module = sys.modules[type(d.session.contours.counted).__module__]
    search = module.covering_limit
    return patch.object(module, "covering_limit", lambda *given: (first(), search(*given))[1])


def cancel_the_wait(d, then):
    """Presses Cancel in the next window of progress."""

    def cancel(dialog):
        dialog.findChild(QPushButton).click()
        QTimer.singleShot(100, then)

    d.when_open(lambda dialog: isinstance(dialog, QProgressDialog), cancel)
