"""Limits and pages are held to counts of work, never to a time."""

import io
from collections import Counter

import pytest

from mixtures.catalogue import cuts, snapshot
from mixtures.errors import InputError
from mixtures.pages.controls import as_composition
from mixtures.prediction import engine
from mixtures.prediction.batches import batch, grid, work
from mixtures.prediction.phases.saturation import Envelope
from mixtures.prediction.query import parse_curve

pytestmark = pytest.mark.django_db
OIL = {"methane": 38, "ethane": 8, "propane": 6, "isobutane": 1, "butane": 3, "isopentane": 2, "pentane": 2}
OIL |= {"hexane": 3, "cut:M=215,SG=0.845": 37}
RESERVOIR = {"temperature": "90", "pressure_bar": "300"}
NEAR_CRITICAL = {"component_1": "ethane", "component_2": "eicosane", "basis": "mass", "pressure_Pa": 1e7}
LARGEST = {"points": 201, "temperature_points": 201}
PLAIN = {"component_1": "dodecane", "component_2": "hexane", "basis": "mass"}


@pytest.fixture
def calls(monkeypatch):
    """Counts the predictions, the tests of phases and the estimates of a cut."""
    counts = Counter()

    def count(owner, name):
        function = getattr(owner, name)

        def counted(*args, **kwargs):
            counts[name] += 1
            return function(*args, **kwargs)

        monkeypatch.setattr(owner, name, counted)

    count(engine, "predict")
    count(Envelope, "verdict")
    count(cuts, "record")
    return counts


def post_batch(client, states):
    return client.post("/api/v1/batch/", {"states": states}, content_type="application/json")


def with_fractions(query, count):
    return [query | {"fraction_1": step / count} for step in range(count)]


@pytest.mark.parametrize(
    ("path", "query", "most_tests"),
    [
        ("/multicomponent/", as_composition([*OIL, "CO2"], [*OIL.values(), 1], "mole") | RESERVOIR, 20),
        ("/dilute/", as_composition(list(OIL), OIL.values(), "mole") | RESERVOIR | {"solute": "CO2"}, 20),
        (
            "/grid/",
            {"component_1": "ethane", "component_2": "eicosane", "basis": "mass", "pressure_bar": 100},
            350,
        ),
    ],
    ids=["blend", "solute", "grid"],
)
def test_the_page_of_a_live_oil_draws_its_plot_from_few_tests_of_phases(client, calls, path, query, most_tests):
    page = client.get(path, query)
    assert page.context.get("plot") or page.context["plots"]
    assert calls["verdict"] <= most_tests


def test_the_ternary_diagram_of_ordinary_liquids_keeps_all_its_points(client):
    assert len(client.get("/multicomponent/").context["plots"][0].traces[0]["a"]) == 231


@pytest.mark.parametrize("pressure_bar", [100, 600])
def test_the_grid_page_has_the_formulas_that_the_api_gives(client, pressure_bar):
    pair = {"component_1": "methane", "component_2": "decane", "basis": "mole", "fraction_max": 0.6}
    on_the_page = client.get("/grid/", pair | {"pressure_bar": pressure_bar}).context["fit"]
    by_the_api = client.get("/api/v1/grid/", pair | {"pressure_Pa": pressure_bar * 1e5}).json()["fit"]
    assert on_the_page["code"] == by_the_api["code"]
    assert bool(on_the_page["code"]) == (pressure_bar == 600)


@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
def test_a_large_grid_near_a_critical_point_is_refused_before_its_work(client, calls, form):
    response = client.get("/api/v1/grid/", NEAR_CRITICAL | LARGEST | {"format": form})
    assert "Split it into" in response.json()["errors"]["points"][0]
    assert calls["predict"] == 0
    assert calls["verdict"] <= 400


def test_the_largest_grid_of_a_gas_clear_of_its_boundary_is_answered_with_few_tests(calls):
    query = grid.parse(NEAR_CRITICAL | LARGEST | {"pressure_Pa": 6e7}, snapshot.current())
    assert query.predict().estimates["D"].value.size == 201 * 201
    assert calls["verdict"] < 1000


def test_a_batch_of_many_new_cuts_is_refused_before_one_is_estimated(client, calls):
    states = [
        PLAIN | {"component_1": f"cut:M={150 + step / 10},SG=0.84", "fraction_1": 0.5} for step in range(1500)
    ]
    assert "Split it into 3 parts" in post_batch(client, states).json()["errors"]["states"][0]
    assert not calls


def test_a_sheet_of_many_new_cuts_is_refused_before_its_work(client, calls):
    rows = "".join(f"cut:M={150 + step / 10},SG=0.84\thexane\t0.5\t300\n" for step in range(1500))
    file = io.BytesIO(f"component 1\tcomponent 2\tmass fraction\tT (K)\n{rows}".encode())
    assert "Split it into" in client.post("/api/v1/sheet/", {"file": file}).json()["errors"]["states"][0]
    assert calls["predict"] == 0
    assert calls["record"] < 100


@pytest.mark.parametrize(
    "states",
    [
        [
            state
            for n in range(10, 20)
            for state in with_fractions(NEAR_CRITICAL | {"component_2": f"C{n}"}, 1500)
        ],
        [{"component_1": "ethanol", "component_2": "water", "concentration_1": 100}] * 30_000,
        [{"component_1": "methane", "component_2": "decane", "concentration_1": 100, "pressure_Pa": 2e7}]
        * 8000,
        [PLAIN | {"component_1": f"misspelt {step}", "fraction_1": 0.5} for step in range(1500)],
    ],
    ids=["equation of state", "concentrations", "concentrations of a gas", "unknown names"],
)
def test_a_batch_of_too_much_work_is_refused_before_its_work(calls, states):
    with pytest.raises(InputError, match="Split it into"):
        batch.answer({"states": states}, snapshot.current())
    assert not calls


def test_a_batch_of_the_most_states_is_answered_if_they_are_plain():
    states = with_fractions(PLAIN, batch.MOST_STATES)
    assert next(batch.answer({"states": states}, snapshot.current()))["D"]["value"] > 0


def test_the_longest_curve_is_within_the_limit_of_work():
    curve = parse_curve(NEAR_CRITICAL | {"points": 2001, "temperature_K": 323}, snapshot.current())
    assert work.of_pair(curve.mixture()) < work.MOST_SECONDS
