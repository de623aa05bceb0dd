"""What to expect of a column, a Soret cell and the tubes, before the experiment."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mixtures.physics import separation
from mixtures.physics.transient import uptake

from .. import sample
from ..result import Result, Term, Value, curve
from ..tool import Inputs, Number, Tool
from . import properties, shared

PROPERTIES = (
    shared.D,
    shared.D_T,
    shared.VISCOSITY.optional(),
    shared.DENSITY.number.optional(),
    shared.ALPHA.optional(),
)
# Equal steps in the reading. Later ones add days and little information.
SAMPLED_PROGRESS = np.linspace(0.06, 0.6, 10)


def reduce(inputs: Inputs, result: Result) -> None:
    """Adds the separation and the time to steady state of a column and a cell, and when to sample the tubes."""
    mixture = properties.gather(PROPERTIES, inputs, result)
    if lacking := [name for name in ("viscosity", "density", "alpha") if name not in mixture]:
        result.warn("missing_input", f"The column also needs: {', '.join(lacking)}.")
    else:
        _plan_column(inputs, mixture, result)
    _plan_apparatus(
        "cell",
        "cold minus warm",
        lambda D, D_T: D_T / D * inputs["temperature_difference_K"],
        lambda D: separation.cell_relaxation_time(D, inputs["cell_height_m"]),
        inputs,
        mixture,
        result,
    )

    fourier = np.linspace(0, 0.6, 601) ** 2
    progress = uptake(fourier)
    time = fourier * inputs["tube_length_m"] ** 2 / mixture["D"].value
    result.extras["sampling_times_s"] = np.interp(SAMPLED_PROGRESS, progress, time).tolist()
    result.chart(
        "Time (h)", "Tubes: share of the way to equilibrium", curve("tubes", time[::10] / 3600, progress[::10])
    )


def _plan_column(inputs: Inputs, mixture: dict[str, Value], result: Result) -> None:
    """Adds what to expect of a thermogravitational column, and warns if it will be unstable."""
    gap = inputs["gap_m"]
    height = inputs["column_height_m"]
    alpha = mixture["alpha"].value
    kinematic_viscosity = mixture["viscosity"].value / mixture["density"].value
    _plan_apparatus(
        "column",
        "bottom minus top",
        lambda D, D_T: D_T * height / separation.column_constant(gap, alpha, kinematic_viscosity),
        lambda D: separation.column_relaxation_time(
            D, gap, height, alpha, kinematic_viscosity, inputs["temperature_difference_K"]
        ),
        inputs,
        mixture,
        result,
    )
    densities = [
        liquid.curves["density"].function.anchor_value
        for liquid in inputs["liquids"]
        if "density" in liquid.curves
    ]
    if "D_T" in mixture and len(densities) == 2 and mixture["D_T"].value * (densities[0] - densities[1]) < 0:
        result.warn("negative_soret", "The denser liquid goes to the warm side, so a column will be unstable.")


def _plan_apparatus(
    name: str,
    ends: str,
    strength: Callable[[float, float], float],
    relaxation: Callable[[float], float],
    inputs: Inputs,
    mixture: dict[str, Value],
    result: Result,
) -> None:
    """Adds an apparatus's difference of mass fraction between its `ends`, its times [s] and its chart.

    `strength` gives the steady difference of ln(w/(1 − w)) from D and D_T, and `relaxation` the relaxation time
    from D.
    """

    def steady_difference(diffusion: float, thermodiffusion: float) -> float:
        first, last = separation.steady_profile(
            np.array([0, 1]), inputs["mass_fraction"], strength(diffusion, thermodiffusion)
        )
        return last - first

    title = name.capitalize()
    time = _propagated(
        f"{title}: time to steady state",
        "s",
        lambda D: separation.RELAXATION_TIMES * relaxation(D),
        mixture["D"],
    )
    if "D_T" in mixture:
        difference = _propagated(
            f"{title}: mass fraction of 1, {ends}", "1", steady_difference, mixture["D"], mixture["D_T"]
        )
        result.values[f"{name}_separation"] = difference
        elapsed = np.linspace(0, 1.1, 60) ** 2
        rise = difference.value * uptake(elapsed * separation.RELAXATION_TIMES * 4 / np.pi**2)
        result.chart("Time (h)", f"{title}: separation", curve(name, elapsed * time.value / 3600, rise))
    result.values[f"{name}_time"] = time
    result.add(
        f"{name}_relaxation_time", f"{title}: relaxation time", relaxation(mixture["D"].value), "s", main=False
    )


def _propagated(label: str, unit: str, function: Callable[..., float], *arguments: Value) -> Value:
    """Returns the function's value at these arguments, with the uncertainty that they pass on to it."""
    values = np.array([argument.value for argument in arguments])
    terms: list[Term] = []
    for argument, direction in zip(arguments, np.eye(len(values)), strict=True):
        step = 1e-3 * argument.uncertainty
        if step and (slope := (function(*values + step * direction) - function(*values)) / step):
            terms += argument.scaled_terms(slope)
    return Value(label, function(*values), unit, tuple(terms))


TOOL = Tool(
    key="plan",
    title="Planning",
    lead=(
        "How large a separation to expect, and how long to wait. Name the liquids, or type their coefficients."
    ),
    numbers=(
        sample.FRACTION,
        *sample.STATE,
        Number("temperature_difference_K", "Temperature difference", "K", 0.01, 200),
        shared.GAP.optional(1e-3),
        Number("column_height_m", "Height of the column", "m", 0.001, 20, 0.5),
        Number("cell_height_m", "Height of the Soret cell", "m", 1e-6, 1, 5e-3, shared.MILLIMETRES),
        shared.TUBE_LENGTH.optional(0.06),
        *(replace(number, minor=True) for number in PROPERTIES),
    ),
    reduce=reduce,
    example=lambda: {
        "component_1": "dodecane",
        "component_2": "hexane",
        "mass_fraction": 0.5,
        "temperature_difference_K": 6,
    },
    example_note="Predicted coefficients, in apparatus of the usual size.",
    equations=(
        r"\text{column: } \Delta w \approx \frac{504 L_z \nu D_T w (1 - w)}{g L_x^4 \alpha}, "
        r"\quad t_r = \frac{9! \, (L_z \nu)^2 D}{(g \pi \alpha \Delta T L_x^3)^2}",
        r"\text{cell: } \Delta w \approx S_T \, w (1 - w) \Delta T, \quad t_r = \frac{h^2}{\pi^2 D}",
    ),
    method=(
        "Steady state is five relaxation times. A large separation levels off, "
        "since w (1 − w) changes along the way. "
        "Intervals hold the doubt about predicted coefficients only"
    ),
)
