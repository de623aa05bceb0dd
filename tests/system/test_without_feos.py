"""Where feos has no wheel, Mixflux runs without it, and what needs it gives a reason."""

import pytest
from django.urls import reverse

from mixtures.pages.navigation import SECTIONS
from tests.support.queries import state
from tests.support.site import ROOT

pytestmark = pytest.mark.django_db
LIVE_OIL = {"components": ["methane", "hexane", "decane"], "fractions": [0.2, 0.4, 0.4], "basis": "mole"}


@pytest.fixture(scope="module")
def site_without_feos(new_site, tmp_path_factory):
    blockers = tmp_path_factory.mktemp("blockers")
    for name in ("feos", "si_units"):
        (blockers / f"{name}.py").write_text("raise ModuleNotFoundError(__name__)")
    site = new_site(PYTHONPATH=f"{blockers}:{ROOT}")
    yield site.serve("--no-worker")
    site.close()


@pytest.mark.parametrize(
    ("query", "quantity"),
    [
        *(
            (state("pentane", "C20", 0.8, temperature_K=305), quantity)
            for quantity in ("D", "S_T", "viscosity")
        ),
        (state("hexane", "decane", pressure_Pa=3e7), "D"),
        (state("toluene", "hexane"), "D"),
        (state("CO2", "water", 0), "D"),
        (state("ethanol", "water", 0.39), "S_T"),
    ],
)
def test_without_feos_what_needs_no_equation_of_state_is_answered_as_usual(
    site_without_feos, client, query, quantity
):
    usual = client.get("/api/v1/predict/", query).json()[quantity]["interval_95"]
    answer = site_without_feos.get("/api/v1/predict/", **query).json()
    assert answer[quantity]["interval_95"] == pytest.approx(usual, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("query", "quantity"),
    [(state("toluene", "hexane"), "S_T"), (state("methane", "decane", 0.02, pressure_Pa=2e7), "density")],
)
def test_a_pair_that_needs_the_equation_of_state_says_that_feos_is_not_installed(
    site_without_feos, query, quantity
):
    assert (
        "feos is not installed" in site_without_feos.get("/api/v1/predict/", **query).json()[quantity]["reason"]
    )


@pytest.mark.parametrize("route", ["multicomponent", "bubble-pressure"])
def test_a_live_oil_says_that_feos_is_not_installed(site_without_feos, route):
    response = site_without_feos.post(f"/api/v1/predict/{route}/", LIVE_OIL)
    assert response.status_code < 500
    assert "feos is not installed" in response.text


def test_every_page_opens_without_feos(site_without_feos):
    for pages in SECTIONS.values():
        for _, route in pages:
            assert site_without_feos.get(reverse(route)).ok, route
    page = site_without_feos.get("/", **state("methane", "decane", 0.02), pressure_bar=200)
    assert "feos is not installed" in page.text
