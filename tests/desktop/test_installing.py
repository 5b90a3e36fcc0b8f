"""The ways to install the plugin, and to run it from a shell."""

import configparser
import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from desktop.launching import PACKAGE, play, plugins_folder
from support import FLORIDA, ROOT, SEATTLE, TV_2013, shared


def need_real_data():
    for name in (FLORIDA, TV_2013, "rules"):
        shared(name)


@pytest.mark.long
def test_the_main_job_from_a_clone(tmp_path):
    need_real_data()
    subprocess.run(["git", "clone", "-q", ROOT.as_uri(), plugins_folder(tmp_path) / PACKAGE], check=True)
    play(tmp_path, "main_job.main_job")


@pytest.fixture(scope="module")
def built_zip(tmp_path_factory):
    path = tmp_path_factory.mktemp("build") / f"{PACKAGE}.zip"
    subprocess.run([ROOT / "scripts" / "build-zip", path], check=True, capture_output=True)
    return path


def test_the_main_job_from_the_zip_through_the_installer(tmp_path, built_zip):
    need_real_data()
    plugins_folder(tmp_path)
    play(tmp_path, "installer.installed_from_the_zip", enabled=False, DESKTOP_ZIP=str(built_zip))


def test_the_zip_meets_the_plugin_repositorys_rules(built_zip):
    with zipfile.ZipFile(built_zip) as archive:
        files = [member for member in archive.infolist() if not member.is_dir()]
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read(f"{PACKAGE}/metadata.txt").decode())
    paths = [Path(member.filename) for member in files]
    assert built_zip.stat().st_size < 25_000_000
    assert {path.parts[0] for path in paths} == {PACKAGE}
    assert {path.parts[1] for path in paths} == {
        "__init__.py",
        "metadata.txt",
        "LICENSE",
        "README.md",
        "plugin",
        "resources",
        "docs",
    }
    assert not [path for path in paths if path.suffix in (".pyc", ".sh") or path.name.startswith(".")]
    assert not [member for member in files if member.external_attr >> 16 & 0o111]
    assert all(
        metadata["general"][key] for key in ("name", "description", "about", "version", "qgisMinimumVersion", "author")
    )


@pytest.mark.long
@pytest.mark.usefixtures("installed")
def test_qgis_process(tmp_path):
    environment = {
        **os.environ,
        "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path),
        "QGIS_PLUGINPATH": str(tmp_path / "profiles/default/python/plugins"),
    }
    # Debian 12's launcher adds an option that the program behind it refuses.
    program = shutil.which("qgis_process.bin") or "qgis_process"

    def run(*arguments):
        done = subprocess.run([program, *map(str, arguments)], env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    stations, checked = tmp_path / "stations.gpkg", tmp_path / "checked.csv"
    run("plugins", "enable", PACKAGE)
    result = run(
        "run", "broadcastspacing:importstations", "--json", "--", f"INPUT={shared(SEATTLE)}", f"OUTPUT={stations}"
    )
    assert json.loads(result)["results"]["LOADED"] == 66
    run("run", "broadcastspacing:checksites", "--", f"STATIONS={stations}", f"SITES={stations}", f"OUTPUT={checked}")
    assert checked.read_text().count("radius search") > 50
    run(
        "run",
        "broadcastspacing:drawrings",
        "--",
        f"STATIONS={stations}",
        "SERVICE=LPFM",
        "CHANNEL=95.9",
        f"OUTPUT={tmp_path / 'rings.gpkg'}",
    )
    run(
        "run",
        "broadcastspacing:exportexhibit",
        "--",
        f"STATIONS={stations}",
        f"SITES={stations}|layername=stations|subset=fid=1",
        f"OUTPUT={tmp_path / 'e.pdf'}",
    )
    assert (tmp_path / "e.pdf").read_bytes().startswith(b"%PDF")


def test_the_zip_is_under_12_mb_with_its_base_map(built_zip):
    with zipfile.ZipFile(built_zip) as archive:
        assert f"{PACKAGE}/resources/geo/base_map.gpkg" in archive.namelist()
    assert built_zip.stat().st_size < 12_000_000
