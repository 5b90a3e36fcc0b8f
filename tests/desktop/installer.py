"""Apart from the other scenarios, since they import the plugin."""

import os

import qgis.utils

from gui.driver import PACKAGE


def installed_from_the_zip(d):
    import pyplugin_installer

    assert PACKAGE not in qgis.utils.available_plugins
    pyplugin_installer.instance().installFromZipFile(os.environ["DESKTOP_ZIP"])
    d.wait(lambda: PACKAGE in qgis.utils.plugins)

    from desktop.main_job import main_job

    main_job(d)
