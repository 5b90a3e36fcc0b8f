"""Files of service contours in the FCC's current layout, written from sites and distances."""

import gzip
import json
import zipfile
from functools import cache

import numpy as np
from pyproj import Geod

from support import shared

HEADER = "application_id|service|lms_application_id|dts_site_number|transmitter_site|" + "|".join(map(str, range(360)))
MILE_KM = 1.609344
_SPHERE = Geod(a=3958.8 * 1609.344, f=0)


def contour_line(lms_id, point, km, service="FM", site=1, first=1):
    """`km` is by azimuth from true north, and `first` is the azimuth of the first point."""
    azimuths = (np.arange(360) + first) % 360
    metres = 1000 * np.broadcast_to(np.asarray(km, float), 360)[azimuths]
    lons, lats, _ = _SPHERE.fwd(np.full(360, point[1]), np.full(360, point[0]), azimuths, metres)
    points = "".join(f"{lat:.5f} ,{lon:<10.5f}|" for lat, lon in [point, *zip(lats, lons)])
    return f"0         |{service:<3}|{lms_id} |{site:02}|{points}^|"


def contour_file(path, lines, date=(2020, 10, 15)):
    """Writes a text file, or a zip of that date."""
    text = "\r\n".join([f"{HEADER}|^|", *lines, ""])
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(zipfile.ZipInfo("FM_service_contour_current.txt", (*date, 10, 0, 0)), text, 8)
    else:
        path.write_bytes(text.encode("latin-1"))
    return path


@cache
def contours_of_2020():
    """The FCC's contours of public radio stations, as (call sign, MHz, site, km by azimuth)."""
    found = json.loads(gzip.decompress(shared("data/fm_contours/distances_2020-10.json.gz").read_bytes()))
    return [
        (one["callsign"], float(one["frequency"]), (one["siteLat"], one["siteLon"]), MILE_KM * np.array(one["contour"]))
        for one in found
    ]
