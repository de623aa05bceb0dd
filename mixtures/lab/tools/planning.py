"""What to expect of a column, a Soret cell and the tubes, before the experiment."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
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


def reduce(inputs: Inputs, snapshot: Snapshot) -> Result:
    result = Result()
    known = properties.gather(PROPERTIES, inputs, snapshot, result)
    if lacking := [name for name in ("viscosity", "density", "alpha") if name not in known]:
        result.warn("missing_input", f"The column also needs: {', '.join(lacking)}.")
    else:
        _column(inputs, known, result)
    _cell(inputs, known, result)

    fourier = np.linspace(0, 0.6, 601) ** 2
    scale = inputs["tube_length_m"] ** 2 / known["D"].value
    times = np.interp(SAMPLED_PROGRESS, uptake(fourier), fourier) * scale
    result.more["sampling_times_s"] = times.tolist()
    result.chart(
        "Time (h)",
        "Tubes: share of the way to equilibrium",
        curve("tubes", fourier[::10] * scale / 3600, uptake(fourier[::10])),
    )
    return result


def _column(inputs: Inputs, known: dict[str, Value], result: Result) -> None:
    gap, height, alpha = inputs["gap_m"], inputs["column_height_m"], known["alpha"].value
    kinematic = known["viscosity"].value / known["density"].value

    def relaxation(diffusion: float) -> float:
        return separation.column_relaxation_time(
            diffusion, gap, height, alpha, kinematic, inputs["temperature_difference_K"]
        )

    per_thermodiffusion = height / separation.column_constant(gap, alpha, kinematic)
    _apparatus(
        "column",
        "bottom minus top",
        lambda D, D_T: D_T * per_thermodiffusion,
        relaxation,
        inputs,
        known,
        result,
    )
    if inputs["liquids"] and "D_T" in known:
        densities = [
            one.curves["density"].function.anchor_value for one in inputs["liquids"] if "density" in one.curves
        ]
        if len(densities) == 2 and known["D_T"].value * (densities[0] - densities[1]) < 0:
            result.warn(
                "negative_soret", "The denser liquid goes to the warm side, so a column will be unstable."
            )


def _cell(inputs: Inputs, known: dict[str, Value], result: Result) -> None:
    def relaxation(diffusion: float) -> float:
        return separation.cell_relaxation_time(diffusion, inputs["cell_height_m"])

    difference = inputs["temperature_difference_K"]
    _apparatus(
        "cell", "cold minus warm", lambda D, D_T: D_T / D * difference, relaxation, inputs, known, result
    )


def _apparatus(
    name: str,
    ends: str,
    strength: Callable[[float, float], float],
    relaxation: Callable[[float], float],
    inputs: Inputs,
    known: dict[str, Value],
    result: Result,
) -> None:
    def steady(diffusion: float, thermodiffusion: float) -> float:
        first, last = separation.steady_profile(
            np.array([0, 1]), inputs["mass_fraction"], strength(diffusion, thermodiffusion)
        )
        return last - first

    title = name.capitalize()
    time = _propagated(
        f"{title}: time to steady state", "s", lambda D: separation.RELAXATION_TIMES * relaxation(D), known["D"]
    )
    if "D_T" in known:
        found = _propagated(f"{title}: mass fraction of 1, {ends}", "1", steady, known["D"], known["D_T"])
        result.values[f"{name}_separation"] = found
        elapsed = np.linspace(0, 1.1, 60) ** 2
        rise = found.value * uptake(elapsed * separation.RELAXATION_TIMES * 4 / np.pi**2)
        result.chart("Time (h)", f"{title}: separation", curve(name, elapsed * time.value / 3600, rise))
    result.values[f"{name}_time"] = time
    result.values[f"{name}_relaxation_time"] = Value(
        f"{title}: relaxation time", relaxation(known["D"].value), "s", main=False
    )


def _propagated(label: str, unit: str, function: Callable[..., float], *arguments: Value) -> Value:
    """With the uncertainty that predicted coefficients bring."""
    values = np.array([argument.value for argument in arguments])
    terms: list[Term] = []
    for argument, way in zip(arguments, np.eye(len(values)), strict=True):
        step = 1e-3 * argument.uncertainty
        if step and (slope := (function(*values + step * way) - function(*values)) / step):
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
