"""Write resources/geo/state_fips.csv from the Census shapefile of states that scripts/build-geography uses."""

from __future__ import annotations

import sys

from osgeo import ogr

from _package import ROOT

if __name__ == "__main__":
    states = ogr.Open(sys.argv[1])
    lines = sorted(f"{state['STUSPS']},{state['STATEFP']}\n" for state in states.GetLayer(0))
    (ROOT / "resources" / "geo" / "state_fips.csv").write_bytes("".join(["state,fips\n", *lines]).encode())
