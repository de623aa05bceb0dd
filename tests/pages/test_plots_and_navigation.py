"""What the pages of a pair show, and what they leave out."""

import pytest

from mixtures.pages.navigation import SECTIONS
from mixtures.pages.plots import PALE
from tests.support.queries import state

pytestmark = pytest.mark.django_db


def markers(plots):
    """For each name in a legend, the symbols that it has on these plots."""
    found = {}
    for trace in (trace for plot in plots for trace in plot.traces if "symbol" in trace.get("marker", {})):
        found.setdefault(trace["name"].removesuffix(", not used"), set()).add(trace["marker"]["symbol"])
    return found


@pytest.mark.parametrize("path", ["/", "/accuracy/?wait=1"])
def test_a_source_or_a_class_has_one_marker_of_its_own_on_all_plots(client, path):
    found = markers(client.get(path, follow=True).context["plots"])
    assert len(found) > 2
    assert all(len(symbols) == 1 for symbols in found.values())
    assert len(set.union(*found.values())) == len(found)


def test_points_that_the_answer_ignores_are_grey_and_say_so(client):
    traces = [
        trace for trace in client.get("/").context["plots"][0].traces if "symbol" in trace.get("marker", {})
    ]
    grey = [trace["name"] for trace in traces if trace["marker"]["line"]["color"] == PALE]
    assert 0 < len(grey) < len(traces)
    assert all(name.endswith("not used") for name in grey)


@pytest.mark.parametrize(
    ("query", "title"),
    [
        (state("CO2", "water", 0), "Temperature (K)"),
        (state("CO2", "water", 0, over="composition"), "Mass fraction of carbon dioxide"),
        (state(over="temperature", viscosity_1=1e-3), "Temperature (K)"),
        (state(over="pressure"), "Pressure (bar)"),
    ],
)
def test_any_pair_can_be_seen_over_temperature_or_pressure(client, query, title):
    calculator, comparison = (client.get(path, query).context for path in ("/", "/diffusion/"))
    assert calculator["plots"][0].x_title == comparison["plot"].x_title == title
    assert "Pressure" in title or client.get(calculator["csv_url"]).status_code == 200


def test_ethanol_and_water_get_no_warning_and_a_refusal_is_given_once(client):
    assert 'aria-label="Warnings"' not in client.get("/", state("ethanol", "water", 0.4)).text
    assert client.get("/", state("acetone", "water")).text.count("Our database has no measurement") == 1


def test_each_task_leads_to_its_pages(admin_client):
    for task in ("A pair", "A solute", "A blend", "Tables"):
        url = next(one["url"] for one in admin_client.get("/").context["sections"] if one["label"] == task)
        tabs = admin_client.get(url).context["tabs"]
        assert len(tabs) == len(SECTIONS[task]) <= 6
        assert all(admin_client.get(one["url"]).status_code == 200 for one in tabs)


def test_the_gc_unidif_page_offers_its_own_model_s_curve(client):
    assert "model=gc-unidif" in client.get("/gc-unidif/", follow=True).context["csv_url"]
