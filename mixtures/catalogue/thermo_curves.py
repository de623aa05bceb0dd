"""Temperature curves from `thermo`, with each method chosen by name and recorded.

Its own defaults depend on what else is installed, and fall back on estimates without a word.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import thermo
from chemicals import miscdata
from thermo.utils import TDependentProperty

from mixtures.models import Constant, Curve
from mixtures.models.components import CURVES, Method, Origin
from mixtures.physics.common import ROOM_TEMPERATURE
from mixtures.physics.curves import TemperatureCurve

from . import chemsep, estimates
from .records import curve_row, expansivity_rows

# Not VISWANATH_NATARAJAN_2: in thermo 0.6.1 it is several times too low for viscous liquids.
TABULATED_VISCOSITY = (
    "REFPROP_FIT",
    "DIPPR_PERRY_8E",
    "VDI_PPDS",
    "Fit 2023",
    chemsep.METHOD,
    "VISWANATH_NATARAJAN_3",
    "DUTT_PRASAD",
)
TABULATED_DENSITY = ("HEOS_FIT", "DIPPR_PERRY_8E", "VDI_PPDS", "Fit 2023", chemsep.METHOD)
TABULATED_VAPOUR_PRESSURE = ("HEOS_FIT", "WAGNER_POLING", "DIPPR_PERRY_8E", "VDI_PPDS", "WAGNER_MCGARRY")
TABULATED_SURFACE_TENSION = ("REFPROP_FIT", "Fit 2023", "SOMAYAJULU2", "VDI_PPDS", "JASPER")
CRC_TEMPERATURE = 293.15  # most of the CRC handbook's densities; it has a few at 298.15 K
# Sources further than this from the median of all sources are passed over (in ln).
AGREEMENT = {"viscosity": 0.12, "density": 0.01}
HANDBOOK = "CRC"
DEGREE = 5  # of the polynomial, over a range of more than 80 K
_COOL = 360.0  # K, up to which an equation of ChemSep is tried once more
# Every ordinary liquid has a viscosity near 0.25 mPa s at its boiling point. A table that
# says otherwise has a misprint, or is filed under another substance's number.
_BOILING_VISCOSITY = (0.08e-3, 1.3e-3)


@dataclass(frozen=True)
class Substance:
    """What `thermo` needs to know of a substance, in its own names and units."""

    CASRN: str
    MW: float
    Tm: float | None
    Tb: float | None
    Tc: float | None
    Pc: float | None
    omega: float | None
    coldest: float = 220.0  # K; curves start here, or at the melting point
    hottest: float = 0.85  # of the critical temperature

    def make(self, kind: Any, *also: str) -> Any:
        """Returns a model of `thermo` of this kind, given the critical constants and the other named fields."""
        return kind(**{name: getattr(self, name) for name in ("CASRN", "Tc", "Pc", "omega", *also)})

    @property
    def reference_temperature(self) -> float:
        """Returns where sources are compared [K]: at room temperature, or just above the melting point."""
        return min(max(ROOM_TEMPERATURE, (self.Tm or 0) + 5), 0.85 * (self.Tc or math.inf))


def curves_of(substance: Substance, verdicts: dict[str, str]) -> dict[str, Curve]:
    """Returns the rows of a substance's curves, by name.

    `verdicts` names, by curve, the table that an audit chose. Any other text rules all tables out.
    """
    rows = []
    for name, fits in tables(substance).items():
        method = verdicts.get(name) or _agreed(fits, substance.reference_temperature, AGREEMENT[name])
        if method in fits:
            rows.append(curve_row(name, fits[method], Origin.TABULATED, _credit(method)))
            if name == "density":
                rows += expansivity_rows(fits[method], _credit(method))
        elif name == "density" and verdicts.get(name, HANDBOOK) == HANDBOOK:
            rows += _from_the_handbook(substance)
    return {curve.name: curve for curve in (*rows, vapour_pressure(substance)) if curve}


def tables(substance: Substance) -> dict[str, dict[str, TemperatureCurve]]:
    """Returns a curve through each plausible table of the viscosity and the density, in order of preference."""
    viscosity_model = substance.make(thermo.ViscosityLiquid, "MW", "Tm")
    volume_model = substance.make(thermo.VolumeLiquid, "MW", "Tb")
    chemsep.add_method(viscosity_model, substance.CASRN, "viscosity")
    chemsep.add_method(volume_model, substance.CASRN, "density")
    viscosities = _plausible_fits("viscosity", substance, viscosity_model, TABULATED_VISCOSITY)
    if not viscosities and substance.Tc and _fit("viscosity", substance, viscosity_model, chemsep.METHOD):
        # Some of ChemSep's equations collapse far above the data that they were fitted to.
        cooler = replace(substance, hottest=_COOL / substance.Tc)
        viscosities = _plausible_fits("viscosity", cooler, viscosity_model, (chemsep.METHOD,))
    densities = _plausible_fits("density", substance, volume_model, TABULATED_DENSITY)
    return {"viscosity": viscosities, "density": densities}


def _plausible_fits(
    name: str, substance: Substance, model: TDependentProperty, methods: tuple[str, ...]
) -> dict[str, TemperatureCurve]:
    return {
        method: fit
        for method in methods
        if (fit := _fit(name, substance, model, method)) and _is_plausible(name, fit, substance)
    }


def handbook_density(substance: Substance) -> float | None:
    """Returns the CRC handbook's density [kg/m3] at CRC_TEMPERATURE, if the substance is a liquid there."""
    value = miscdata.CRC_organic_data["rho"].get(substance.CASRN, math.nan)
    return float(value) if value > 0 and (substance.Tm or 0) < CRC_TEMPERATURE < (substance.Tb or 0) else None


def _is_plausible(name: str, fit: TemperatureCurve, substance: Substance) -> bool:
    """Says whether a viscosity or a density is in range and falls, and the viscosity fits the boiling point."""
    values = fit(np.linspace(fit.lowest_temperature + 12, fit.highest_temperature + 12, 12))
    _, lowest, highest = CURVES[name]
    if not (lowest <= fit.anchor_value <= highest and (np.diff(values) < 0).all()):
        return False
    if name == "density" or not substance.Tb:
        return True
    # Far past its range the curve says nothing about the boiling point, but it can still be too low.
    near = min(substance.Tb, fit.highest_temperature + 40)
    return bool(
        fit(near) > _BOILING_VISCOSITY[0] and (near < substance.Tb or fit(near) < _BOILING_VISCOSITY[1])
    )


def _from_the_handbook(substance: Substance) -> list[Curve]:
    """Returns the rows that follow from the handbook's one density, with an estimated slope, if it has one."""
    if not ((value := handbook_density(substance)) and substance.Tb):
        return []
    source = "CRC Handbook value, taken as at 293.15 K; change with temperature estimated by "
    fit = _fit("density", substance, substance.make(thermo.VolumeLiquid, "MW", "Tb"), "YAMADA_GUNN")
    if not fit:
        return [
            estimates.density_curve(value, CRC_TEMPERATURE, substance.Tb, Origin.TABULATED, f"{source}Mixflux")
        ]
    fit = replace(fit, anchor_value=value, anchor_temperature=CRC_TEMPERATURE)
    source += _credit("YAMADA_GUNN")
    return [
        curve_row("density", fit, Origin.TABULATED, source, Method.HANDBOOK),
        *expansivity_rows(fit, source, Origin.ESTIMATED),
    ]


def vapour_pressure(substance: Substance) -> Curve | None:
    """Returns the row of the vapour pressure, from the first table that has it or else from an estimate."""
    model = substance.make(thermo.VaporPressure, "Tb")
    for method in (*TABULATED_VAPOUR_PRESSURE, "BOILING_CRITICAL"):
        fit = _fit("vapour_pressure", substance, model, method)
        if fit and fit(fit.anchor_temperature) > CURVES["vapour_pressure"][1]:
            origin = Origin.TABULATED if method in TABULATED_VAPOUR_PRESSURE else Origin.ESTIMATED
            return curve_row("vapour_pressure", fit, origin, _credit(method))
    return None


def parachor(substance: Substance, density: Curve) -> Constant | None:
    """Returns the row of the parachor, V σ^¼ [m3/mol (N/m)^0.25], which barely changes with temperature."""
    model = substance.make(thermo.SurfaceTension, "MW", "Tb")
    for method in (*TABULATED_SURFACE_TENSION, "SASTRI_RAO"):
        if method in model.all_methods:
            lowest, highest = model.T_limits[method]
            temperature = min(max(substance.reference_temperature, lowest), highest)
            if 0.005 < (tension := model.calculate(temperature, method)) < 0.1:
                value = substance.MW / 1000 / density.function()(temperature) * tension**0.25
                origin = Origin.TABULATED if method in TABULATED_SURFACE_TENSION else Origin.ESTIMATED
                return Constant(
                    name="parachor",
                    value=float(value),
                    origin=origin,
                    source=f"surface tension: {_credit(method)}",
                )
    return None


def _credit(method: str) -> str:
    if method == chemsep.METHOD:
        return "ChemSep, as shipped with the chemicals package"
    return f"thermo {thermo.__version__}, method {method}"


def _fit(name: str, substance: Substance, model: TDependentProperty, method: str) -> TemperatureCurve | None:
    """Returns our curve through one method of `thermo`, or None if that does not cover the liquid."""
    if method not in model.all_methods:
        return None
    lowest, highest = model.T_limits[method]
    lowest = max(lowest, substance.Tm or 0, substance.coldest)
    highest = min(highest, substance.hottest * (substance.Tc or math.inf), 550.0)
    if highest - lowest < 10:
        return None

    def value_at(temperature: float) -> float:
        value = model.calculate(temperature, method)
        return float(substance.MW / 1000 / value if name == "density" else value)  # from the molar volume

    temperatures = np.linspace(lowest, highest, 30)
    try:
        values = np.array(list(map(value_at, temperatures.tolist())))
    except (ArithmeticError, TypeError, ValueError):  # a table that fails inside its own range
        return None
    if not (np.isfinite(values).all() and (values > 0).all()):
        return None
    degree = DEGREE if highest - lowest > 80 else 2
    fit = TemperatureCurve.fit(Curve.form_of(name), temperatures, values, degree)
    return replace(fit, anchor_value=value_at(fit.anchor_temperature))


def _agreed(fits: dict[str, TemperatureCurve], temperature: float, tolerance: float) -> str | None:
    """Returns the first method that covers the temperature [K] and that the others do not outvote."""
    if not fits:
        return None
    logs = {method: math.log(fit(temperature)) for method, fit in fits.items()}
    median = float(np.median(list(logs.values())))

    def faults(method: str) -> tuple[bool, bool]:
        outvoted = len(fits) > 2 and abs(logs[method] - median) > tolerance
        return outvoted, fits[method].outside(temperature) > 10

    return min(fits, key=faults)
