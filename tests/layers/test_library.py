import pytest

from broadcast_spacing.plugin.core.errors import CancelledError
from broadcast_spacing.plugin.layers import importing, library, station_store
from support import query_line

pytestmark = pytest.mark.usefixtures("qgis_app")


@pytest.fixture
def add(tmp_path, monkeypatch):
    monkeypatch.setattr(library, "profile_folder", lambda: tmp_path / "profile")

    def imported(call, base=None):
        (tmp_path / f"{call}.txt").write_text(query_line(call))
        batch, target = importing.import_stations(tmp_path / f"{call}.txt"), tmp_path / f"{call}.gpkg"
        library.revise(base, target, lambda draft, _: station_store.store_import(draft, batch))
        return target

    return imported


def cancel(draft, progress):
    raise CancelledError


@pytest.mark.parametrize("from_older_project", [False, True])
def test_an_import_can_be_taken_back_after_a_later_one_was_cancelled(add, tmp_path, from_older_project):
    older = add("KAAA")
    add("KBBB")
    add("KCCC", older if from_older_project else None)
    with pytest.raises(CancelledError):
        library.revise(None, tmp_path / "cancelled.gpkg", cancel)
    library.take_back(library.sources()[-1:])
    assert [source.name for source in library.sources()] == ["KAAA.txt", "KBBB.txt"]


def test_taking_back_the_first_import_leaves_no_library(add):
    add("KAAA")
    library.take_back(library.sources())
    assert library.sources() == []


def test_taking_an_import_back_keeps_a_removal_and_a_date_that_came_after_it(add):
    for call in ("KAAA", "KBBB", "KCCC"):
        add(call)
    removed, dated, last = library.sources()
    library.forget(removed)
    library.set_dates({dated.digest: "2025-03-04"})
    library.take_back([last])
    assert [(source.name, source.data_date) for source in library.sources()] == [("KBBB.txt", "2025-03-04")]
