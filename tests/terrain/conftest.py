import pytest
from fake_files import FakeFiles


@pytest.fixture
def server(qgis_app):
    with FakeFiles() as running:
        yield running
