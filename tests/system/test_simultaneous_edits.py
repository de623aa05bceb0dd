"""Writes that meet on a real server. benchmarks/load.py holds the long run."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.support.admin import values_on
from tests.support.queries import EXAMPLE
from tests.support.site import PASSWORD, TOKEN

pytestmark = pytest.mark.slow
ROWS = range(1, 11)


def test_simultaneous_edits_of_one_row_never_overwrite_each_other(either_site):
    site = either_site.serve("--no-worker")
    changes = [{"note": "checked"}, {"technique": "tubes"}, {"table": "Table 9"}]

    def patch(pk, change):
        address = f"{site.url}/api/v1/measurements/{pk}/"
        return requests.patch(address, json=change, headers={"Authorization": f"Token {TOKEN}"}, timeout=60)

    with ThreadPoolExecutor(3) as pool, requests.Session() as browser:
        for pk in ROWS:
            assert {answer.status_code for answer in pool.map(patch, [pk] * 3, changes)} == {200}
            row = site.get(f"/api/v1/measurements/{pk}/").json()
            assert [change for change in changes if change.items() <= row.items()] == changes

        log_in = f"{site.url}/admin/login/"
        browser.post(log_in, values_on(browser.get(log_in)) | {"username": "boss", "password": PASSWORD})
        for pk in ROWS:
            address = f"{site.url}/admin/mixtures/measurement/{pk}/change/"
            form = values_on(browser.get(address))
            posts = [
                pool.submit(browser.post, address, form | {field: "by form"}, allow_redirects=False)
                for field in ("note", "technique")
            ]
            assert sorted(post.result().status_code for post in posts) == [200, 302]


def test_writers_that_name_the_same_new_source_at_once_all_succeed(server_site):
    site = server_site.serve("--no-worker")
    row = EXAMPLE | {"temperature_K": 300, "property": "D", "value": 2e-9}
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(
            lambda i: site.post("/api/v1/measurements/", row | {"source": f"new {i // 8}"}), range(48)
        )
        assert {answer.status_code for answer in answers} == {201}
    assert "Traceback" not in site.log
