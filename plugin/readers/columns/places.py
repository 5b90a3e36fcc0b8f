"""Which columns give the position."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...core.coordinates import Position
from ...core.distance import distance_km
from .. import column_checks, positions
from ..table import cell_at
from . import contents as tests
from .claims import Claim, choose, owner_of
from .contents import Contents
from .layout import FORMAT, POSITION, Layout, picked
from .meanings import MOST_COLUMNS, POSITION_FIELDS, datum_named, meaning_of, position_groups, whose, words_of
from .words import MEASURES, OTHER, PLAIN, PROPOSAL, TRANSMITTER, WHOSE

_OF_GRIDS = frozenset(("x", "y", "easting", "northing", "utm", "mgrs", "usng", "wkt", "geom", "geometry"))
_OF_MAPS = _OF_GRIDS | {"point", "shape", "the"}
_GRID_FIGURES = re.compile(r"^\W*(?:POINT\W+|\d\d? ?[A-Z]{1,3}\W*(?:[A-Z]{2} )?)?\d{5}")

_SAME_PLACE_KM = 0.1
_DATUM_SHIFT_KM = (0.001, 0.6)


def settle_position(layout: Layout, contents: Contents, above: str, form: str, for_sites: bool) -> None:
    """Picks the columns of the position. `above` is the text over the headings, and `form` any stated format."""

    def claim(owner: str, columns: dict[str, int]) -> Claim:
        free = {**layout.columns, **columns}
        mended = column_checks.with_unnamed_parts(free, contents.rows[:200], layout.remarks.append)
        columns = {name: column for name, column in mended.items() if name.startswith(("lat", "lon", "coo"))}
        return Claim(owner, columns, positions.form_of(columns, layout.titles, contents.tried, above, form))

    def differ(one: Claim, other: Claim) -> bool:
        pairs = zip(_points(one, contents, 1), _points(other, contents, 1))
        gaps = [distance_km(a.lat, a.lon, b.lat, b.lon) for a, b in pairs if a and b]
        if {_datum(layout, one), _datum(layout, other)} >= {"NAD27", "NAD83"}:
            return not _DATUM_SHIFT_KM[0] < max(gaps, default=0) < _DATUM_SHIFT_KM[1]
        return not gaps or max(gaps) > _SAME_PLACE_KM

    if layout.position:
        best: Claim | None = claim(PLAIN, layout.position)
        layout.columns = {name: column for name, column in layout.columns.items() if name not in layout.position}
    else:
        groups = [(_owner(layout, *group), group[1]) for group in position_groups(layout.titles, layout.has_points)]
        taken = {column for _, columns in groups for column in columns.values()}
        headed = [claim(*group) for group in (*groups, *_map_columns(layout, contents, taken))]
        headed.sort(key=lambda one: _datum(layout, one) == "NAD27")
        claims = [one for one in headed if _holds_positions(one, contents)]
        if layout.has_points:
            layout.own_positions = [(one.columns, one.form) for one in claims if one.whose != OTHER]
            return
        unnamed = _unnamed_pairs(layout, contents, {column for one in headed for column in one.columns.values()})
        if not claims and unnamed:
            layout.columns.update(unnamed[0].columns)
            layout.questions[POSITION] = "", layout.answer(unnamed[0].columns)
            return
        fit = [*claims, *unnamed] if claims else [one for one in headed if one.whose != OTHER][:1]
        best = choose(layout, POSITION, fit, differ, for_sites)
        if best:
            _heed_grids(layout, contents, best, fit)
        # A spare in another form or datum would be misread.
        unlike = [one.columns for one in fit if best and (one.form, _datum(layout, one)) != _kind(layout, best)]
        layout.spares = [pair for pair in layout.spares if pair[1] not in unlike]
    if best:
        layout.columns.update(best.columns)
        layout.form = best.form
        question = positions.QUESTIONS.get(best.form)
        if question:
            layout.questions[FORMAT] = question.format(layout.named(best.columns)), f"{FORMAT}={positions.DOTTED}"
        elif best.form in positions.FORMS and best.form != positions.DECIMAL:
            layout.remarks.append(f"The coordinates were read as {positions.FORMS[best.form]}.")


def _owner(layout: Layout, owner: str, columns: dict[str, int]) -> str:
    meanings = (meaning_of(layout.titles[column]) for column in columns.values())
    return owner_of([word for one in meanings if one for word in one.words], owner)


def _map_columns(layout: Layout, contents: Contents, taken: set[int]) -> list[tuple[str, dict[str, int]]]:
    """Position columns as a GIS writes them: two headings alike but for X and Y, or points as well-known text."""

    def owner(words: Sequence[str]) -> str:
        return whose([word for word in words if word not in _OF_MAPS])

    free = {tuple(words_of(layout.titles[column])): column for column in layout.unused if column not in taken}
    found = []
    for words, column in free.items():
        twin = tuple("y" if word == "x" else word for word in words)
        if twin != words and twin in free:
            found.append((owner(words), {"latitude": free[twin], "longitude": column}))
        elif contents.mostly(column, positions.WKT_POINT.fullmatch, 0.5):
            found.append((owner(words), {"coordinates": column}))
    return found


def _heed_grids(layout: Layout, contents: Contents, best: Claim, read: list[Claim]) -> None:
    """Remarks on, or asks about, columns on a grid such as UTM: they are not read, and may place it elsewhere."""
    taken = {column for claim in read for column in claim.columns.values()}
    for column in (one for one in layout.unused if one not in taken):
        words, meaning = words_of(layout.titles[column]), meaning_of(layout.titles[column])
        is_placing = _OF_GRIDS.intersection(words) or (meaning and meaning.field in POSITION_FIELDS)
        if not (is_placing and whose(words) != OTHER and contents.mostly(column, _GRID_FIGURES.search, 0.5)):
            continue
        name, grid = layout.named(best.columns), layout.title(column)
        if best.whose != TRANSMITTER and {WHOSE.get(word) for word in words} & {TRANSMITTER, PROPOSAL}:
            question = f"{grid} seems to place the transmitter, on a grid that is not read. {name} may be elsewhere."
            layout.questions.setdefault(POSITION, (question, layout.answer(best.columns)))
        else:
            layout.remarks.append(
                f"{name} gave the position. {grid} is on a grid that is not read, and was passed over."
            )


def _datum(layout: Layout, claim: Claim) -> str:
    return datum_named(" ".join(cell_at(layout.titles, at) for at in claim.columns.values()))


def _kind(layout: Layout, claim: Claim) -> tuple[str, str]:
    return claim.form, _datum(layout, claim)


def _points(claim: Claim, contents: Contents, step: int) -> list[Position | None]:
    return [positions.read_if_sound(picked(claim.columns, row.cells), claim.form) for row in contents.rows[::step]]


def _holds_positions(claim: Claim, contents: Contents) -> bool:
    if claim.form in positions.QUESTIONS:
        return True
    return any(_points(claim, contents, len(contents.rows) // 20 + 1)) or any(_points(claim, contents, 1))


def _unnamed_pairs(layout: Layout, contents: Contents, taken: set[int]) -> list[Claim]:
    """Neighbouring columns that no heading explains, and that together give points on U.S. ground or beside it."""
    titles = layout.titles or [""] * min(max((len(row.cells) for row in layout.sample), default=0), MOST_COLUMNS)
    free = {
        column
        for column, title in enumerate(titles)
        if column not in taken
        and column not in layout.columns.values()
        and not (meaning_of(title) or MEASURES.intersection(words_of(title)))
        and contents.mostly(column, positions.looks_like_angle)
    }
    claims = []
    for column in sorted(column for column in free if column + 1 in free):
        claim = Claim(whose(words_of(titles[column])), {"latitude": column, "longitude": column + 1})
        step = len(contents.rows) // 100 + 1
        filled = sum(bool(cell.strip()) for cell in contents.cells(column)[::step])
        is_placed = sum(map(bool, _points(claim, contents, step))) > 0.8 * filled
        if is_placed and not contents.mostly(column, tests.fm_frequency):
            claims.append(claim)
    return claims
