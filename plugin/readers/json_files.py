"""JSON: GeoJSON, an Esri map service's reply, or a plain list of records."""

from __future__ import annotations

import json
import re
from typing import Any

from ..core.errors import InputError, quoted
from . import limits
from .files import check_rows
from .table import Row, Table

_FLAGS = ("exceededtransferlimit", "truncated", "istruncated", "hasmore", "incompleteresults", "partial")
_NEXT = ("next", "nextpage", "nextpagetoken", "nextlink", "odatanextlink", "nextcursor")
_TOTALS = ("numbermatched", "totalfeatures", "total", "totalcount", "totalrecords", "totalresults", "count")
_TOTAL = re.compile(r"(total|num|number)(of)?(found|hits|matched|matches|rows|items|elements|entries)|recordstotal")
_PAGES = re.compile(r"(total|num|n|nb|numberof|last|max|current)?pages?(count|total|number|no)?")
_WHOLE = ("complete", "iscomplete", "last", "islast", "islastpage", "done")
_ESRI_CODES = {102100: 3857, 102113: 3857}
_LEAD = r"\s*(?:(?:```\w*|//[^\r\n]*)\r?\n\s*)*"  # a code fence or comments, from wherever the text was copied
_DEEPEST = 4


def is_json(start: bytes) -> bool:
    return bool(re.match(_LEAD.encode() + rb"(\{|\[\s*[\[{\]])", start))


def parsed(text: str) -> Any:
    text = re.sub(f"^{_LEAD}", "", text, count=1).rstrip().removesuffix("```")
    try:
        try:
            return json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line.strip("\x1e,")) for line in text.splitlines() if line.strip(" \x1a\x00")]
    except (ValueError, RecursionError) as error:
        raise InputError(f"The file is JSON, but damaged or cut off ({str(error)[:100]}).") from error


def records_of(document: Any) -> list[Any]:
    """The longest list of records, however the reply wraps it."""
    found = _longest_list(document, _DEEPEST)
    if not found and isinstance(document, dict):
        if "error" in document:
            raise InputError(f"The file is a server's error message, not data: {quoted(document['error'])}.")
        if document.get("type") == "Feature":
            return [document]
        if document and all(isinstance(value, dict) for value in document.values()):  # records under their names
            return [{"key": key, **value} for key, value in document.items()]
    if not found:
        raise InputError("The file is JSON, but holds no list of records.")
    check_rows(len(found))
    return found


def has_list(document: Any) -> bool:
    return bool(_longest_list(document, _DEEPEST))


def _longest_list(member: Any, depth: int) -> list[Any]:
    if isinstance(member, list):
        return member if any(isinstance(item, (dict, list)) for item in member[:100]) else []
    if not isinstance(member, dict) or not depth or member.get("type") == "Feature":
        return []
    if isinstance(member.get("features"), list):
        return list(member["features"])
    lists = (_longest_list(value, depth - 1) for key, value in member.items() if key not in ("links", "fields"))
    return max(lists, key=len, default=[])


def says_cut_off(member: Any, count: int, depth: int = _DEEPEST) -> bool:
    """Whether a JSON reply with `count` records says, at any depth, that there are more."""
    if not isinstance(member, dict) or not depth:
        return False
    for name, value in member.items():
        key = re.sub("[^a-z]", "", name.lower())
        whole = isinstance(value, (int, float, str)) and re.fullmatch(r"([0-9]{1,12})(\.0*)?", str(value))
        number = int(whole[1]) if whole else 0
        links = value if key == "links" and isinstance(value, list) else []
        if (
            (key in _FLAGS and str(value).lower() in ("true", "1"))
            or (key in _NEXT and isinstance(value, (str, int)) and value)
            or ((key in _TOTALS or _TOTAL.fullmatch(key)) and number > count)
            or (_PAGES.fullmatch(key) and number > 1)
            or (key in ("offset", "skip", "resultoffset") and number > 0)
            or (key in _WHOLE and value is False)
            or (re.fullmatch("(has)?(more|next)(pages?|results|data)?", key) and value is True)
            or any(isinstance(link, dict) and link.get("rel") == "next" for link in links)
            or says_cut_off(value, count, depth - 1)
        ):
            return True
    return False


def as_geojson(document: Any, records: list[Any]) -> bytes | None:
    """The records as GeoJSON for OGR; None if they are no features. A CRS link is dropped, lest OGR fetch it."""
    features = [one for one in records if isinstance(one, dict)]
    is_esri = any("attributes" in one and "geometry" in one for one in features)
    if not is_esri and not any(one.get("type") == "Feature" for one in features):
        return None
    holder = "attributes" if is_esri else "properties"
    # A plain record among the features becomes one without a point.
    features = [one if {holder, "geometry"} & set(one) else {holder: one} for one in features]
    names = {name for one in features for name in members(one.get(holder))}
    limits.check_cells(len(names) * len(features))
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    crs = members(document).get("crs")
    if is_esri:
        holders = (members(document), members(features[0].get("geometry")))
        reference = next((members(one["spatialReference"]) for one in holders if "spatialReference" in one), {})
        code = reference.get("latestWkid") or reference.get("wkid")
        code = _ESRI_CODES.get(code, code) if isinstance(code, int) else None
        name = f"{'EPSG' if code < 100_000 else 'ESRI'}:{code}" if code else reference.get("wkt")
        crs = {"type": "name", "properties": {"name": name}}
    name = members(members(crs).get("properties")).get("name")
    if isinstance(name, str) and re.match(
        r"(?i)urn:|epsg:|esri:|(geog|proj)cs\[|https?://www\.opengis\.net/def/crs/", name
    ):
        collection["crs"] = {"type": "name", "properties": {"name": name}}
    elif str(members(crs).get("type")).lower() == "epsg":
        collection["crs"] = crs
    collection["features"] = [_from_esri(one) if is_esri else _without_crs(one) for one in features]
    return json.dumps(collection).encode()


def members(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _without_crs(feature: dict[str, Any]) -> dict[str, Any]:
    shape = {key: value for key, value in members(feature.get("geometry")).items() if key != "crs"}
    return {"type": "Feature", "properties": feature.get("properties"), "geometry": shape or None}


def _from_esri(feature: dict[str, Any]) -> dict[str, Any]:
    shape = members(feature.get("geometry"))
    geometry = {"type": "MultiPoint", "coordinates": shape["points"]} if "points" in shape else None
    if all(isinstance(shape.get(axis), (int, float)) for axis in "xy"):
        geometry = {"type": "Point", "coordinates": [shape["x"], shape["y"]]}
    return {"type": "Feature", "properties": feature.get("attributes"), "geometry": geometry}


def table_of(records: list[Any]) -> Table:
    """A table from JSON records: objects, whose members are the columns, or lists."""
    if not any(isinstance(one, dict) for one in records):
        lists = (one if isinstance(one, list) else [one] for one in records)
        return Table([Row(number, [_text(value) for value in one]) for number, one in enumerate(lists, 1)])
    flat = [_flattened(one if isinstance(one, dict) else {"value": one}, "", _DEEPEST) for one in records]
    names = list(dict.fromkeys(name for one in flat for name in one))
    limits.check_cells(len(names) * len(flat))
    rows = [Row(number, [one.get(name, "") for name in names]) for number, one in enumerate(flat, 1)]
    return Table([Row(0, names), *rows], starts_with_names=True)


def _flattened(record: dict[str, Any], prefix: str, depth: int) -> dict[str, str]:
    found = {}
    for name, value in record.items():
        if isinstance(value, dict) and depth:
            is_wrapping = name.lower() in ("attributes", "properties", "fields", "location", "position", "geometry")
            inner = _flattened(value, prefix if is_wrapping else f"{prefix}{name} ", depth - 1)
            found.update({f"{name} {key}" if key in record else key: text for key, text in inner.items()})
        else:
            found[prefix + name] = _text(value)
    return found


def _text(value: Any) -> str:
    if isinstance(value, list):
        # Claims and patterns are nested lists. Their columns read JSON text, as they do from a CSV file.
        is_nested = any(isinstance(item, (dict, list)) for item in value)
        return json.dumps(value) if is_nested else ", ".join(map(str, value))
    text = "" if value is None or isinstance(value, dict) else str(value)
    return text if text.isascii() else text.encode("utf-8", "replace").decode()
