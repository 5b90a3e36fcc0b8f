"""A stand-in for the FCC's servers on loopback. It replays what it is given, then the last of it for ever.

Replies go by a file's name, or by `folder/name`. Any other file is not found.
"""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def reply(body, status=200, declared=None):
    """`declared` is a Content-Length to state; the FCC states none."""

    def send(handler, server):
        handler.send_response(status)
        if declared:
            handler.send_header("Content-Length", str(declared))
        handler.end_headers()
        handler.wfile.write(body)

    return send


def silence(handler, server):
    server.stopping.wait(30)


class FakeFcc:
    def __init__(self):
        self.replies = {"fmq": [], "tvq": []}
        self.requests, self.agents = [], []
        self.stopping = threading.Event()
        outer = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                outer.requests.append(self.path)
                outer.agents.append(self.headers["User-Agent"])
                folder, name = self.path.partition("?")[0].split("/")[-2:]
                queue = outer.replies.get(f"{folder}/{name}") or outer.replies.get(name) or [reply(b"", 404)]
                with contextlib.suppress(OSError):
                    (queue.pop(0) if len(queue) > 1 else queue[0])(self, outer)

            def log_message(self, *arguments):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self._server.server_port}/fcc-bin"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        return self

    def __exit__(self, *error):
        self.stopping.set()
        self._server.shutdown()
        self._server.server_close()
