"""A blend's coefficients in the shape of the public contract."""

from typing import Any

import numpy as np

from mixtures.physics import multicomponent
from mixtures.physics.common import Array

from .. import answers, engine
from ..diffusion import blend as diffusion
from ..diffusion import maxwell_stefan
from ..diffusion.blend import FickMatrix
from ..diffusion.limits import DILUTE
from ..phases import blend as conditions
from ..properties import blend as properties
from ..properties.binaries import OUT_OF_RANGE
from ..query.blend import Blend
from ..report import Estimate, Report
from ..thermodiffusion import blend as thermodiffusion
from ..thermodiffusion.blend import Thermodiffusion
from .pair import without_value


def point(blend: Blend) -> dict[str, Any]:
    report = conditions.check(blend)
    viscosity, density = (properties.predict(quantity, blend, report) for quantity in ("mu", "rho"))
    thermal, fick = thermodiffusion.predict(blend), diffusion.predict(blend, viscosity)
    thermal.report.gaps = report.gaps | thermal.report.gaps
    if np.isnan(thermal.value).any():
        thermal.report.warnings = {}  # they would be about an answer that is not given
    for part in (thermal.report, fick.report):
        report.absorb(part)
    for part in (viscosity, density):
        report.absorb(Report(warnings=part.warnings))
    soret, soret_margin = _soret(fick, thermal)
    return {
        **heading(blend),
        "D_T_prime": _with_margin(thermal.value, thermal.margin, "m2/(s K)", blend.rule.key, thermal.report),
        "D_matrix": _matrix(fick) | {"frame": diffusion.FRAME, "dependent_component": blend.liquids[-1].name},
        "S_T_prime": _with_margin(soret, soret_margin, "1/K", maxwell_stefan.KEY, report),
        "viscosity": answers.coefficient(viscosity),
        "density": answers.coefficient(density),
        "schmidt_number": _schmidt_number(blend, viscosity, density),
        "binaries": [
            {
                "components": [blend.liquids[i].name, blend.liquids[j].name],
                "mass_fraction_1": float(blend.ratio(i, j)),
                "D_T": answers.coefficient(estimate),
            }
            for (i, j), estimate in thermal.binaries.items()
        ],
        "warnings": answers.notes(report)["warnings"],
    }


def _soret(fick: FickMatrix, thermal: Thermodiffusion) -> tuple[Array, Array]:
    """S'_T and its margin."""
    if fick.matrix is None:
        return np.array(np.nan), np.array(np.nan)
    soret, slowest = multicomponent.soret(fick.matrix, thermal.value), _eigenvalues(fick.matrix)[-1]
    return soret, np.hypot(thermal.margin / slowest, np.sinh(fick.spreads.max()) * soret)


def _matrix(fick: FickMatrix) -> dict[str, Any]:
    """A main coefficient is uncertain by a factor. A cross coefficient may change sign, so has a margin."""
    if fick.matrix is None or not np.isfinite(fick.matrix).all():
        return _without_value("m2/s", maxwell_stefan.KEY, fick.report) | {"eigenvalues": None}
    matrix, spread, eigenvalues = fick.matrix, fick.spreads[:, None], _eigenvalues(fick.matrix)
    margin, is_main = np.sinh(spread) * np.maximum(abs(matrix), eigenvalues[-1]), np.diag(matrix.diagonal() > 0)
    low = np.where(is_main, matrix * np.exp(-spread), matrix - margin)
    high = np.where(is_main, matrix * np.exp(spread), matrix + margin)
    return _coefficient(matrix, low, high, "m2/s", maxwell_stefan.KEY, fick.report) | {
        "eigenvalues": eigenvalues
    }


def _eigenvalues(matrix: Array) -> list[float]:
    finite = np.isfinite(matrix).all()
    return sorted(np.linalg.eigvals(matrix).real.tolist(), reverse=True) if finite else [np.nan]


def _schmidt_number(blend: Blend, viscosity: Estimate, density: Estimate) -> dict[str, Any]:
    dilute = np.flatnonzero(blend.x <= DILUTE).tolist()
    if len(dilute) != 1:
        return without_value("1", None, "A blend has a Schmidt number only if just one component is dilute.")
    schmidt = engine.schmidt_number(viscosity, density, diffusion.dilute(dilute[0], blend, viscosity))
    schmidt.why = f"It is μ/(ρ D) of {blend.liquids[dilute[0]].name}, the one dilute component."
    return answers.coefficient(schmidt)


def _with_margin(value: Array, margin: Array, unit: str, model: str, report: Report) -> dict[str, Any]:
    if report.gaps or not np.isfinite(value).all():
        return _without_value(unit, model, report)
    return _coefficient(value, value - margin, value + margin, unit, model, report)


def _coefficient(
    value: Array, low: Array, high: Array, unit: str, model: str, report: Report
) -> dict[str, Any]:
    interval = np.stack([low, high], -1).tolist()
    return {"value": value.tolist(), "unit": unit, "interval_95": interval, "model": model} | answers.evidence(
        report
    )


def _without_value(unit: str, model: str, report: Report) -> dict[str, Any]:
    return without_value(unit, model, next(iter(report.gaps), OUT_OF_RANGE))


def heading(blend: Blend) -> answers.Answer:
    """What was asked, as every answer for a blend or a solute starts."""
    return {
        "components": list(map(answers.component, blend.liquids)),
        "parameter_set": blend.parameters.name,
        "temperature_K": blend.temperature,
        "pressure_Pa": blend.pressure,
        "mass_fractions": blend.w.tolist(),
        "mole_fractions": blend.x.tolist(),
    }
