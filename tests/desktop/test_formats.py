"""Studies that the released commits really wrote."""

import subprocess

import numpy as np
import pytest
from terrains import write_raster

from desktop.launching import PACKAGE, play, plugins_folder
from support import FLORIDA, ROOT, long, shared


@pytest.mark.parametrize(("release", "stored_format"), [long("ee1c5e8", "1"), ("f623bb7", "2")])
def test_a_released_study_opens_whole_and_its_release_does_no_harm_afterwards(tmp_path, release, stored_format):
    variables = {"DESKTOP_STATIONS": str(shared(FLORIDA)), "DESKTOP_FORMAT": stored_format}
    write_raster(tmp_path / "slope.tif", 20.0 + np.mgrid[:200, :200].sum(axis=0), (-83.5, 0.01, 0, 30.3, 0, -0.01))
    plugin, old = plugins_folder(tmp_path) / PACKAGE, tmp_path / "released"
    old.mkdir()
    archive = subprocess.run(["git", "-C", ROOT, "archive", release], capture_output=True, check=True).stdout
    subprocess.run(["tar", "x", "-C", old], input=archive, check=True)
    for source, scenario in ((old, "written"), (ROOT, "opened_and_saved"), (old, "left_alone"), (ROOT, "opened_again")):
        plugin.unlink(missing_ok=True)
        plugin.symlink_to(source)
        play(tmp_path, f"format_scenarios.{scenario}", **variables)
