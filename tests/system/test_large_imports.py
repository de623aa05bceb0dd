"""Archives and large tables, uploaded to a real server."""

import io

import pytest
import requests

from tests.support.mirror import Mirror
from tests.support.site import TOKEN, wait_for
from tests.support.thermoml import pack, papers

pytestmark = pytest.mark.slow
HEADERS = {"Authorization": f"Token {TOKEN}"}


def upload(site, content, **options):
    return requests.post(
        f"{site.url}/api/v1/imports/", options, files={"file": content}, headers=HEADERS, timeout=120
    )


def archive(count, points=3):
    pack(file := io.BytesIO(), papers(count, points))
    return file.getvalue()


def wait_for_json(address, condition):
    return wait_for(
        lambda: condition(body := requests.get(address, headers=HEADERS, timeout=60).json()) and body
    )


def count_measurements(site):
    return site.get("/api/v1/measurements/").json()["count"]


def test_an_uploaded_archive_is_queued_and_can_be_cancelled(server_site):
    site = server_site.serve()
    before = count_measurements(site)
    address = upload(site, archive(600, 50)).headers["Location"]
    wait_for_json(address, lambda body: body["job"]["progress"] > 0)
    assert (
        requests.post(address + "cancel/", headers=HEADERS, timeout=60).json()["job"]["status"] == "cancelled"
    )

    response = upload(site, archive(5), properties="D")
    address = response.headers["Location"]
    assert response.status_code == 202
    assert wait_for_json(address, lambda body: body["job"]["status"] == "succeeded")["count"] == 15
    assert "Files read: 5" in wait_for_json(address + "report/", bool)["notes"][0]
    assert count_measurements(site) == before + 15
    assert site.get("/api/v1/fits/").json()["count"] == 0


def test_a_large_table_is_imported_within_its_request_even_with_no_worker(site):
    rows = [f"dodecane,hexane,300,{i / 6000},2e-9,{'long note ' * 9}" for i in range(6000)]
    text = "\n".join(["component 1,component 2,T (K),mass fraction,D (m2/s),note", *rows])
    refused = upload(site.serve("--no-worker"), f"{text}\nno such,hexane,300,0.5,2e-9,".encode())
    assert refused.status_code == 400
    assert "row 6002" in refused.json()["errors"]["rows"][0]
    response = upload(site, text.encode())
    assert response.status_code == 201
    assert response.json()["count"] == 6000
    assert response.json()["job"]["status"] == "succeeded"


def test_the_button_has_a_worker_download_and_import_nist_s_archive(new_site):
    with Mirror() as mirror:
        site = new_site(MIXFLUX_NIST_URL=mirror.url, MIXFLUX_NIST_SHA256=mirror.checksum)
        try:
            site.serve()
            site.python(
                "from django.test import Client; client = Client(HTTP_HOST='localhost');"
                "client.force_login(User.objects.get()); client.post('/import/nist/')"
            )
            wait_for(lambda: site.get("/api/v1/measurements/", batch=1).json()["count"] == 6)
        finally:
            site.close()
