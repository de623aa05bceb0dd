import re

import pytest
from django.utils.html import strip_tags

from tests.support.queries import state

pytestmark = pytest.mark.django_db
KEYS = re.compile(
    r"\b(?:[a-z]+(?:19|20)\d\d[a-z]?|hayduk-minhas|vignes-\w+|gc-unidif\S*|\w+_(?:[12]|term|infinite|viscosity))\b"
)


def words(client, path, query):
    """What is read, without what is there to be copied into a program."""
    return strip_tags(re.sub(r"(?s)<(script|pre)\b.*?</\1>", "", client.get(path, query, follow=True).text))


@pytest.mark.parametrize("path", ["/", "/diffusion/", "/soret/", "/gc-unidif/"])
@pytest.mark.parametrize("pair", [("dodecane", "hexane"), ("methanol", "water"), ("toluene", "dodecane")])
def test_a_prediction_shows_no_key(client, path, pair):
    assert not KEYS.findall(words(client, path, state(*pair, pressure_Pa=5e6)))


@pytest.mark.parametrize(
    "path",
    [
        "/measurements/",
        "/accuracy/",
        "/accuracy/?wait=1",
        "/thermophobicity/",
        "/multicomponent/",
        "/components/1/",
        "/self-diffusion/",
        "/grid/",
    ],
)
def test_nor_does_another_page(client, path):
    assert not KEYS.findall(words(client, path, {}))


def test_names_units_trust_and_only_the_inputs_of_what_is_shown(client):
    text = words(client, "/diffusion/", state("dodecane", "hexane", D_unit="cm2/s"))
    assert re.search(r"Viscosity of dodecane\s+1\.3\d+\s+mPa s", text)
    assert "Hayduk-Minhas" in text
    assert re.search(r"2\.1\d × 10⁻⁵ cm²/s", text)
    assert "Good for design" in text
    assert "Expansivity of dodecane" not in text
    assert "cm²" not in words(client, "/", {}).partition("Try")[2]


def test_everyday_units_and_the_api_s_give_the_same_page(client):
    pages = (
        words(client, "/", state("decane", "hexane") | more)
        for more in ({"pressure_Pa": 1e7, "viscosity_1": 0.002}, {"pressure_bar": 100, "viscosity_1_mPa_s": 2})
    )
    assert next(pages) == (text := next(pages))
    assert "10\u00a0MPa" in text


def test_each_example_has_an_answer(client):
    links = re.findall(r'href="(\?component_1[^"]*)"', client.get("/").text.partition('id="results"')[0])
    assert len(links) > 4
    assert all("data-value" in client.get("/" + link.replace("&amp;", "&")).text for link in links)
