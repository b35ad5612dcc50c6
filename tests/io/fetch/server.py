"""A stand-in for the download services, on the loopback interface."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from oemof_caes.io.fetch import download, energy_charts, renpass


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, replies = urlsplit(self.path), self.server.replies
        self.server.requests.append((url.path, dict(parse_qsl(url.query))))
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        if reply == "silence":
            self.server.finished.wait()
        if isinstance(reply, str):  # the connection closes with no answer
            return
        status, headers, body = (200, {}, reply) if isinstance(reply, bytes) else reply
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(monkeypatch, folder):
    """Send all downloads to a server that gives its `replies` in turn, the last one for ever."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.replies, server.requests, server.waits = [], [], []
        server.finished = threading.Event()
        for module in (energy_charts, renpass):
            monkeypatch.setattr(module, "ADDRESS", "disabled")
            monkeypatch.setenv(module.ADDRESS_VARIABLE, f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("OEMOF_CAES_CACHE", str(folder / "cache"))
        monkeypatch.setattr(download, "pause", server.waits.append)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.finished.set()
            server.shutdown()
            thread.join()
