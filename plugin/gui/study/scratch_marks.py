"""QGIS marks every layer in memory as about to be lost. Ours are saved with the project, so the mark would mislead."""

from __future__ import annotations

from qgis.gui import QgsLayerTreeView
from qgis.PyQt.QtCore import QCoreApplication

from ...layers.workspace import Workspace

_WARNING = "<b>Temporary scratch layer only!</b><br>Contents will be discarded after closing this project"


def hide_scratch_marks(view: QgsLayerTreeView, workspace: Workspace) -> None:
    warning = QCoreApplication.translate("QgsLayerTreeViewMemoryIndicatorProvider", _WARNING)
    root = workspace.project.layerTreeRoot()
    for node in (root.findLayer(layer.id()) for layer in workspace.layers_in_memory()):
        for mark in () if node is None else view.indicators(node):
            if mark.toolTip() == warning:
                view.removeIndicator(node, mark)
