"""The lines of a pattern's text: their numbers, and what their words say of the antenna's direction."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import InputError, quoted
from .pattern import Pattern
from .pattern_units import Points

NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII)
_DEGREES = re.compile(r"(?<=[\d.])\s?(?:°\s?t?|deg(?:rees)?\b\.?|%)")
_BACKWARDS = re.compile(r"(?:counter|anti)[ -]?clock|\bccw\b")
_TURN = r"(?<!\bno )(?<!\bnot )(?<!un)(?:rotat|orient|\bturned|\brot\b)[a-z]*"
# These may as well say where the table itself has its peak.
_AIM = (
    r"\b(?:aim(?:ed|ing)?|azimuth|az|bearing|heading|point(?:s|ed|ing)|direct(?:ed|ion)|towards?|fac(?:es|ing)"
    r"|boresight|(?:main|major) (?:lobe|beam)|beamed|mounted|installed)\b"
)
_FIGURE = r"(?<![\d.])((?:(?<![a-z])-)?\d{1,3}(?:[.,]\d+)?)(?![\d.]?\d)"
_UNIT = r"\s*-?\s*(?:°|deg(?:rees?)?\b\.?)"
_BETWEEN = r"(?:(?!\b(?:none?|not?|nil|n/?a|id|gain|model|tilt|width|beamwidth|erp|channel|page)\b)[^\d\n]){0,30}?"
_NO_ANGLE = r"(?!\s*(?:db|kw|w\b|[mk]hz|m\b|ft|feet|%|bays?|-bay|points|steps?|/))"
_NO_AIM = re.compile(r"\b(?:steps?|every|increments?|intervals?|resolution)\b|beam ?width|tilt")
_NOT_TRUE = re.compile(
    r"magnetic|\b[ns]\s*[\d.]+\s*(?:°|deg[a-z]*)?\s*w\b|\bs\s*[\d.]+\s*(?:°|deg[a-z]*)?\s*e\b| of (?:n|s|e|w)"
    r"|\bmag\b|radian|(?:°|\bdeg[a-z]*)\s*[mw]\b|\d\s*(?:°|deg[a-z]*)?\s*(?:rad|left|west)\b"
)
_OTHER_ANGLE = re.compile(rf"slant|(?:polari[a-z]*|\bpol|phase|tilt)[ -]{_TURN}|{_TURN} of (?:the )?(?:polari|phase)")
_DONE = r"(?:applied|includ|incorporat|built[ -]in|accounted|reflect)"
_IN_TABLE = re.compile(rf"already {_DONE}|(?:already|pre|been)[ -]?{_TURN}|{_DONE}.*{_TURN}|{_TURN}.*{_DONE}")
_NOT_IN_TABLE = re.compile(rf"(?:\bnot?|n't|\bto be|\bmust be)\b[a-z ]{{0,12}}(?:{_DONE}|{_TURN})")
_COUNT_IN_LABEL = re.compile(rf"{_TURN}[^\d:=]*\d+ (?!deg|true)[a-z]+\s*[:=]\s*-?\d")  # "Orientation of 2 yagis: 120"
# What may part a word of direction from a figure that has no unit: a label with no figure, or words that add nothing.
_PLAINLY = r"(?:[^\d:=]*[:=])?(?:[\W_]|\b(?:of|by|is|at|to|towards?|in|n|angle|deg|degrees|true|cw|clockwise)\b)*\d"
_BEARS = re.compile(rf"\d|{_TURN}|\b(?:aim|point|toward|fac(?:es|ing)|magnetic)|north|south|east|west")
_POINT_LABEL = re.compile(r"addition|addl|extra|special|supplement|other|peak|null|maxim|minim|\b(?:max|min)\b")
_OTHER_LABEL = re.compile(r"rotat|orient|erp|total|rms|page|gain|tilt|power|freq|channel|height|haat")
_FILLERS = ("at", "and", "field", "relative", "rel", "value", "azimuth", "az", "true")
_MOST_QUOTED = 8
_NEAR_PEAK = 0.97


class Line(NamedTuple):
    number: int
    text: str


def cells_in(line: str) -> list[str]:
    line = _DEGREES.sub(" ", line).strip()
    words = [word for word in re.split(r"[\s;|:=]+", line) if word]
    # A comma is a decimal one only where something else parts the columns, and no point is in use.
    if len(words) > 1 and all(re.fullmatch(r"[+-]?\d+(,\d+)?(e[+-]?\d+)?|[^\d,]+", word) for word in words):
        return [word.replace(",", ".") for word in words]
    return [cell for word in words for cell in word.split(",") if cell]


def numbers_in(line: str) -> list[float]:
    """The numbers of a line that holds nothing else."""
    cells = cells_in(line)
    return [float(cell) for cell in cells] if all(NUMBER.fullmatch(cell) for cell in cells) else []


def labelled_points(text: str) -> Points:
    """The azimuths and fields after a label, as in "Additional azimuths 45 1.000"."""
    label, rest = re.split(r"(?=\d)|$", text, maxsplit=1)
    numbers = numbers_in(" ".join(cell for cell in cells_in(rest) if cell not in _FILLERS))
    points = list(zip(numbers[::2], numbers[1::2]))
    if len(numbers) % 2 or not re.search(r"[a-z].*[\s:=,;]$", label) or _OTHER_LABEL.search(label):
        return []
    is_like_field = "." in rest and all(azimuth <= 360 and 0 <= field <= 1 for azimuth, field in points)
    return points if is_like_field or _POINT_LABEL.search(label) else []


def _angles(words: str, text: str) -> set[float]:
    """The angles that stand before or after these words. One with its unit is preferred."""
    before = rf"{_FIGURE}{_UNIT}\s*(?:(?:true|t|cw|clockwise|of|pattern|antenna)\s+)*{words}"
    for form in (rf"{words}{_BETWEEN}{_FIGURE}{_UNIT}|{before}", rf"{words}{_BETWEEN}{_FIGURE}{_NO_ANGLE}"):
        figures = [figure for match in re.finditer(form, text.replace("_", " ")) for figure in match.groups() if figure]
        if angles := [float(figure.replace(",", ".")) for figure in figures]:
            return {angle % 360 for angle in angles if abs(angle) <= 360}
    return set()


def states_direction(text: str) -> bool:
    """Whether a line gives the antenna's direction. One with more figures that only names an azimuth may be a row."""
    return bool(_angles(_TURN, text) or (_aims(text) and len(NUMBER.findall(text)) == 1))


def _aims(text: str) -> set[float]:
    return set() if _NO_AIM.search(text) else _angles(_AIM, text)


def stated_direction(lines: list[Line], pattern: Pattern) -> tuple[float | None, list[str]]:
    """The rotation that these lines of words state, and remarks that name every figure in them that is not used."""
    if any(_BACKWARDS.search(line.text) for line in lines):
        raise InputError("The text speaks of counterclockwise angles. Give azimuths clockwise from true north.")
    turns = {line: angles for line in lines if (angles := _angles(_TURN, line.text))}
    stating = turns or {line: angles for line in lines if (angles := _aims(line.text))}
    if doubtful := next((line for line in stating if _NOT_TRUE.search(line.text)), None):
        raise InputError(
            f"Line {doubtful.number}, {quoted(doubtful.text)}, is not clockwise from true north. Make it so."
        )
    angles = set().union(*stating.values())
    if turns and len(angles) > 1:
        raise InputError("The pattern's text states more than one rotation.")
    rotation = min(angles) if len(angles) == 1 and (turns or _is_yet_to_aim(pattern, min(angles))) else None
    if rotation is not None and (unclear := next((line for line in stating if _is_unclear(line.text)), None)):
        raise InputError(
            f"Line {unclear.number}, {quoted(unclear.text)}, may not give the pattern's rotation. "
            "Take it out, or write it as in: Rotation 120"
        )
    if rotation and (held := next((line for line in lines if _says_turned(line.text)), None)):
        raise InputError(
            f"By line {held.number}, {quoted(held.text)}, the table may hold its rotation already. If so, take out "
            f"the rotation. If not, write only: Rotation {rotation:g}"
        )
    remarks = []
    if rotation:
        remarks.append(f"The text states a rotation of {rotation:g}°. Check that the table does not already hold it.")
    elif rotation is None and any(angles):
        named = " and ".join(f"{angle:g}°" for angle in sorted(angles))
        remarks.append(f"The text names the direction {named}. The table was not turned: set the rotation if need be.")
    is_spent = {line for line in stating if len(re.findall(r"[\d.]*\d", line.text)) == 1}
    return rotation, remarks + _unused([line for line in lines if line not in is_spent and _BEARS.search(line.text)])


def _says_turned(text: str) -> bool:
    """Whether a line says that the table is turned already, as in "Rotation 120 (already applied)"."""
    return bool(_IN_TABLE.search(text) and not _NOT_IN_TABLE.search(text))


def _is_unclear(text: str) -> bool:
    """Whether the figure that a line seems to give may be another angle, or no angle, as in "Rotation on Ch 210"."""
    is_plain = re.search(rf"\d{_UNIT}|(?:{_TURN}|{_AIM}){_PLAINLY}", text.replace("_", " "))
    return not is_plain or bool(_OTHER_ANGLE.search(text) or _COUNT_IN_LABEL.search(text))


def _is_yet_to_aim(pattern: Pattern, angle: float) -> bool:
    """Whether a table has its peak at 0 degrees, and not already in the direction that is named."""
    near_peak = _NEAR_PEAK * max(pattern.fields)
    return bool(pattern.field(0) >= near_peak and pattern.field(angle) < pattern.field(0))


def _unused(lines: list[Line]) -> list[str]:
    named = [f"line {line.number}, {quoted(' '.join(line.text.split()))}" for line in lines[:_MOST_QUOTED]]
    if rest := lines[_MOST_QUOTED:]:
        named.append(f"{len(rest)} more, from line {rest[0].number} on")
    return [f"Not used: {'; '.join(named)}."] if named else []
