"""Starts the web server and the Celery worker, and ends every process when it is told to stop."""

import argparse
import errno
import itertools
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import FrameType

from . import environment as env

# More than the costly requests that `mixtures.turns` lets work or wait, so that threads remain for light ones.
THREADS = 16
GRACE_SECONDS = 8
RESTART_SECONDS = 2
PYTHON = [sys.executable, "-m"]
# SIGQUIT is Celery's cold shutdown. A running job is handed back, and the next start takes it up.
_STOP_SIGNALS = {"web": signal.SIGTERM, "worker": getattr(signal, "SIGQUIT", signal.SIGTERM)}

Process = subprocess.Popen[bytes]


class _Children(dict[str, Process]):
    """The processes that this one has started, by name. A watchdog stops them should this one be killed."""

    def __init__(self) -> None:
        command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("watchdog.py"))]
        # In a session of its own, so that Ctrl-C does not reach it.
        self._watchdog = subprocess.Popen(command, stdin=subprocess.PIPE, text=True, start_new_session=True)

    def start(self, name: str, command: list[str]) -> None:
        self[name] = subprocess.Popen(command)
        if name in _STOP_SIGNALS:
            print(name, self[name].pid, int(_STOP_SIGNALS[name]), file=self._watchdog.stdin, flush=True)

    def stop(self) -> None:
        """Asks each child to end, and kills those that outlast the grace period."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        for name, child in self.items():
            child.send_signal(_STOP_SIGNALS.get(name, signal.SIGTERM))
        deadline = time.monotonic() + GRACE_SECONDS
        for child in self.values():
            with suppress(subprocess.TimeoutExpired):
                child.wait(max(deadline - time.monotonic(), 0))
            child.kill()
        self._watchdog.kill()


def serve(arguments: list[str]) -> int:
    """Runs `mixflux serve` until it is stopped, and returns its exit status."""
    parser = argparse.ArgumentParser(prog="mixflux serve", description="Set up, then serve the site.")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default 127.0.0.1)")
    parser.add_argument("--port", type=int, default=8000, help="port to listen on (default 8000)")
    parser.add_argument("--no-worker", action="store_true", help="leave fits to `mixflux worker`")
    options = parser.parse_args(arguments)
    _check_free(options.host, options.port)
    host = f"[{options.host}]" if ":" in options.host else options.host
    return _supervise(f"{host}:{options.port}", not options.no_worker)


def work(arguments: list[str]) -> int:
    """Runs `mixflux worker` until it is stopped, and returns its exit status."""
    argparse.ArgumentParser(prog="mixflux worker", description="Set up, then run fits.").parse_args(arguments)
    return _supervise("", True)


def _supervise(address: str, with_worker: bool) -> int:
    """Sets up, then runs the web server if there is an address, and a worker that restarts if it dies."""
    # Small arrays gain nothing from BLAS threads, and each pool costs memory in every process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # With glibc's arena for each thread, what one large request frees is of no use to the next.
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    children = _Children()
    # A shell's background job ignores SIGINT and SIGQUIT, and the children would inherit that.
    for number in (signal.SIGINT, *_STOP_SIGNALS.values()):
        signal.signal(number, _interrupt)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, _interrupt)
    try:
        children.start("set-up", [*PYTHON, "predictor", "prepare", *["--greet"] * bool(address)])
        if status := children["set-up"].wait():
            return status
        if address:
            children.start("web", _web_command(address))
            print(f"Mixflux is starting at http://{address}/ (Ctrl-C stops it)", file=sys.stderr)
        next_start = 0.0
        while not address or children["web"].poll() is None:
            running = "worker" in children and children["worker"].poll() is None
            if with_worker and not running and time.monotonic() > next_start:
                children.start("worker", _worker_command())
                next_start = time.monotonic() + RESTART_SECONDS
            time.sleep(0.2)
        return children["web"].returncode
    except KeyboardInterrupt:
        return 0
    finally:
        children.stop()


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def _check_free(host: str, port: int) -> None:
    """Waits for a port that is in use, as long as the children of a server that was just killed may hold it."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for seconds in itertools.count():
        try:
            socket.create_server((host, port), family=family).close()
            return
        except (OSError, OverflowError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE or seconds > GRACE_SECONDS:
                raise SystemExit(
                    f"Cannot listen on {host}:{port} ({error}). Choose another with --port."
                ) from None
        if not seconds:
            print(f"Port {port} is in use. Waiting a few seconds for it.", file=sys.stderr)
        time.sleep(1)


def _web_command(address: str) -> list[str]:
    application = "predictor.wsgi:application"
    if env.text("MIXFLUX_SERVER", "waitress" if os.name == "nt" else "gunicorn") == "waitress":
        # Which forwarded headers count is Django's to decide, by MIXFLUX_HTTPS and MIXFLUX_PROXIES.
        return [
            *PYTHON,
            "waitress",
            f"--listen={address}",
            f"--threads={THREADS}",
            "--no-clear-untrusted-proxy-headers",
            application,
        ]
    processes = env.whole_number("MIXFLUX_WEB_PROCESSES", 2, least=1)
    return [
        *(*PYTHON, "gunicorn", f"--bind={address}", f"--workers={processes}", f"--threads={THREADS}"),
        *(f"--graceful-timeout={GRACE_SECONDS - 3}", "--timeout=300", "--preload", "--no-control-socket"),
        *("--log-level=warning", application),
    ]


def _worker_command() -> list[str]:
    return [
        *(*PYTHON, "celery", "--quiet", "--app=predictor", "worker", "--loglevel=warning"),
        f"--concurrency={env.whole_number('MIXFLUX_WORKER_PROCESSES', 1, least=1)}",
        f"--pool={'solo' if os.name == 'nt' else 'prefork'}",
        *(
            f"--hostname=mixflux-{os.getpid()}@%h",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
        ),
    ]
