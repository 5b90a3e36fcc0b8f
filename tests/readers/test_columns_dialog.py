import pytest

from broadcast_spacing.plugin.readers.headings import ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_stations


def test_the_plain_dialog_for_columns_gives_an_answer_that_the_reader_takes(qgis_app, saved):
    from broadcast_spacing.plugin.gui.data_dialogs import ColumnsDialog
    from broadcast_spacing.plugin.gui.widgets import choose

    path = saved("Call,Ch,Post Ch,Lat,Lon\nKAAA,7,24,38,-98\n")
    with pytest.raises(ColumnsNeededError) as caught:
        read_stations(path)
    dialog = ColumnsDialog(None, caught.value)
    choose(dialog.boxes["channel"], 2)
    dialog.read()
    assert read_stations(path, columns=dialog.columns).records[0].label == "KAAA 24"
