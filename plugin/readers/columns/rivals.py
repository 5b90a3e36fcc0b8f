"""Which columns give the channel, frequency and class."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...core.channels import FM_CHANNELS, RADIO_ASTRONOMY_CHANNEL, TV_CHANNELS, band_of, tv_lower_megahertz
from ...core.vocabulary import FM, TV
from .. import values
from . import contents as tests
from .claims import Claim, choose, owner_of
from .contents import Contents
from .layout import Layout
from .meanings import meaning_of, whose, words_of
from .words import FILLER, MEASURES, OTHER, PLAIN, PROPOSAL, TRANSMITTER, UNCLEAR, WHOSE

# Said of a channel, so that "RF" or "Physical No" names one. A mast or an output is a thing.
_ONLY_OF_A_CHANNEL = frozenset(("rf", "real", "physical", "phys", "dtv", "dt", "ota"))
_OF_A_CHANNEL = _ONLY_OF_A_CHANNEL | {"actual", "true", "digital", "transmit", "xmit"}
# From a TV channel's lower edge: the edge, the ATSC pilot, the analog picture carrier and the middle.
_MARKS_MHZ = (0, 0.31, 1.25, 3)


def settle_tuning(layout: Layout, contents: Contents, open_fields: list[str], for_sites: bool) -> None:
    """Picks the columns of `open_fields`: those of channel, frequency and class that the user has not chosen."""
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
                title = layout.titles[best.columns[field]]
                if not (meaning_of(title) or _ONLY_OF_A_CHANNEL.intersection(words_of(title))):
                    layout.rival_channels += layout.fm_spares  # "Digital" may as well count subchannels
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
            is_rf = field == "channel" and _names_a_channel(meaning.words)
            if field == "channel" and contents.share(column, tests.virtual_channel) > 0.5:
                claims.append(Claim(OTHER, {field: column}))
            elif contents.share(column, test) > (0.5 if field == "class" and meaning.whose != PLAIN else 0) or (
                is_rf and contents.share(column, lambda raw: re.search("[1-9]", raw)) > 0
            ):
                is_odd = is_rf and _is_of_other_band(layout, contents, column)
                claims.append(Claim(UNCLEAR if is_odd else owner_of(meaning.words, meaning.whose), {field: column}))
            elif meaning.is_listed:
                unfit.append(Claim(PLAIN, {field: column}))
            elif meaning.whose in (TRANSMITTER, PROPOSAL) and contents.is_filled(column):
                layout.remarks.append(f"{layout.title(column)} was passed over: it holds no {field} that can be read.")
        elif meaning and meaning.field == "band" and field == "frequency":
            claims += [Claim(PLAIN, {field: column})] if contents.mostly(column, _tv_megahertz_channel) else []
        elif meaning and meaning.field not in ("service", "coordinates"):
            continue
        elif _speaks_for_itself(layout, contents, column, field):
            claims.append(Claim(whose(words), {field: column}))
        elif field == "channel" and whose(words) == OTHER and not MEASURES.intersection(words):
            others += [Claim(OTHER, {field: column})] if contents.mostly(column, _channel_number) else []
    # A column that is headed so but holds nothing of the kind is kept, so that each row is told what is wrong with it.
    return [*claims, *others] if claims else unfit[:1]


def _names_a_channel(words: Sequence[str]) -> bool:
    """Whether a heading's words say which channel is meant, such as "RF" or "Proposed", and nothing else."""
    telling = [word for word in words if not FILLER.fullmatch(word)]
    return bool(telling) and all(word in _OF_A_CHANNEL or WHOSE.get(word) == PROPOSAL for word in telling)


def _is_of_other_band(layout: Layout, contents: Contents, column: int) -> bool:
    """Whether a column gives TV channels to rows that another column puts in the FM band."""

    def band(raw: str) -> str:
        if re.fullmatch(r"B1?|C[0-3]?", values.station_class(raw)):  # Class A is TV's too
            return FM
        return band_of(channel) if (channel := tests.channel(raw)) else ""

    meanings = ((at, meaning_of(title)) for at, title in enumerate(layout.titles) if at != column)
    headed = [at for at, one in meanings if one and one.is_listed and one.field in ("channel", "frequency", "class")]
    pairs = {pair for at in headed for pair in zip(contents.cells(at), contents.cells(column))}
    return any((tests.passes(band, own), tests.passes(band, other)) == (FM, TV) for own, other in pairs)


def _speaks_for_itself(layout: Layout, contents: Contents, column: int, field: str) -> bool:
    """Whether a column whose heading names no field holds `field`, to judge by its values."""
    words = words_of(layout.titles[column])
    owner = whose(words)
    if field == "channel":
        is_named = _names_a_channel(words) and contents.share(column, _channel_number) > 0
        if is_named and not _ONLY_OF_A_CHANNEL.intersection(words):  # "Candidate" may count 1, 2, 3
            is_named = "1" not in contents.counts(column) and contents.share(column, _is_no_channel) < 0.1
        return is_named and not _is_of_other_band(layout, contents, column)
    if owner == OTHER or MEASURES.intersection(words):
        return False
    if field == "frequency":  # a longitude may have the size of one
        return "x" not in words and contents.mostly(column, lambda raw: "-" not in raw[:2] and tests.fm_frequency(raw))
    is_telling = contents.mostly(column, tests.fm_class)
    return is_telling and (owner == PROPOSAL or contents.share(column, lambda raw: re.search("[BC][0-3]", raw)) > 0)


def _tv_megahertz_channel(raw: str) -> int | None:
    """The TV channel whose lower edge, pilot, picture carrier or middle is this frequency."""
    channel, megahertz = values.tv_channel(raw), values.megahertz(raw)
    above = megahertz - tv_lower_megahertz(channel) if channel else -1
    return channel if any(abs(above - mark) < 0.06 for mark in _MARKS_MHZ) else None


def rival_channel(raw: str, own: int) -> int | None:
    """The channel that a cell of unknown meaning could give a station on channel `own`. For TV, 201 is in MHz."""
    number = tests.passes(_channel_number, raw)
    by_megahertz = None if own in FM_CHANNELS or number in TV_CHANNELS else _tv_megahertz_channel(raw)
    return by_megahertz or (number if number and band_of(number) == band_of(own) else None)


def _is_no_channel(raw: str) -> bool:
    return bool(re.search(r"\d", raw)) and not tests.passes(_channel_number, raw)


def _channel_number(raw: str) -> int | None:
    return None if tests.fm_frequency(raw) else tests.channel(raw)


def find_rival_channels(layout: Layout, contents: Contents) -> None:
    """Notes unexplained columns that hold only channels, if the chosen one is not plainly the RF channel."""
    own = layout.columns.get("channel")
    meaning = None if own is None or not layout.titles else meaning_of(layout.titles[own])
    if own is None or not meaning or meaning.whose == TRANSMITTER or "frequency" in layout.columns:
        return
    bands = {band_of(number): number for number in _channels(contents, own)}

    def read(raw: str) -> int | None:
        return next(filter(None, (rival_channel(raw, number) for number in bands.values())), None)

    for column in layout.unused:
        words = words_of(layout.titles[column])
        if meaning_of(layout.titles[column]) or MEASURES.intersection(words) or whose(words) == OTHER:
            continue
        # A word such as "same" among the figures says nothing against them.
        if not contents.mostly(column, read, 0.2):
            continue
        if contents.share(column, lambda raw: read(raw) or not re.search(r"\d", raw)) < 0.98:
            continue
        same, different = contents.compared(own, column, read)
        if not different:
            continue
        name, rival = layout.title(own), layout.title(column)
        if same * 4 < different:
            layout.rival_channels.append(column)
            layout.remarks.append(
                f"The channel was read from {name}, but {rival} holds figures that could be channels too. "
                "Choose the channel's column to settle it."
            )
        elif max(_channels(contents, own)) < RADIO_ASTRONOMY_CHANNEL < max(_channels(contents, column), default=0):
            layout.remarks.append(
                f"The channel was read from {name}. {rival} was passed over: it has channels above 36, where the TV "
                "band now ends."
            )
        else:
            question = f"Two columns could be the channel: {name} and {rival}."
            layout.questions.setdefault("channel", (question, layout.answer({"channel": column})))


def _channels(contents: Contents, column: int) -> list[int]:
    return [number for number in (tests.passes(tests.channel, raw) for raw in contents.counts(column)) if number]
