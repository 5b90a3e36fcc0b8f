"""Made-up tower registers, in the FCC's layout, with a signer and an address in every row."""

import zipfile

PERSONAL = ("Zebulon", "Quackenbush", "17 Secret Lane")


def _dms(degrees, letters):
    tenths = round(abs(degrees) * 36000)
    return [tenths // 36000, tenths // 600 % 60, tenths % 600 / 10, letters[degrees < 0], tenths / 10]


def co_row(asrn, lat, lon, kind="T"):
    return "|".join(map(str, ["CO", "REG", "A1", asrn, 1, kind, *_dms(lat, "NS"), *_dms(lon, "EW"), "", ""]))


def ra_row(asrn, ground_m=200.0, structure_m=100.0, status="C", **by_field):
    """`by_field` are other values, as in f31=12."""
    fields = {0: "RA", 1: "REG", 2: "A1", 3: asrn, 4: 1, 8: status, 17: PERSONAL[0], 19: PERSONAL[1], 23: PERSONAL[2]}
    fields |= {28: structure_m - 1, 29: ground_m, 30: structure_m, 31: ground_m + structure_m, 32: "GTOWER"}
    fields |= {int(name[1:]): value for name, value in by_field.items()}
    return "|".join(str(fields.get(number, "")) for number in range(49))


def write_zip(path, structures, positions):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in (("RA.dat", structures), ("CO.dat", positions), ("EN.dat", ["EN|" + "|".join(PERSONAL)])):
            archive.writestr(name, "".join(f"{row}\r\n" for row in rows))
    return path


def register(folder, *towers):
    """r_tower.zip of these towers, each a latitude, a longitude, a ground and a height. They count from 1000001."""
    numbered = list(enumerate(towers, 1000001))
    return write_zip(
        folder / "r_tower.zip",
        [ra_row(asrn, *one[2:]) for asrn, one in numbered],
        [co_row(asrn, *one[:2]) for asrn, one in numbered],
    )
