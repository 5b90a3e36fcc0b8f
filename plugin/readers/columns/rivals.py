"""The fields that decide a verdict: channel, frequency, class and position. No rival column loses in silence."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Callable, NamedTuple

from ...core.channels import FM_CHANNELS, RADIO_ASTRONOMY_CHANNEL
from ...core.coordinates import Position
from ...core.distance import distance_km
from ...core.errors import InputError
from .. import column_checks, positions
from . import contents as tests
from .contents import Contents
from .layout import FORMAT, POSITION, Layout, picked
from .meanings import MOST_COLUMNS, datum_named, meaning_of, position_groups, whose, words_of
from .words import MEASURES, OTHER, PLAIN, PROPOSAL, TRANSMITTER, UNCLEAR

_SAME_PLACE_KM = 0.1
_DATUM_SHIFT_KM = (0.001, 0.6)


class _Claim(NamedTuple):
    whose: str
    columns: dict[str, int]
    form: str = ""


def _choose(
    layout: Layout, what: str, claims: Sequence[_Claim], differ: Callable[[_Claim, _Claim], bool], for_sites: bool
) -> _Claim | None:
    """The claim that is plainly the transmitter's, or a site's proposal. Otherwise the layout gets a question."""
    plainly = (PROPOSAL, TRANSMITTER) if for_sites else (TRANSMITTER,)
    order = list(dict.fromkeys((*plainly, PLAIN, UNCLEAR, PROPOSAL, OTHER)))
    if not claims:
        return None
    best, *others = sorted(claims, key=lambda claim: order.index(claim.whose))
    name, answer = layout.named(best.columns), layout.answer(best.columns)
    if best.whose == OTHER:
        layout.questions[what] = f"{name} seems not to be the transmitter's own {what}, and no other column is.", answer
        return None
    for other in others:
        rival = layout.named(other.columns)
        differs = differ(best, other)
        if other.whose != OTHER and (not differs or best.whose == PROPOSAL in plainly):
            layout.spares.append((best.columns, other.columns))
        if not differs:
            continue
        if other.whose == OTHER or (best.whose in plainly and other.whose != best.whose):
            layout.remarks.append(f"{name} gave the {what}. {rival} differs, and was passed over.")
        else:
            question = f"Two columns could be the {what}: {name} and {rival}."
            layout.questions.setdefault(what, (question, layout.answer(other.columns)))
    if best.whose == UNCLEAR and not others:
        layout.remarks.append(f"{name} gave the {what}.")
    return best


def settle_tuning(layout: Layout, contents: Contents, open_fields: list[str], for_sites: bool) -> None:
    """`open_fields` are those of channel, frequency and class that the user has not chosen."""
    chosen: dict[str, _Claim] = {}
    for field in open_fields:

        def differ(one: _Claim, other: _Claim, field: str = field) -> bool:
            same, different = contents.compared(one.columns[field], other.columns[field], tests.TESTS[field])
            return bool(different) or (not same and other.whose == OTHER)

        claims = _tuning_claims(layout, contents, field)
        has_channel = field == "class" or "channel" in layout.columns or "frequency" in layout.columns
        best = _choose(layout, field, claims, differ, for_sites)
        if best:
            chosen[field] = best
            layout.columns.update(best.columns)
            if field == "channel" and best.whose == TRANSMITTER:
                layout.fm_spares = [one.columns[field] for one in claims if one.whose == PLAIN]
                # A TV row with no RF channel must not take what may be its virtual one.
                layout.spares = [pair for pair in layout.spares if pair[1].get(field) not in layout.fm_spares]
        elif claims and has_channel:
            del layout.questions[field]
            layout.remarks.append(f"{layout.named(claims[0].columns)} was passed over: it is not the station's own.")
    if "frequency" in layout.columns and "channel" not in layout.columns and "channel" in layout.questions:
        del layout.questions["channel"]
        layout.remarks.append("The channel was found from the frequency: no column gives the RF channel.")
    for one, other in (("channel", "frequency"), ("frequency", "channel")) if for_sites else ():
        if one in chosen and other in chosen and chosen[one].whose == PROPOSAL != chosen[other].whose:
            layout.spares.append((chosen[one].columns, {other: layout.columns.pop(other)}))
            layout.remarks.append(f"{layout.named(chosen[other].columns)} was passed over for the proposed {one}.")


def _tuning_claims(layout: Layout, contents: Contents, field: str) -> list[_Claim]:
    test, claims, unfit, others = tests.TESTS[field], [], [], []
    for column in layout.unused:
        meaning, words = meaning_of(layout.titles[column]), words_of(layout.titles[column])
        if meaning and meaning.field == field:
            if field == "channel" and contents.share(column, tests.virtual_channel) > 0.5:
                claims.append(_Claim(OTHER, {field: column}))
            elif contents.share(column, test) > (0 if meaning.whose == PLAIN else 0.5):
                claims.append(_Claim(meaning.whose, {field: column}))
            elif meaning.is_listed:
                unfit.append(_Claim(PLAIN, {field: column}))
        elif (meaning and meaning.field not in ("service", "coordinates")) or MEASURES.intersection(words):
            continue
        elif _speaks_for_itself(contents, column, field, whose(words)):
            claims.append(_Claim(whose(words), {field: column}))
        elif field == "channel" and whose(words) == OTHER and contents.mostly(column, _channel_number):
            others.append(_Claim(OTHER, {field: column}))
    # A column that is headed so but holds nothing of the kind is kept, so that each row is told what is wrong with it.
    return [*claims, *others] if claims else unfit[:1]


def _speaks_for_itself(contents: Contents, column: int, field: str, owner: str) -> bool:
    """Whether a column whose heading names no field holds this one."""
    if field == "frequency":
        return owner != OTHER and contents.mostly(column, tests.fm_frequency)
    if field == "class":
        is_telling = owner != OTHER and contents.mostly(column, tests.fm_class)
        return is_telling and (owner == PROPOSAL or contents.share(column, lambda raw: re.search("[BC][0-3]", raw)) > 0)
    return owner in (TRANSMITTER, PROPOSAL) and contents.mostly(column, _channel_number)


def _channel_number(raw: str) -> int | None:
    return None if tests.fm_frequency(raw) else tests.channel(raw)


def find_rival_channels(layout: Layout, contents: Contents) -> None:
    """Columns of unknown meaning that hold nothing but channels, beside one that is not plainly the RF channel."""
    own = layout.columns.get("channel")
    meaning = None if own is None or not layout.titles else meaning_of(layout.titles[own])
    if own is None or not meaning or meaning.whose == TRANSMITTER or "frequency" in layout.columns:
        return
    bands = {number in FM_CHANNELS for number in _channels(contents, own)}
    for column in layout.unused:
        words = words_of(layout.titles[column])
        if meaning_of(layout.titles[column]) or MEASURES.intersection(words) or whose(words) == OTHER:
            continue
        if not contents.mostly(column, _channel_number, 0.98):
            continue
        same, different = contents.compared(own, column, tests.channel)
        if not different or not {number in FM_CHANNELS for number in _channels(contents, column)} <= bands:
            continue
        name, rival = layout.title(own), layout.title(column)
        if same * 4 < different:
            layout.rival_channels.append(column)
            layout.remarks.append(
                f"The channel was read from {name}, but {rival} holds figures that could be channels too. "
                "Choose the channel's column to settle it."
            )
        elif max(_channels(contents, own)) < RADIO_ASTRONOMY_CHANNEL < max(_channels(contents, column)):
            layout.remarks.append(
                f"The channel was read from {name}. {rival} was passed over: it has channels above 36, where the TV "
                "band now ends."
            )
        else:
            question = f"Two columns could be the channel: {name} and {rival}."
            layout.questions.setdefault("channel", (question, layout.answer({"channel": column})))


def _channels(contents: Contents, column: int) -> list[int]:
    return [number for number in (tests.passes(tests.channel, raw) for raw in contents.counts(column)) if number]


def settle_position(layout: Layout, contents: Contents, above: str, form: str, for_sites: bool) -> None:
    """`above` is the text above the headings, and `form` the user's word on how the coordinates are written."""

    def claim(owner: str, columns: dict[str, int]) -> _Claim:
        free = {**layout.columns, **columns}
        mended = column_checks.with_unnamed_parts(free, contents.rows[:200], layout.remarks.append)
        columns = {name: column for name, column in mended.items() if name.startswith(("lat", "lon", "coo"))}
        return _Claim(owner, columns, form or positions.form_of(columns, layout.titles, contents.tried, above))

    def differ(one: _Claim, other: _Claim) -> bool:
        pairs = zip(_points(one, contents, 1), _points(other, contents, 1))
        gaps = [distance_km(a.lat, a.lon, b.lat, b.lon) for a, b in pairs if a and b]
        if {_datum(layout, one), _datum(layout, other)} >= {"NAD27", "NAD83"}:
            return not _DATUM_SHIFT_KM[0] < max(gaps, default=0) < _DATUM_SHIFT_KM[1]
        return not gaps or max(gaps) > _SAME_PLACE_KM

    if layout.position:
        best: _Claim | None = claim(PLAIN, layout.position)
        layout.columns = {name: column for name, column in layout.columns.items() if name not in layout.position}
    else:
        headed = [claim(*group) for group in position_groups(layout.titles)]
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
        best = _choose(layout, POSITION, fit, differ, for_sites)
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


def _datum(layout: Layout, claim: _Claim) -> str:
    return datum_named(" ".join(layout.titles[at] for at in claim.columns.values() if at < len(layout.titles)))


def _kind(layout: Layout, claim: _Claim) -> tuple[str, str]:
    return claim.form, _datum(layout, claim)


def _points(claim: _Claim, contents: Contents, step: int) -> list[Position | None]:
    def point(cells: list[str]) -> Position | None:
        try:
            return positions.read(picked(claim.columns, cells), claim.form)
        except InputError:
            return None

    return [point(row.cells) for row in contents.rows[::step]]


def _holds_positions(claim: _Claim, contents: Contents) -> bool:
    if claim.form in positions.QUESTIONS:
        return True
    return any(_points(claim, contents, len(contents.rows) // 20 + 1)) or any(_points(claim, contents, 1))


def _unnamed_pairs(layout: Layout, contents: Contents, taken: set[int]) -> list[_Claim]:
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
        claim = _Claim(whose(words_of(titles[column])), {"latitude": column, "longitude": column + 1})
        step = len(contents.rows) // 100 + 1
        filled = sum(bool(cell.strip()) for cell in contents.cells(column)[::step])
        if sum(map(bool, _points(claim, contents, step))) > 0.8 * filled and not contents.mostly(
            column, tests.fm_frequency
        ):
            claims.append(claim)
    return claims
