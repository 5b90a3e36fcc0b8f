"""What the tab says of a site or a station, as HTML: the figures first, and then what they rest on."""

from __future__ import annotations

import html
import math

from ...core.contours.community import COARSE_NOTICE, percent_text
from ...core.contours.contour import ESTIMATE_NOTICE, Contour
from ...core.contours.facility import Facility
from ...core.contours.published import date_in_text
from ...core.contours.statements import against_ground, assumed_height, power_against_class
from ...core.contours.terrain import Terrain
from ...core.reasons import codes
from ...core.station import Station
from ...core.stations import Stations
from ...core.vocabulary import CLEAR, REVIEW, SHORT
from ...layers.contours.study_terrain import DOWNLOADED
from ...layers.study.station_antennas import set_aside
from ...layers.symbols import VERDICT_COLOURS
from ..protection.facts import facts_of
from ..repetition import without
from .basis import COVERAGE_WORDS, coverage_word, licensed_as
from .contour_study import Subject
from .heights import idle_haat_notice, own_heights
from .supply import TerrainLoader

_GET = '<a href="get">Get terrain</a>'


def _marked(word: str, verdict: str) -> str:
    return f'<b style="color: white; background: {VERDICT_COLOURS[verdict]}">&nbsp;{word}&nbsp;</b>'


def _escaped(*sentences: str) -> str:
    return html.escape(" ".join(filter(None, sentences)))


def _reach(contour: Contour) -> str:
    least, most = (f"{km:.1f}" for km in (contour.distances_km.min(), contour.distances_km.max()))
    return f"<b>{contour.level.dbu:g} dBu</b> {most if least == most else f'{least}-{most}'} km"


def _contour_lines(subject: Subject, supply: TerrainLoader, has_links: bool) -> list[str]:
    terrain, facility = supply.basis.terrain, subject.facility
    if subject.fault:
        is_gap = facility.transmitter is not None and bool(facility.transmitter.terrain_gap)
        cure = f" {_GET}." if is_gap and supply.basis.kind in ("", DOWNLOADED) else ""
        cause = _escaped(subject.fault, terrain.problem if terrain and is_gap else "")
        return [f"{_marked('No contour', REVIEW)} {cause}{cure}"]
    links = ' <a href="all">Read all</a> · <a href="zoom">Zoom</a>'
    links += ' · <a href="hide">Hide</a>' if subject.station else ""
    reaches = f"{'; '.join(map(_reach, subject.contours))}.{links if has_links else ''}"
    if subject.station and subject.is_published:
        date = date_in_text(subject.station.fcc_contour)
        return [f"The FCC's own contour{f' of {date}' if date else ''}: {reaches}"]
    if facility.is_estimate:
        return [f"{_marked('Estimate', REVIEW)} for flat ground; it settles nothing. {_GET}.", reaches]
    return [reaches]


def _headlines(facility: Facility) -> list[str]:
    """Power, coverage and an assumed height in one short line each, since a small screen shows only three."""
    found, showing, limits, erp_kw = [], facility.showing, facility.limits, facility.antenna.erp_kw
    if facility.power_warnings and limits:
        fault = f"over the {facility.most_erp_kw:g} kW allowed" if facility.is_overpowered else "under the minimum"
        found.append(f"{_marked('Power', SHORT)} {erp_kw:g} kW is {fault}.")
    if showing and facility.community:
        word = coverage_word(facility)
        grade = REVIEW if showing.verdict == CLEAR and word != COVERAGE_WORDS[CLEAR] else showing.verdict
        share = f"{percent_text(showing.area_pct / 100)} of {facility.community.place.name} by area."
        found.append(f"{_marked(word, grade)} {_escaped(share)}")
    if assumed_height(facility):
        above_m = facility.heights.height_agl_m
        height = "The height of the old site" if math.isnan(above_m) else f"An antenna {against_ground(above_m)}"
        found.append(f"{_marked('Assumed', REVIEW)} {height}. Enter the real height.")
    return found


def _height_line(facility: Facility) -> str:
    """Asks about heights that disagree, with a link to each way of settling it."""
    questions, own = [*facility.height_questions, idle_haat_notice(facility)], own_heights(facility)
    if not any(questions):
        return ""
    links = ['<a href="tower">Correct the tower</a>'] if facility.height_questions else []
    links += [f'<a href="keep/{name}">Keep only {metres:g} m</a>' for name, metres in own.items() if len(own) > 1]
    return f"{_marked('Heights', REVIEW)} {' · '.join(links)}. {_escaped(*questions)}"


def _set_aside_line(station: Station | None, supply: TerrainLoader, stations: Stations | None) -> str:
    sentences = set_aside(supply.basis.document, station, stations) if station else []
    links = '<a href="confirm">Use mine again</a> · <a href="forget">Forget mine</a>'
    return f"{_marked('Set aside', REVIEW)} {_escaped(*sentences)} {links}" if sentences else ""


def _can_be_got(facility: Facility, supply: TerrainLoader) -> bool:
    """Whether to offer the outline or the population. Until there are contours, only terrain is offered."""
    return not (facility.is_estimate or facility.fault or supply.problems(facility))


def _community_line(facility: Facility, supply: TerrainLoader) -> str:
    showing = facility.showing
    if showing:
        return _escaped(without(showing.text, ESTIMATE_NOTICE))
    if facility.community or not facility.community_level:
        return ""
    if not supply.lacks(facility)[0]:
        return '<a href="details">Name the community</a> to see whether it is covered.'
    return '<a href="get">Get the community’s outline</a> for its coverage.' if _can_be_got(facility, supply) else ""


def _served_line(facility: Facility, supply: TerrainLoader) -> str:
    served, contour = facility.served, facility.service_contour
    if served is None or contour is None:
        return ""
    is_offered = served.people is None and supply.lacks(facility)[1] and _can_be_got(facility, supply)
    offer = ' <a href="get">Get the population</a>.' if is_offered else ""
    return f"Inside {contour.level.dbu:g} dBu: {served.text}.{offer}"


def _origin(subject: Subject) -> str:
    """Where the power and the height come from, if not from the user."""
    facility = subject.facility
    record = licensed_as(facility.proposal, facility.own)
    if record and facility.height_brought_from:
        return f"The ERP is that of {record.name}, as in its record ({record.status_text})." if record.erp_kw else ""
    if record:
        return f"These are the facilities of {record.name}, as in its record ({record.status_text})."
    return " ".join(facility.transmitter.assumed) if facility.transmitter else ""


def _small_print(subject: Subject, terrain: Terrain | None) -> list[str]:
    facility = subject.facility
    shore = facility.shore_notices(terrain) if terrain else []
    said = {ESTIMATE_NOTICE, *(facility.transmitter.assumed if facility.transmitter else ())}
    notes = [*(facility.transmitter.notes if facility.transmitter else ()), *shore]
    if facility.ground and facility.ground.source:
        notes = [f"Terrain: {facility.ground.source}.", *notes]
    if subject.station is None:
        notes += [
            *(facility.showing.notes if facility.showing else ()),
            *(facility.served.notes if facility.served else ()),
        ]
        people = facility.population
        notes += [f"Population: {people.source}."] if people else []
        notes += [COARSE_NOTICE] if people and people.is_census and COARSE_NOTICE.code not in codes(notes) else []
    return [note for note in dict.fromkeys(notes) if note and note not in said]


def report(
    subject: Subject,
    supply: TerrainLoader,
    is_dragged: bool = False,
    stations: Stations | None = None,
    has_links: bool = True,
) -> str:
    """The figures of a site or a station as HTML. During a drag the small print is left out, for speed."""
    facility, is_site = subject.facility, subject.station is None
    lines = [
        _set_aside_line(subject.station, supply, stations),
        _height_line(facility) if is_site else "",
        *_headlines(facility),
        *_contour_lines(subject, supply, has_links),
    ]
    facts = facts_of(supply.basis.document, subject.station or facility.proposal)
    lines += [f'{fact} <a href="fact/{field}">Change</a>' for field, fact in facts.items()]
    if is_site:
        lines += [_served_line(facility, supply), _community_line(facility, supply)]
        lines += [f"{_marked('Missing', REVIEW)} {_escaped(text)}" for text in supply.problems(facility)]
    lines.append(_escaped(power_against_class(facility) or " ".join(facility.power_warnings)))
    lines.append(_escaped(assumed_height(facility, None if is_dragged else supply.basis.terrain)))
    told = {facility.shortfall, facility.no_contour_notice, *facility.power_warnings, *facility.height_questions}
    lines += [f"{_marked('Check', REVIEW)} {_escaped(text)}" for text in facility.warnings if text not in told]
    lines += () if is_dragged else map(_escaped, [_origin(subject), *_small_print(subject, supply.basis.terrain)])
    return "".join(f'<p style="margin: 0 0 1px 0">{line}</p>' for line in lines if line)
