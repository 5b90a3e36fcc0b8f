"""What takes more than one QGIS: crashes, two windows, and the projects of release 1.0.0."""

import subprocess
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from desktop.launching import PACKAGE, play, plugins_folder
from support import FLORIDA, ROOT, shared

RELEASE_1 = "ee1c5e8"
pytestmark = pytest.mark.long  # each starts QGIS several times


def test_after_a_kill_the_work_is_offered_back_and_the_saved_project_is_whole(installed):
    moments = ["never saved", "while the study is written", "while the project is replaced"]
    play(installed, "lifetime_scenarios.killed", DESKTOP_KILL=moments[0])
    for last, coming in zip(moments, moments[1:]):
        play(installed, "lifetime_scenarios.started_again_and_killed", DESKTOP_KILLED=last, DESKTOP_KILL=coming)
    play(installed, "lifetime_scenarios.started_again", DESKTOP_KILLED=moments[-1])


def test_two_windows_do_not_overwrite_each_other_in_silence(installed):
    with ThreadPoolExecutor() as pool:
        first = pool.submit(play, installed, "lifetime_scenarios.first_window")
        # A QGIS that starts while another is loading a plugin takes that for a crash, and disables the plugin.
        while not (first.done() or (installed / "first is open").exists()):
            wait([first], timeout=0.2)
        if not first.done():
            play(installed, "lifetime_scenarios.second_window")
        first.result()
    assert (installed / "job" / "a (other window).qgz").is_file()


def test_two_projects_of_release_1_that_share_a_study_open_whole_and_stay_apart(tmp_path, plugin_folder):
    stations = shared(FLORIDA)
    plugin, old = plugins_folder(tmp_path) / PACKAGE, tmp_path / "release 1"
    old.mkdir()
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE_1], capture_output=True, check=True).stdout
    subprocess.run(["tar", "x", "-C", old], input=archive, check=True)
    for source, scenario in ((old, "written_by_release_1"), (plugin_folder, "opened_by_this_release")):
        plugin.unlink(missing_ok=True)
        plugin.symlink_to(source)
        play(tmp_path, f"lifetime_scenarios.{scenario}", DESKTOP_STATIONS=str(stations))
