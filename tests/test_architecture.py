import ast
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
