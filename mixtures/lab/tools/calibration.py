"""Calibration: α and β from densities, and the planes of density and refractive index of a ternary."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mixtures import data
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError
from mixtures.physics.common import Array
from mixtures.quantities import QUANTITIES

from .. import consistency, linear, sample
from ..result import Result, Term, Value
from ..tool import Inputs, Number, Series, Table, Tool
from . import shared

ILL_CONDITIONED = 100
_FRACTION = Number("mass_fractions", "Mass fraction of component 1", "1", 0, 1)
_TEMPERATURE = replace(sample.TEMPERATURE, name="temperatures_K", default=None)
SERIES = Table(
    "series",
    "Densities against temperature, mass fraction or both",
    (
        Series(_TEMPERATURE, "T (K)", "temperatures?|temp|t"),
        Series(_FRACTION.optional(), "mass fraction", "(?:mass fractions?|w|wt)(?: ?1)?(?! ?2)"),
        shared.DENSITY,
    ),
)
SAMPLES = Table(
    "samples",
    "Calibration samples, by the mass fractions of two of the three components",
    (
        *(
            Series(
                Number(f"sample_fraction_{i}", f"Mass fraction of component {i}", "1", 0, 1),
                f"w{i}",
                f"(?:mass fraction|w) ?{i}",
            )
            for i in (1, 2)
        ),
        *(
            one._replace(number=replace(one.number, name=f"sample_{one.number.name}"))
            for one in (shared.DENSITY, shared.INDEX)
        ),
    ),
)
# For each coefficient: its variable, its sign, its axis, and the single value that goes with it.
_VARIABLES = {
    "alpha": ("temperatures_K", -1, "Temperature (K)", "temperature_K"),
    "beta": ("mass_fractions", 1, "Mass fraction of component 1", "mass_fraction"),
}


def lines(inputs: Inputs, snapshot: Snapshot) -> Result:
    given = {key: row for key, row in _VARIABLES.items() if inputs[row[0]] is not None}
    # A column that stays the same only says where the series was taken.
    varied = {key: row for key, row in given.items() if np.ptp(inputs[row[0]])} or given
    if not varied:
        raise InputError(temperatures_K="Give the temperatures, the mass fractions or both.")
    line, result = (
        linear.fit(inputs["density"], **{row[0]: inputs[row[0]] for row in varied.values()}),
        Result(),
    )
    if not np.ptp(inputs["density"]):
        raise InputError(density="The density does not change along the series.")
    for place, (key, (name, sign, axis, _)) in enumerate(varied.items()):
        weights = np.eye(len(varied))[place] * sign / line.mean
        term = line.term("scatter of the readings", weights)
        result.values[key] = Value(QUANTITIES[key].title, weights @ line.slopes, QUANTITIES[key].unit, (term,))
        result.chart(axis, "Density (kg/m³)", line.along(place, inputs[name], "density"))
    term = Term("scatter of the readings", line.scatter / np.sqrt(len(line.residuals)), line.freedom)
    result.values["rho"] = Value("Density at the middle of the series", line.mean, "kg/m3", (term,), False)
    result.more["state"] = {single: float(inputs[name].mean()) for name, *_, single in given.values()}
    _check_series(inputs, result, snapshot)
    return result


def _check_series(inputs: Inputs, result: Result, snapshot: Snapshot) -> None:
    """Raises InputError unless the series is of the named liquids, around the state that is given."""
    if inputs["mass_fractions"] is not None:
        consistency.check_fraction(inputs, "mass_fraction", inputs["mass_fractions"], "those of the series")
    temperatures = inputs["temperatures_K"]
    stated = inputs["temperature_K"]
    # The default is no statement of the user's.
    is_stated = temperatures is not None and stated != sample.TEMPERATURE.default
    if is_stated and not temperatures.min() - 1 <= stated <= temperatures.max() + 1:
        span = f"{temperatures.min():g} to {temperatures.max():g} K"
        raise InputError(temperature_K=f"This is {stated:g} K, but the series runs from {span}.")
    if inputs["liquids"] and "beta" in result.values:
        consistency.check_slope("density", result.values["beta"].value, inputs["liquids"], "β")
    consistency.check_density(inputs | result.more["state"], "density", result.values["rho"].value, snapshot)


class Planes(NamedTuple):
    density: linear.Linear
    refraction: linear.Linear

    @property
    def matrix(self) -> Array:
        """∂(ρ, n)/∂(w1, w2)."""
        return np.array([self.density.slopes, self.refraction.slopes])


def fit_planes(inputs: Inputs, result: Result) -> Planes:
    fractions = {name: inputs[name] for name in ("sample_fraction_1", "sample_fraction_2")}
    if (sum(fractions.values()) > 1.0001).any():
        raise InputError(sample_fraction_2="The two fractions of a sample add up to more than 1.")
    planes = Planes(
        *(linear.fit(inputs[f"sample_{name}"], **fractions) for name in ("density", "refractive_index"))
    )
    lengths = np.linalg.norm(planes.matrix, axis=1, keepdims=True)
    # Rows of unit length, so that the number does not depend on the unit of density.
    condition = np.linalg.cond(planes.matrix / lengths) if (lengths > 1e-9).all() else np.inf
    if condition > 1e6:
        raise InputError(
            sample_refractive_index=(
                "Density and refractive index do not change independently, so they cannot give two fractions."
            )
        )
    result.values["condition_number"] = Value("Condition number", condition, "1", main=False)
    if condition > ILL_CONDITIONED:
        result.warn(
            "ill_conditioned",
            f"Density and refractive index are nearly collinear: errors grow about {condition:.0f}-fold.",
        )
    return planes


def planes(inputs: Inputs, snapshot: Snapshot) -> Result:
    result = Result()
    fits = fit_planes(inputs, result)
    result.values["condition_number"] = result.values["condition_number"]._replace(main=True)
    for symbol, title, unit, plane in zip(
        ("rho", "n"), ("Density", "Refractive index"), ("kg/m3", "1"), fits, strict=True
    ):
        of_slopes = plane.term("scatter of the readings", plane.centre)
        term = of_slopes._replace(size=np.hypot(of_slopes.size, plane.scatter / np.sqrt(len(plane.residuals))))
        result.values[f"{symbol}_0"] = Value(
            f"{title}: intercept", float(plane.mean - plane.slopes @ plane.centre), unit, (term,), False
        )
        for i, weights in enumerate(np.eye(2), 1):
            term = plane.term("scatter of the readings", weights)
            result.values[f"{symbol}_w{i}"] = Value(
                f"{title}: slope in w{i}", plane.slopes[i - 1], unit, (term,), False
            )
        along = plane.along(0, inputs["sample_fraction_1"], "samples")
        result.chart("Mass fraction of component 1", f"{title} at the mean w2", along)
    for i, row in enumerate(np.linalg.inv(fits.matrix), 1):
        size = np.hypot(*(row * [plane.scatter for plane in fits]))
        result.values[f"w{i}_uncertainty"] = Value(f"Standard uncertainty of w{i} from one sample", size, "1")
    return result


def series_example() -> dict[str, Any]:
    temperature = np.r_[297.15, 297.65, 298.15, 298.65, 299.15, np.full(4, 298.15)]
    w = np.r_[np.full(5, 0.5), 0.48, 0.49, 0.51, 0.52]
    density = shared.noisy(699 * (1 - 1.14e-3 * (temperature - 298.15) + 0.133 * (w - 0.5)), 0.004, 4)
    return {"temperatures_K": temperature.tolist(), "mass_fractions": w.tolist(), "density": density}


def samples_example() -> dict[str, Any]:
    rows = [row for row in data.rows("calibration_planes") if row["mixture_id"] == "0.40-0.20-0.40"]
    columns = zip(SAMPLES.series, ("w_THN", "w_C12", "rho", "n_D"), strict=True)
    return {series.number.name: [float(row[name]) for row in rows] for series, name in columns}


LINES = Tool(
    key="calibration",
    title="Expansivities",
    lead="α and β from a series of densities.",
    numbers=(sample.FRACTION.optional(), *sample.STATE),
    tables=(SERIES,),
    reduce=lines,
    example=series_example,
    equations=(
        r"\alpha = -\frac{1}{\rho} \frac{\partial \rho}{\partial T}, "
        r"\quad \beta = \frac{1}{\rho} \frac{\partial \rho}{\partial w_1}",
    ),
    method=(
        "A line or a plane by least squares, at the middle of the series. "
        "Alonso de Mezquia, doctoral thesis (2012), section 2.2"
    ),
)
PLANES = Tool(
    key="planes",
    title="Calibration planes",
    lead="Density and refractive index of a ternary as planes over two mass fractions.",
    numbers=(),
    tables=(SAMPLES,),
    components=0,
    reduce=planes,
    example=samples_example,
    example_note=(
        "Measured: tetralin (1) and dodecane (2) with isobutylbenzene, "
        "from appendix L of Alonso de Mezquia's thesis (2012)."
    ),
    equations=(r"\rho = \rho_0 + a_1 w_1 + a_2 w_2, \quad n = n_0 + b_1 w_1 + b_2 w_2",),
    method=(
        "Least squares. The condition number is that of the two rows of slopes, "
        "each scaled to unit length. Alonso de Mezquia, doctoral thesis (2012), section 2.2"
    ),
)
