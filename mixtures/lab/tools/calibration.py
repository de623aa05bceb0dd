"""Calibration: α and β from densities, and the planes of density and refractive index of a ternary."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mixtures import data
from mixtures.errors import InputError
from mixtures.physics.common import Array

from .. import consistency, linear, sample
from ..result import Result, Term
from ..tool import Inputs, Number, Series, Table, Tool
from . import shared

ILL_CONDITIONED = 100  # the condition number above which the planes get a warning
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
            series._replace(number=replace(series.number, name=f"sample_{series.number.name}"))
            for series in (shared.DENSITY, shared.INDEX)
        ),
    ),
)


class _Variable(NamedTuple):
    """What a series of densities may run over."""

    column: str
    single_value: str  # the input that states one value of it
    coefficient: str  # the expansivity that the slope gives
    sign: int  # of that expansivity, if the density rises
    axis: str


_VARIABLES = (
    _Variable("temperatures_K", "temperature_K", "alpha", -1, "Temperature (K)"),
    _Variable("mass_fractions", "mass_fraction", "beta", 1, "Mass fraction of component 1"),
)


def reduce_series(inputs: Inputs, result: Result) -> None:
    """Adds α [1/K], β or both, and the density [kg/m3], at the middle of a series of densities."""
    columns = {
        variable: inputs[variable.column] for variable in _VARIABLES if inputs[variable.column] is not None
    }
    # A column that stays the same only says where the series was taken.
    varied = {variable: values for variable, values in columns.items() if np.ptp(values)} or columns
    if not varied:
        raise InputError(temperatures_K="Give the temperatures, the mass fractions or both.")
    line = linear.fit(inputs["density"], **{variable.column: values for variable, values in varied.items()})
    if not np.ptp(inputs["density"]):
        raise InputError(density="The density does not change along the series.")
    for place, variable in enumerate(varied):
        weights = np.eye(len(varied))[place] * variable.sign / line.mean
        result.add_quantity(
            variable.coefficient, weights @ line.slopes, line.term("scatter of the readings", weights)
        )
        result.chart(variable.axis, "Density (kg/m³)", line.along(place, varied[variable], "density"))
    term = Term("scatter of the readings", line.scatter / np.sqrt(len(line.residuals)), line.freedom)
    result.add("rho", "Density at the middle of the series", line.mean, "kg/m3", term, main=False)
    middle = {variable.single_value: float(values.mean()) for variable, values in columns.items()}
    result.extras["state"] = middle
    _check_series(inputs, result)
    consistency.check_density(inputs | middle, "density", line.mean)


def _check_series(inputs: Inputs, result: Result) -> None:
    """Raises InputError unless the series lies around the stated state, and its β suits the named liquids."""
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


class Planes(NamedTuple):
    """The density [kg/m3] and the refractive index of a ternary, each as a plane over w1 and w2."""

    density: linear.Linear
    refraction: linear.Linear

    @property
    def matrix(self) -> Array:
        """Returns the slopes ∂(ρ, n)/∂(w1, w2)."""
        return np.array([self.density.slopes, self.refraction.slopes])


def fit_planes(inputs: Inputs, result: Result, is_main: bool = False) -> Planes:
    """Returns the planes through the samples, and adds their condition number: as a main value if `is_main`."""
    fractions = {name: inputs[name] for name in ("sample_fraction_1", "sample_fraction_2")}
    if (sum(fractions.values()) > 1.0001).any():
        raise InputError(sample_fraction_2="The two fractions of a sample add up to more than 1.")
    planes = Planes(
        linear.fit(inputs["sample_density"], **fractions),
        linear.fit(inputs["sample_refractive_index"], **fractions),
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
    result.add("condition_number", "Condition number", condition, "1", main=is_main)
    if condition > ILL_CONDITIONED:
        result.warn(
            "ill_conditioned",
            f"Density and refractive index are nearly collinear: errors grow about {condition:.0f}-fold.",
        )
    return planes


def reduce_samples(inputs: Inputs, result: Result) -> None:
    """Adds the coefficients of both planes, and how well one sample's readings then fix its mass fractions."""
    planes = fit_planes(inputs, result, is_main=True)
    for symbol, title, unit, plane in (
        ("rho", "Density", "kg/m3", planes.density),
        ("n", "Refractive index", "1", planes.refraction),
    ):
        intercept = plane.mean - plane.slopes @ plane.centre
        from_slopes = plane.term("scatter of the readings", plane.centre)
        term = from_slopes._replace(
            size=np.hypot(from_slopes.size, plane.scatter / np.sqrt(len(plane.residuals)))
        )
        result.add(f"{symbol}_0", f"{title}: intercept", intercept, unit, term, main=False)
        for i, weights in enumerate(np.eye(2), 1):
            term = plane.term("scatter of the readings", weights)
            result.add(
                f"{symbol}_w{i}", f"{title}: slope in w{i}", weights @ plane.slopes, unit, term, main=False
            )
        curve = plane.along(0, inputs["sample_fraction_1"], "samples")
        result.chart("Mass fraction of component 1", f"{title} at the mean w2", curve)
    for i, row in enumerate(np.linalg.inv(planes.matrix), 1):
        uncertainty = np.hypot(*(row * [plane.scatter for plane in planes]))
        result.add(f"w{i}_uncertainty", f"Standard uncertainty of w{i} from one sample", uncertainty, "1")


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
    reduce=reduce_series,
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
    reduce=reduce_samples,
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
