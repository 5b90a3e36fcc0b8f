"""A test here that takes `d` is played inside the real QGIS desktop. Those of one `xdist_group` share its start."""

import pytest

from desktop.launching import PACKAGE, compiled_copy, judge, play_each, plugins_folder


def _scenario(item):
    return f"{item.path.stem}.{item.originalname}"


def _group(item):
    return item.get_closest_marker("xdist_group").args[0]


@pytest.fixture(scope="session")
def outcomes():
    return {}


@pytest.fixture(scope="session")
def plugin_folder(tmp_path_factory):
    return compiled_copy(tmp_path_factory.mktemp("plugin"))


@pytest.fixture
def installed(tmp_path, plugin_folder):
    """A folder of QGIS profiles whose default one has the plugin."""
    (plugins_folder(tmp_path) / PACKAGE).symlink_to(plugin_folder)
    return tmp_path


@pytest.fixture
def d(request, outcomes, installed):
    """Out here it is how the test ended. Inside QGIS the test is given an `inside.Desktop`."""
    test = request.node
    if _scenario(test) not in outcomes:
        chosen = [one for one in request.session.items if _group(one) == _group(test) and "d" in one.fixturenames]
        outcomes.update(play_each(installed, [_scenario(one) for one in chosen]))
    return outcomes[_scenario(test)]


def pytest_pyfunc_call(pyfuncitem):
    if "d" not in pyfuncitem.fixturenames:
        return None
    judge(pyfuncitem.funcargs["d"])
    return True
