"""Starts the production server, and ends every process it started when it is told to stop."""

import argparse
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from types import FrameType

from . import environment as env

THREADS = 4
GRACE_SECONDS = 8
PYTHON = [sys.executable, "-m"]


def serve(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="mixflux serve", description="Set up, then serve the site.")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default 127.0.0.1)")
    parser.add_argument("--port", type=int, default=8000, help="port to listen on (default 8000)")
    options = parser.parse_args(arguments)
    _check_free(options.host, options.port)
    # Small arrays gain nothing from BLAS threads, and each pool costs memory in every process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    children: list[subprocess.Popen[bytes]] = []
    signal.signal(signal.SIGINT, _interrupt)
    signal.signal(signal.SIGTERM, _interrupt)
    try:
        children.append(subprocess.Popen([*PYTHON, "predictor", "prepare", "--greet"]))
        if status := children[0].wait():
            return status
        host = f"[{options.host}]" if ":" in options.host else options.host
        address = f"{host}:{options.port}"
        children[:] = [subprocess.Popen(_web_command(address))]
        print(f"Mixflux is starting at http://{address}/ (Ctrl-C stops it)", file=sys.stderr)
        while children[0].poll() is None:
            time.sleep(0.2)
        return children[0].returncode
    except KeyboardInterrupt:
        return 0
    finally:
        _stop(children)


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise SystemExit(f"Cannot listen on {host}:{port} ({error}). Choose another with --port.") from None


def _web_command(address: str) -> list[str]:
    application = "predictor.wsgi:application"
    if env.text("MIXFLUX_SERVER", "waitress" if os.name == "nt" else "gunicorn") == "waitress":
        return [*PYTHON, "waitress", f"--listen={address}", f"--threads={2 * THREADS}", application]
    processes = env.whole_number("MIXFLUX_WEB_PROCESSES", 2, least=1)
    return [
        *PYTHON,
        "gunicorn",
        f"--bind={address}",
        f"--workers={processes}",
        f"--threads={THREADS}",
        f"--graceful-timeout={GRACE_SECONDS - 3}",
        "--timeout=300",
        "--preload",
        "--no-control-socket",
        "--log-level=warning",
        application,
    ]


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    for child in children:
        child.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(deadline - time.monotonic(), 0))
        child.kill()
