"""Each part of `fit_outside` finds the constants that its data were generated with.

The part `liquids` has its tests in test_consensus.py, and `miscibility` in prediction/test_miscibility.py.
"""

from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

from maintenance import (
    blends,
    diffusion,
    diffusion_pairs,
    diffusion_series,
    estimators,
    gas_series,
    gases,
    mixture_series,
    nist,
    pair_fitting,
    pressure,
    structures,
    tracer_diffusivity,
    validation,
)
from mixtures.catalogue import snapshot
from mixtures.fitting.intervals import Sample
from mixtures.physics import excess
from mixtures.prediction import parameters
from mixtures.prediction.diffusion import tracer
from mixtures.prediction.mixture import NOTHING, Blend, Mixture, normalised
from mixtures.prediction.properties import BlendAtRest, blend, kinds
from mixtures.prediction.pure import chains, chemistry

pytestmark = pytest.mark.django_db
NAMES = [
    *("hexane", "decane", "toluene", "benzene", "cyclohexane", "methanol"),
    *("ethanol", "1-butanol", "acetone", "chloroform", "THF"),
]


@pytest.fixture
def known():
    return snapshot.current()


@pytest.fixture
def shipped(known):
    return parameters.active(known)


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_estimators(random):
    counts = random.integers(0, 4, (200, 2)).tolist()
    cases = [({"one": 1, "a": a, "b": b}, 2 + 0.3 * a - 0.1 * b + random.normal(0, 0.01)) for a, b in counts]
    cases[0] = cases[0][0], 9.0
    weights, residuals = estimators._cross_validated(cases)
    assert weights == pytest.approx({"one": 2, "a": 0.3, "b": -0.1}, abs=0.01)
    assert np.median(abs(residuals)) < 0.012
    assert abs(residuals[0]) > 5


@pytest.mark.parametrize("name", ["viscosity", "density"])
def test_pressure(name, known):
    excess_pressure, temperature = (one.ravel() for one in np.meshgrid([2e7, 5e7, 9e7], [290.0, 330.0]))
    liquids = [
        pressure.Isotherms(
            known.resolve(one), temperature, excess_pressure, 0 * temperature, 0 * temperature, set()
        )
        for one in NAMES
    ]
    blank = pressure._Problem(name, liquids, with_structure=False)
    truth = np.zeros(len(blank.penalty))
    truth[0] = 0.3
    rises = np.split(blank.predict(truth), len(liquids))
    problem = pressure._Problem(
        name, [one._replace(rise=own) for one, own in zip(liquids, rises, strict=True)], False
    )
    assert problem.solve(0 * truth, steps=40) == pytest.approx(truth, abs=0.06)


def test_the_excess_from_structures(known, shipped):
    pairs, x = (
        [kinds.Pair(*map(known.resolve, pair)) for pair in combinations(NAMES[1:], 2)],
        np.linspace(0.1, 0.9, 9),
    )
    truth, series = np.asarray(shipped["weights"]["excess viscosity"]), []
    for place, pair in enumerate(pairs):
        surplus = excess.redlich_kister(
            excess.share(x, *pair.volumes), 298.15, [*kinds.terms(pair) @ truth, 0, 0, 0], 3
        )
        numbers = x, 298.15 + 0 * x, [1 + 0 * x] * 2, np.exp(surplus)
        series.append(mixture_series.Series("viscosity", pair, "doi", f"laboratory {place % 9}", *numbers))
    regression = structures.Regression(series, shipped, 0.03)
    found = regression.constants()["weights"]["excess viscosity"]
    for pair in pairs:
        assert kinds.terms(pair) @ found == pytest.approx(kinds.terms(pair) @ truth, abs=0.06)
    left_out, by_family = (
        np.mean([abs(one.misses).mean() for one in test])
        for test in (regression.by_laboratory(), regression.by_family())
    )
    assert 0.005 < left_out < by_family < np.mean([abs(np.log(one.value)).mean() for one in series])


def test_a_pair_s_coefficients_in_spite_of_a_wrong_paper(random):
    truth = np.array([0.8, -0.5, 0.2, 0.1, -0.4, 0.3, 0.0])
    x, temperature = (one.ravel() for one in np.meshgrid(np.linspace(0.05, 0.95, 8), [280.0, 310.0, 350.0]))
    values = [
        excess.series(x, temperature, truth) + random.normal(offset, 0.003, len(x))
        for offset in (0, 0, 0, 0, 0.6)
    ]
    papers = [
        pair_fitting.Paper.of(str(n), str(n), x, temperature, x, 1.0, one) for n, one in enumerate(values)
    ]
    found = pair_fitting.fit(papers, np.zeros(7), np.full(7, 100.0), 0.01)
    assert found.coefficients[:6] == pytest.approx(truth[:6], abs=0.03)
    assert found.half_width < 0.03
    assert found.temperatures == (280, 350)
    assert len(found.dois) == 5


def limits(known, values, names):
    """Each liquid dilute in each other, with the values that these parameters give."""
    found, temperature = [], np.array([285.0, 315.0])
    for place, pair in enumerate(permutations(map(known.resolve, names), 2)):
        state = 0 * temperature, "mole", temperature, 1e5 + 0 * temperature, values, known
        one = diffusion_series.Series(
            tracer.IN_ORGANICS,
            f"10.0/{place}",
            str(place % 4),
            Mixture.at(*pair, *state, selection=NOTHING),
            temperature,
        )
        found.append(one)
    own = {
        chemistry.SECTION: {
            tracer.WEIGHTS: chemistry.Chemistry.of(one.mixture.liquids for one in found).texts()
        }
    }
    return [replace(one, value=diffusion.answer(one, values.changed(own)).value) for one in found]


def test_the_law_for_a_dilute_molecule(known, shipped):
    truth = dict.fromkeys(tracer_diffusivity.TERMS, 0.0) | {
        "constant": 1.4,
        "size of solute": -0.6,
        "viscosity": 0.15,
    }
    series = limits(known, shipped.changed({"weights": {tracer.WEIGHTS: truth}}), NAMES[:8])
    found = tracer_diffusivity.Regression(series).constants(np.ones(len(series), bool))
    assert found["weights"][tracer.WEIGHTS] == pytest.approx(truth, abs=0.08)


def test_a_pair_s_factor_on_d(known, shipped):
    series = limits(known, shipped, ["toluene", "acetone"])
    (line,), _ = diffusion_pairs.fit(series, lambda one: one.value / 1.25)
    coefficients = list(map(float, line.split(",")[3:10]))
    assert np.exp(excess.series(np.array([0.0, 1.0]), 300.0, coefficients)) == pytest.approx(1.25, rel=0.01)


def test_gases(known, shipped):
    x, temperature = np.array([[0.1, 0.9], [0.3, 0.7]]), np.array([320.0, 360.0])
    truth, series = shipped.changed({chains.SECTION: {"interactions": {"N2": 0.03}}}), []
    for name in ("C6", "C8", "C10", "C12"):
        liquids = known.resolve("N2"), known.resolve(name)
        bubbles = np.array(list(map(chains.fluid(liquids, truth).bubble_point, temperature, x / [3, 1])))
        series.append(gas_series.Series("p_bubble", liquids, name, temperature, bubbles, x / [3, 1], bubbles))
    names, weights = ["N2"], np.zeros(1)
    for _ in range(3):
        weights = gases._solve(
            {one: gases._of_bubble_points(one, names, weights, shipped) for one in series}, "", 1e-6
        )
    assert weights == pytest.approx([0.03], abs=1e-4)


def test_blends(known, shipped, random, monkeypatch, tmp_path):
    """The errors are drawn as if the width were 2, so that is what must come back."""
    names = [blend.interval_name(quantity, water) for quantity in ("mu", "rho") for water in (True, False)]
    truth, tables = shipped.changed({"intervals": dict.fromkeys(names, 2.0)}), {"mu": [], "rho": []}
    for third in ("water", "THF"):
        liquids = [known.resolve(one) for one in ("methanol", "acetone", third)]
        for paper in range(20):
            x = random.dirichlet([9, 9, 9], 12)
            w, state = normalised(x * [one.molar_mass for one in liquids]), (298.15, 1e5, truth, known)
            found = BlendAtRest.of(Blend(liquids, w, *state, selection=NOTHING))
            for quantity, one in (("mu", found.viscosity), ("rho", found.density)):
                values = one.value * np.exp(random.normal(0, one.uncertainty.scatter / 1.96))
                columns = (
                    quantity,
                    *(own.smiles for own in liquids),
                    x[:, 0],
                    x[:, 1],
                    298.15,
                    1e5,
                    values,
                    f"{third}{paper}",
                )
                tables[quantity].append(
                    pd.DataFrame(dict(zip(nist.COLUMNS, columns, strict=True), laboratory=str(paper)))
                )
    monkeypatch.setattr(nist, "values", lambda quantity, *_: pd.concat(tables[quantity]))
    assert blends.fit(tmp_path, known).sections["intervals"] == pytest.approx(
        dict.fromkeys(names, 2.0), rel=0.2
    )


def test_an_interval_s_width_and_growth_and_that_a_large_laboratory_does_not_decide_them(random):
    def samples(laboratory, count, width):
        for pair, distance in enumerate(random.uniform(0, 2, count).tolist()):
            misses = random.laplace(0, width / 3 * chemistry.grown(distance, 2.0), 20)
            yield Sample((laboratory, pair), laboratory, misses, abs(misses), distance)

    usual = [one for number in range(2000) for one in samples(str(number), 1, 0.1)]
    found = validation.interval(validation.Tests(usual))
    assert found.growth == 2
    assert found.width == pytest.approx(0.1, rel=0.06)
    tests = {"class": validation.Tests([*usual, *samples("large", 2000, 0.01)])}
    assert validation.constants(tests)["class"] == pytest.approx(0.1, rel=0.1)
    assert validation.scores(tests)["class"]["left_out_inside_percent"] == pytest.approx(95, abs=1.5)
