"""Asks each service that the plugin downloads from for a few bytes, and reports what came back.

The report is to be sent to strangers. An error page, a header or Qt's own message may hold the user's name or IP
address, so none is ever quoted: a reply is only described, in the words of this module.
"""

from __future__ import annotations

import datetime
import platform
import re
import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from osgeo import gdal
from qgis.core import Qgis, QgsSettings
from qgis.PyQt.QtCore import QSysInfo, QUrl, qVersion
from qgis.PyQt.QtNetwork import QNetworkReply

from ..core.errors import InputError, Progress, stage
from ..core.resources import version
from ..core.vocabulary import FM, TV
from ..readers import fcc_contours
from ..readers.lms import tables
from ..readers.read import read_query_reply
from . import download, network, settings
from .census import bureau
from .fcc import zips
from .files import drafts
from .terrain import services

_Content = TypeVar("_Content")
_BYTES, _MOST_UNPACKED = 16_384, 200_000
_TIMEOUT_S = 30.0  # of silence
_STATE, _TILE = "RI", services.Tile(41, -72)  # the same for every user, so that they tell nothing of a site
_ADDRESSES = (
    settings.DOWNLOAD_ADDRESS,
    settings.CONTOURS_ADDRESS,
    settings.LMS_ADDRESS,
    settings.TOWERS_ADDRESS,
    settings.STREET_MAP_ADDRESS,
    services.USGS_ADDRESS,
    services.AWS_ADDRESS,
    bureau.ADDRESS,
)
_AGENCY, _LOOPBACK = re.compile(r"([\w-]+\.)*(fcc|census|usgs)\.gov"), ("localhost", "127.0.0.1")
_WHOLE, _PART, _NOT_FOUND, _NO_SUCH_RANGE = 200, 206, 404, 416
_ZIP, _TIFF, _GZIP, _PICTURE, _PAGE = "a zip", "a TIFF", "a gzip file", "a picture", "a web page"
_STARTS = {
    "an empty zip": rb"PK\x05\x06",
    _ZIP: rb"PK\x03\x04",
    _TIFF: rb"II[*+]\0|MM\0[*+]",
    _GZIP: rb"\x1f\x8b",
    _PICTURE: rb"\x89PNG|\xff\xd8\xff|RIFF....WEBP",
    "XML": rb"\W*<\?xml",
    _PAGE: rb"\W*<",
    "JSON": rb"\s*[{\[]",
    "nothing": rb"\s*\Z",
    "text": rb"[^\0]*\Z",
}
_TELLING_WORDS = (
    *("access denied", "AccessDenied", "forbidden", "blocked", "captcha", "JavaScript", "proxy", "sign in", "log in"),
    *("not found", "NoSuchKey", "NoSuchBucket", "moved", "maintenance", "unavailable", "too many requests"),
)
_Error = QNetworkReply.NetworkError
_FAILURES = {
    _Error.ConnectionRefusedError: "the connection was refused",
    _Error.RemoteHostClosedError: "the server hung up",
    _Error.HostNotFoundError: "the server's name was not found",
    _Error.TimeoutError: "the server was silent for too long",
    _Error.SslHandshakeFailedError: "the secure connection failed, perhaps on a certificate",
    _Error.TooManyRedirectsError: "it was redirected too often",
    _Error.InsecureRedirectError: "it was redirected to an insecure address",
    _Error.ProxyConnectionRefusedError: "the proxy refused the connection",
    _Error.ProxyNotFoundError: "the proxy was not found",
    _Error.ProxyAuthenticationRequiredError: "the proxy asks for a password",
}


class Probe(NamedTuple):
    """One thing to ask for."""

    title: str
    address: str  # as in the settings
    links: Sequence[str]  # the first that the server has counts
    expected: str
    read: Callable[[bytes], str]  # says what the start of a reply holds; nothing, if it is not what is expected
    by_range: bool = True


class Answer(NamedTuple):
    title: str
    is_expected: bool
    link: str  # less whatever is the user's own
    status: int | None
    came: str

    @property
    def text(self) -> str:
        status = f"HTTP {self.status}" if self.status else "No reply"
        return f"{'OK' if self.is_expected else 'FAILED'}  {self.title}\n    {self.link}\n    {status}: {self.came}"


def probes() -> list[Probe]:
    """One for each kind of file that is downloaded, at the link that its download would use."""
    return [*_fcc_probes(settings.DOWNLOAD_ADDRESS.get()), *_other_probes()]


def _fcc_probes(address: str) -> Iterator[Probe]:
    for query in download.queries((FM, TV), [_STATE]):
        yield Probe(f"{query.band} Query", address, [query.link(address)], "stations", _stations, False)
    for title, links in zips.links(zips.CONTOURS, (FM, TV), address).items():
        yield Probe(title, zips.address_of(zips.CONTOURS, address), links, "a zip of contours", _contours)
    for table in tables.NAMES:
        folder, days = zips.address_of(zips.LMS, address), zips.lms_links(table, address)
        yield Probe(f"LMS table {table}", folder, days, "a zip of that table", partial(_lms_table, table))
    for links in zips.links(zips.TOWERS, (), address).values():
        yield _by_kind("Towers", zips.address_of(zips.TOWERS, address), links[0], _ZIP)


def _other_probes() -> Iterator[Probe]:
    for service, setting, kind in (
        (services.Usgs, services.USGS_ADDRESS, _TIFF),
        (services.Aws, services.AWS_ADDRESS, _GZIP),
    ):
        yield _by_kind(service.TITLE, setting.get(), service(setting.get()).link(_TILE), kind)
    for title, link in bureau.links(_STATE).items():
        probe = _by_kind(title, bureau.ADDRESS.get(), link, _ZIP)
        yield probe if link.endswith(".zip") else probe._replace(expected="a table of population", read=_population)
    tiles = settings.STREET_MAP_ADDRESS.get()
    yield _by_kind("Street map", tiles, re.sub("{-?[zxy]}", "0", tiles), _PICTURE)


def _by_kind(title: str, address: str, link: str, kind: str) -> Probe:
    return Probe(title, address, [link], kind, lambda start: kind if _kind_of(start) == kind else "")


def _kind_of(start: bytes) -> str:
    return next((kind for kind, pattern in _STARTS.items() if re.match(pattern, start, re.DOTALL)), "unknown data")


def _stations(start: bytes) -> str:
    reading = read_query_reply(start[: start.rfind(b"\n") + 1] if len(start) == _BYTES else start)
    count, unread = len(reading.records), len(reading.rejected)
    return f"stations, of which {count} were read and {unread} could not be" if count > unread else ""


def _population(start: bytes) -> str:
    headings = set(re.findall(rb"\w+", start.partition(b"\n")[0]))
    return "a table of population" if headings >= {b"LATITUDE", b"LONGITUDE", b"POPULATION"} else ""


def _contours(start: bytes) -> str:
    return f"a zip of contours, of which {len(_read_zipped(start, fcc_contours.read_contours).rows)} were read"


def _lms_table(table: str, start: bytes) -> str:
    return "a zip of that table" if table in _read_zipped(start, tables.tables_in) else ""


def _read_zipped(start: bytes, read: Callable[[Path], _Content]) -> _Content:
    """Gives a reader the start of a zip's first file."""
    with drafts.scratch_folder() as folder:
        path = folder / "start"
        path.write_bytes(_unpacked(start))
        return read(path)


def _unpacked(start: bytes) -> bytes:
    """As much of a zip's first file as these bytes hold; nothing, if they are not the start of a zip."""
    try:
        method, name_size, extra_size = struct.unpack_from("<8xH16xHH", start)
        packed = start[30 + name_size + extra_size :] if _kind_of(start) == _ZIP else b""
        return zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, _MOST_UNPACKED) if method else packed
    except (struct.error, zlib.error):
        return b""


def ask_each(wanted: Sequence[Probe], answers: list[Answer], progress: Progress) -> None:
    """Adds each answer to the list as it comes, so that a cancel keeps the earlier ones. Meant for a background job."""
    for number, probe in enumerate(wanted):
        answers.append(_ask(probe, stage(progress, number / len(wanted), (number + 1) / len(wanted))))
        progress((number + 1) / len(wanted))


def _ask(probe: Probe, progress: Progress) -> Answer:
    if not re.match("https?://", probe.address):
        return Answer(
            probe.title, False, "(an address of your own)", None, "it does not start with https:// or http://"
        )
    for link in probe.links:
        reply = network.glimpse(link, _BYTES, probe.by_range, _TIMEOUT_S, progress)
        if not _is_absent(reply):
            break
    content = _content(probe, reply)
    facts = [content or _described(reply), *_circumstances(probe, link, reply)]
    came = "; ".join(filter(None, facts)) + ("" if content or not reply.status else f". Expected {probe.expected}")
    return Answer(probe.title, bool(content), _shown(link, probe.address), reply.status, came)


def _is_absent(reply: network.Glimpse) -> bool:
    """Whether a file is missing or empty, as a day's LMS tables are until they are ready."""
    is_empty = _kind_of(reply.start) in ("nothing", "an empty zip")
    return reply.status in (_NOT_FOUND, _NO_SUCH_RANGE) or (reply.status in (_WHOLE, _PART) and is_empty)


def _content(probe: Probe, reply: network.Glimpse) -> str:
    try:
        return probe.read(reply.start) if reply.status in (_WHOLE, _PART) and reply.error == _Error.NoError else ""
    except InputError:
        return ""


def _described(reply: network.Glimpse) -> str:
    """What an unexpected reply is, with the shape of its first row or the words in it that may tell the cause."""
    if not reply.status:
        return ""
    text = (_unpacked(reply.start) or reply.start).decode("latin-1").lower()
    words = ", ".join(f'"{word}"' for word in _TELLING_WORDS if re.search(rf"\b{word.lower()}\b", text))
    bars = text.partition("\n")[0].count("|")
    shape = f" with {bars} bars (|) in its first line" if bars else ""
    return _kind_of(reply.start) + (shape or (words and f" that says {words}"))


def _circumstances(probe: Probe, link: str, reply: network.Glimpse) -> Iterator[str]:
    is_served = reply.status in (_WHOLE, _PART)
    if reply.error != _Error.NoError and (is_served or not reply.status or reply.error in _FAILURES):
        yield _FAILURES.get(reply.error, f"Qt's network error {getattr(reply.error, 'value', reply.error)}")
    if reply.file_size is not None:
        yield f"{reply.file_size:,} bytes in all"
    if probe.by_range and reply.status == _WHOLE and len(reply.start) == _BYTES:
        yield "range ignored"
    final = QUrl(reply.url)
    if (final.host(), final.path()) != (QUrl(link).host(), QUrl(link).path()):
        is_public = _AGENCY.fullmatch(final.host())
        yield f"redirected to {final.host() + final.path().partition(';')[0] if is_public else 'another address'}"


def _shown(link: str, address: str) -> str:
    """A link for the report. Of an address that the user set, which may hold a name or a key, only a public host."""
    address = address.rstrip("/")
    if address in (setting.default for setting in _ADDRESSES):
        return link
    url = QUrl(address)
    host = url.host() if _AGENCY.fullmatch(url.host()) or url.host() in _LOOPBACK else "(your own server)"
    return f"{url.scheme()}://{host}/…{link[len(address) :] if link.startswith(address) else ''}"


def report(answers: Sequence[Answer], count: int) -> str:
    """The versions in use and these answers, failures first. `count` is how many were to be had."""
    has_proxy = QgsSettings().value("proxy/proxyEnabled", False, bool)
    now, system = datetime.datetime.now(datetime.timezone.utc), QSysInfo.prettyProductName()
    lines = [
        f"Broadcast Spacing {version()}, connections on {now:%Y-%m-%d %H:%M} UTC",
        f"QGIS {Qgis.version()}, Qt {qVersion()}, GDAL {gdal.__version__}, Python {platform.python_version()}",
        f"{system}, {QSysInfo.currentCpuArchitecture()}. QGIS's proxy is {'on' if has_proxy else 'off'}.",
        summary(answers, count),
        "",
    ]
    return "\n".join([*lines, *(answer.text for answer in sorted(answers, key=lambda one: one.is_expected))])


def summary(answers: Sequence[Answer], count: int) -> str:
    good, unasked = sum(answer.is_expected for answer in answers), count - len(answers)
    return f"{good} of {count} answered as expected." + (f" {unasked} not tested." if unasked else "")
