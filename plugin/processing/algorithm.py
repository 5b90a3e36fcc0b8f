"""What every algorithm shares: naming, choices by name or number, errors, and styled outputs."""

from __future__ import annotations

import contextlib
import gc
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsRasterLayer,
)
from qgis.PyQt.QtGui import QIcon

from ..core.dependencies import require_packages
from ..core.errors import SpacingError
from ..core.resources import ICON
from ..layers import compat

if TYPE_CHECKING:
    from .run import Run

Values = dict[str, Any]
_SELDOM = 100_000  # new objects between two collections


@contextlib.contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Makes garbage collection rare. Searching a national table again and again takes a tenth of a batch's time."""
    was = gc.get_threshold()
    gc.set_threshold(max(was[0], _SELDOM))
    try:
        yield
    finally:
        if was[0] < _SELDOM:
            gc.set_threshold(*was)


class Algorithm(QgsProcessingAlgorithm):
    ID = TITLE = HELP = ""
    _run: Run | SpacingError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        return self.HELP

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def work(self, run: Run) -> Values:
        """Does the algorithm's work, perhaps on another thread. Returns the outputs that are not layers."""
        raise NotImplementedError

    def add_choice(self, name: str, title: str, options: Sequence[str], default: int | None = 0) -> None:
        self.addParameter(
            QgsProcessingParameterEnum(name, title, list(options), defaultValue=default, optional=default is None)
        )

    def add_advanced(self, parameter: QgsProcessingParameterDefinition) -> None:
        parameter.setFlags(parameter.flags() | compat.ADVANCED_PARAMETER)
        self.addParameter(parameter)

    def add_sink(self, name: str, title: str, kind: Any, optional: bool = False) -> None:
        self.addParameter(QgsProcessingParameterFeatureSink(name, title, kind, optional=optional))

    def _numbered(self, parameters: Values) -> Any:
        """Lets a script give a choice by its name, as in SERVICE='FM', as well as by its number."""
        found = dict(parameters)
        for name, value in parameters.items():
            definition = self.parameterDefinition(name)
            if isinstance(definition, QgsProcessingParameterEnum) and isinstance(value, (str, list)):
                numbers = {option.upper(): number for number, option in enumerate(definition.options())}
                given = value.split(",") if isinstance(value, str) else value
                chosen = [numbers.get(str(one).strip().upper(), one) for one in given if one != ""]
                if definition.allowMultiple() or len(chosen) < 2:
                    found[name] = (chosen or None) if definition.allowMultiple() else next(iter(chosen), None)
        return found

    def checkParameterValues(self, parameters: Any, context: Any) -> Any:
        from .given import raster_path

        checked = self._numbered(parameters)
        if raster_path(checked.get("TERRAIN"), context):
            checked["TERRAIN"] = QgsRasterLayer()  # the run opens the file itself
        return super().checkParameterValues(checked, context)

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        try:
            require_packages()
            from .run import Run

            self._run = Run(self, self._numbered(parameters), context, feedback)
        except SpacingError as error:
            self._run = SpacingError(str(error))  # raised from here, its message would not reach a script
        return True

    def _take_run(self) -> Run:
        """Returns the run and lets go of it. While the two refer to each other, only the garbage collector could
        free the run's context and layers, on whichever thread it happened to be."""
        run = self._run
        del self._run
        if isinstance(run, SpacingError):
            raise QgsProcessingException(str(run))
        return run

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> Any:
        run = self._take_run()
        run.context = context  # a task has its own
        try:
            with _collecting_seldom():
                results = {**self.work(run), **run.destinations}
            run.deliver()
        except SpacingError as error:
            raise QgsProcessingException(str(error)) from None
        finally:
            run.close()
        self._run = run
        return results

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> Any:
        try:
            self._take_run().finish(context)
        except SpacingError as error:
            raise QgsProcessingException(str(error)) from None
        return {}
