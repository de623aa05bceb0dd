"""Short ways to ask for an answer and to compare it, for the tests of predictions."""

import numpy as np
import pytest

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine
from mixtures.prediction.query import parse_blend


def close_to(expected, rel=1e-6):
    """Returns a match for `expected` with no absolute tolerance, which would swamp values as small as D."""
    return pytest.approx(expected, rel=rel, abs=0)


def nearly(expected, rel=1e-6):
    """Returns a match for `expected` whose absolute tolerance is far below any coefficient."""
    return pytest.approx(expected, rel=rel, abs=1e-22)


def log_steps(values):
    """Returns the size of the change in the logarithm from each value to the next."""
    return abs(np.diff(np.log(values)))


def value_interval_and_count(coefficient):
    """Returns a result's value, the ends of its interval and the number of measurements that it used."""
    return [coefficient.value, *coefficient.interval_95, coefficient.measurements_used]


def warning_codes(answer):
    return {warning.code for warning in answer.warnings}


def values_of(answer, keys=("D", "viscosity", "density")):
    """Returns the values of an answer's results, by default of D, the viscosity and the density."""
    return [getattr(answer, key).value for key in keys]


def as_pair_blend_and_solvent(first, second, absent, x, **state):
    """Returns a binary's answers as a pair, as a blend with an absent third, and as a solvent of N2."""
    return (
        mixflux.predict(first, second, x, "mole", **state),
        mixflux.blend([first, absent, second], [x, 0, 1 - x], "mole", **state),
        mixflux.dilute("N2", {first: x, second: 1 - x}, "mole", **state),
    )


def predict_blend(names, parts, basis="mass", **options):
    """Returns the answer for a blend whose `parts` need not add up to 1."""
    body = {
        "components": list(names),
        "fractions": [part / sum(parts) for part in parts],
        "basis": basis,
        **options,
    }
    return answers.point(engine.predict(*parse_blend(body, snapshot.current())))


def post_blend(client, components, fractions, **options):
    body = {"components": components, "fractions": fractions, "basis": "mole", **options}
    return client.post("/api/v1/predict/multicomponent/", body, "application/json").json()


def oil_pair(first, second, x, temperature=344.0, pressure=30e6, **options):
    """Returns the library's answer for a pair by mole fraction, by default at reservoir conditions."""
    return mixflux.predict(first, second, x, "mole", temperature, pressure, **options)


def oil_blend(names, x, temperature=350.0, pressure=30e6):
    """Returns the library's answer for a blend by mole fractions, by default at reservoir conditions."""
    return mixflux.blend(names, x, "mole", temperature_K=temperature, pressure_Pa=pressure)


def bubble_pressure_of(names, x, temperature=344.0):
    """Returns the library's bubble pressure [Pa] of a blend, with its interval."""
    return mixflux.bubble_pressure(names, x, temperature_K=temperature).bubble_pressure


def answer_at(pair, x, **options):
    return mixflux.predict(*pair, x, "mole", **options)
