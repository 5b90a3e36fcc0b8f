"""Broadcast Spacing: FCC minimum-separation studies for FM and TV in QGIS."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin.gui.entry import BroadcastSpacingPlugin

    return BroadcastSpacingPlugin(iface)
