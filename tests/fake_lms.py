"""LMS tables written at test time, in the FCC's syntax."""

import io
import zipfile

from fake_fcc import reply
from support import query_line

HEADINGS = {
    "app_location": ("aloc_aapp_application_id", "aloc_loc_record_id", "aloc_struct_type_desc"),
    "app_antenna": ("aant_aloc_loc_record_id", "aant_antenna_record_id", "aant_antenna_type_code", "aant_rotation_deg"),
    "app_antenna_field_value": ("aafv_aant_antenna_record_id", "aafv_azimuth", "aafv_field_value"),
    "app_mm_application": ("aapp_application_id", "contour_215_protection_ind"),
}
CARDIOID = [(azimuth, round(1 - min(azimuth, 360 - azimuth) / 240, 3)) for azimuth in range(0, 360, 10)]


def filing(lms_id, points=CARDIOID, rotation="", flag="Y", kind="DRL"):
    """The rows of one filing, by table."""
    return {
        "app_location": [(lms_id, f"at-{lms_id}", "TOWER")],
        "app_antenna": [(f"at-{lms_id}", f"on-{lms_id}", kind, rotation)],
        "app_antenna_field_value": [(f"on-{lms_id}", *point) for point in points],
        "app_mm_application": [(lms_id, flag)],
    }


def tables(*filings):
    """Each table's bytes."""
    rows = {name: [HEADINGS[name], *(row for one in filings for row in one.get(name, ()))] for name in HEADINGS}
    return {name: "".join("|".join(map(str, row)) + "|^|\r\n" for row in rows[name]).encode() for name in HEADINGS}


def zipped(contents):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(f"{name}.dat", data)
    return packed.getvalue()


def directional_line(call, lms_id, rotation="-", **more):
    """A made-up FM Query record of a directional station."""
    cells = query_line(call, **more).split("|")
    cells[5], cells[34], cells[38] = "DA  ", f"{rotation} ", f"{lms_id} "
    return "|".join(cells)


def served(contents):
    """Replies for `FakeFcc`, which has these tables on every day."""
    return {f"{name}.zip": [reply(zipped({name: data}))] for name, data in contents.items()}


def saved(folder, contents, as_zips=False):
    folder.mkdir(exist_ok=True)
    for name, data in contents.items():
        (folder / f"{name}.{'zip' if as_zips else 'dat'}").write_bytes(zipped({name: data}) if as_zips else data)
    return folder
