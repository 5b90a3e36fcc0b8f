"""A download on its own thread, while the window is too busy to take its events at once."""

import time

from qgis.PyQt.QtCore import QCoreApplication

from broadcast_spacing.plugin.layers import network
from broadcast_spacing.plugin.layers.tasks import Job


def test_many_requests_in_a_row_survive_a_busy_window(server):
    server.files["/small"], ended = b"heights", []

    def work(progress):
        return {network.fetch(f"{server.address}/small", 20, progress) for _ in range(300)}

    Job("Fetching", work, ended.append, ended.append).start()
    while not ended:
        QCoreApplication.processEvents()
        time.sleep(0.05)
    assert ended == [{b"heights"}]
