"""Sorption kinetics of a polymer film, by Long and Richman's model."""

from itertools import product
from typing import Any

import numpy as np
import scipy

from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.physics.common import Array
from mixtures.physics.transient import relaxing_uptake, uptake
from mixtures.quantities import QUANTITIES

from .. import sample
from ..result import Result, Term, Value, fitted
from ..tool import Inputs, Number, Series, Table, Tool
from . import shared

MODEL = "long-richman"
FEWEST_TIMES = 8
# Starts for the logarithms of D t/L² and t/τ at the end of the run.
_STARTS = np.log(list(product(np.logspace(-0.5, 3.5, 9), (0.1, 0.5, 2, 8))))
_BOUNDS = np.log([[1e-3, 1e-2], [1e6, 1e3]])
_STEP = 1e-5


def screen(inputs: Inputs) -> None:
    if (times := len(np.unique(inputs["time_s"].round(6)))) < FEWEST_TIMES:
        raise InputError(
            time_s=(
                f"Too few readings: four parameters need at least {FEWEST_TIMES} times, and there are {times}."
            )
        )
    if np.ptp(inputs["mass_change"]) < 1e-30:
        raise InputError(mass_change="The mass does not change over time.")
    first, last = inputs["mass_change"][[inputs["time_s"].argmin(), inputs["time_s"].argmax()]]
    if abs(first) > 5 * abs(last - first):
        raise InputError(mass_change="Give the change of mass since the step, which starts from zero.")


def _shapes(logs: Array, scaled_time: Array) -> Array:
    """What Δ_d and Δ_∞ multiply."""
    fourier, relaxed = np.multiply.outer(np.exp(logs), scaled_time)
    slow = relaxing_uptake(fourier, relaxed)
    return np.column_stack([uptake(fourier) - slow, slow])


def _best(time: Array, change: Array) -> Array:
    """The two logarithms. The amplitudes are linear, and are solved for at each step."""

    def misses(logs: Array) -> Array:
        shapes = _shapes(logs, time)
        return shapes @ np.linalg.lstsq(shapes, change)[0] - change

    starts = sorted(_STARTS, key=lambda logs: np.sum(misses(logs) ** 2))[:6]
    runs = [
        scipy.optimize.least_squares(misses, start, bounds=_BOUNDS, gtol=1e-12, max_nfev=60) for start in starts
    ]
    # Two nearly equal fits can trade the roles of diffusion and relaxation. In a glass diffusion is the faster.
    return min(runs, key=lambda run: run.cost * (1 if run.x[0] + np.log(np.pi**2 / 4) > run.x[1] else 1.5)).x


def reduce(inputs: Inputs, snapshot: Snapshot) -> Result:
    screen(inputs)
    end, size = inputs["time_s"].max(), abs(inputs["mass_change"]).max()
    time, change = inputs["time_s"] / end, inputs["mass_change"] / size
    logs = _best(time, change)
    shapes = _shapes(logs, time)
    amplitudes = np.linalg.lstsq(shapes, change)[0]
    residuals, freedom = change - shapes @ amplitudes, len(time) - 4
    slopes = [(_shapes(logs + _STEP * way, time) - shapes) @ amplitudes / _STEP for way in np.eye(2)]
    inverse = np.linalg.pinv(np.column_stack([*slopes, shapes]), rcond=1e-13)
    errors = np.linalg.norm(inverse, axis=1) * np.sqrt(residuals @ residuals / freedom)

    diffusion, relaxation = np.exp(logs[0]) * (inputs["thickness_m"] / 2) ** 2 / end, end / np.exp(logs[1])
    scatter = [
        Term("scatter of the readings", u, freedom) for u in errors * [diffusion, relaxation, size, size]
    ]
    thickness = Term("thickness", 2 * diffusion * inputs["thickness_uncertainty_m"] / inputs["thickness_m"])
    result = Result(
        {
            "D": Value(QUANTITIES["D"].title, diffusion, "m2/s", (scatter[0], thickness)),
            "relaxation_time": Value("Relaxation time", relaxation, "s", (scatter[1],), False),
            "change_by_diffusion": Value(
                "Change by diffusion alone", amplitudes[0] * size, "", (scatter[2],), False
            ),
            "change_at_equilibrium": Value(
                "Change at equilibrium", amplitudes[1] * size, "", (scatter[3],), False
            ),
        }
    )
    if errors[0] > 0.5 or np.isclose(logs[0], _BOUNDS[:, 0], atol=0.01).any():
        raise InputError(
            mass_change=(
                "The readings do not fix D. They must cover the first, "
                "fast change, and stand clear of their scatter."
            )
        )
    if errors[1] > 0.5 or np.isclose(logs[1], _BOUNDS[:, 1], atol=0.01).any():
        result.warn(
            "poor_fit",
            "The readings do not fix the relaxation time, "
            "nor the change at equilibrium. D depends little on them.",
        )
    grid = np.linspace(0, 1, 120)
    line = grid * np.sqrt(end), size * _shapes(logs, grid**2) @ amplitudes
    result.chart(
        "√time (√s)",
        "Change of mass",
        fitted("film", np.sqrt(inputs["time_s"]), change * size, residuals * size, line),
    )
    return result


def example() -> dict[str, Any]:
    time = (np.linspace(0.02, 1, 50) ** 2 * 72_000).round()
    change = _shapes(np.log([1.6e-13 / 18e-6**2, 1 / 6.9e4]), time) @ [-0.12, -0.25]
    return {"thickness_m": 36e-6, "time_s": time.tolist(), "mass_change": shared.noisy(change, 4e-4, 5)}


TOOL = Tool(
    key="sorption",
    title="Sorption kinetics",
    lead="D in a polymer film, from its mass after a step in vapour pressure. It runs as a queued fit.",
    numbers=(
        sample.FRACTION.optional(),
        *sample.STATE,
        Number("thickness_m", "Thickness, open on both faces", "m", 1e-8, 0.02, shown=shared.MICROMETRES),
        Number(
            "thickness_uncertainty_m",
            "Standard uncertainty of the thickness",
            "m",
            0,
            0.01,
            0.0,
            shared.MICROMETRES,
            True,
        ),
    ),
    tables=(
        Table(
            "film",
            "Change of mass since the step, in any unit",
            (
                shared.TIME,
                Series(
                    Number("mass_change", "Change of mass", "", -1e9, 1e9),
                    "mass change",
                    "mass change|change|uptake|[δd] ?m|mass",
                ),
            ),
        ),
    ),
    reduce=reduce,
    example=example,
    equations=(
        r"\frac{\partial c}{\partial t} = D \frac{\partial^2 c}{\partial x^2}",
        r"\Delta c_{face} = \Delta c_d + (\Delta c_\infty - \Delta c_d) \left(1 - e^{-t/\tau}\right)",
    ),
    method=(
        "Least squares from several starts. For a film on a support, give twice its thickness. "
        "Alonso de Mezquia, Doumenc and Bou-Ali, J. Chem. Eng. Data 57, 776 (2012), eqs. 7 to 10"
    ),
)
