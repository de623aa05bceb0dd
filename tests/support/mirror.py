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
        self.faults, self.ranges = [], []
        self.retry_after = self.authorization = None
        self.resumes = self.states_size = True

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mirror, wanted = self.server, self.headers["Range"]
        mirror.ranges.append(wanted)
        mirror.authorization = self.headers["Authorization"]
        fault = mirror.faults.pop(0) if mirror.faults else None
        if isinstance(fault, int):
            self.send_response(fault)
            if mirror.retry_after:
                self.send_header("Retry-After", mirror.retry_after)
            self.end_headers()
            return
        start = int(wanted.strip("bytes=-")) if wanted and mirror.resumes else 0
        body = mirror.content[start:]
        self.send_response(206 if start else 200)
        if mirror.states_size:
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault else body)

    def log_message(self, *arguments):
        pass
