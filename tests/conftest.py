import gc
import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest  # noqa: E402
import windows_rules  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from _package import load_package  # noqa: E402

load_package()
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
NATIONAL_READERS = {"shared_reading", "shared_stations"}  # of `support`, which keeps what they parse


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the soak tests, which are marked `long`")
    parser.addoption(
        "--windows", choices=("rule", "scanner"), help="apply Windows' rule for open files, alone or with a scanner"
    )


def pytest_configure(config):
    os.environ[windows_rules.VARIABLE] = config.getoption("windows") or ""
    # Hypothesis parses QGIS 3.22's own core/__init__.py, which has "\deprecated" in a string. Ruff guards our strings.
    config.addinivalue_line("filterwarnings", r"ignore:invalid escape sequence '.d':DeprecationWarning")


@pytest.fixture(scope="session", autouse=True)
def file_rules():
    with windows_rules.as_asked():
        yield


@pytest.fixture(scope="session", autouse=True)
def garbage_goes_first(qgis_app):
    """A project or layer that a test left in a cycle of references crashes QGIS if it is freed after QGIS's end."""
    yield
    gc.collect()


def pytest_collection_modifyitems(config, items):
    if not config.getoption("long"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("long")])
        items[:] = [item for item in items if not item.get_closest_marker("long")]
    share_among_workers(items)


def share_among_workers(items):
    """One worker runs a whole `xdist_group`, so what its tests share is built once.

    A test that names no group goes with its file, and all the files that need the national data go together. The
    longest work starts first, so that short files fill the end.
    """
    national = {
        item.path
        for item in items
        if "national_records" in item.fixturenames or NATIONAL_READERS & vars(item.module).keys()
    }
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            group = "national" if item.path in national else f"{item.path.parent.name}.{item.path.stem}"
            item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: (item.path.parent.name != "desktop", item.path not in national))


@pytest.fixture(scope="session")
def national_records():
    """FM of 2026 and TV of 2013, with the 2012 list's allotments, translator contours and foreign channel 6."""
    from support import FM_2012, FM_2026, TV_2013, shared_stations

    old = shared_stations(FM_2012)
    extras = [one for one in old if one.status == "allotment" or one.channel == 6 or one.contour_km]
    return [*shared_stations(FM_2026), *shared_stations(TV_2013), *extras[::2]]


@pytest.fixture(scope="session")
def national(national_records):
    from support import rulebook

    return rulebook(*national_records, complete=False)


@pytest.fixture(scope="session")
def run_algorithm(qgis_app, qgis_processing):
    import processing
    from qgis.core import QgsApplication

    from broadcast_spacing.plugin.processing.provider import Provider

    provider = Provider()
    QgsApplication.processingRegistry().addProvider(provider)

    def run(name, feedback=None, **parameters):
        return processing.run(f"broadcastspacing:{name}", {"OUTPUT": "memory:", **parameters}, feedback=feedback)

    yield run
    QgsApplication.processingRegistry().removeProvider(provider)


@pytest.fixture
def fcc_server(qgis_app):
    from broadcast_spacing.plugin.layers import settings as stored
    from fake_fcc import FakeFcc

    with FakeFcc() as server:
        stored.DOWNLOAD_ADDRESS.set(server.address)
        stored.DOWNLOAD_PAUSE_S.set(0.01)
        stored.DOWNLOAD_TIMEOUT_S.set(20.0)
        yield server
