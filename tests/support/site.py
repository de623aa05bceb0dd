"""A real installation in a folder of its own, driven through its command line."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import requests

ROOT = Path(__file__).parents[2]
TOKEN = "0" * 40
PASSWORD = "correct horse battery"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


class Site:
    def __init__(self, folder, **variables):
        self.folder = Path(folder)
        self.folder.mkdir(exist_ok=True)
        self.env = os.environ | {
            "MIXFLUX_DATA_DIR": str(folder),
            "DJANGO_SETTINGS_MODULE": "predictor.settings",
            "PYTHONPATH": str(ROOT),
            **variables,
        }
        self.command = [sys.executable, "-m", "predictor"]
        self.processes = []

    def run(self, *arguments, check=True, **options):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.env,
            cwd=self.folder,
            capture_output=True,
            text=True,
            **options,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def python(self, code):
        return self.run("shell", "-v0", "-c", code).stdout.strip()

    def add_admin(self):
        self.python(
            f"Token.objects.create(key={TOKEN!r}, user=User.objects.create_superuser('boss', '', {PASSWORD!r}))"
        )

    def start(self, *arguments):
        with (self.folder / "log").open("a") as log:
            process = subprocess.Popen(
                [*self.command, *arguments],
                env=self.env,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def serve(self, *arguments, command=("serve",)):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self.server = self.start(*command, "--port", str(port), *arguments)
        wait_for(self._answers)
        return self

    def _answers(self):
        assert self.server.poll() is None, self.log
        with suppress(requests.RequestException):
            return self.get("/healthz").ok

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def get(self, path, **query):
        return requests.get(self.url + path, params=query, timeout=60)

    def post(self, path, body=None):
        return requests.post(
            self.url + path, json=body, headers={"Authorization": f"Token {TOKEN}"}, timeout=300
        )

    def kill(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def close(self):
        for process in self.processes:
            self.kill(process)
