"""Write resources/geo/spot_heights.csv from the airports.csv of the PyPI package airportsdata, with its licence.

pip install --no-deps --target FOLDER airportsdata==20260905
python3 scripts/build_spot_heights.py FOLDER
"""

from __future__ import annotations

import csv
import shutil
import sys
from pathlib import Path

from _package import ROOT

COUNTRIES = ("US", "CA", "MX", "PR", "VI", "GU", "AS", "MP")
FOOT_M = 0.3048


def main(folder: Path) -> None:
    with (folder / "airportsdata" / "airports.csv").open(encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["country"] in COUNTRIES and float(row["elevation"])]
    spots = sorted({(float(row["lat"]), float(row["lon"]), FOOT_M * float(row["elevation"])) for row in rows})
    lines = ["lat,lon,metres", *(f"{lat:.3f},{lon:.3f},{metres:.0f}" for lat, lon, metres in spots)]
    target = ROOT / "resources" / "geo"
    (target / "spot_heights.csv").write_bytes("\n".join([*lines, ""]).encode())
    shutil.copyfile(next(folder.glob("airportsdata-*/licenses/LICENSE")), target / "spot_heights_licence.txt")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
