"""Thermogravitational column: D_T of two liquids from density against height."""

from dataclasses import replace
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.physics import separation
from mixtures.quantities import QUANTITIES

from .. import consistency, linear, sample
from ..result import Result, Term, Value
from ..tool import Inputs, Number, Table, Tool
from . import shared

# Standard uncertainties for want of the user's. The first two are those of the thesis's apparatus.
ASSUMED_GAP = 5e-6
ASSUMED_PERCENT = {"viscosity": 1.0, "alpha": 1.0, "beta": 1.0}

BETA = shared.like("beta", "beta", "Mass expansivity β of component 1")
APPARATUS = (
    shared.GAP,
    shared.ALPHA,
    shared.VISCOSITY,
    Number("run_time_s", "Length of the run", "s", 1, 1e9, None, ("h", 3600.0)),
    Number("temperature_difference_K", "Temperature difference", "K", 0.01, 200, None),
    Number("column_height_m", "Height of the column, if not 0.5 m", "m", 0.001, 20, 0.5, minor=True),
    Number(
        "gap_uncertainty_m", "Standard uncertainty of the gap", "m", 0, 1e-3, None, shared.MICROMETRES, True
    ),
    *(
        Number(f"{name}_uncertainty_percent", f"Standard uncertainty of {name}", "%", 0, 50, None, minor=True)
        for name in ("viscosity", "alpha")
    ),
)
NUMBERS = (
    *APPARATUS[:2],
    BETA,
    *APPARATUS[2:],
    replace(APPARATUS[-1], name="beta_uncertainty_percent", label="Standard uncertainty of beta"),
)
KNOWN_D = replace(shared.D, label="D, to check the length of the run", minor=True)
TABLE = Table("column", "Column readings, with the height counted upwards", (shared.HEIGHT, shared.DENSITY))


def reduce(inputs: Inputs, snapshot: Snapshot) -> Result:
    if abs(inputs["beta"]) < 1e-6:
        raise InputError(beta="With β = 0 the density says nothing about the composition.")
    result = Result()
    line = density_profile(inputs, result)
    if inputs["liquids"]:
        consistency.check_slope("beta", inputs["beta"], inputs["liquids"], "β")
    consistency.check_density(inputs, "density", line.mean, snapshot)
    apparatus = (inputs[name] for name in ("gap_m", "mass_fraction", "alpha", "beta", "viscosity"))
    per_gradient = separation.column_thermodiffusion(1.0, *apparatus)
    value = per_gradient * line.slopes[0]
    if abs(value) > QUANTITIES["D_T"].highest:
        raise InputError(gap_m=f"D_T = {QUANTITIES['D_T'].problem(value)}")
    terms = (line.term("density gradient", [per_gradient]), *budget(value, inputs, result))
    result.values["D_T"] = Value(QUANTITIES["D_T"].title, value, "m2/(s K)", terms)
    check_run(
        inputs, line.mean, inputs["D"] or sample.prediction(inputs, snapshot).get("D", {}).get("value"), result
    )
    return result


def density_profile(inputs: Inputs, result: Result) -> linear.Linear:
    line = linear.fit(inputs["density"], height_m=inputs["height_m"])
    if not np.ptp(inputs["density"]):
        raise InputError(density="The density does not change with height, so nothing has separated.")
    gradient = Value(
        "Density gradient", line.slopes[0], "kg/m4", (line.term("scatter of the readings", [1.0]),), False
    )
    result.values["density_gradient"] = gradient
    if gradient.half_width > abs(gradient.value):
        result.warn("poor_fit", "The density gradient is no larger than its uncertainty.")
    if gradient.value > 0:
        result.warn(
            "negative_soret",
            "The density rises with height: a negative Soret effect. "
            "The column is then unstable, and the value "
            "may be wrong. Or are the heights counted from the top?",
        )
    result.chart("Height (m)", "Density (kg/m³)", line.along(0, inputs["height_m"], "density"))
    return line


def budget(value: float, inputs: Inputs, result: Result) -> list[Term]:
    """The share of the apparatus and the properties. The gap enters to the fourth power."""
    shares = {"gap": ("gap_uncertainty_m", ASSUMED_GAP, 4 / inputs["gap_m"])} | {
        name: (f"{name}_uncertainty_percent", percent, 0.01)
        for name, percent in ASSUMED_PERCENT.items()
        if name in inputs
    }
    terms = [
        Term(
            name, value * weight * (usual if inputs[key] is None else inputs[key]), assumed=inputs[key] is None
        )
        for name, (key, usual, weight) in shares.items()
    ]
    if assumed := [term.source for term in terms if term.assumed]:
        result.warn(
            "estimated_input",
            f"No uncertainty was given for: {', '.join(assumed)}. "
            "The budget assumes 5 µm for a gap and 1 % for a property.",
        )
    return terms


def check_run(inputs: Inputs, density: float, diffusion: float | None, result: Result) -> None:
    difference, run = inputs["temperature_difference_K"], inputs["run_time_s"]
    if not (difference and diffusion):
        if run:
            needs = "D (or the components)" if difference else "the temperature difference"
            result.warn("run_not_checked", f"Give {needs} too, to have the length of the run checked.")
        return
    relaxation = separation.column_relaxation_time(
        diffusion,
        inputs["gap_m"],
        inputs["column_height_m"],
        inputs["alpha"],
        inputs["viscosity"] / density,
        difference,
    )
    result.values["relaxation_time"] = Value("Relaxation time of the column", relaxation, "s", main=False)
    if run and run < (needed := separation.RELAXATION_TIMES * relaxation):
        result.warn(
            "run_too_short",
            f"The run was too short: {run / 3600:.3g} h, where a steady state takes {needed / 3600:.3g} h. "
            "The coefficient comes out too small.",
        )


def example() -> dict[str, Any]:
    apparatus = {"gap_m": 1e-3, "mass_fraction": 0.5, "alpha": 1.14e-3, "beta": 0.133, "viscosity": 5.6e-4}
    height = np.array([0.05, 0.15, 0.25, 0.35, 0.45])
    gradient = 7.5e-12 / separation.column_thermodiffusion(1.0, *apparatus.values())
    return apparatus | {
        "component_1": "dodecane",
        "component_2": "hexane",
        "run_time_s": 14400,
        "temperature_difference_K": 6,
        "height_m": height.tolist(),
        "density": shared.noisy(699 + gradient * (height - 0.25), 0.005, 4),
    }


TOOL = Tool(
    key="column",
    title="Column",
    lead=(
        "The thermodiffusion coefficient of two liquids, "
        "from density against height in a thermogravitational column."
    ),
    numbers=(sample.FRACTION, *sample.STATE, *NUMBERS, KNOWN_D),
    tables=(TABLE,),
    reduce=reduce,
    example=example,
    equations=(
        r"D_T = -\frac{g L_x^4 \alpha}{504 \, w (1 - w) \beta \mu} \frac{\partial \rho}{\partial z}",
        r"t_r = \frac{9! \, (L_z \nu)^2 D}{(g \pi \alpha \Delta T L_x^3)^2}",
    ),
    method=(
        "A straight line through the densities. Srinivasan et al., Philos. Mag. 91, 4332 (2011), eqs. 5 and 6"
    ),
)
