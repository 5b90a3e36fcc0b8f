"""The Census Bureau's places and block-group centres, fetched a state at a time and kept in the profile.

The calls that may download are meant for a background task.
"""

from __future__ import annotations

import contextlib
import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from osgeo import gdal, ogr
from shapely import wkb
from shapely.geometry import LineString, box

from ...core import geography, geometry
from ...core.communities import split_state
from ...core.contours.places import Choice, Place, Population, choose, name_rank, place_of
from ...core.distance import Floats
from ...core.errors import InputError, Progress, SpacingError, no_progress, stage
from ...core.reasons import Wording, joined
from ...core.states import STATE_NAMES
from ...readers import files
from .. import network
from ..cache_folder import CacheFolder, swapped_in
from ..settings import UserSetting
from ..terrain.gdal_files import failures_raised, given
from .fips import fips_codes

ADDRESS = UserSetting("census/address", "https://www2.census.gov/geo")
TIMEOUT_S = UserSetting("census/timeout_s", 60.0)  # of silence
_WITHOUT_CENTRES = ("AS", "GU", "MP", "VI")
_OFFSHORE_KM = 50.0
_PAUSE_S = 0.5


class _Product(NamedTuple):
    path: str  # with {} for the state's FIPS code
    title: str
    has_water: bool = False

    def link(self, state: str) -> str:
        return f"{ADDRESS.get().rstrip('/')}/{self.path.format(fips_codes()[state])}"


# The first stops at the shore, as a share of the area should. The second is older, and its address better known.
_PLACES = (
    _Product("tiger/GENZ2023/shp/cb_2023_{}_place_500k.zip", "US Census Bureau, 2023 places at 1:500,000"),
    _Product("tiger/TIGER2019/PLACE/tl_2019_{}_place.zip", "US Census Bureau, TIGER/Line 2019 places", True),
)
_CENTRES_WORD = Wording("centres", "centres", filing="centers")()
CENTRES_SOURCE = Wording("census_source", "US Census Bureau, 2020 {centres} of block groups")(centres=_CENTRES_WORD)
_NO_CENTRES = Wording("no_block_groups", "{state} has no block-group {centres}.")
_ABROAD = Wording("people_abroad", "People outside the United States are not counted.")
_STAND_IN = Wording(
    "older_outline",
    "The Census Bureau's 2023 outlines could not be had, so those of 2019, which include water, are used.",
    advice="Get terrain asks for them again.",
)
_CENTRES = _Product("docs/reference/cenpop2020/blkgrp/CenPop2020_Mean_BG{}.txt", CENTRES_SOURCE)


class NotCachedError(SpacingError):
    """A download would be needed, and was not allowed."""


class Census(CacheFolder):
    """The cache of Census files. Without `may_download`, a file that it lacks raises NotCachedError."""

    NAME = "census"

    def place(
        self,
        community: str,
        state: str,
        lat: float,
        lon: float,
        progress: Progress = no_progress,
        may_download: bool = True,
    ) -> Choice:
        """The outline of a community. With no state named, it is looked for in the state that the site is in."""
        state = state or split_state(community)[1] or (geography.nearest_state(lat, lon, _OFFSHORE_KM) or ("",))[0]
        if not community.strip() or state not in fips_codes():
            raise InputError("The site needs a community and a U.S. state before its outline can be found.")
        product, records = self._read(_PLACES, state, _place_records, progress, may_download)
        places = [
            place_of(names[0], state, wkb.loads(shape), product.title, names[1:], water if product.has_water else 0.0)
            for names, shape, water in records
            if name_rank(community, names) is not None
        ]
        return choose(places, community, state, lat, lon)

    def population(
        self, bounds: geometry.Bounds, progress: Progress = no_progress, may_download: bool = True
    ) -> Population:
        """The people of every state that the bounds touch, whole. A state that cannot be had is an error."""
        area = box(*bounds)
        states = [
            state
            for state in STATE_NAMES
            if any(part.intersects(area) for part in geometry.shapes_within("states", bounds, state))
        ]
        counted = [state for state in states if state not in _WITHOUT_CENTRES]
        tables = [np.empty((0, 3))]
        for number, state in enumerate(counted):
            step = stage(progress, number / len(counted), (number + 1) / len(counted))
            tables.append(self._read((_CENTRES,), state, _centres, step, may_download)[1])
        gaps = [_NO_CENTRES(state=STATE_NAMES[one], centres=_CENTRES_WORD) for one in states if one not in counted]
        if any(line.intersects(area) for line in _borders()):
            gaps.append(_ABROAD())
        lats, lons, people = np.concatenate(tables).T
        return Population(lats, lons, people, _CENTRES.title, True, joined(gaps))

    def _read(
        self,
        products: tuple[_Product, ...],
        state: str,
        read: Callable[[Path], Any],
        progress: Progress,
        may_download: bool,
    ) -> tuple[_Product, Any]:
        """Reads a state's file of the best product that is cached or can be fetched. A bad one is not kept."""
        causes = []
        for product in products:
            url = product.link(state)
            path = self.folder / url.rpartition("/")[2]
            with contextlib.suppress(InputError):  # a damaged copy is fetched again
                if path.is_file():
                    return product, read(path)
            if not may_download:
                continue
            try:
                data = _fetched(url, progress)
                with swapped_in(path) as draft:
                    draft.write_bytes(data)
                    content = read(draft)
                return product, content
            except (network.FetchError, InputError) as error:
                causes.append(f"{url}: {error}")
        if not may_download:
            raise NotCachedError(f"The Census file for {STATE_NAMES[state]} has not been downloaded.")
        raise SpacingError(
            f"The Census file for {STATE_NAMES[state]} could not be downloaded. {' '.join(causes)} "
            f"Try again, or save the file by hand in {self.folder}, or use a layer of your own. {network.HOW_TO_TEST}"
        )


def links(state: str) -> dict[str, str]:
    """Each of a state's files, by its title."""
    return {str(product.title): product.link(state) for product in (*_PLACES, _CENTRES)}


def is_stand_in(place: Place) -> bool:
    """Whether an outline is from the older file, so that the next download should ask for the better one."""
    return place.source == _PLACES[-1].title


def outline_warnings(choice: Choice) -> list[str]:
    """What a study must say of an outline: any doubt of the choice, and that it is a stand-in."""
    return [text for text in (choice.remark, _STAND_IN() if is_stand_in(choice.place) else "") if text]


def _fetched(url: str, progress: Progress) -> bytes:
    """A file, asked for once more after a failure that may pass."""

    def fetch() -> bytes:
        # Asked for as a range, so that the reply states the file's size: a table cut short still reads well.
        return network.fetch_part(url, 0, files.MOST_BYTES, TIMEOUT_S.get(), progress).body

    try:
        return fetch()
    except network.FetchError as error:
        if error.is_final:
            raise
    network.pause(_PAUSE_S, progress)
    return fetch()


def _borders() -> Iterator[LineString]:
    for country in geography.shapes("borders").values():
        yield from (LineString(part[0]) for part in country)


def _place_records(path: Path) -> list[tuple[tuple[str, ...], bytes, float]]:
    """The names, outline as WKB and share of water of each place in a zipped shapefile."""
    dataset = None
    try:
        with failures_raised():
            dataset = given(
                gdal.OpenEx(f"/vsizip/{path.as_posix()}", gdal.OF_VECTOR, allowed_drivers=["ESRI Shapefile"])
            )
            records = [_place_record(feature) for feature in given(dataset.GetLayer(0))]
    except (RuntimeError, KeyError, ValueError, TypeError):
        records = []
    finally:
        dataset = None
    if not records:
        raise InputError("it is damaged, or is not a file of places.")
    return records


def _place_record(feature: ogr.Feature) -> tuple[tuple[str, ...], bytes, float]:
    land, water = float(feature["ALAND"]), float(feature["AWATER"])
    shape = bytes(given(feature.geometry()).ExportToWkb())
    return (feature["NAME"], feature["NAMELSAD"]), shape, water / max(land + water, 1)


def _centres(path: Path) -> Floats:
    """The latitude, longitude and population of each block group in a Census table, as rows."""
    text = files.decode(files.read_bytes(path))[0]
    try:
        rows = [(row["LATITUDE"], row["LONGITUDE"], row["POPULATION"]) for row in csv.DictReader(text.splitlines())]
        table = np.array(rows, dtype=float)
    except (KeyError, ValueError, csv.Error):
        rows = []
    # Every longitude has six decimals, which tells a reply that ends in mid-line.
    if not rows or not np.isfinite(table).all() or len(rows[-1][1].partition(".")[2]) < 6:
        raise InputError("it is cut off, or is not a table of block-group centres.")
    return table
