"""MIXFLUX_PRIVATE: everything but the log-in, the static files and /healthz needs an account."""

import re

import pytest
import requests
from django.urls import URLResolver, get_resolver

from tests.support.queries import EXAMPLE
from tests.support.site import PASSWORD, TOKEN

OPEN_TO_ALL = {"/healthz", "/login/", "/admin/login/"}


def addresses(patterns, prefix="/"):
    """Yields one address for each route of the site, with a 1 for each of its arguments."""
    for pattern in patterns:
        address = prefix + re.sub(r"\(\?P<[^)]*\)|<[^>]*>|\[\\s\\S\]\*", "1", str(pattern.pattern)).strip("^$")
        if isinstance(pattern, URLResolver):
            yield from addresses(pattern.url_patterns, address)
        else:
            yield address


@pytest.fixture(scope="module")
def private_site(new_site):
    site = new_site(MIXFLUX_PRIVATE="true")
    yield site.serve("--no-worker")
    site.close()


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_no_route_of_a_private_site_answers_a_stranger(private_site, method):
    stranger = requests.Session()
    stranger.get(f"{private_site.url}/login/")
    stranger.headers["X-CSRFToken"] = stranger.cookies["csrftoken"]
    answered = set()
    for address in addresses(get_resolver().url_patterns):
        response = stranger.request(method, private_site.url + address)
        if response.status_code != 401 and "login/?next=" not in response.url:
            answered.add(address)
    assert answered == OPEN_TO_ALL


def test_the_log_in_of_a_private_site_has_its_styles_and_says_why(private_site):
    assert "This site is private" in private_site.get("/").text
    assert "--quiet" in private_site.get("/static/mixflux/base.css").text


@pytest.mark.parametrize(("token", "status"), [(TOKEN, 200), ("1" * 40, 401), ("", 401)])
def test_only_a_valid_token_opens_the_api_of_a_private_site(private_site, token, status):
    address = f"{private_site.url}/api/v1/predict/"
    assert requests.get(address, EXAMPLE, headers={"Authorization": f"Token {token}"}).status_code == status


def test_a_private_site_tells_a_program_without_a_token_to_send_one(private_site):
    response = requests.post(f"{private_site.url}/api/v1/batch/", json={"states": [EXAMPLE]})
    assert "Authorization: Token" in response.json()["errors"]["authorization"][0]


def test_logging_in_opens_the_pages_and_the_api_of_a_private_site(private_site):
    session = requests.Session()
    session.get(f"{private_site.url}/login/")
    form = {"username": "boss", "password": PASSWORD, "csrfmiddlewaretoken": session.cookies["csrftoken"]}
    assert "dodecane" in session.post(f"{private_site.url}/login/", form).text
    assert session.get(f"{private_site.url}/api/v1/measurements/").ok
    assert "visitors will see" not in session.get(f"{private_site.url}/import/").text
