import ast
import graphlib
import subprocess
import sys

import pytest

from support import ROOT

RANKS = {"core": 0, "readers": 1, "layers": 2, "exhibit": 3, "processing": 4, "gui": 5}


def imports(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            yield from ((*start, *filter(None, (node.module or "").split(".")), alias.name) for alias in node.names)


@pytest.mark.parametrize("folder", RANKS)
def test_imports_point_one_way(folder):
    found = {name for path in (ROOT / "plugin" / folder).rglob("*.py") for name in imports(path)}
    assert found
    assert [name for name in found if name[0] == "plugin" and RANKS[name[1]] > RANKS[folder]] == []
    barred = {"PyQt5", "PyQt6", *{"core": ("qgis", "osgeo"), "readers": ("qgis",)}.get(folder, ())}
    assert [name for name in found if name[0] in barred] == []
    # Its transformers crash QGIS from worker threads.
    assert {name for name in found if name[0] == "pyproj"} <= {("pyproj", "Geod")}


# From the bottom up. A module may import from its own layer and those below. A name with a dot covers a folder,
# less the modules that are named elsewhere.
CORE_LAYERS = {
    "base": "call_signs channels communities coordinates countries dependencies distance errors geography geometry "
    "outlines reasons resources states vocabulary contours.names contours.sphere",
    "propagation": "contours.",
    "records": "carry_over proposal station towers zones contours.antenna_fields contours.published contours.power "
    "contours.transmitter rules.tables",
    "rules": "notices rules.",
    "station data": "coverage gaps. pairings rulebook stations",
    "facility": "contours.assumptions contours.community contours.community_limit contours.facility "
    "contours.installation contours.limit_search contours.outlook contours.places contours.shore contours.statements "
    "protection.",
    "findings": "finding repeats protection.ceiling protection.highest protection.lpfm_findings protection.obstacles "
    "protection.settling remedies.existing",
    "study": "batch study wording.",
    "searches": "changes checks. channel_search nearest offers. protection.power_map protection.shaping remedies. "
    "rings siting tower_search",
}


def modules():
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "plugin").rglob("*.py")
    }


@pytest.fixture(scope="module")
def graph():
    """What each module imports of the plugin: at its top, in a function, or only for types."""
    paths = modules()

    def home(name):
        return next((one for one in (".".join(name), ".".join(name[:-1])) if one in paths), None)

    return {module: set(filter(None, map(home, imports(path)))) - {module} for module, path in paths.items()}


def test_no_imports_run_in_a_circle(graph):
    assert "plugin.core.finding" in graph["plugin.core.study"]
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)  # it raises at a circle


def layer_of(module):
    name = module.removeprefix("plugin.core.")
    for wanted in (name, name.partition(".")[0] + "."):
        for rank, names in enumerate(CORE_LAYERS.values()):
            if wanted in names.split():
                return rank
    pytest.fail(f"{module} is in none of the core's layers")


def test_the_core_is_a_stack_of_layers(graph):
    core = {module: found for module, found in graph.items() if module.startswith("plugin.core.")}
    assert len(core) > 100
    assert [(one, other) for one in core for other in core[one] if layer_of(other) > layer_of(one)] == []


def in_fresh_python(code):
    start = f"import sys; sys.path.insert(0, {str(ROOT / 'scripts')!r}); import _package; _package.load_package()\n"
    return subprocess.run([sys.executable, "-c", start + code], capture_output=True, text=True, check=True).stdout


def test_the_start_of_qgis_loads_no_engine():
    code = """
import qgis.core
before = set(sys.modules)  # newer QGISes load shapely themselves
import broadcast_spacing.plugin.gui.entry
print(*set(sys.modules) - before)
"""
    loaded = in_fresh_python(code).split()
    assert "broadcast_spacing.plugin.processing.provider" in loaded
    assert not {"shapely", "pyproj", "broadcast_spacing.plugin.core.study"} & set(loaded)


def test_without_shapely_the_plugin_loads_and_names_the_cure():
    code = """
sys.modules["shapely"] = None
import broadcast_spacing.plugin.gui.entry
from broadcast_spacing.plugin.core import dependencies, errors
try:
    dependencies.require_packages()
except errors.SpacingError as error:
    print(error)
"""
    assert "sudo apt install python3-shapely\n" in in_fresh_python(code)
