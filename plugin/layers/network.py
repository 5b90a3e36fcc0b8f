"""One HTTP GET through QGIS's network manager, which knows the user's proxy. Meant for a background task."""

from __future__ import annotations

import contextlib
import re
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ..core.errors import Progress, SpacingError
from ..readers import files

HOW_TO_TEST = "If it keeps failing, Data > Test the connections gives a report to send to the author."
MOST_SAVED_BYTES = 1_000_000_000
_POLL_MS = 50
_BUFFER_BYTES = 4 << 20
_HALF_WAY_BYTES = 4_000_000  # the server states no length, so progress only ever approaches the end
_PARTIAL, _FORBIDDEN, _NOT_FOUND = 206, 403, 404


class FetchError(SpacingError):
    def __init__(self, cause: str, is_final: bool = False) -> None:
        super().__init__(cause)
        self.is_final = is_final


class NotFoundError(FetchError):
    """The server says that it has no such file."""


class Part(NamedTuple):
    start: int
    body: bytes
    file_size: int


class Glimpse(NamedTuple):
    """The start of a reply, or the lack of one."""

    status: int | None
    start: bytes
    file_size: int | None
    content_type: str
    url: str  # after any redirection
    error: QNetworkReply.NetworkError


class _EnoughError(Exception):
    """Stops a reply of which no more is wanted."""


def pause(seconds: float, progress: Progress) -> None:
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        progress(0.0)
        time.sleep(_POLL_MS / 1000)


def fetch(url: str, timeout_s: float, progress: Progress) -> bytes:
    return _get(url, timeout_s, progress, "")[0]


def fetch_part(url: str, start: int, size: int, timeout_s: float, progress: Progress) -> Part:
    """Fetches a range of a file, short only at its end; or all of it, if the server knows nothing of ranges."""
    body, stated = _get(url, timeout_s, progress, f"bytes={start}-{start + size - 1}")
    if stated is None:
        return Part(0, body, len(body))
    match = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", stated.strip())
    if not match or int(match[1]) != start or len(body) != min(size, int(match[2]) - start):
        raise FetchError("the reply was cut off, or is not the part of the file that was asked for.")
    return Part(start, body, int(match[2]))


def glimpse(url: str, size: int, by_range: bool, timeout_s: float, progress: Progress) -> Glimpse:
    """Asks for a file, and hangs up after `size` bytes even if the server sends all. A failure is in the result."""

    def report(received: int) -> None:
        progress(0.0)
        if received >= size:
            raise _EnoughError

    body, wanted = bytearray(), {b"Range": f"bytes=0-{size - 1}".encode()} if by_range else {}
    with _reply(url, timeout_s, {b"Accept-Encoding": b"identity", **wanted}) as reply:
        reply.setReadBufferSize(size)
        try:
            with contextlib.suppress(_EnoughError):
                _receive(reply, timeout_s, body.extend, report)
            error = reply.error()
        except FetchError:
            error = QNetworkReply.NetworkError.TimeoutError
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
        stated = _header(reply, b"Content-Range" if status == _PARTIAL else b"Content-Length").rpartition("/")[2]
        file_size = int(stated) if re.fullmatch("[0-9]{1,15}", stated) else None
        kind = _header(reply, b"Content-Type")
        return Glimpse(status, bytes(body[:size]), file_size, kind, reply.url().toString(), error)


def _header(reply: QNetworkReply, name: bytes) -> str:
    return reply.rawHeader(name).data().decode("latin-1")


def save(url: str, target: Path, usual_bytes: int, timeout_s: float, progress: Progress) -> None:
    """Streams a file to disk. Progress goes by its usual size if the server states none."""
    with _reply(url, timeout_s, {b"Accept-Encoding": b"identity"}) as reply:
        reply.setReadBufferSize(_BUFFER_BYTES)  # or Qt would hold whatever comes faster than it is written

        def report(size: int) -> None:
            stated = reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader) or 0
            if max(size, stated) > MOST_SAVED_BYTES:
                raise FetchError(f"the file is over {MOST_SAVED_BYTES // 1_000_000:,} MB.", is_final=True)
            progress(min(size / (stated or usual_bytes), 1.0))

        try:
            with target.open("wb") as stream:
                _receive(reply, timeout_s, stream.write, report)
        except OSError as error:
            raise FetchError(f"it cannot be saved in {target.parent}: {error.strerror}.", is_final=True) from error
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
        if not status:
            raise FetchError(f"the server cannot be reached ({reply.errorString()}).", is_final=True)
        _check(reply, status)


def _get(url: str, timeout_s: float, progress: Progress, byte_range: str) -> tuple[bytes, str | None]:
    """The body of a reply, and its Content-Range if it is only a part of the file."""

    def report(size: int) -> None:
        if size > files.MOST_BYTES:
            raise FetchError(str(files.too_large("the reply is")), is_final=True)
        progress(size / (size + _HALF_WAY_BYTES))

    body = bytearray()
    headers = {b"Range": byte_range.encode(), b"Accept-Encoding": b"identity"} if byte_range else {}
    with _reply(url, timeout_s, headers) as reply:
        _receive(reply, timeout_s, body.extend, report)
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
        is_part = bool(byte_range) and status == _PARTIAL
        _check(reply, 200 if is_part else status)
        return bytes(body), _header(reply, b"Content-Range") if is_part else None


@contextlib.contextmanager
def _reply(url: str, timeout_s: float, headers: Mapping[bytes, bytes]) -> Iterator[QNetworkReply]:
    request = QNetworkRequest(QUrl(url))
    attribute = QNetworkRequest.Attribute
    request.setAttribute(attribute.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork)
    request.setAttribute(attribute.CacheSaveControlAttribute, False)
    request.setAttribute(attribute.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy)
    request.setAttribute(attribute.Http2AllowedAttribute, False)  # Qt 6 would offer it, and has broken on it
    request.setRawHeader(b"Accept", b"text/plain, */*")
    for name, value in headers.items():
        request.setRawHeader(name, value)
    reply = _unwatched(QgsNetworkAccessManager.instance().get(request))
    # QGIS's own time-out, a minute by default, would end the national query before it starts.
    for timer in reply.findChildren(QTimer):
        _unwatched(timer).setInterval(int(timeout_s * 2000))
    try:
        yield reply
    finally:
        reply.abort()
        reply.deleteLater()


def _unwatched(made: Any) -> Any:
    """PyQt hears of an object's end on the main thread, and by its address.

    If the window is busy, the next reply has that address by then, and would be taken for deleted.
    """
    with contextlib.suppress(TypeError):  # nothing was watching
        made.destroyed.disconnect()
    return made


def _receive(
    reply: QNetworkReply, timeout_s: float, write: Callable[[bytes], object], report: Callable[[int], None]
) -> None:
    """Hands on the body as it comes. `report` is told its size so far, and may raise to stop it."""
    loop, poll = QEventLoop(), QTimer()
    poll.timeout.connect(loop.quit)
    reply.finished.connect(loop.quit)
    if reply.readBufferSize():
        reply.readyRead.connect(loop.quit)
    poll.start(_POLL_MS)
    size, last_heard = 0, time.monotonic()
    while True:
        finished = reply.isFinished()
        if reply.bytesAvailable():
            chunk = reply.readAll().data()
            write(chunk)
            size, last_heard = size + len(chunk), time.monotonic()
        report(size)
        if finished:
            return
        if time.monotonic() - last_heard > timeout_s:
            raise FetchError(f"the server was silent for {timeout_s:g} seconds.")
        loop.exec()


def _check(reply: QNetworkReply, status: int | None) -> None:
    if status == _FORBIDDEN:
        raise FetchError("the server refused the request (HTTP 403).", is_final=True)
    if status == _NOT_FOUND:
        raise NotFoundError("the server answered with HTTP 404.", is_final=True)
    if status and status != 200:
        raise FetchError(f"the server answered with HTTP {status}.")
    if reply.error() != QNetworkReply.NetworkError.NoError:
        raise FetchError(f"the reply was cut off ({reply.errorString()})." if status else f"{reply.errorString()}.")
