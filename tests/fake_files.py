"""A file server on loopback that honours ranges, and stands in for the terrain and Census services."""

import contextlib
import gzip
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
from terrains import hgt, hgt_name, hgt_transform, write_raster

from broadcast_spacing.plugin.layers.census import bureau
from broadcast_spacing.plugin.layers.terrain import services
from support import shared

USGS_NODATA = -999999.0
LIKE_USGS = ("COMPRESS=LZW", "PREDICTOR=YES", "BLOCKSIZE=256")


class FakeFiles:
    """While it is open, the plugin's addresses point at it. They are left on loopback afterwards.

    `fault` may be set to a function of a request's path and number, which gives a status, "cut" or "silent".
    """

    def __init__(self):
        self.files, self.requests = {}, []
        self.sent_bytes, self.honours_ranges, self.states_length = 0, True, True
        self.fault = lambda path, number: None
        self._stopping = threading.Event()
        outer = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with contextlib.suppress(OSError):
                    outer._answer(self)

            def log_message(self, *arguments):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self._server.server_port}"

    def _answer(self, handler):
        self.requests.append(handler.path)
        fault, body = self.fault(handler.path, len(self.requests)), self.files.get(handler.path)
        if fault == "silent":
            self._stopping.wait(20)
            return
        if body is None or isinstance(fault, int):
            handler.send_error(fault if isinstance(fault, int) else 404)
            return
        wanted = self.honours_ranges and re.fullmatch(r"bytes=(\d+)-(\d+)", handler.headers["Range"] or "")
        handler.send_response(206 if wanted else 200)
        if wanted:
            start, end = int(wanted[1]), min(int(wanted[2]), len(body) - 1)
            handler.send_header("Content-Range", f"bytes {start}-{end}/{len(body)}")
            body = body[start : end + 1]
        if self.states_length:
            handler.send_header("Content-Length", str(len(body)))
        handler.end_headers()
        self.sent_bytes += len(body)
        handler.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def add_usgs(self, folder, south, west, metres=None, options=LIKE_USGS, driver="COG"):
        metres = (hgt(south, west) if metres is None else metres).astype(np.float32)
        name = f"n{south + 1:02}{'w' if west < 0 else 'e'}{abs(west):03}"
        path = folder / f"{name}.tif"
        write_raster(path, metres, hgt_transform(south, west), nodata=USGS_NODATA, options=options, driver=driver)
        self.files[f"/usgs/{name}/USGS_1_{name}.tif"] = path.read_bytes()

    def add_aws(self, south, west, metres=None):
        data = (hgt(south, west) if metres is None else metres).astype(">i2").tobytes()
        name = hgt_name(south, west)
        self.files[f"/aws/{name[:3]}/{name}.hgt.gz"] = gzip.compress(data, 1)

    def add_washington(self):
        places, centres = (
            shared(f"data/geo/census/{name}") for name in ("tl_2019_53_place.zip", "CenPop2020_Mean_BG53.txt.gz")
        )
        self.files["/census/tiger/TIGER2019/PLACE/tl_2019_53_place.zip"] = places.read_bytes()
        self.files["/census/docs/reference/cenpop2020/blkgrp/CenPop2020_Mean_BG53.txt"] = gzip.decompress(
            centres.read_bytes()
        )

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        services.USGS_ADDRESS.set(f"{self.address}/usgs")
        services.AWS_ADDRESS.set(f"{self.address}/aws")
        services.TIMEOUT_S.set(20.0)
        bureau.ADDRESS.set(f"{self.address}/census")
        return self

    def __exit__(self, *error):
        self._stopping.set()
        self._server.shutdown()
        self._server.server_close()
