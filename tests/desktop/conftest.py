"""A test here that takes `d` is played inside the real QGIS desktop. Those of one file share a start of QGIS."""

import pytest

from desktop.launching import PACKAGE, judge, play_each, plugins_folder
from support import ROOT


def _scenario(item):
    return f"{item.path.stem}.{item.originalname}"


@pytest.fixture(scope="module")
def d(request, tmp_path_factory):
    """Out here it is how the file's tests ended. Inside QGIS they are given an `inside.Desktop`."""
    chosen = [item for item in request.session.items if item.path == request.path and "d" in item.fixturenames]
    folder = tmp_path_factory.mktemp(request.path.stem)
    (plugins_folder(folder) / PACKAGE).symlink_to(ROOT)
    return play_each(folder, [_scenario(item) for item in chosen])


def pytest_pyfunc_call(pyfuncitem):
    if "d" not in pyfuncitem.fixturenames:
        return None
    judge(pyfuncitem.funcargs["d"][_scenario(pyfuncitem)])
    return True
