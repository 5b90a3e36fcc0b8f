"""Which columns give the channel, frequency and class."""

from __future__ import annotations

import re

from ...core.channels import FM_CHANNELS, RADIO_ASTRONOMY_CHANNEL
from . import contents as tests
from .claims import Claim, choose
from .contents import Contents
from .layout import Layout
from .meanings import meaning_of, whose, words_of
from .words import MEASURES, OTHER, PLAIN, PROPOSAL, TRANSMITTER


def settle_tuning(layout: Layout, contents: Contents, open_fields: list[str], for_sites: bool) -> None:
    """`open_fields` are those of channel, frequency and class that the user has not chosen."""
    chosen: dict[str, Claim] = {}
    for field in open_fields:

        def differ(one: Claim, other: Claim, field: str = field) -> bool:
            same, different = contents.compared(one.columns[field], other.columns[field], tests.TESTS[field])
            return bool(different) or (not same and other.whose == OTHER)

        claims = _tuning_claims(layout, contents, field)
        has_channel = field == "class" or "channel" in layout.columns or "frequency" in layout.columns
        best = choose(layout, field, claims, differ, for_sites)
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


def _tuning_claims(layout: Layout, contents: Contents, field: str) -> list[Claim]:
    test, claims, unfit, others = tests.TESTS[field], [], [], []
    for column in layout.unused:
        meaning, words = meaning_of(layout.titles[column]), words_of(layout.titles[column])
        if meaning and meaning.field == field:
            if field == "channel" and contents.share(column, tests.virtual_channel) > 0.5:
                claims.append(Claim(OTHER, {field: column}))
            elif contents.share(column, test) > (0 if meaning.whose == PLAIN else 0.5):
                claims.append(Claim(meaning.whose, {field: column}))
            elif meaning.is_listed:
                unfit.append(Claim(PLAIN, {field: column}))
        elif (meaning and meaning.field not in ("service", "coordinates")) or MEASURES.intersection(words):
            continue
        elif _speaks_for_itself(contents, column, field, whose(words)):
            claims.append(Claim(whose(words), {field: column}))
        elif field == "channel" and whose(words) == OTHER and contents.mostly(column, _channel_number):
            others.append(Claim(OTHER, {field: column}))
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
