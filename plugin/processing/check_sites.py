"""`checksites`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import QgsFeature, QgsFields

from ..core.vocabulary import MAJOR, MINOR, OUTCOMES, REVIEW, VERDICTS
from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from ..layers.schemas import Schema
    from .run import Run

_KEY = "fid"
_WORDS_OF = {"outcome": OUTCOMES, "change": (MINOR, MAJOR, REVIEW)}  # results whose names a user may well have used
_SITES_AT_ONCE = 100  # without terrain. Taking each site through every step in turn takes half as long again


def _new_names(run: Run, fields: QgsFields, sites: list[QgsFeature]) -> dict[str, str]:
    """A free name for each of the user's own fields that would be taken for one of ours."""
    from ..layers.study.document import free_name

    def is_own(index: int, words: Sequence[str]) -> bool:
        is_checked = fields.lookupField("verdict") >= 0
        return not is_checked or any(compat.as_text(site.attribute(index)) not in ("", *words) for site in sites)

    found = {fields.lookupField(name): words for name, words in _WORDS_OF.items()}
    own = [fields.at(index).name() for index, words in found.items() if index >= 0 and is_own(index, words)]
    new_names = {name: free_name(name, fields.names()) for name in (*run.users_namesakes, *own)}
    run.warn(
        *(f"Your field {old} is written as {new}, since the plugin uses its name." for old, new in new_names.items())
    )
    return new_names


def _counted(title: str, counts: Mapping[str, int]) -> str:
    return f"{title}: {', '.join(f'{count:,} {word}' for word, count in counts.items())}."


class _CheckedSites:
    """The output OUTPUT. The results of an earlier check are replaced, not repeated."""

    def __init__(self, run: Run, sites: list[QgsFeature], checks: Schema, checked_sites: Schema) -> None:
        source = run.source("SITES")
        new_names = _new_names(run, source.fields(), sites)
        self._dropped, self._fields = list[int](), QgsFields()
        for index, field in enumerate(source.fields().toList()):
            field.setName(new_names.get(field.name(), field.name()))
            if field.name().lower() in checks.columns:
                self._dropped.append(index)
            else:
                self._fields.append(field)
        self._fields.extend(checks.fields())
        self._unsaved_key = self._settle_key(run, sites, source.fields().lookupField(_KEY))
        self._output = run.output("OUTPUT", checked_sites, source, self._fields)

    def _settle_key(self, run: Run, sites: list[QgsFeature], index: int) -> int | None:
        """Renames a field called fid that cannot serve a GeoPackage as its key.

        Returns its place if a site that is not saved yet may hold a word there, in place of its number.
        """
        place = self._fields.lookupField(_KEY)
        keys = [site.attribute(index) for site in sites] if place >= 0 else []
        if len({key for key in keys if type(key) is int}) == len(keys):
            return None
        if run.target_suffix("OUTPUT") == ".gpkg":
            name = next(name for count in range(1, 99) if self._fields.lookupField(name := "site_" * count + _KEY) < 0)
            self._fields.rename(place, name)
            run.warn(f"The field {_KEY} does not give each site a number of its own, so it is written as {name}.")
        return place if self._fields.at(place).isNumeric() else None

    def add(self, sites: list[QgsFeature], checks: Sequence[Sequence[Any]]) -> None:
        self._output.add_features(list(map(self._with_checks, sites, checks)))

    def _with_checks(self, site: QgsFeature, checks: Sequence[Any]) -> QgsFeature:
        """The site's feature with its results. Its own attributes never pass through Python, which is slow."""
        feature, width = QgsFeature(site), self._fields.count()
        for index in reversed(self._dropped):
            feature.deleteAttribute(index)
        feature.setFields(self._fields, False)
        feature.resizeAttributes(width)
        if self._unsaved_key is not None and isinstance(feature.attribute(self._unsaved_key), str):
            feature.setAttribute(self._unsaved_key, None)
        for index, value in enumerate(checks, width - len(checks)):
            if value is not None:
                feature.setAttribute(index, str(value) if isinstance(value, str) else value)
        return feature


class CheckSites(Algorithm):
    ID, TITLE = "checksites", "Check sites"
    HELP = (
        "Checks each site against the FCC's rules, with distances by the method of 47 CFR 73.208(c).\n"
        "outcome is the answer for the whole application: met, requested, not established or not met. It is the worst "
        "of the checks on spacing, contours, power, coverage and the allotment site. The output Checks lists each, "
        "with any that was not studied, and RF exposure and tower registration, which do not lower the outcome. "
        "change says whether a licensed station's change is minor or major, or needs review.\n"
        "verdict is about the other stations alone.\n"
        "short: a binding minimum is broken. review: distance alone does not settle it, or the site or the data "
        "could not be judged. clear: every requirement is met. Read the warnings field too.\n"
        "Sites may be any point layer with service, channel and (for FM) class fields, such as the stations "
        "themselves. For a tower list, give the channel under the advanced parameters. A site is not measured "
        "against the station that has its facility_id.\n"
        "With terrain, contours settle what distance cannot for each site that has an ERP or a height: 73.509, "
        "74.1204, TV channel 6, Class A TV, and 73.215 where contour_protection is 1. "
        "It then gets highest_erp_kw and a remedy.\n"
        "With terrain, each site gets haat_used_m; with outlines too, community_pct, the share of its community's area "
        "that it covers. A shortfall lowers the outcome, but not the verdict."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        parameters.add_listing_margin(self)
        parameters.add_ring_edge(self)
        parameters.add_terrain_and_communities(self)
        self.add_sink("OUTPUT", "Checked sites", compat.POINT_SOURCE)
        self.add_sink("FINDINGS", "Findings", compat.POINT_SOURCE, optional=True)
        self.add_sink("RINGS", "Rings", compat.POLYGON_SOURCE, optional=True)
        self.add_sink("CONTOURS", "Contours and their overlap", compat.POLYGON_SOURCE, optional=True)
        self.add_sink("CHECKS", "Checks", compat.TABLE_SOURCE, optional=True)

    def work(self, run: Run) -> Values:
        from ..core.rings import study_rings
        from ..layers import rows, schemas
        from ..layers.protection.layer import PROTECTION, part_row
        from ..layers.protection.parts import all_parts
        from ..layers.study.inputs import StudyInputs
        from .facilities import Facilities

        rulebook = run.rulebook()
        inputs = StudyInputs(rulebook, Facilities(run, rulebook), run.value("Double", "LISTING_KM"))
        sites = run.sites()
        checked = _CheckedSites(run, [site.feature for site in sites], schemas.CHECKS, schemas.CHECKED_SITES)
        findings, rings = run.output("FINDINGS", schemas.FINDINGS), run.output("RINGS", schemas.RINGS)
        contours, listed = run.output("CONTOURS", PROTECTION), run.output("CHECKS", schemas.RULE_CHECKS)
        at_table_figure = run.value("Bool", "TABLE_FIGURE")
        verdicts, outcomes = dict.fromkeys(VERDICTS, 0), dict.fromkeys(OUTCOMES, 0)
        outcome_at = list(schemas.CHECKS.columns).index("outcome")
        studied = inputs.studies([site.proposal for site in sites if site.proposal], tells_history=findings.is_wanted)
        for group in run.in_groups(sites, 1 if run.terrain() else _SITES_AT_ONCE):
            studies = [next(studied) if site.proposal else None for site in group]
            values = schemas.CHECKS.values_of_each(list(filter(None, studies)))
            results = [next(values) if site.proposal else rows.unchecked_values(site.fault) for site in group]
            checked.add([site.feature for site in group], results)
            for site, study, checks in zip(group, studies, results):
                verdicts[checks[0]] += 1
                outcomes[checks[outcome_at]] += 1
                if study and study.facility and study.facility.fault:
                    run.warn(f"{site.name}: no contour was computed. {study.facility.fault}")
                if listed.is_wanted:
                    listed.add(rows.check_rows(study) if study else [rows.unchecked_check_row(site.name, site.fault)])
                if study and findings.is_wanted:
                    findings.add(rows.finding_rows(study))
                if study and rings.is_wanted:
                    rings.add(rows.ring_row(ring, site.name, at_table_figure) for ring in study_rings(study))
                if study and contours.is_wanted:
                    contours.add(map(part_row, all_parts(study)))
        run.feedback.pushInfo(_counted("Against other stations", verdicts))
        run.feedback.pushInfo(_counted("Outcomes", outcomes))
        return {}
