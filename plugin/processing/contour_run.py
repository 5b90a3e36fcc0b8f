"""The work of `drawcontours`, apart from its declaration because it loads the engine."""

from __future__ import annotations

from collections import defaultdict

from ..core.contours import shore
from ..core.contours.given_heights import NO_HAAT_DOUBT
from ..core.contours.ground import ground_at
from ..core.contours.levels import Level, service_level
from ..core.contours.pattern import pattern_faults
from ..core.contours.power import power_warnings
from ..core.contours.terrain import NoTerrainError, Terrain
from ..core.contours.transmitter import Transmitter, with_class_defaults
from ..core.coverage import listed
from ..core.errors import InputError
from ..core.geography import in_puerto_rico_or_virgin_islands
from ..core.proposal import Proposal
from ..core.vocabulary import FM
from ..layers.contours.tables import CONTOURS, RADIALS, NamedRadial, contour_row
from ..layers.contours.transmitters import Listed, read_transmitters
from ..layers.study.for_algorithms import Entered
from .run import Output, Run

_MOST_NAMED = 50


def draw_contours(run: Run, entered: Entered | None = None) -> None:
    source, document = run.source("TRANSMITTERS"), entered.document if entered else None
    rows = read_transmitters(source, run.context.transformContext(), run.progress(0, 0.1), document)
    run.warn(*(entered.set_aside(run.still_going) if entered else ()))
    notes, faults, progress, terrain = defaultdict(list), defaultdict(list), run.progress(0.1, 1), run.terrain()
    if terrain is None:
        raise InputError("Choose a raster of elevations as the terrain.")
    run.warn(*([] if rows else ["The layer of transmitters has no features."]))
    outputs = run.output("OUTPUT", CONTOURS.schema), run.output("RADIALS", RADIALS.schema)
    for number, row in enumerate(rows):
        progress(number / len(rows))
        try:
            for note in _draw(run, row, terrain, *outputs):
                notes[note].append(row.name)
        except (InputError, NoTerrainError) as error:
            faults[str(error)].append(f"{row.name} (feature {row.feature_id})")
    for fault, names in faults.items():
        run.feedback.reportError(f"No contour for {listed(names, _MOST_NAMED)}: {fault}")
    run.warn(*(f"{listed(names, _MOST_NAMED)}: {note}" for note, names in notes.items()))


def _draw(run: Run, row: Listed, terrain: Terrain, contours: Output, radials: Output) -> list[str]:
    """Writes one transmitter's contour, and returns its notes. Radials are written even with no contour."""
    site = row.proposal
    if site is None:
        raise InputError(row.fault)
    level, ground = _level(run, site, row.fcc_service), ground_at(terrain, site.lat, site.lon, site.channel)
    sender = with_class_defaults(
        site.lat, site.lon, site.service, site.channel, site.station_class, row.antenna, ground
    )
    if radials.is_wanted:
        radials.add(RADIALS.row(NamedRadial(row.name, radial)) for radial in sender.radials(level))
    contours.add([contour_row(row.name, sender.contour(level), sender.heights.haat_m)])
    entered = [f"Entered by the preparer: {row.entered}."] if row.entered else []
    return [*entered, *site.notices, *sender.notes, *_warnings(site, sender, terrain)]


def _level(run: Run, site: Proposal, fcc_service: str) -> Level:
    dbu, curve = run.value("Double", "FIELD_DBU") if run.is_given("FIELD_DBU") else None, run.choice("CURVE")
    if dbu is not None and curve:
        return Level(dbu, curve)
    service = service_level(site.service, site.channel, site.station_class, fcc_service)
    return Level(service.dbu if dbu is None else dbu, curve or service.curve)


def _warnings(site: Proposal, sender: Transmitter, terrain: Terrain) -> list[str]:
    antenna, islands = sender.antenna, in_puerto_rico_or_virgin_islands(site.lat, site.lon)
    facility = (antenna.erp_kw or 0.0, sender.heights.haat_m)
    found = power_warnings(site.service, site.station_class, *facility, site.zone_used, islands)
    if antenna.haat_m == 0 and antenna.rcamsl_m is None and antenna.height_agl_m is None:
        found.append(NO_HAAT_DOUBT)
    if antenna.pattern and site.service == FM:
        found += pattern_faults(antenna.pattern, antenna.rotation, protects=False)
    excluded = shore.exclusion(sender, site.service, terrain)
    return [*found, excluded.note] if excluded else found
