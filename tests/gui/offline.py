"""A profile as new, whose downloads stay on this computer."""

import shutil

from qgis.core import QgsSettings

from broadcast_spacing.plugin.layers import settings
from broadcast_spacing.plugin.layers.census import bureau
from broadcast_spacing.plugin.layers.terrain import services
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
