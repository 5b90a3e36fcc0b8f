"""A study is a document, in the real desktop."""

import ast
import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import pytest

from desktop.launching import PACKAGE, play, plugins_folder
from support import FLORIDA, ROOT, TV_2013, shared

RELEASE_1 = "ee1c5e8"


def behaviours(module):
    tree = ast.parse((Path(__file__).parent / f"{module}.py").read_text(encoding="utf-8"))
    functions = (one for one in tree.body if isinstance(one, ast.FunctionDef) and len(one.args.args) == 1)
    return [one.name for one in functions if not one.name.startswith("_")]


@pytest.fixture(scope="module")
def outcomes(request, tmp_path_factory):
    """Plays a module's chosen behaviours in one QGIS, when the first of them is asked for."""
    played = {}

    def of(module):
        shared(FLORIDA), shared(TV_2013)
        if module not in played:
            chosen = [item.name.partition("[")[2][:-1] for item in request.session.items]
            folder = tmp_path_factory.mktemp(module)
            (plugins_folder(folder) / PACKAGE).symlink_to(ROOT)
            ending = "It was not played."
            try:
                play(folder, [f"{module}.{name}" for name in behaviours(module) if name in chosen])
            except AssertionError as error:
                ending = f"QGIS stopped: {error}"
            reached = json.loads("".join(one.read_text() for one in folder.glob("outcomes.json")) or "{}")
            played[module] = {name: reached.get(name, ending) for name in behaviours(module)}
        return played[module]

    return of


def cases(*modules, marks=()):
    return [pytest.param(module, name, id=name, marks=marks) for module in modules for name in behaviours(module)]


AS_ROOT = pytest.mark.skipif(os.geteuid() != 0, reason="a small file system can be mounted only by root")


@pytest.mark.parametrize(
    ("module", "behaviour"),
    cases("document_scenarios", "undo_scenarios", "table_scenarios", "library_scenarios")
    + cases("full_disk_scenarios", marks=AS_ROOT),
)
def test_in_one_window(outcomes, module, behaviour):
    outcome = outcomes(module)[behaviour]
    assert outcome == "passed", outcome


@pytest.fixture
def installed(tmp_path):
    (plugins_folder(tmp_path) / PACKAGE).symlink_to(ROOT)
    return tmp_path


def test_random_steps_agree_with_a_plain_model(installed):
    play(installed, "model_scenarios.random_steps", DESKTOP_SECONDS="900")


@pytest.mark.parametrize("moment", ["never saved", "while the study is written", "while the project is replaced"])
def test_after_a_kill_the_work_is_offered_back_and_the_saved_project_is_whole(installed, moment):
    for scenario in ("killed", "started_again"):
        play(installed, f"lifetime_scenarios.{scenario}", DESKTOP_MOMENT=moment)


def test_two_windows_do_not_overwrite_each_other_in_silence(installed):
    with ThreadPoolExecutor() as pool:
        first = pool.submit(play, installed, "lifetime_scenarios.first_window", DESKTOP_OUTCOME="first.txt")
        # A QGIS that starts while another is loading a plugin takes that for a crash, and disables the plugin.
        while not (first.done() or (installed / "first is open").exists()):
            wait([first], timeout=0.2)
        if not first.done():
            play(installed, "lifetime_scenarios.second_window", DESKTOP_OUTCOME="second.txt")
        first.result()
    assert (installed / "job" / "a (other window).qgz").is_file()


def test_two_projects_of_release_1_that_share_a_study_open_whole_and_stay_apart(tmp_path):
    shared(FLORIDA)
    plugin, old = plugins_folder(tmp_path) / PACKAGE, tmp_path / "release 1"
    old.mkdir()
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE_1], capture_output=True, check=True).stdout
    subprocess.run(["tar", "x", "-C", old], input=archive, check=True)
    for source, scenario in ((old, "written_by_release_1"), (ROOT, "opened_by_this_release")):
        plugin.unlink(missing_ok=True)
        plugin.symlink_to(source)
        play(tmp_path, f"lifetime_scenarios.{scenario}")
