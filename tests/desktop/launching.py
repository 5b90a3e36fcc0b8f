"""Starts the real QGIS desktop under Xvfb, at 1366 by 768. BROADCAST_SPACING_SCREENSHOTS keeps its screenshots."""

import os
import shutil
import subprocess
import uuid
from pathlib import Path

import pytest

from support import ROOT, SHARED

PACKAGE = "broadcast_spacing"


def plugins_folder(tmp_path):
    folder = tmp_path / "profiles" / "default" / "python" / "plugins"
    folder.mkdir(parents=True)
    return folder


def isolated():
    """As root, a namespace whose only network is its own loopback."""
    wrapper = ["unshare", "--net", "--mount", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    return wrapper if os.geteuid() == 0 else []


def play(tmp_path, scenario, enabled=True, **variables):
    """`scenario` is a function, as module.name if it is not in scenarios.py; or a list of them, for one QGIS."""
    settings = tmp_path / "profiles" / "default" / "QGIS"
    settings.mkdir(parents=True, exist_ok=True)
    # The last two keep QGIS from asking its home page for news.
    lines = [
        "[PythonPlugins]",
        f"{PACKAGE}=true" * enabled,
        "[core]",
        r"NewsFeed\httpsfeedqgisorg\disabled=true",
    ]
    if not (settings / "QGIS3.ini").exists():
        (settings / "QGIS3.ini").write_text("\n".join(lines) + "\n")
    boot = tmp_path / f"boot_{uuid.uuid4().hex}.py"
    folders = [str(ROOT / "tests" / "desktop"), str(ROOT / "tests")]
    tools = str(Path(pytest.__file__).parents[1])  # the loopback servers and `support` import pytest
    path = f"sys.path = [*{folders!r}, *sys.path, {tools!r}]"
    boot.write_text(f"import sys\n{path}\nimport driver\ndriver.run({scenario!r})\n")
    (tmp_path / "temp").mkdir(exist_ok=True)  # QGIS takes any layer in the temporary folder for a scratch layer
    outcome = tmp_path / variables.get("DESKTOP_OUTCOME", "outcome.txt")
    outcome.unlink(missing_ok=True)
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith(("QT_QPA", "QGIS_"))},
        "DESKTOP_FOLDER": str(tmp_path),
        "DESKTOP_SHARED": str(SHARED),
        "TMPDIR": str(tmp_path / "temp"),
        **variables,
    }
    qgis = ["qgis", "--nologo", "--noversioncheck", "--profiles-path", tmp_path, "--code", boot]
    command = [*isolated(), "xvfb-run", "-a", "-s", "-screen 0 1366x768x24", *qgis]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=2400)
    for picture in tmp_path.glob("**/*.png") if os.environ.get("BROADCAST_SPACING_SCREENSHOTS") else ():
        shutil.copy(picture, os.environ["BROADCAST_SPACING_SCREENSHOTS"])
    assert outcome.exists(), (done.stdout + done.stderr)[-9000:]
    assert outcome.read_text() == "passed", outcome.read_text()
    # A read that fails so returns no rows, and raises nothing.
    assert "unable to open database" not in done.stderr + done.stdout
