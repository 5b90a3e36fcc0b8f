import time

import pytest
from qgis.PyQt.QtCore import QCoreApplication

from broadcast_spacing.plugin.layers.tasks import Job

pytestmark = pytest.mark.usefixtures("qgis_app")


def wait_until(condition):
    end = time.monotonic() + 30
    while not condition() and time.monotonic() < end:
        QCoreApplication.processEvents()


def test_each_job_of_a_chain_runs():
    ended = []

    def next_one(number):
        ended.append(number)
        if number < 300:
            Job("Next", lambda _: number + 1, next_one, ended.append).start()

    next_one(0)
    wait_until(lambda: len(ended) > 300)
    assert ended == list(range(301))


def test_a_job_that_is_cancelled_at_once_says_so():
    ended = []
    job = Job("Cancelled", lambda progress: progress(0.5), ended.append, ended.append)
    job.start()
    job.cancel()
    wait_until(lambda: ended)
    assert [str(one) for one in ended] == ["Cancelled. Nothing was changed."]
