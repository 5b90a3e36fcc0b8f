"""A table's layout, from its headings, all its values and whatever the user has said."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from itertools import permutations

from ...core import call_signs
from ...core.errors import InputError, quoted
from ...core.vocabulary import CLASS_A, DTV, LPTV
from .. import column_checks, positions, services, values
from ..table import Row, cell_at
from . import asides, meanings, places, rivals, site_lists, turning, unread
from . import contents as tests
from .contents import TESTS, Contents
from .layout import FORMAT, POSITION, Amendments, Layout, label_of
from .meanings import AMOUNT_FIELDS, FIELDS, MOST_COLUMNS, POSITION_FIELDS, has_position, meaning_of, whose, words_of
from .site_headings import SITE_ONLY_FIELDS
from .words import OTHER, PLAIN, PROPOSAL

_TUNING = ("channel", "frequency", "class")
_BY_VALUES = ("datum", "call_sign", "state", "country", "service")  # those that need no heading to be known
_NAMED_IF_PASSED_OVER = (
    "call_sign",
    "service",
    "state",
    "country",
    "erp_kw",
    "vertical_erp_kw",
    "datum",
    *SITE_ONLY_FIELDS,
)
_VERTICAL_DATUM = re.compile(r"(?i)\s*(NAVD|NGVD|A?MSL|EGM|AGL)")
_TVSTUDY_HEADINGS = {"FacID", "SrcKey", "DTSKey", "Type"}
_TVSTUDY_TYPES = {"1": DTV, "3": CLASS_A, "4": CLASS_A, "5": LPTV}
_FAA_HEADINGS = frozenset(("oas", "oasnumber", "verifiedstatus", "verified", "faastudy", "jdate", "dmslat", "marking"))
_FIGURE = re.compile(r"[\s\d.,]+")
_MOST_KW = {True: 600.0, False: 5500.0}  # by whether the station is FM; above any that is licensed


def settle(
    titles: list[str],
    rows: list[Row],
    has_points: bool = False,
    chosen: Mapping[str, int] | Amendments | None = None,
    for_sites: bool = False,
    needs_channel: bool = True,
    above: str = "",
) -> Layout:
    """Works out which column holds which field, leaving questions in the layout where it cannot. `chosen` names every
    column to be used, unless it is Amendments."""
    if any(title.strip() for title in titles[MOST_COLUMNS:]):
        raise InputError(f"The table has more than {MOST_COLUMNS:,} columns.")
    layout = Layout(titles[:MOST_COLUMNS], [row for row in rows[:20] if row.text][:4], has_points, len(rows))
    # The cells of a row that is too long may have shifted, and would speak for the wrong columns.
    contents = Contents([row for row in rows if any(row.cells) and not any(row.cells[len(titles) :])] or rows)
    amendments = chosen if isinstance(chosen, Amendments) else Amendments(chosen or {})
    said = amendments.columns(titles, max([len(titles), *(len(row.cells) for row in layout.sample)]))
    layout.columns = {name: column for name, column in said.items() if column >= 0}
    open_fields = [name for name in FIELDS if name not in said] if chosen is None or chosen is amendments else []
    open_fields = [name for name in open_fields if for_sites or name == "asrn" or name not in SITE_ONLY_FIELDS]
    if {"channel", "frequency"} & set(layout.columns):
        # The user's word on one of them is not to be overruled by the other.
        open_fields = [name for name in open_fields if name not in ("channel", "frequency")]
    if open_fields:
        _complete_position(layout)
        column_checks.find_swapped(layout.titles, rows[:200], layout.columns, layout.remarks.append)
    form = positions.form_named(str(amendments.get(FORMAT, "")))
    form = form or next(filter(None, (_form_in(contents, column) for column in layout.unused)), "")
    if layout.position or (open_fields and not (has_points and POSITION_FIELDS & set(said))):
        places.settle_position(layout, contents, above, form, for_sites)
    tuning = [name for name in _TUNING if name in open_fields and name not in layout.columns]
    rivals.settle_tuning(layout, contents, tuning, for_sites)
    layout.decisions = list(layout.remarks)
    details = [name for name in open_fields if name not in (*_TUNING, *POSITION_FIELDS)]
    _settle_details(layout, contents, details, for_sites)
    asides.find_datum(layout, contents, details)
    asides.find_power(layout, contents, details)
    if for_sites:
        site_lists.drop_what_means_something_else(layout, contents, open_fields, needs_channel)
        site_lists.find_name(layout, contents, open_fields)
        asides.find_commercial(layout, contents)
        if layout.form and "allotment_lat" in layout.columns:
            layout.fixed["allotment_form"] = layout.form
    else:
        _judge_low_power_calls(layout, contents)
        asides.find_translators(layout, contents)
    if "channel" in tuning:
        rivals.find_rival_channels(layout, contents)
    asides.find_units(layout, contents, open_fields)
    _settle_units(layout, contents)
    turning.settle_rotation(layout, open_fields)
    _ask_for_what_is_missing(layout, needs_channel)
    unread.account_for(layout, contents, open_fields, for_sites)
    return layout


def _form_in(contents: Contents, column: int) -> str:
    """The format of the coordinates, if this column names it."""
    is_named = contents.mostly(column, positions.is_form_name, 0.01)
    return positions.form_listed(contents.tried(column)) if is_named else ""


def _complete_position(layout: Layout) -> None:
    """If the user chose the column of only one coordinate, adds the other's that is headed like it."""
    for axis, other in (("latitude", "longitude"), ("longitude", "latitude")):
        if list(layout.position) == [axis]:
            own = meaning_of(cell_at(layout.titles, layout.columns[axis]))
            alike = [
                column
                for column in layout.unused
                if (one := meaning_of(layout.titles[column])) and own and (one.field, one.words) == (other, own.words)
            ]
            layout.columns.update({other: alike[0]} if len(alike) == 1 else {})


def _settle_details(layout: Layout, contents: Contents, open_fields: list[str], for_sites: bool) -> None:
    found: dict[str, list[tuple[tuple[int, ...], int]]] = {name: [] for name in open_fields}
    unexplained = []
    for column in layout.unused:
        meaning = meaning_of(layout.titles[column])
        if meaning and meaning.field in found and _is_as_headed(contents, column, meaning):
            is_first = for_sites and meaning.whose == PROPOSAL
            rank = (not contents.is_filled(column), not is_first, meaning.rank, meaning.whose != PLAIN)
            found[meaning.field].append((rank, column))
        elif not (meaning and meaning.whose == OTHER) and whose(words_of(layout.titles[column])) != OTHER:
            unexplained.append(column)
    for column in unexplained:
        name = next((one for one in _BY_VALUES if one in found and _holds(contents, column, one)), None)
        if name and not (for_sites and name == "call_sign"):
            found[name].append(((False, True, 1000, True), column))
    ranked = {name: [column for _, column in sorted(claims)] for name, claims in found.items() if claims}
    if "service" in ranked:
        ranked["service"] = _service_columns(layout, contents, ranked, for_sites)
    for name, columns in ranked.items():
        if columns:
            _take(layout, contents, name, columns)
    if set(layout.titles) >= _TVSTUDY_HEADINGS and "service" in open_fields:
        layout.columns["service"], layout.codes["service"] = layout.titles.index("Type"), _TVSTUDY_TYPES
        layout.remarks.append("The service was read from 'Type', as TVStudy numbers it.")
    for column in layout.unused:
        meaning = meaning_of(layout.titles[column])
        name = meaning.field if meaning and meaning.field in open_fields else ""
        if name in _NAMED_IF_PASSED_OVER and name not in layout.columns and contents.is_filled(column):
            layout.remarks.append(f"{layout.title(column)} was passed over, and no {label_of(name)} was read.")


def _is_as_headed(contents: Contents, column: int, meaning: meanings.Meaning) -> bool:
    """Whether a column holds the field that its heading names: a sure heading tells, or else most of its values."""
    if meaning.field == "datum":
        is_sure = meaning.whose == PLAIN and contents.share(column, _VERTICAL_DATUM.match) <= 0.5
    else:
        is_sure = (meaning.is_listed and meaning.whose != OTHER) or (meaning.field, meaning.whose) == (
            "call_sign",
            PLAIN,
        )
    is_own = meaning.whose != OTHER or (meaning.field == "community" and "city" in meaning.words)
    return is_sure or (is_own and contents.mostly(column, TESTS.get(meaning.field, bool), 0.5))


def _holds(contents: Contents, column: int, name: str) -> bool:
    """Whether a column's values alone show that it holds this field. Many codes are both a state's and a service's."""
    if not contents.mostly(column, TESTS[name], 0.7 if name == "call_sign" else 0.9):
        return False
    tried = contents.tried(column)
    if name == "datum":
        return all(re.search("[A-Za-z]", value) for value in tried)
    if name == "call_sign":  # many words start with K or W
        return all(value.isupper() for value in tried)
    if name == "state":  # ND also means non-directional
        return not contents.mostly(column, lambda raw: raw.strip() in ("ND", "CA", "DA") or services.is_service(raw), 1)
    return not contents.mostly(column, TESTS["state"], 1)


def _service_columns(layout: Layout, contents: Contents, ranked: dict[str, list[int]], for_sites: bool) -> list[int]:
    """The columns that may give the service, best first. One of FM, AM and TV alone yields to a finer one."""

    def is_headed(column: int) -> bool:
        meaning = meaning_of(layout.titles[column])
        is_typed = "type" in words_of(layout.titles[column])
        return bool(meaning and meaning.field == "service" and (meaning.is_listed or not is_typed))

    # Under "Type", TX is as likely a transmitter as the FCC's code for a TV translator.
    columns = [one for one in ranked["service"] if is_headed(one) or set(contents.counts(one)) != {"TX"}]
    columns = [one for one in columns if not _is_of_states(layout, contents, one)]
    known = [one for one in columns if contents.share(one, services.is_service) > 0]
    if len(known) > 1 and contents.mostly(known[0], services.is_band, 1):
        telling = [one for one in known if not contents.mostly(one, services.is_band, 1)]
        if telling:
            ranked.setdefault("band", []).append(known[0])
            return telling
    if known or for_sites:
        return known or columns
    return [one for one in columns if not contents.is_filled(one) or len(contents.rows) < 2]


def _is_of_states(layout: Layout, contents: Contents, column: int) -> bool:
    """Whether a column taken for the service holds states instead: TX, CA and FL are codes of both."""
    meaning = meaning_of(layout.titles[column])
    is_plain = meaning and all("type".startswith(word) for word in meaning.words)  # a shapefile has SERVICE_TY
    return not is_plain and contents.mostly(column, TESTS["state"], 1)


def _take(layout: Layout, contents: Contents, name: str, columns: list[int]) -> None:
    best, *others = columns
    layout.columns[name] = best
    meaning = meaning_of(layout.titles[best])
    if not (meaning and meaning.field == name and meaning.is_listed) and name != "band":
        layout.remarks.append(f"The {label_of(name)} was read from {layout.title(best)}.")
        if name == "service" and not (meaning and meaning.whose == PLAIN):
            layout.fixed["loose_service"] = layout.title(best)
    for other in others if name in _NAMED_IF_PASSED_OVER else ():
        if contents.compared(best, other, values.text)[1]:
            layout.remarks.append(
                f"{layout.title(other)} could be the {label_of(name)} too; {layout.title(best)} was used."
            )


def _judge_low_power_calls(layout: Layout, contents: Contents) -> None:
    """Some Class A stations keep a low-power call sign. Nationally such calls outnumber -CD and -CA fifteen to one,
    so a list in which they are the few is a list of protected stations."""
    if "call_sign" in layout.columns and "service" not in layout.columns:
        forms = Counter(call_signs.service_of(call, 2) for call in contents.counts(layout.columns["call_sign"]))
        if forms[CLASS_A] >= max(20, 2 * forms[LPTV]):
            layout.fixed["low_power_calls"] = CLASS_A


def _settle_units(layout: Layout, contents: Contents) -> None:
    for name, column in layout.columns.items():
        if name in AMOUNT_FIELDS:
            title, is_power = cell_at(layout.titles, column), name.endswith("_kw")
            unit = meaning.unit if (meaning := meaning_of(title)) else ""
            if not unit and name in layout.unit_columns:
                continue
            unit = unit or (asides.power_unit([title]) if is_power else "")
            if not unit and is_power and _is_in_watts(layout, contents, column):
                unit = "W"
                layout.remarks.append(f"{layout.title(column)} is too large for kilowatts, and was read as watts.")
            if not unit and name == "erp_kw":
                layout.fixed["bare_power"] = layout.title(column)
            if not unit and name.endswith("_m") and _is_faa_table(layout):
                unit = "FT"
                layout.remarks.append(f"{layout.title(column)} was read as feet, as in the FAA's obstacle file.")
            elif (
                not unit and name == "height_agl_m" and len(title) != 10 and contents.mostly(column, _FIGURE.fullmatch)
            ):
                layout.remarks.append(f"{layout.title(column)} names no unit, and was read as metres, not feet.")
            if unit and not name.upper().endswith(f"_{unit}"):
                layout.units[name] = unit
        elif name == "frequency" and _is_tv_megahertz(contents, column, cell_at(layout.titles, column)):
            layout.units[name] = "MHz"
    _share_power_unit(layout)


def _is_faa_table(layout: Layout) -> bool:
    return len(_FAA_HEADINGS.intersection("".join(words_of(title)) for title in layout.titles)) > 1


def _share_power_unit(layout: Layout) -> None:
    """Of the two polarizations' ERPs, one that names no unit is in the other's."""
    for name, other in permutations(("erp_kw", "vertical_erp_kw")):
        if name in layout.columns and name not in (*layout.units, *layout.unit_columns) and other in layout.units:
            column = layout.columns[name]
            if not asides.power_unit(words_of(cell_at(layout.titles, column))):
                layout.units[name] = layout.units[other]
                layout.remarks.append(f"{layout.title(column)} names no unit, and was read in that of the other ERP.")


def _is_in_watts(layout: Layout, contents: Contents, column: int) -> bool:
    if not contents.mostly(column, lambda raw: re.fullmatch(r"\s*\d+(\.0*)?\s*", raw), 1):
        return False
    tuned = layout.columns.get("channel", layout.columns.get("frequency", column))
    is_fm = contents.share(tuned, lambda raw: (tests.channel(raw) or 0) >= 200) > 0.99
    return contents.share(column, lambda raw: (values.amount("kw", raw) or 0) > _MOST_KW[is_fm]) > 0.2


def _is_tv_megahertz(contents: Contents, column: int, title: str) -> bool:
    """Whether a column of frequencies is of TV, in MHz. Alone, 590 may be AM's kilohertz or channel 34."""
    numbers = [float(raw) for raw in contents.counts(column) if re.fullmatch(r"\s*\d{2,4}(\.\d+)?\s*", raw)]
    is_uhf = any(number >= 470 and number % 10 for number in numbers)
    is_vhf = "mhz" in words_of(title) and any(map(values.is_vhf_television, numbers))
    has_fm_channels = any(216 < number <= 300 for number in numbers)
    return (is_uhf or is_vhf) and max(numbers) < 810 and not has_fm_channels


def _ask_for_what_is_missing(layout: Layout, needs_channel: bool) -> None:
    missing = {}
    question, answer = layout.questions.get(POSITION, ("", "latitude=1; longitude=2"))
    if not question and (POSITION in layout.questions or not (layout.has_points or has_position(layout.columns))):
        missing[POSITION] = POSITION, answer
    if needs_channel and not {"channel", "frequency"} & {*layout.columns, *layout.questions}:
        missing["channel"] = "channel or frequency", "channel=3"
    headings = Row(0, layout.titles).text
    found = f"Its headings are {quoted(headings)}." if headings else "It seems to have no headings."
    question = f"No column was found for the {', or the '.join(what for what, _ in missing.values())}. {found}"
    layout.questions.update({name: (question, answer) for name, (_, answer) in missing.items()})
