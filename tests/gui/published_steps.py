"""What the scenarios about the FCC's own contours share."""

from contour_files import contour_file, contour_line, contours_of_2020

# As the national table of 2026 has them: K221FR is directional, and has no height.
STATIONS = (
    "call,facility_id,service,channel,class,lat,lon,erp_kw,haat_m,directional,lms_id",
    "K221FR,1,FX,221,D,47.48039,-122.53403,0.25,,1,id-K221FR",
    "KRZA,2,FM,204,C1,36.86031,-106.00753,9.8,,0,id-KRZA",
    *(f"KFAR{number},{20 + number},FM,290,A,{35 + number / 10},-100,,,," for number in range(10)),
)


def station_and_contour_files(folder):
    (folder / "stations.csv").write_text("\n".join(STATIONS))
    real = [one for one in contours_of_2020() if one[0] in ("K221FR", "KRZA")]
    lines = [contour_line(f"id-{call}", site, km, "FM" if call == "KRZA" else "FX") for call, _, site, km in real]
    return folder / "stations.csv", contour_file(folder / "FM_service_contour_current.zip", lines)


def import_contours(d, path):
    d.open_dock()
    d.dock.data.import_files([path])
    d.settle()


def translator(d, channel):
    d.choose(d.dock.form.service, "FM_TRANSLATOR")
    d.type(d.dock.form.channel.lineEdit(), str(channel))


def fields(d):
    """By call sign, the start of each station's field for its contour."""
    return {one.call_sign: one.fcc_contour[:8] for one in d.session.feed.rulebook.stations.given if one.fcc_contour}
