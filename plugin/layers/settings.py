"""What is remembered: for the user in QGIS's settings, and for a study in its project."""

from __future__ import annotations

from typing import Generic, TypeVar

from qgis.core import QgsProject, QgsSettings

from ..core.vocabulary import GUARD_KM, LISTING_MARGIN_KM

_SCOPE = "broadcast_spacing"
Value = TypeVar("Value", str, float, int, bool)


def _parsed(text: str, default: Value) -> Value:
    try:
        return text == "True" if isinstance(default, bool) else type(default)(text)
    except ValueError:
        return default


class UserSetting(Generic[Value]):
    def __init__(self, name: str, default: Value) -> None:
        self._key = f"{_SCOPE}/{name}"
        self.default: Value = default

    def get(self) -> Value:
        return _parsed(str(QgsSettings().value(self._key, str(self.default))), self.default)

    def set(self, value: Value) -> None:
        QgsSettings().setValue(self._key, str(value))


class ProjectSetting(Generic[Value]):
    def __init__(self, name: str, default: Value) -> None:
        self._name = name
        self.default: Value = default

    def get(self, project: QgsProject) -> Value:
        return _parsed(project.readEntry(_SCOPE, self._name, str(self.default))[0], self.default)

    def is_chosen(self, project: QgsProject) -> bool:
        """Whether the setting has ever been other than its default in this project."""
        return bool(project.readEntry(_SCOPE, self._name, "")[0])

    def set(self, project: QgsProject, value: Value) -> None:
        if value != self.get(project):  # writing marks the project as changed
            project.writeEntry(_SCOPE, self._name, str(value))


DOWNLOAD_ADDRESS = UserSetting("download_address", "https://transition.fcc.gov/fcc-bin")
CONTOURS_ADDRESS = UserSetting("contours_address", "https://transition.fcc.gov/bureaus/mb/databases/map")
LMS_ADDRESS = UserSetting("lms_address", "https://enterpriseefiling.fcc.gov/dataentry/api/download/dbfile")
TOWERS_ADDRESS = UserSetting("towers_address", "https://data.fcc.gov/download/pub/uls/complete")
DOWNLOAD_TIMEOUT_S = UserSetting("download_timeout_s", 180.0)  # of silence: a national query is slow to start
DOWNLOAD_PAUSE_S = UserSetting("download_pause_s", 1.5)
STREET_MAP_ADDRESS = UserSetting("street_map_address", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
LAST_FOLDER = UserSetting("last_folder", "")
EXHIBIT_FIELDS = {
    name: UserSetting(f"exhibit/{name}", "") for name in ("number", "title", "applicant", "preparer", "date")
}
EXHIBIT_PAPER = UserSetting("exhibit/paper", "Letter")


def last_national_count(band: str, address: str) -> UserSetting[int]:
    return UserSetting(f"national_count/{band}/{''.join(filter(str.isalnum, address))}", 0)


STATIONS_LAYER = ProjectSetting("stations_layer", "")
DATA_IS_COMPLETE = ProjectSetting("data_is_complete", False)
STUDY_FILE = ProjectSetting("study_file", "")
FORMAT = ProjectSetting("format", 1)
REVISION = ProjectSetting("revision", "")
DOCUMENT = ProjectSetting("document", "")
CURRENT_SITE = ProjectSetting("current_site", -1)
LISTING_MARGIN = ProjectSetting("listing_margin_km", LISTING_MARGIN_KM)
RINGS_AT_TABLE_FIGURE = ProjectSetting("rings_at_table_figure", False)
SHOW_AREA = ProjectSetting("show_area", False)
AREA_RADIUS = ProjectSetting("area_radius_km", 50.0)
AREA_AROUND_COMMUNITY = ProjectSetting("area_around_community", False)
SHOW_POWER_MAP = ProjectSetting("show_power_map", False)
GUARD = ProjectSetting("guard_km", GUARD_KM)
WIDEST_GUARD_KM = 5.0
