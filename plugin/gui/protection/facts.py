"""Asks the questions with fixed answers that layers/editable.py declares for a site or a station."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.PyQt.QtWidgets import QWidget

from ...core.proposal import Proposal
from ...core.station import Station
from ...layers.editable import SITE_PARTS, STATION_PARTS, Answer, EditablePart, Question
from ...layers.study import station_antennas
from ...layers.study.document import Document
from ..session import Session
from ..widgets import FormDialog, combo


class ChoiceDialog(FormDialog):
    def __init__(self, parent: QWidget, title: str, why: str, label: str, choices: Sequence[str], at: int) -> None:
        super().__init__(parent, title, why, "OK")
        self.choice = combo(label, ((text[0].upper() + text[1:], place) for place, text in enumerate(choices)))
        self.choice.setCurrentIndex(at)
        self.form.addRow(label, self.choice)
        self.fit()


def _questions(subject: Station | Proposal) -> list[tuple[EditablePart, Question]]:
    parts = SITE_PARTS if isinstance(subject, Proposal) else STATION_PARTS
    return [(part, part.question) for part in parts if part.question]


def _answer(subject: Station | Proposal, part: EditablePart, question: Question) -> Answer:
    return question.answer_of(subject) if question.answer_of else tuple(getattr(subject, name) for name in part.names)


def _words(subject: Station | Proposal, part: EditablePart, question: Question) -> str:
    return question.answers.get(_answer(subject, part, question), "not known")


def facts_of(document: Document, subject: Station | Proposal) -> dict[str, str]:
    """Each question that applies, with its present answer, as a sentence. The keys are for `ask_fact`."""
    studied = subject if isinstance(subject, Proposal) else station_antennas.as_studied(document, subject)
    asked = ((part, question) for part, question in _questions(subject) if question.is_asked(subject))
    return {part.names[0]: f"{question.label}: {_words(studied, part, question)}." for part, question in asked}


def fact_of(document: Document, subject: Station | Proposal) -> str:
    """The first of `facts_of`; empty if there is none."""
    return next(iter(facts_of(document, subject).values()), "")


def ask_fact(session: Session, parent: QWidget, subject: Station | Proposal, field: str = "") -> None:
    """Asks the question about this field, or else the first that applies, and makes the answer a step."""
    questions, history = _questions(subject), session.history
    fitting = (one for one in questions if (field in one[0].names if field else one[1].is_asked(subject)))
    part, question = next(fitting, questions[0])

    def chosen(name: str, choices: Mapping[Any, str], now: Answer | None) -> Any:
        title = f"{part.title[0].upper()}{part.title[1:]} of {name}"
        at = list(choices).index(now)
        dialog = ChoiceDialog(parent, title, question.why, question.label, list(choices.values()), at)
        return list(choices)[dialog.choice.currentIndex()] if dialog.ask() else now

    with session.reporting():
        if isinstance(subject, Proposal):
            answer = chosen(subject.name, question.answers, _answer(subject, part, question))
            session.edit(**dict(zip(part.names, answer)))
            return
        choices = {None: f"as in the data: {_words(subject, part, question)}"}
        now = station_antennas.entered_answer(history.document, subject, part)
        answer = chosen(subject.label, {**choices, **question.answers}, now)
        history.change(
            f"change the {part.title} of {subject.name}", station_antennas.with_answer, subject, part, answer
        )
