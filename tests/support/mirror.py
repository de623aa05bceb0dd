"""Stands in for NIST's server, on loopback, with an archive of invented papers."""

import hashlib
import io
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from .thermoml import pack, papers


class Mirror(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        pack(file := io.BytesIO(), papers(2))
        self.content = file.getvalue()
        self.checksum = hashlib.sha256(self.content).hexdigest()
        self.url = f"http://127.0.0.1:{self.server_port}/ThermoML.tgz"
        # For each request in turn: a status to answer with, or "cut" to break off halfway.
        self.faults = []
        self.states_size = True
        self.request_count = 0
        self.authorization = None  # the header of the latest request

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        """Sends the archive, or fails as the mirror's next fault says."""
        mirror = self.server
        mirror.request_count += 1
        mirror.authorization = self.headers["Authorization"]
        fault = mirror.faults.pop(0) if mirror.faults else None
        if isinstance(fault, int):
            self.send_error(fault)
            return
        self.send_response(200)
        if mirror.states_size:
            self.send_header("Content-Length", str(len(mirror.content)))
        self.end_headers()
        self.wfile.write(mirror.content[: len(mirror.content) // 2] if fault else mirror.content)

    def log_message(self, *arguments):
        pass
