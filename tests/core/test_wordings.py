"""All that a study says is a reason with a code of its own, and none of it advises the preparer once it is filed."""

import ast
import importlib
import random
import re
from collections import Counter
from string import Formatter

import pytest
from shapely.geometry import Point

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import Place
from broadcast_spacing.plugin.core.proposal import Claim, Proposal
from broadcast_spacing.plugin.core.reasons import Reason, codes
from broadcast_spacing.plugin.core.rulebook import Rulebook
from broadcast_spacing.plugin.core.rules.claim_kinds import CLAIM_KINDS
from broadcast_spacing.plugin.core.station import Source, Trace
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.core.study import Study
from pairs import flat, neighbours_on, other
from support import KANSAS, OHIO, PUERTO_RICO, ROOT

_ORDERS = "check|claim|clear it|enter|give|join|mend|place|put|request|see|set|show|state|take|try|use"
ADVICE = re.compile(rf"(?i)(^|[.:;,] )({_ORDERS})\b(?! (is|was|from))|\byour?\b|FCC must|would settle")


@pytest.fixture(scope="module")
def declared():
    """Every wording in the source."""
    found = []
    for path in (ROOT / "plugin").rglob("*.py"):
        calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
        for call in (one for one in calls if getattr(one.func, "id", "") == "Wording"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            found.append(eval(ast.unparse(call), vars(importlib.import_module(f"broadcast_spacing.{name}"))))
    assert len(found) > 200
    return found


def test_no_two_wordings_share_a_code(declared):
    assert [code for code, count in Counter(one.code for one in declared).items() if count > 1] == []


def test_no_wording_for_a_filing_gives_advice(declared):
    assert [one.code for one in declared if ADVICE.search(one.fact if one.filing is None else one.filing)] == []
    assert sum(bool(ADVICE.search(one.advice)) for one in declared) > 15  # the search does find advice


def test_a_filing_needs_no_figure_that_the_screen_does_not(declared):
    """Or it would fail only when an exhibit is made."""

    def names(template):
        return {name for _, name, _, _ in Formatter().parse(template) if name}

    assert [one.code for one in declared if not names(one.filing or "") <= names(one.fact + one.advice)] == []


ORIGINS = (KANSAS, KANSAS, OHIO, PUERTO_RICO, (32.2, -110.9), (48.5, -100.0), (37.6, -79.0), (38.63, -90.25), (30, -70))
TUNINGS = (
    *(("FM", 240, name) for name in ("A", "A", "C2", "B", "D", "")),
    *(("FM", 210, "A"), ("FM", 253, "C"), ("LPFM", 240, ""), ("LPFM", 205, ""), ("FM_TRANSLATOR", 240, "")),
    *(("TV", 9, ""), ("TV", 30, ""), ("DTV", 6, ""), ("DTV", 21, ""), ("DTV", 38, "")),
)
ANTENNAS = (
    {},
    {"erp_kw": 0.1, "height_agl_m": 30.0},
    {"erp_kw": 6.0, "haat_m": 100.0},
    {"erp_kw": 6.0, "haat_m": 100.0, "directional": True},
    {"erp_kw": 50.0, "rcamsl_m": 500.0, "haat_m": 150.0, "pattern": "0:0.1 90:0.95 180:0.95 270:0.5"},
    {"erp_kw": 1.0, "rcamsl_m": 100.0},
    {"erp_kw": 1.0, "haat_m": 0.0},
    {"pattern": "0:1 10:1"},
)


def a_station(chance, site, number):
    is_fm = site.channel >= 200
    return other(
        chance.choice((0.1, 8, 30, 60, 100, 170, 260)),
        site.channel + chance.choice((0, 0, 1, 2, 3) if is_fm else (0, 1)),
        chance.choice(("A", "A", "C1", "")) if is_fm else "",
        chance.choice(("FM", "FM", "LPFM", "FM_TRANSLATOR") if is_fm else ("TV", "DTV", "CLASS_A")),
        chance.uniform(0, 360),
        site.point,
        call_sign=chance.choice(("WXYZ", "WXYZ", "DKDDM", f"K{number}")),
        status=chance.choice(("licensed", "licensed", "licensed", "pending", "temporary", "allotment")),
        country=chance.choice(("US", "US", "US", "US", "CA", "US/MX")),
        contour_protection=chance.choice((None, False, True)),
        source="file",
        **chance.choice(ANTENNAS[:6]),
    )


def a_study(chance):
    service, channel, fm_class = chance.choice(TUNINGS)
    kinds = [name for name, kind in CLAIM_KINDS.items() if service in kind.services]
    claim = Claim(chance.choice(kinds), "WXYZ", channel, chance.choice((None, 50.0)), 39.0, -98.0)
    site = Proposal(*chance.choice(ORIGINS), service, channel, fm_class, **chance.choice(ANTENNAS))._replace(
        zone=chance.choice(("", "", "I")),
        facility_id=chance.choice((None, 7)),
        community=chance.choice(("", "Nowhere", "Salina, KS")),
        claims=chance.choice(((), (claim,))),
        contour_protection=chance.random() < 0.6,
    )
    own = other(chance.choice((0, 3)), channel, fm_class, service, 0, site.point, **chance.choice(ANTENNAS[:5]))
    records = [own._replace(call_sign="KOWN", facility_id=7), *(a_station(chance, site, n) for n in range(4))]
    source = Source("file", "a file", "2020-01-01", chance.choice(("", "2020-01-01")), rejected=chance.randint(0, 1))
    traces = chance.choice(([], [], [Trace("KBAD", channel, None, None)], [Trace("KBAD", channel, *site.point)]))
    stations = Stations(records[:-1], chance.choice(([], [source])), traces=traces, hidden=records[-1:])
    terrain, town = flat(site.point), Place("Town", "KS", Point(site.lon + 0.15, site.lat).buffer(0.05), "made up")
    facility = study_facility(
        site,
        chance.choice((None, *[ground_at(terrain, *site.point, channel)] * 3)),
        chance.choice((None, Community(town))),
        stations.of_facility(site.facility_id),
        neighbours=neighbours_on(terrain),
    )
    return Study(Rulebook(stations, chance.random() < 0.8), site, facility=facility)


def test_all_that_varied_studies_say_is_a_reason_and_is_filed_without_advice():
    chance, said = random.Random(20), set()
    for study in (a_study(chance) for _ in range(200)):
        said.update(study.doubts, study.warnings, study.notices, study.facility.area_warnings)
        said.update(text for one in study.findings for text in (*one.remarks, one.sentence_reason))
    assert len(set(codes(said))) > 100
    assert [text for text in said if not (isinstance(text, Reason) and codes(text))] == []
    assert [text.filing for text in said if ADVICE.search(text.filing)] == []
