"""The mixture that was measured, and what Mixflux predicts for it."""

from dataclasses import replace
from typing import Any

import numpy as np

from mixtures import quantities
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE
from mixtures.prediction import answers, engine, measurements, parameters
from mixtures.prediction.mixture import Mixture, Selection
from mixtures.prediction.query import fields, parse_blend

from .tool import Inputs, Number

FRACTION = Number("mass_fraction", "Mass fraction of component 1", "1", 1e-6, 1 - 1e-6)
TEMPERATURE = Number(
    "temperature_K",
    "Temperature",
    "K",
    quantities.LOWEST_TEMPERATURE,
    quantities.HIGHEST_TEMPERATURE,
    ROOM_TEMPERATURE,
)
PRESSURE = Number(
    "pressure_Pa",
    "Pressure",
    "Pa",
    quantities.LOWEST_PRESSURE,
    fields.HIGHEST_PRESSURE,
    ATMOSPHERE,
    shown=("bar", 1e5),
    minor=True,
)
STATE = (TEMPERATURE, PRESSURE)


def mixture(inputs: Inputs, snapshot: Snapshot) -> Mixture:
    first, second = inputs["liquids"]
    state = inputs["mass_fraction"], "mass", inputs["temperature_K"], inputs["pressure_Pa"]
    return Mixture.at(first, second, *state, parameters.active(snapshot), snapshot)


def prediction(inputs: Inputs, snapshot: Snapshot) -> dict[str, Any]:
    """In the shape of predict/, or nothing if the liquids are not named. Made once for these inputs."""
    if "prediction" not in inputs:
        inputs["prediction"] = predict(inputs, snapshot)
    return inputs["prediction"]


def prediction_without(found: dict[str, float], inputs: Inputs, snapshot: Snapshot) -> dict[str, Any]:
    """The same, but saved copies of these results stay out, so that none is held against itself."""
    own: set[int] = set()
    for quantity in found.keys() & quantities.COEFFICIENTS if len(inputs["liquids"]) == 2 else ():
        points = measurements.usable(mixture(inputs, snapshot), quantity)
        own.update(points.id[np.isclose(points.value, found[quantity], rtol=1e-7, atol=0)].tolist())
    if not own:
        return prediction(inputs, snapshot)
    without = replace(mixture(inputs, snapshot), selection=Selection(left_out=frozenset(own)))
    return answers.point(engine.predict(without))


def predict(inputs: Inputs, snapshot: Snapshot) -> dict[str, Any]:
    """Gives the prediction afresh, for inputs whose state has been changed."""
    if not inputs["liquids"]:
        return {}
    if len(inputs["liquids"]) == 2:
        return answers.point(engine.predict(mixture(inputs, snapshot)))
    shares = [inputs["mass_fraction"], inputs["mass_fraction_2"]]
    body = {
        "components": [liquid.address for liquid in inputs["liquids"]],
        "fractions": [*shares, 1 - sum(shares)],
    }
    state = {number.name: inputs[number.name] for number in STATE}
    answer = answers.point(engine.predict(*parse_blend(body | state | {"basis": "mass"}, snapshot)))
    prime = answer["D_T_prime"]
    return answer | {
        f"DT_prime_{i + 1}": prime | {key: prime[key] and prime[key][i] for key in ("value", "interval_95")}
        for i in range(3)
    }
