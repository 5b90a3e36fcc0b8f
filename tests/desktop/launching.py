"""Starts the real QGIS desktop under Xvfb, at 1366 by 768, and has inside.py play scenarios in it."""

import compileall
import contextlib
import json
import os
import shutil
import subprocess
import uuid
from pathlib import Path

import pytest

from gui.driver import PACKAGE
from support import ROOT, SHARED

_UNUSED_PLUGINS = ("db_manager", "MetaSearch", "grassprovider", "sagaprovider", "otbprovider")  # they slow the start


def plugins_folder(tmp_path):
    folder = tmp_path / "profiles" / "default" / "python" / "plugins"
    folder.mkdir(parents=True)
    return folder


def compiled_copy(folder):
    """Of the plugin as it stands. Where Python may not keep bytecode, each QGIS would take seconds to compile it."""
    shutil.copytree(ROOT / "plugin", folder / "plugin", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("__init__.py", "metadata.txt", "resources", "docs"):
        (folder / name).symlink_to(ROOT / name)
    assert compileall.compile_dir(folder / "plugin", quiet=1)
    return folder


def _isolated():
    """As root, a namespace whose only network is its own loopback."""
    wrapper = ["unshare", "--net", "--mount", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    return wrapper if os.geteuid() == 0 else []


@contextlib.contextmanager
def _display():
    """Xvfb finds a free number itself, so two that start at once cannot take the same."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip()
            assert number, "Xvfb did not start"
            yield f":{number}"
        finally:
            server.terminate()


def _write_settings(folder, enabled):
    path = folder / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    lines = ["[PythonPlugins]", *(f"{name}=false" for name in _UNUSED_PLUGINS)]
    if enabled:
        lines.append(f"{PACKAGE}=true")
    lines += ["[core]", r"NewsFeed\httpsfeedqgisorg\disabled=true"]  # or QGIS asks its home page for news
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n")


def play_each(folder, scenarios, afresh=True, enabled=True, **variables):
    """How each scenario ended. One is named as module.function; all are played in one QGIS."""
    _write_settings(folder, enabled)
    boot = folder / f"boot_{uuid.uuid4().hex}.py"
    outcomes_file = boot.with_suffix(".json")
    path = f"[{str(ROOT / 'tests')!r}, *sys.path, {str(Path(pytest.__file__).parents[1])!r}]"
    call = f"inside.run({scenarios!r}, {str(outcomes_file)!r}, {afresh})"
    rules = "import windows_rules\nsys.file_rules = windows_rules.as_asked()\nsys.file_rules.__enter__()"
    boot.write_text(f"import sys\nsys.path = {path}\n{rules}\nfrom desktop import inside\n{call}\n")
    (folder / "temp").mkdir(exist_ok=True)  # QGIS takes any layer in the temporary folder for a scratch layer
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith(("QT_QPA", "QGIS_", "WAYLAND"))},
        "BROADCAST_SPACING_SHARED": str(SHARED),
        "TMPDIR": str(folder / "temp"),
        **variables,
    }
    command = [*_isolated(), "qgis", "--nologo", "--noversioncheck", "--profiles-path", folder, "--code", boot]
    with _display() as environment["DISPLAY"]:
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=2400)
    said = done.stdout + done.stderr
    boot.with_suffix(".log").write_text(said)
    assert "unable to open database" not in said  # a read that fails so returns no rows, and raises nothing
    outcomes = json.loads(outcomes_file.read_text()) if outcomes_file.exists() else {}
    return {one: outcomes.get(one, f"QGIS stopped before the end of this:\n{said[-9000:]}") for one in scenarios}


def judge(outcome):
    if outcome.startswith("skipped: "):
        pytest.skip(outcome.removeprefix("skipped: "))
    if outcome != "passed":
        pytest.fail(outcome, pytrace=False)


def play(folder, scenario, **options):
    """In a QGIS of its own, with the profile as it is."""
    judge(play_each(folder, [scenario], afresh=False, **options)[scenario])
