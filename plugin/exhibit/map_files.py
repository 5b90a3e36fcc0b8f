"""Sites, stations, rings and contours for other map programs: GeoPackage, and KML for Google Earth."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from shapely import wkb

from ..core import geometry
from ..core.contours.contour import rings_of
from ..core.contours.names import F50_10
from ..core.distance import Floats, wrapped
from ..core.rings import Ring, study_rings
from ..core.station import Station
from ..core.study import Study
from ..core.vocabulary import CLEAR, REVIEW, SHORT
from ..layers import geopackage, rows, schemas
from ..layers.contours.styles import INTERFERING_COLOUR, SERVICE_COLOUR
from ..layers.files.drafts import replacing, write_text
from ..layers.files.read_back import check_rows
from ..layers.schemas import Row, Schema
from ..layers.styles import RING_COLOURS
from ..layers.unchecked import UncheckedSite, site_rows
from . import content
from .check_table import check_table
from .contour_layers import SCHEMAS, contour_layers
from .words.filing import all_filed, filed
from .words.outcome import verdict_of_outcome

_KML_WIDTHS = {SHORT: 4, REVIEW: 2.5, CLEAR: 1.5}


def write_geopackage(
    studies: Sequence[Study], path: Path, at_table_figure: bool = False, unchecked: Sequence[UncheckedSite] = ()
) -> None:
    tables = [
        (schemas.CHECKED_SITES, site_rows(studies, unchecked)),
        _stations(studies),
        check_table(studies, unchecked),
        (schemas.FINDINGS, [row for study in studies for row in rows.finding_rows(study)]),
        (
            schemas.RINGS,
            [
                rows.ring_row(ring, study.proposal.name, at_table_figure)
                for study in studies
                for ring in study_rings(study)
            ],
        ),
    ]
    drawn = [contour_layers(study) for study in studies]
    more = ((schema, [row for layers in drawn for row in layers[schema.table]]) for schema in SCHEMAS)
    tables += [(schema, table_rows) for schema, table_rows in more if table_rows]
    sources = [one._replace(area=f"an extract of {one.area}") for one in studies[0].rulebook.stations.sources]
    with replacing(path) as draft:
        with geopackage.transaction(draft) as dataset:
            for schema, table_rows in tables:
                geopackage.append(geopackage.table(dataset, schema), schema, table_rows)
            geopackage.set_sources(dataset, schemas.STATIONS.table, sources)
        check_rows(draft, path, [len(table_rows) for _, table_rows in tables])


def _stations(studies: Sequence[Study]) -> tuple[Schema, list[Row]]:
    """The stations as the data has them, fit to be read as station data, with any entered figures beside them."""
    entered: dict[Station, str] = {}
    for study in studies:
        for station in (finding.station for finding in study.findings):
            text = study.settler.neighbours.entered(station) if study.settler else ""
            entered[station] = text or entered.get(station, "")
    schema = schemas.STATIONS._replace(columns={**schemas.STATIONS.columns, "entered_by_preparer": str})
    found = ((rows.station_row(station), text) for station, text in entered.items())
    return schema, [row._replace(values=(*row.values, text)) for row, text in found]


def write_kml(
    studies: Sequence[Study], path: Path, at_table_figure: bool = False, unchecked: Sequence[UncheckedSite] = ()
) -> None:
    """Writes the KML as text, since OGR's drivers cannot be relied on for styles and nested folders."""
    styles = "".join(_style(verdict, RING_COLOURS[verdict], width) for verdict, width in _KML_WIDTHS.items())
    styles += _style("protected", SERVICE_COLOUR, 2) + _style("interfering", INTERFERING_COLOUR, 2)
    styles += _style("shaded", RING_COLOURS[SHORT], 1, is_filled=True)
    folders = "".join(_site_folder(study, at_table_figure) for study in studies)
    if unchecked:
        marks = (
            _placemark(one.name, [one.reason], REVIEW, _point(*one.point) if one.point else "") for one in unchecked
        )
        folders += _folder("Sites that could not be checked", marks)
    name = _text(f"Spacing study {content.page_marks(*studies)}".strip())
    document = (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>{name}</name>\n{styles}{folders}</Document></kml>'
    )
    write_text(path, f'<?xml version="1.0" encoding="UTF-8"?>\n{document}\n')


def _text(text: str) -> str:
    return html.escape(re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text))


def _style(name: str, rgb: str, width: float, is_filled: bool = False) -> str:
    bgr = f"{rgb[5:7]}{rgb[3:5]}{rgb[1:3]}"
    line = f"<LineStyle><color>ff{bgr}</color><width>{width}</width></LineStyle>"
    fill = f"<PolyStyle><color>66{bgr}</color><fill>{is_filled:d}</fill></PolyStyle>"
    return f'<Style id="{name}"><IconStyle><color>ff{bgr}</color></IconStyle>{line}{fill}</Style>\n'


def _folder(name: str, members: Iterable[str]) -> str:
    return f"<Folder><name>{_text(name)}</name>\n{''.join(members)}</Folder>\n"


def _placemark(name: str, lines: Sequence[str], style: str, shape: str) -> str:
    # Escaped twice: once for XML, and once because Google Earth shows a description as HTML.
    description = _text("<br>".join(html.escape(line) for line in lines))
    head = f"<name>{_text(name)}</name><description>{description}</description><styleUrl>#{style}</styleUrl>"
    return f"<Placemark>{head}{shape}</Placemark>\n"


def _point(lat: float, lon: float) -> str:
    return f"<Point><coordinates>{lon:.7f},{lat:.7f}</coordinates></Point>"


def _polygon(paths: Sequence[Floats]) -> str:
    def boundary(side: str, path: Floats) -> str:
        points = " ".join(f"{wrapped(lon):.6f},{lat:.6f}" for lon, lat in path.tolist())
        return f"<{side}BoundaryIs><LinearRing><coordinates>{points}</coordinates></LinearRing></{side}BoundaryIs>"

    sides = ("outer", *["inner"] * len(paths))
    return f"<Polygon><tessellate>1</tessellate>{''.join(map(boundary, sides, paths))}</Polygon>"


def _ring(ring: Ring, at_table_figure: bool) -> str:
    shape = _polygon(geometry.band_paths(ring.station.lat, ring.station.lon, *ring.radii(at_table_figure)))
    return _placemark(ring.label, [f"{ring.requirement.limit.relation}, {ring.rule}"], ring.verdict, shape)


def _contour(schema: Schema, row: Row) -> str:
    values = dict(zip(schema.columns, row.values))
    name, style = values.pop("name"), "shaded"
    if "curve" in values:
        name += f", {values['field_dbu']:g} dBu {values['curve']}"
        style = "interfering" if values["curve"] == F50_10 else "protected"
    parts = "".join(_polygon(rings_of(part)) for part in geometry.polygons(wkb.loads(row.shape)))
    lines = [f"{field}: {value}" for field, value in values.items()]
    return _placemark(name, lines, style, f"<MultiGeometry>{parts}</MultiGeometry>")


def _contour_folders(study: Study) -> list[str]:
    layers = contour_layers(study)
    return [
        _folder(one.title, (_contour(one, row) for row in layers[one.table])) for one in SCHEMAS if layers[one.table]
    ]


def _site_folder(study: Study, at_table_figure: bool) -> str:
    site = study.proposal
    lines = [
        *content.site_lines(study),
        f"Outcome: {content.result_of(study)}",
        content.in_brief(study),
        *all_filed([*study.warnings, *study.notices]),
    ]
    stations = (
        _placemark(one.station.label, [filed(one.sentence_reason)], one.verdict, _point(*one.station.point))
        for one in study.findings
    )
    return _folder(
        site.name,
        [
            _placemark(site.name, lines, verdict_of_outcome(study), _point(site.lat, site.lon)),
            _folder("Stations", stations),
            _folder("Rings", (_ring(ring, at_table_figure) for ring in study_rings(study))),
            *_contour_folders(study),
        ],
    )
