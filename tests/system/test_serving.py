"""A real server starts, serves and stops."""

import json
import os
import re
import shutil
import signal

import pytest
import requests

from tests.support.queries import EXAMPLE
from tests.support.site import wait_for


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


def test_a_killed_server_takes_its_children_along_and_frees_its_port(site):
    killed = site.serve().server
    killed.kill()
    killed.wait()
    site.server = site.start("serve", "--no-worker", "--port", site.url.rpartition(":")[2])
    assert wait_for(lambda: group_is_gone(killed), 60)
    assert wait_for(site._answers)


@pytest.mark.parametrize(("server", "status"), [("gunicorn", 411), ("waitress", 200)])
def test_a_chunked_request_body_is_read_or_refused_for_its_missing_length(site, server, status):
    site.env["MIXFLUX_SERVER"] = server
    chunks = iter([json.dumps({"states": [EXAMPLE]}).encode()])
    address = f"{site.serve('--no-worker').url}/api/v1/batch/"
    assert requests.post(address, chunks, headers={"Content-Type": "application/json"}).status_code == status
