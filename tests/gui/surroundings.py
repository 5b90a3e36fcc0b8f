"""What each test of the panel starts in: a new profile, downloads that stay on this computer, and less to compute."""

import functools
import shutil

from qgis.core import QgsSettings

from broadcast_spacing.plugin.core.contours import limit_search
from broadcast_spacing.plugin.gui.protection import power_mapping
from broadcast_spacing.plugin.layers import settings
from broadcast_spacing.plugin.layers.census import bureau
from broadcast_spacing.plugin.layers.terrain import gdal_files, sea, services
from gui.driver import PACKAGE, profile


def leave_no_trace():
    """Only the base map stays, which is the same in every profile."""
    for path in profile().glob("*"):
        if path.is_dir():
            shutil.rmtree(path)
        elif not path.name.startswith("base map"):
            path.unlink()
    QgsSettings().remove(PACKAGE)


def stay_on(server):
    for address in (settings.DOWNLOAD_ADDRESS, services.USGS_ADDRESS, services.AWS_ADDRESS, bureau.ADDRESS):
        address.set(server.address)
    settings.STREET_MAP_ADDRESS.set(server.address + "/{z}/{x}/{y}.png")


_open_sea = functools.cache(sea.open_sea)


def lighten(patches):
    """Spares work that takes seconds and has its own tests: two fine grids, compressing terrain, finding the sea.

    A test that is to have it all calls `d.shortcuts.undo()`.
    """
    patches.setattr(limit_search, "_NODES", 32)
    patches.setattr(power_mapping, "_CELLS_IN_RADIUS", 10)
    patches.setattr(gdal_files, "_COMPACT", ["TILED=YES", "SPARSE_OK=TRUE"])
    patches.setattr(sea, "open_sea", _open_sea)
