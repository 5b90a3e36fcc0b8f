"""What a heading says: a word for the field, and other words that say whose it is and in what unit."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ...core.vocabulary import NAD27, NAD83
from ..memo import remembered
from .site_headings import SITE_ONLY_FIELDS, UNLISTED, is_our_own, is_set_aside, recognised
from .words import DMS_PARTS, FILLER, HEADS, NAMES, OTHER, PARTS, PLAIN, PROPOSAL, TRANSMITTER, UNCLEAR, UNITS, WHOSE

MOST_COLUMNS = 1000
AXES = ("latitude", "longitude")
_FIELD_OF = {name: (field, rank) for field, names in NAMES.items() for rank, name in enumerate(names.split())}
_HEIGHT_OF = {name: found for name, found in _FIELD_OF.items() if found[0] in ("rcamsl_m", "height_agl_m")}
FIELDS = (*NAMES, "vertical_erp_kw", "vertical_haat_m", *SITE_ONLY_FIELDS)
POSITION_FIELDS = frozenset(name for name in FIELDS if name.startswith((*AXES, "coordinates")))
AMOUNT_FIELDS = tuple(name for name in FIELDS if name.endswith(("_kw", "_m", "_km")))
_DATUM = r"nad[\W_]?(?:19)?{0}|(?:lat|lon|long|itude)[\W_]?{0}\b"
_WITH = re.compile(r"(?i)(?<![a-z])w(?:[/_. ](o|out)(?![a-z])|/|[_. ](?=app))")  # which is no watts
_SPLIT_UNIT = re.compile(r"(?i)(?<![a-z])(k|db)[ _.-]([wk])(?![a-z])")  # as programs that rename headings leave kW
_ANY_DATUM = re.compile(r"nad[\W_]?(19)?(27|83)|wgs[\W_]?(19)?84|(?<=[a-z])[\W_]?(27|83)\b", re.IGNORECASE)
# A heading that is the rule's number, with no word that makes it a distance or anything else.
_BESIDE_215 = r"(?:[\W_sfyn]|47|cfr|sec(?:tion)?|rule|under|is|contour|protection|request(?:ed)?|authorized|status)*"
_RULE_215 = re.compile(rf"{_BESIDE_215}73[\W_]?215{_BESIDE_215}", re.IGNORECASE)


class Meaning(NamedTuple):
    field: str
    rank: int  # how far down the field's list of names; large if the heading is on no list
    whose: str = PLAIN
    words: tuple[str, ...] = ()  # those that tell this column from another for the same field
    unit: str = ""

    @property
    def is_listed(self) -> bool:
        return self.rank < UNLISTED


def spelled_out(heading: str) -> str:
    return _WITH.sub(lambda short: " without " if short[1] else " with ", _SPLIT_UNIT.sub(r"\1\2", heading))


def words_of(heading: str) -> list[str]:
    text = unicodedata.normalize("NFKD", spelled_out(heading)).encode("ascii", "ignore").decode()
    text = re.sub(r"(?i)[mk]hz|kw\b|db[kw]\b", lambda unit: f" {unit[0].lower()} ", _ANY_DATUM.sub(" ", text))
    found = [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", text)]
    return [part for word in found for part in _unglued(word)]


def _unglued(word: str) -> tuple[str, ...]:
    """Splits a word that is two of ours run together, as TXLAT and erpwatts are, but 'plate' and 'change' are not."""
    known = (HEADS, WHOSE, UNITS, PARTS)
    if any(word in words for words in known):
        return (word,)
    for cut in range(2, len(word)):
        halves = word[:cut], word[cut:]
        if any(half in HEADS for half in halves) and all(any(half in one for one in known) for half in halves):
            return halves
    match = re.fullmatch("(.*)(latitude|longitude|channel|frequency|callsign)(.*)", word)
    return tuple(filter(None, match.groups())) if match else (word,)


def whose(words: list[str] | tuple[str, ...]) -> str:
    found = {WHOSE.get(word) for word in words}
    return next((one for one in (OTHER, UNCLEAR, PROPOSAL, TRANSMITTER) if one in found), UNCLEAR if words else PLAIN)


@remembered
def meaning_of(heading: str) -> Meaning | None:
    if len(heading) <= 80 and _RULE_215.fullmatch(heading):
        return Meaning("contour_protection", 0)
    if len(heading) > 80 or not re.search("[A-Za-z]", heading):
        return None
    if is_set_aside(heading):
        return Meaning("", UNLISTED, OTHER)
    # What stands in brackets is a unit or a format: "Latitude (deg)" is the whole latitude.
    name, *bracketed = re.split(r"[(\[]", re.sub(r"(?<=[(\[])['\u2019\u2032](?=[)\]])", "ft", heading), maxsplit=1)
    words, aside = words_of(name), words_of("".join(bracketed))
    if known := recognised(heading, words + aside):
        return _qualified(known.field, known.rank, [word for word in words + aside if word in UNITS])._replace(
            whose=known.whose
        )
    may_be_cut = len(heading.strip()) == 10 and "".join(words) not in _FIELD_OF  # as a shapefile cuts names
    if may_be_cut and words and len(words[-1]) > 2 and words[-1] not in HEADS:
        words[-1] = next((head for head in HEADS if head.startswith(words[-1])), words[-1])
    keys = ("".join(word for word in part if not word.isdigit()) for part in (words, words + aside))
    listed = next((_FIELD_OF[key] for key in keys if key in _FIELD_OF), None)
    if not listed and words and words[-1] in UNITS:  # such as "Antenna height AGL ft"
        listed = _HEIGHT_OF.get("".join(words[:-1]))
    if listed:
        return _qualified(*listed, aside + [word for word in words if word in UNITS and listed[0] in AMOUNT_FIELDS])
    if words == ["rf"]:
        return Meaning("channel", 0, TRANSMITTER, ("rf",))
    heads = {HEADS[word] for word in words if word in HEADS}
    field = next((one for one in dict.fromkeys(HEADS.values()) if one in heads), None)
    if field is None:
        return None
    rest = [word for word in words if HEADS.get(word) != field or word in UNITS]
    if heads >= set(AXES):
        field, rest = "coordinates", [word for word in rest if word not in HEADS or word in WHOSE]
    part = [word for word in rest if word in PARTS]
    if field in AXES and len(part) == 1 and not {"decimal", "dec", "dd"} & set(rest):
        field = f"{field}_{PARTS[part[0]]}"
    return _qualified(field, UNLISTED, rest + aside)


def _qualified(field: str, rank: int, words: list[str]) -> Meaning:
    unit = next((UNITS[word] for word in words if word in UNITS), "") if field in AMOUNT_FIELDS else ""
    if f"vertical_{field}" in FIELDS and {"v", "vert", "vertical"} & set(words):
        field, words = f"vertical_{field}", []
    telling = tuple(word for word in words if not (word in UNITS or word in PARTS or FILLER.fullmatch(word)))
    return Meaning(field, rank, whose(telling), telling, unit)


def datum_named(text: str) -> str:
    """The datum that a heading or a title names, if it names just one."""
    old, new = (
        re.search(pattern, text.lower()) for pattern in (_DATUM.format(27), _DATUM.format(83) + r"|wgs[\W_]?84")
    )
    return NAD27 if old and not new else NAD83 if new and not old else ""


def position_groups(headings: list[str], has_points: bool = False) -> list[tuple[str, dict[str, int]]]:
    """Each set of columns that gives a whole position, and whose it is."""
    groups: dict[tuple[object, ...], tuple[str, dict[str, int]]] = {}
    seen: Counter[object] = Counter()  # a heading that comes again starts another group
    found = [(one, index) for index, one in enumerate(map(meaning_of, headings)) if one]
    for one, index in sorted(found, key=lambda pair: (pair[0].rank, pair[1])):
        if one.field in POSITION_FIELDS:
            kind = one.words, datum_named(headings[index]), one.field == "coordinates"
            groups.setdefault((*kind, seen[kind, one.field]), (one.whose, {}))[1][one.field] = index
            seen[kind, one.field] += 1
    # Degrees, minutes and seconds, twice over and not named further: latitude comes first.
    for part in DMS_PARTS[:3]:
        bare = [index for index, heading in enumerate(headings) if heading.strip().lower() in (part, part[:3])]
        if len(bare) == 2:
            plain = groups.setdefault(((), "", False, 0), (PLAIN, {}))[1]
            plain.update({f"latitude_{part}": bare[0], f"longitude_{part}": bare[1]})
    whole = [(owner, columns) for owner, columns in groups.values() if has_position(_tidied(columns))]
    # "Latitude NAD27" beside a plain "Longitude": what is left over may still make one position.
    rest = [group for group in groups.values() if group not in whole and group[0] != OTHER]
    merged = {field: index for _, columns in reversed(rest) for field, index in columns.items()}
    if has_position(_tidied(merged)):
        whole.append((rest[0][0], merged))
    elif len(whole) == 1:
        whole[0][1].update({field: index for field, index in merged.items() if field.endswith("_letter")})
    # Under our own names, the allotment site is never the transmitter's.
    foreign = [(one, index) for one, index in found if not is_our_own(headings[index])]
    allotment = {axis: index for one, index in foreign for axis in AXES if one.field == f"allotment_{axis[:3]}"}
    if not (whole or has_points) and has_position(allotment):  # a list of allotments
        return [(UNCLEAR, allotment)]
    return whole


def _tidied(columns: dict[str, int]) -> dict[str, int]:
    for axis in AXES:
        if f"{axis}_minutes" in columns and f"{axis}_degrees" not in columns and axis in columns:
            columns[f"{axis}_degrees"] = columns.pop(axis)
        if f"{axis}_minutes" not in columns and f"{axis}_degrees" in columns:
            columns.setdefault(axis, columns.pop(f"{axis}_degrees"))
    return columns


def has_position(columns: Mapping[str, int]) -> bool:
    pairs = (("latitude", "longitude"), ("latitude_degrees", "longitude_degrees"), ("coordinates",))
    return any(all(name in columns for name in pair) for pair in pairs)
