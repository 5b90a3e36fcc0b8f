"""Steps of the exhibit's scenarios."""

import subprocess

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
    command = ["pdftotext", "-raw", "-l", "1", path, "-"]
    return " ".join(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
