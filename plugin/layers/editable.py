"""What the user can edit of a site, and enter for a station, each declared once.

The stored columns, the names of steps for Undo, the comparison with an imported list, the boxes of the Antenna tab and
the questions with fixed answers all come from these two tables.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from ..core.contours.antenna import HEIGHT_FIELDS, HEIGHT_TITLES
from ..core.proposal import Proposal
from ..core.protection.rules import is_analog
from ..core.station import Station
from ..core.vocabulary import CLASS_A, FM, FM_CLASSES, SERVICE_NAMES, TV, US
from ..readers import antennas, site_details

ANALOG, DIGITAL = "CA", "DC"  # the FCC's codes for Class A TV
Answer = tuple[Any, ...]  # a value for each field of a part


class Box(NamedTuple):
    """A box for a number on the Antenna tab."""

    title: str
    tip: str
    unit: str  # as `readers.values.amount` names it


class EditableField(NamedTuple):
    name: str  # of the attribute of a Proposal or a Station
    kind: type = str  # of its column
    column: str = ""  # if that has another name
    stored: Callable[[Any], Any] | None = None  # the column's value for a site or a station, if not the attribute's
    read: Callable[[str], Any] = str  # the attribute's value for the column's text; raises InputError
    verb: str = ""  # for Undo, if not that of its part
    box: Box | None = None


class Question(NamedTuple):
    """A choice among fixed answers, which the Antenna tab states and offers to change."""

    label: str
    why: str
    answers: Mapping[Answer, str]
    is_asked: Callable[[Any], bool]  # of this site, or of this station as its record has it
    answer_of: Callable[[Any], Answer] | None = None  # if that is not simply its values of the part's fields


class EditablePart(NamedTuple):
    """Fields that are entered together, and taken from an imported row together or not at all."""

    title: str  # projects store digests of a site's titles, so those never change
    fields: tuple[EditableField, ...]
    verb: str = ""  # for Undo, before the site's name
    is_of_antenna: bool = False
    words: Callable[[Proposal], str] | None = None  # a site's values, if a list of them will not do
    question: Question | None = None
    memory: str = ""  # a station's column for what its record said of the part when that was entered

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(one.name for one in self.fields)


def _directional(one: Any) -> int | None:
    """A site's 0 overrules its station's pattern. A station's would claim what its source may not have said."""
    return 1 if one.directional else 0 if one.directional is False and isinstance(one, Proposal) else None


def _contour_protection(one: Any) -> int | None:
    """A station's 0 says that it is not under 73.215. A site requests it, or says nothing."""
    return 1 if one.contour_protection else None if one.contour_protection is None or isinstance(one, Proposal) else 0


def _noncommercial(site: Proposal) -> int | None:
    return None if site.noncommercial is None else int(site.noncommercial)


def _heights(site: Proposal) -> str:
    given = {name: getattr(site, name) for name in HEIGHT_FIELDS}
    return ", ".join(f"{round(m, 1):g} m {HEIGHT_TITLES[name]}" for name, m in given.items() if m is not None)


def _pattern(site: Proposal) -> str:
    start = " ".join(site.pattern.split()[:3])
    return f"{start}… turned {site.rotation:g}°" if start else "directional" if site.directional else "non-directional"


def _signal(station: Station) -> Answer:
    return (ANALOG, station.offset) if is_analog(station) else (station.fcc_service, "")


def _height(name: str, title: str, tip: str) -> EditableField:
    tip += " One height is enough: the others follow from the terrain. You can type feet, as in 300 ft"
    return EditableField(name, float, box=Box(title, tip, "m"))


def _plain(title: str, *names: str, verb: str = "") -> EditablePart:
    return EditablePart(title, tuple(map(EditableField, names)), verb)


def _of_antenna(title: str, *fields: EditableField, **more: Any) -> EditablePart:
    return EditablePart(title, fields, f"change the {title} of", True, **more)


def _figure(title: str, name: str, box: Box) -> EditablePart:
    """A part of a site that is one number."""
    unit = box.unit.replace("kw", "kW")
    field = EditableField(name, float, read=site_details.READERS[name], box=box)
    return _of_antenna(title, field, words=lambda site: f"{round(getattr(site, name), 3):g} {unit}")


_OFFSETS = {"": "no offset", "+": "plus offset", "-": "minus offset", "0": "zero offset"}
_OFFSET = EditableField("offset", read=antennas.offset)
_UNDER_215 = EditableField("contour_protection", int, stored=_contour_protection, read=antennas.contour_protection)
_ERP_BOX = Box("ERP, kW", "The maximum effective radiated power. You can type watts, as in 100 W", "kw")
_ERP = EditableField("erp_kw", float, box=_ERP_BOX)
_HEIGHTS = (
    _height("height_agl_m", "Above ground, m", "The centre of radiation above the ground."),
    _height("rcamsl_m", "Above sea, m", "The centre of radiation above mean sea level (RCAMSL)."),
    _height("haat_m", "HAAT, m", "The height above average terrain."),
)
_PATTERN = (
    EditableField("directional", int, stored=_directional),
    EditableField("pattern"),
    EditableField("rotation", float, stored=lambda one: one.rotation or None),
)
_ANTENNA = (
    _of_antenna("ERP", _ERP, words=lambda site: f"{site.erp_kw:g} kW", memory="record_power"),
    _of_antenna("height", *_HEIGHTS, words=_heights, memory="record_height"),
    _of_antenna("pattern", *_PATTERN, words=_pattern, memory="record_pattern"),
)

SITE_PARTS = (
    EditablePart(
        "channel",
        (
            EditableField("service", verb="change the service of"),
            EditableField("channel", int),
            EditableField("station_class", column="class", verb="change the class of"),
        ),
        "change the channel of",
        words=lambda site: f"{SERVICE_NAMES.get(site.service, site.service)} {site.channel}{site.station_class}",
    ),
    _plain("name", "name", verb="rename"),
    EditablePart("facility id", (EditableField("facility_id", int),)),
    _plain("community", "community", "state"),
    *_ANTENNA,
    _of_antenna(
        "offset",
        _OFFSET,
        question=Question(
            "Carrier",
            "A co-channel Class A station needs less protection if its offset and the site's differ.",
            {(offset,): words for offset, words in _OFFSETS.items()},
            lambda site: site.service == TV,
        ),
    ),
    EditablePart("73.215", (_UNDER_215,), "change the 73.215 request of", True, lambda site: "requested"),
    _plain("zone", "zone"),
    _plain("filing", "proceeding"),
    _plain("point", "point_kind"),
    EditablePart(
        "exceptions",
        (EditableField("claims", column="exceptions", stored=lambda site: site.claims_text),),
        "change the claims of",
        words=lambda site: ", ".join(f"{claim.kind} {claim.station}" for claim in site.claims),
    ),
    EditablePart(
        "commercial status",
        (EditableField("noncommercial", int, stored=_noncommercial, read=site_details.noncommercial),),
        "change the commercial status of",
        words=lambda site: "noncommercial" if site.noncommercial else "commercial",
    ),
    _figure(
        "ground elevation",
        "ground_m",
        Box(
            "Ground elevation, m",
            "The surveyed elevation of the ground above mean sea level. It wins over the terrain",
            "m",
        ),
    ),
    _of_antenna("registration number", EditableField("asrn", read=site_details.asrn)),
    _figure(
        "structure height",
        "structure_m",
        Box("Structure height, m", "The overall height of the structure above ground, with its lights and rods", "m"),
    ),
    _figure(
        "occupied floor",
        "occupied_floor_m",
        Box("Highest occupied floor, m", "The highest occupied floor nearby, above the ground at the site", "m"),
    ),
    _figure(
        "vertical ERP",
        "erp_v_kw",
        Box("Vertical ERP, kW", "The vertically polarized ERP, or 0 for none. The other is then the horizontal", "kw"),
    ),
    _of_antenna(
        "vertical pattern",
        EditableField("vertical_pattern", read=site_details.READERS["vertical_pattern"]),
        words=lambda site: " ".join(site.vertical_pattern.split()[:3]) + "…",
    ),
    EditablePart(
        "allotment site",
        (EditableField("allotment_lat", float), EditableField("allotment_lon", float)),
        "change the allotment site of",
        words=lambda site: f"{site.allotment_lat:.5f}, {site.allotment_lon:.5f}",
    ),
)

STATION_PARTS = (
    *_ANTENNA,
    EditablePart(
        "73.215 status",
        (_UNDER_215,),
        memory="record_73_215",
        question=Question(
            "Authorized under 73.215",
            "A station that is authorized under 73.215 is protected as it is built; any other as if it had the most "
            "that its class allows. The FCC's query files do not say which. Its license or application in LMS does.",
            {(True,): "yes", (False,): "no"},
            lambda station: (station.service, station.country) == (FM, US),
        ),
    ),
    EditablePart(
        "signal",
        (EditableField("fcc_service"), _OFFSET),
        memory="record_signal",
        question=Question(
            "Signal",
            "The protection of a Class A TV station depends on its signal, and on the offset of an analog one.",
            {(DIGITAL, ""): "digital", **{(ANALOG, one): f"analog, {words}" for one, words in _OFFSETS.items()}},
            lambda station: station.service == CLASS_A,
            _signal,
        ),
    ),
    EditablePart(
        "class",
        (EditableField("station_class"),),
        memory="record_class",
        question=Question(
            "Class",
            "The record gives no class, and the class decides which of the station's contours is protected. The "
            "minimum distances still go by the record, and so stay on the safe side whatever you enter here.",
            {(one,): f"Class {one}" for one in FM_CLASSES},
            lambda record: (record.service, record.country, record.station_class) == (FM, US, ""),
        ),
    ),
)
SITE_FIELDS = {one.name: one for part in SITE_PARTS for one in part.fields}


def part_with(name: str, parts: Collection[EditablePart]) -> EditablePart:
    """The part that has the field of this name."""
    return next(part for part in parts if name in part.names)


def verb_for(changed: Collection[str]) -> str:
    """Names for Undo a step that changes these fields of a site."""
    verbs = [(part, one.verb or part.verb) for part in SITE_PARTS for one in part.fields if one.name in changed]
    of_antenna = {verb for part, verb in verbs if part.is_of_antenna}
    otherwise = "change the antenna of" if len(of_antenna) > 1 else next(iter(of_antenna), "change")
    return next((verb for part, verb in verbs if verb and not part.is_of_antenna), otherwise)
