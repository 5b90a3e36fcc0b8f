"""Runs inside the real QGIS desktop: plays the scenarios that launching.py names, and writes down how each ended."""

import faulthandler
import importlib
import json
import os
import sys
import time
import traceback
from functools import cached_property
from pathlib import Path

import pytest
import qgis.utils
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QDockWidget

from gui.driver import PACKAGE, SCREEN, Driver

_TESTS = Path(__file__).parents[1]
_LONGEST_S = 900  # for one scenario, on a busy machine


class Desktop(Driver):
    def __init__(self, folder, outcomes_file):
        super().__init__(qgis.utils.iface, folder)
        self._outcomes_file, self._outcomes, self._scenario = outcomes_file, {}, ""
        self.window.setGeometry(0, 0, *SCREEN)
        self._package = sys.modules.get(PACKAGE)
        self.window.findChild(QDockWidget, "Browser").hide()

    @property
    def plugin(self):
        return qgis.utils.plugins.get(PACKAGE)

    def open_dock(self):
        self.plugin.action.trigger()
        self.pause()

    @cached_property
    def _empty_server(self):
        return importlib.import_module("fake_files").FakeFiles().__enter__()

    def start_afresh(self):
        """As if QGIS had just started in a new profile, but for the modules, which stay loaded."""
        self.tracebacks.clear()
        self.canvas.setRenderFlag(False)
        if not self.plugin:  # the last scenario failed while it was unloaded
            assert qgis.utils.loadPlugin(PACKAGE) and qgis.utils.startPlugin(PACKAGE)
        self.close_all()
        self.iface.messageBar().clearWidgets()
        self.window.setGeometry(0, 0, *SCREEN)
        self.shortcuts.undo()
        if sys.modules[PACKAGE] is not self._package:
            self._load_whole()
        surroundings = importlib.import_module("gui.surroundings")  # not earlier, since it imports the plugin
        surroundings.leave_no_trace()
        surroundings.stay_on(self._empty_server)
        surroundings.lighten(self.shortcuts)
        qgis.utils.plugins[PACKAGE] = self._package.classFactory(self.iface)
        self.plugin.initGui()

    def _load_whole(self):
        """After a scenario that reloaded the plugin. QGIS keeps some old modules then, and the tests hold others."""
        for name, module in list(sys.modules.items()):
            is_of_tests = _TESTS in Path(getattr(module, "__dict__", {}).get("__file__") or "").parents
            if is_of_tests or name.partition(".")[0] in (PACKAGE, "gui", "desktop"):
                del sys.modules[name]
        self._package = importlib.import_module(PACKAGE)

    def play(self, scenario, afresh):
        self._scenario = scenario
        faulthandler.dump_traceback_later(_LONGEST_S, exit=True, file=sys.__stderr__)
        module, _, name = scenario.rpartition(".")
        try:
            if afresh:
                self.folder = self._outcomes_file.parent / str(len(self._outcomes))
                self.folder.mkdir()
                self.start_afresh()
            getattr(importlib.import_module(f"desktop.{module}"), name)(self)
            self.pause()
        except pytest.skip.Exception as reason:
            self.report(f"skipped: {reason}")
        except BaseException:
            self.report(traceback.format_exc())
        else:
            self.report("passed")
        print(f"{scenario} ended after {time.process_time():.1f} CPU-seconds", file=sys.__stdout__)

    def report(self, outcome):
        self._outcomes[self._scenario] = outcome
        self._outcomes_file.write_text(json.dumps(self._outcomes))


def run(scenarios, outcomes_file, afresh):
    def start():
        try:
            desktop = Desktop(Path(outcomes_file).parent, Path(outcomes_file))
            for scenario in scenarios:
                desktop.play(scenario, afresh)
        except BaseException:
            traceback.print_exc(file=sys.__stderr__)
        sys.__stdout__.flush()
        sys.__stderr__.flush()
        os._exit(0)

    faulthandler.enable(sys.__stderr__)
    faulthandler.dump_traceback_later(_LONGEST_S, exit=True, file=sys.__stderr__)
    qgis.utils.iface.initializationCompleted.connect(lambda: QTimer.singleShot(0, start))
