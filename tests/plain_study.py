"""A second, slow implementation of the rules, straight from the reference tables and sharing no code with the engine.

It looks at every record in turn. It is the oracle of the comparison tests and the benchmark's plain loop.
"""

import csv
import json
import re
from decimal import ROUND_HALF_UP, Decimal
from math import cos, radians, sqrt

CLASSES = ["A", "B1", "B", "C3", "C2", "C1", "C0", "C"]
FULL_POWER, ALL_TV = ("TV", "DTV"), ("TV", "DTV", "CLASS_A", "LPTV")
COLUMNS = {0: "co", 1: "first", 2: "second", 3: "third", 53: "if", 54: "if"}


def kilometres(lat1, lon1, lat2, lon2):
    middle = radians((lat1 + lat2) / 2)
    per_lat = 111.13209 - 0.56605 * cos(2 * middle) + 0.00120 * cos(4 * middle)
    per_lon = 111.41513 * cos(middle) - 0.09455 * cos(3 * middle) + 0.00012 * cos(5 * middle)
    across = abs(lon1 - lon2)
    return sqrt((per_lat * (lat1 - lat2)) ** 2 + (per_lon * min(across, 360 - across)) ** 2)


def nearest(km, step):
    return float(Decimal(repr(round(km, 7))).quantize(Decimal(step), ROUND_HALF_UP))


def cell(row, relation):
    names = [f"{relation}_km", f"{relation}_required_km"] + ["second_third_km"] * (relation in ("second", "third"))
    return next((float(row[name]) for name in names if row.get(name)), None)


def among(km, figures, step="1"):
    """Short if every figure is broken, for review if only some are."""
    broken = [nearest(km, step) < figure for figure in figures if figure]
    return "clear" if not any(broken) else "short" if all(broken) else "review"


def softened(verdict):
    return "review" if verdict == "short" else verdict


class PlainStudy:
    def __init__(self, rules_folder):
        self.tables = {}
        for path in rules_folder.glob("*.csv"):
            with path.open(encoding="utf-8") as stream:
                self.tables[path.stem] = list(csv.DictReader(stream))
        features = json.loads((rules_folder / "zones_polygons.geojson").read_text())["features"]
        self.zones = [
            (one["properties"]["zone"], one["geometry"]) for one in features if "TV" in one["properties"]["service"]
        ]

    def rows(self, table, **wanted):
        return [row for row in self.tables[table] if all(row[key] == str(value) for key, value in wanted.items())]

    def pair(self, table, one, other, relation):
        return cell(
            (self.rows(table, class_a=one, class_b=other) + self.rows(table, class_a=other, class_b=one))[0], relation
        )

    def tv_zone(self, record):
        if record.zone:
            return record.zone if record.zone in ("I", "III") else "II"
        for zone, geometry in self.zones:
            ring = geometry["coordinates"][0]
            crossings = sum(
                (y1 > record.lat) != (y2 > record.lat) and x1 + (record.lat - y1) * (x2 - x1) / (y2 - y1) > record.lon
                for (x1, y1), (x2, y2) in zip(ring, ring[1:])
            )
            if crossings % 2:
                return zone
        return "II"

    def conflicts(self, site, records):
        """{(call sign, channel, latitude): verdict} for every record that is not clear."""
        found = {}
        for record in records:
            km = kilometres(site.lat, site.lon, record.lat, record.lon)
            own = site.facility_id and record.facility_id == site.facility_id
            if km > 475 or own or record.service == "AUXILIARY" or record.status in ("inactive", "temporary"):
                continue
            verdict = getattr(self, site.service.lower())(site, record, km)
            if record.country == "US" and re.match("D+[KW]", record.call_sign):  # the FCC's mark of a deleted call
                verdict = softened(verdict)
            key = (record.call_sign, record.channel, record.lat)
            if verdict in ("short", "review") and found.get(key) != "short":
                found[key] = verdict
        if site.service == "DTV":
            found.update(self.land_mobile(site))
        return found

    def beat(self, fm_class, zone, km, step):
        classes = [fm_class] if fm_class in CLASSES else CLASSES
        rows = [self.rows("fm253_tv6_73.207c_and_73.610f", fm_class=one.replace("C0", "C"))[0] for one in classes]
        return among(km, [float(row["tv_zone_I_km" if zone == "I" else "tv_zone_II_III_km"]) for row in rows], step)

    def fm(self, site, record, km):
        foreign = record.country != "US"
        if record.channel == 6 and (record.service in FULL_POWER or foreign):
            if site.channel == 253:
                verdict = self.beat(site.station_class, "II" if foreign else self.tv_zone(record), km, "1")
                return softened(verdict) if foreign else verdict
            rows = self.rows("nce_73.525a_tv6_affected_distance", fm_channel=site.channel)
            return softened(among(km, [float(row["affected_within_km"]) for row in rows]))
        relation = COLUMNS.get(abs(site.channel - record.channel))
        if record.channel < 200 or not relation:
            return None
        low_power = record.service != "FM" or record.station_class == "D"
        if record.country in ("CA", "MX"):
            name = {"CA": "canada", "MX": "mexico"}[record.country]
            ours = self.rows("fm_73.207_border_class_mapping", us_class=site.station_class)[0][f"{name}_table_class"]
            listed = list(dict.fromkeys(row["class_a"] for row in self.tables[f"fm_73.207_{name}"]))
            theirs = listed[:1] if low_power else [record.station_class] if record.station_class in listed else listed
            figures = [self.pair(f"fm_73.207_{name}", ours, one, relation) for one in theirs]
            if low_power:
                return softened(among(km, figures))
            return "review" if among(km, figures) == "clear" and km < max(figures) + 1 else among(km, figures)
        if low_power:
            return None
        theirs = [record.station_class] if record.station_class in CLASSES else CLASSES
        verdict = among(km, [self.pair("fm_73.207_domestic", site.station_class, one, relation) for one in theirs])
        return softened(verdict) if foreign or max(site.channel, record.channel) <= 220 else verdict

    def lpfm(self, site, record, km):
        if record.channel == 6:
            column = "full_power_tv6_km" if record.service in FULL_POWER else "lptv_translator_class_a_tv6_km"
            verdict = among(km, [float(row[column]) for row in self.rows("lpfm_73.825_tv6", fm_channel=site.channel)])
            return verdict if record.country == "US" else softened(verdict)
        relation = COLUMNS.get(abs(site.channel - record.channel))
        if record.channel < 200 or not relation:
            return None
        if record.country in ("CA", "MX"):
            table = self.tables["lpfm_73.807g_canada" if record.country == "CA" else "lpfm_73.807g_mexico"]
            name = "LP" if record.service != "FM" or record.station_class == "D" else record.station_class
            figures = [cell(row, relation) for row in [row for row in table if name in list(row.values())[:1]] or table]
            return "review" if among(km, figures) == "clear" and km < max(figures) + 1 else among(km, figures)
        if relation in ("third", "if") or record.service == "FM_BOOSTER":
            return None
        verdict = among(km, [cell(row, relation) for row in self.lpfm_rows(site, record)])
        return verdict if record.country == "US" else softened(verdict)

    def lpfm_rows(self, site, record):
        if record.service == "FM_TRANSLATOR":
            tiers, reach = self.tables["lpfm_73.807c_translators"], record.contour_km
            return tiers if not reach else [tiers[0 if reach >= 13.3 else 1 if reach > 7.3 else 2]]
        name = "LPFM" if record.service == "LPFM" else record.station_class
        names = [name]
        most_kw = [float(row["max_erp_kw"]) for row in self.rows("fm_73.211_classes", area="general", fm_class=name)]
        if record.channel <= 220 and most_kw and (record.erp_kw or 0) > most_kw[0] and record.country == "US":
            names.append("C")
        islands = site.lat < 20 and site.lon > -70
        return [
            (
                self.rows("lpfm_73.807b_puerto_rico_virgin_islands", protected_class=one) * islands
                + self.rows("lpfm_73.807a_domestic", protected_class=one)
            )[0]
            for one in names
        ]

    def tv_rows(self, table, site, record):
        zones = [self.tv_zone(site), self.tv_zone(record if record.country == "US" else site)]
        return [self.rows(table, band="VHF" if site.channel < 14 else "UHF", tv_zone=zone)[0] for zone in zones]

    def tv(self, site, record, km):
        verdict = self.analog(site, record, km)
        doubtful = record.country != "US" or (record.status == "pending" and site.proceeding == "allotment")
        return softened(verdict) if doubtful else verdict

    def analog(self, site, record, km):
        if (site.channel, record.channel, record.service) == (6, 253, "FM") and record.station_class != "D":
            return self.beat(record.station_class, self.tv_zone(site), km, "0.1")
        above = record.channel - site.channel
        if record.service not in ALL_TV or {site.channel, record.channel} in ({4, 5}, {6, 7}, {13, 14}):
            return None
        both_uhf = min(site.channel, record.channel) >= 14
        taboos = self.rows("historical_tv_73.698_uhf_taboos", channel_difference=abs(above)) if both_uhf else []
        taboo_km = [float(row["minimum_km"]) for row in taboos]
        if record.service in FULL_POWER or record.country != "US":
            if abs(above) > 1:
                return among(km, taboo_km, "0.1")
            rows = self.tv_rows("historical_tv_73.610_analog_spacing", site, record)
            return among(km, [min(float(row["adjacent_km" if above else "co_km"]) for row in rows)], "0.1")
        if record.service != "CLASS_A":
            return None
        if abs(above) <= 1:
            row = self.rows("historical_tv_73.610_analog_spacing", band="UHF" if both_uhf else "VHF", tv_zone="III")[0]
            return softened(among(km, [float(row["adjacent_km" if above else "co_km"])], "0.1"))
        if not both_uhf or record.channel > 51:
            return None
        if above in (-14, -15):
            return softened(among(km, taboo_km, "0.1"))
        if above == 7 or (abs(above) <= 4 and (record.erp_kw or 51) > 50):
            verdict = among(km, [100 if above == 7 else 32])
            return verdict if site.channel <= 51 and (above == 7 or record.erp_kw) else softened(verdict)
        return None

    def dtv(self, site, record, km):
        if (site.channel, record.channel, record.service) == (6, 253, "FM") and record.station_class != "D":
            return softened(self.beat(record.station_class, self.tv_zone(site), km, "0.1"))
        apart = abs(site.channel - record.channel)
        if record.service not in ALL_TV or apart > 1 or {site.channel, record.channel} in ({4, 5}, {6, 7}, {13, 14}):
            return None
        table = "tv_73.622k_new_allotment_spacing"
        if record.country == "US" and record.service not in FULL_POWER:
            row = self.rows(table, band="VHF" if site.channel < 14 else "UHF", tv_zone="III")[0]
            figure = float(row["adjacent_barred_to_km" if apart else "co_km"])
            return softened(among(km, [figure], "0.1")) if record.service == "CLASS_A" else None
        rows = self.tv_rows(table, site, record)
        if apart:
            barred = [float(row["adjacent_barred_from_km"]) < nearest(km, "0.1") < 110 for row in rows]
            verdict = "short" if all(barred) else "review" if any(barred) else "clear"
        else:
            verdict = among(km, [min(float(row["co_km"]) for row in rows)], "0.1")
        return softened(verdict) if record.country != "US" or site.proceeding == "application" else verdict

    def land_mobile(self, site):
        for row in self.tables["tv_73.617a_land_mobile"] if 14 <= site.channel <= 20 else ():
            apart, lat = abs(int(row["land_mobile_channel"]) - site.channel), float(row["lat"])
            figure = [float(row["adjacent_km" if apart else "co_km"])] if apart <= 1 else []
            key = ("Land mobile", int(row["land_mobile_channel"]), lat)
            if among(kilometres(site.lat, site.lon, lat, float(row["lon"])), figure, "0.1") == "short":
                yield key, "short"
            elif row["city"] == "Cleveland":
                former = kilometres(site.lat, site.lon, lat, -(81 + 41 / 60 + 49.5 / 3600))
                if among(former, figure, "0.1") == "short":
                    yield key, "review"
