import os
import re
import shutil
import signal
import subprocess
import sys

import pytest

from tests.support.queries import EXAMPLE
from tests.support.site import ROOT, Site, wait_for


def group_is_gone(process):
    try:
        os.killpg(process.pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_the_first_start_tells_how_to_create_the_admin_on_standard_error(first_start):
    assert "createsuperuser" in first_start.greeting.stderr
    assert first_start.greeting.stdout == ""


@pytest.mark.parametrize(("server", "stop"), [("gunicorn", signal.SIGTERM), ("waitress", signal.SIGINT)])
def test_a_signal_to_the_server_ends_all_its_processes(site, server, stop):
    site.env["MIXFLUX_SERVER"] = server
    assert site.serve().get("/healthz").headers["Server"] == server
    site.server.send_signal(stop)
    assert site.server.wait(30) == 0
    assert wait_for(lambda: group_is_gone(site.server), 10)


def test_a_malformed_setting_stops_the_start(site):
    site.env["MIXFLUX_DEBUG"] = "perhaps"
    assert "MIXFLUX_DEBUG must be true or false" in site.run("check", check=False).stderr


THREADS = """
import logging, os, sys, mixflux
from concurrent.futures import ThreadPoolExecutor
before = os.environ.get("TZ"), logging.root.handlers[:]
ask = lambda _: mixflux.predict("dodecane", "hexane", 0.5, basis="mass").D.value
print(len(set(ThreadPoolExecutor(8).map(ask, range(32)))))
print(before == (os.environ.get("TZ"), logging.root.handlers), "thermo" in sys.modules)
"""


@pytest.mark.slow
def test_the_wheel_sets_itself_up_from_threads_and_serves_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    target = tmp_path / "installed"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", target, wheel],
        check=True,
    )
    site = Site(tmp_path / "data", PYTHONPATH=str(target))
    site.command = [sys.executable, target / "bin" / "mixflux"]
    done = subprocess.run(
        [sys.executable, "-c", THREADS], env=site.env, cwd=site.folder, capture_output=True, text=True
    )
    assert done.stdout.split() == ["1", "True", "False"], done.stderr
    assert done.stderr.count("Building the catalogue: 0 %") == 1
    try:
        site.serve()
        assert site.get("/api/v1/predict/", **EXAMPLE).json()["D"]["value"] > 0
        assert all(
            site.get(path).ok for path in ("/", "/static/mixflux/main.js", "/static/plotly/plotly.min.js")
        )
        assert site.python("import predictor; print(predictor.__file__)").startswith(str(target))
    finally:
        site.close()


def test_static_files_are_hashed_compressed_and_cached_for_good(site):
    shutil.rmtree(site.folder / "static")
    page = site.serve("--no-worker").get("/").text
    addresses = re.findall(r'"(/static/[^"]+)"', page)
    addresses += [
        "/static/mixflux/" + name
        for name in re.findall(
            r'from "\./(.*)"', "".join(site.get(address).text for address in addresses if "main" in address)
        )
    ]
    responses = [site.get(address) for address in addresses]
    assert len(responses) > 9
    assert all("immutable" in response.headers["Cache-Control"] for response in responses)
    assert sum(int(response.headers["Content-Length"]) for response in responses) + len(page) < 1.6e6
    assert site.get("/static/mixflux/base.css").ok
