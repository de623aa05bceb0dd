"""No answer depends on an earlier question, and the caches stay bounded."""

import gc
import weakref
from dataclasses import asdict, is_dataclass

import numpy as np
import pytest

import mixflux
from mixtures.cache import Cache
from mixtures.catalogue import snapshot
from mixtures.catalogue.names import UnknownName
from mixtures.physics.lumped_fluid import LumpedFluid
from mixtures.prediction import measurements, mixture, parameters, stored
from mixtures.prediction.pure import chains
from tests.support.importing import import_rows
from tests.support.queries import curve, predict

pytestmark = pytest.mark.django_db
CO2 = {"component_1": "CO2", "component_2": "water", "fraction_1": 0, "basis": "mass"}
O2 = CO2 | {"component_1": "O2"}
GLYCEROL = {"component_1": "glycerol", "component_2": "water", "fraction_1": 0.2, "basis": "mass"}
ALKANES = {"component_1": "dodecane", "component_2": "hexane", "fraction_1": 0.5, "basis": "mass"}
METHANE = {"component_1": "methane", "component_2": "decane", "fraction_1": 0.2, "basis": "mole"}
SUPPLIED_INPUTS = [
    {"use_measurements": False},
    {"viscosity_2": 2e-3},
    {"equimass_viscosity": 1e-3},
    {"D1_infinite": 1e-9},
    {"limit_model": "wilke-chang"},
]


@pytest.fixture
def empty_caches(monkeypatch):
    """Gives a function that makes the process as good as new."""
    return lambda: monkeypatch.setattr(snapshot, "_latest", snapshot.Snapshot("forgotten"))


def batch(client, states):
    return client.post("/api/v1/batch/", {"states": states}, content_type="application/json").json()


def spoil(value):
    """Changes every list, dictionary and array inside `value`."""
    for part in list(value.values() if isinstance(value, dict) else value):
        if isinstance(part, dict | list | tuple):
            spoil(part)
        elif isinstance(part, np.ndarray):
            part[...] = 0
        elif is_dataclass(part):
            spoil(tuple(vars(part).values()))
    if isinstance(value, list):
        value.append("spoilt")
    elif isinstance(value, dict):
        value["spoilt"] = True


@pytest.mark.parametrize("gas", [CO2, O2], ids=["CO2", "O2"])
def test_a_batch_at_low_pressures_does_not_change_a_later_answer_for_a_dissolved_gas(client, empty_caches, gas):
    def dilute():
        return client.get("/api/v1/predict/dilute/", {"solute": gas["component_1"], "solvent": "water"}).json()

    empty_caches()
    first = dilute()
    empty_caches()
    batch(client, [gas | {"pressure_Pa": pressure} for pressure in (0.8e5, 1e5)])
    assert dilute() == first


def test_a_named_model_under_pressure_does_not_change_a_later_default_answer(client, empty_caches):
    empty_caches()
    first = batch(client, [GLYCEROL])
    empty_caches()
    batch(client, [GLYCEROL | {"model": "unidif", "a12": 100, "a21": 50, "pressure_Pa": 3e7, "fraction_1": 0}])
    assert batch(client, [GLYCEROL]) == first


@pytest.mark.parametrize("pair", [CO2, GLYCEROL, ALKANES, METHANE], ids=lambda pair: pair["component_1"])
def test_answers_do_not_depend_on_the_order_in_which_they_are_asked_for(client, empty_caches, pair):
    questions = [
        *([pair | {"pressure_Pa": 2e7} | inputs] for inputs in SUPPLIED_INPUTS),
        [pair | {"temperature_K": temperature} for temperature in (280, 350, 480)],
        [pair | {"pressure_Pa": pressure} for pressure in (5e4, 1e5)],
        [pair | {"pressure_Pa": pressure} for pressure in (1e7, 5e7)],
        [pair],
    ]
    empty_caches()
    forwards = [batch(client, states) for states in questions]
    empty_caches()
    backwards = [batch(client, states) for states in questions[::-1]]
    assert forwards == backwards[::-1]


def test_the_cache_of_names_tells_apart_long_names_with_the_same_start():
    padded = "cut:M=200,SG=0.8" + " " * 600
    catalogue = snapshot.Snapshot("new")
    assert catalogue.resolve(padded) is not catalogue.resolve(padded + ",mu40=5")


def test_a_cached_refusal_of_a_name_does_not_keep_its_request_in_memory():
    catalogue = snapshot.Snapshot("new")

    def request():
        body = np.zeros(1)
        with pytest.raises(UnknownName, match="Did you mean"):
            catalogue.resolve("tolune")
        return weakref.ref(body)

    body = request()
    gc.collect()
    assert body() is None


def test_cached_orderings_of_an_oil_are_freed_without_the_garbage_collector():
    catalogue = snapshot.current()
    oil = catalogue.alkanes[:20]
    parameter_set = parameters.Parameters("small", parameters.calibration(), _others=Cache(50))
    fluids = weakref.WeakSet[LumpedFluid]()
    gc.disable()
    try:
        for shift in range(len(oil)):
            fluid = chains.fluid(oil[shift:] + oil[:shift], parameter_set)
            fluid.phase(400.0, 1e7, np.full(len(oil), 1 / len(oil)))
            fluids.add(fluid)
        assert len(fluids) == 10  # at a size of three each, beside the twenty substances
    finally:
        gc.enable()


def test_a_solvent_s_cache_does_not_grow_with_the_number_of_solutes(monkeypatch, client, empty_caches):
    monkeypatch.setattr(mixture, "MOST_BUILT", 12)
    empty_caches()
    for molar_mass in range(150, 170):
        client.get("/api/v1/predict/dilute/", {"solute": f"cut:M={molar_mass},SG=0.8", "solvent": "hexane"})
    catalogue = snapshot.current()
    hexane = catalogue.resolve("hexane")
    alone = mixture.Mixture.at(hexane, hexane, 1.0, "mass", 300.0, 1e5, parameters.active(catalogue), catalogue)
    assert 0 < len(alone.cache) <= 20


def test_a_pair_s_measured_viscosities_are_read_only_when_they_are_wanted():
    import_rows("ethanol", "octane", [(0.5, 1e-9)])
    import_rows("ethanol", "octane", [(0.5, 7e-4)], quantity="mu")
    catalogue = snapshot.current()
    pair = catalogue.find("ethanol"), catalogue.find("octane")
    assert "mu" not in stored.of_pair(catalogue, *pair, "D").tables
    assert measurements.of_pair(catalogue, *pair, "mu").value.tolist() == [7e-4]


@pytest.mark.parametrize(
    "ask",
    [
        lambda: predict("ethanol", "water"),
        lambda: predict("sulfolane", "DMSO"),
        lambda: curve("sulfolane", "DMSO", points=3),
        lambda: mixflux.predict("toluene", "hexane", 0.5, "mass"),
        lambda: mixflux.predict("toluene", "hexane", [0.1, 0.5], "mass"),
        lambda: mixflux.blend(["tetralin", "isobutylbenzene", "dodecane"], [0.2, 0.3, 0.5], "mass"),
    ],
)
def test_a_caller_who_changes_an_answer_changes_no_later_answer(ask):
    def text(answer):
        return repr(answer if isinstance(answer, dict) else asdict(answer))

    before = text(first := ask())
    spoil([first])
    assert text(first) != before
    assert text(ask()) == before
