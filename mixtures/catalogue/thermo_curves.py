"""Temperature curves from `thermo`, with each method chosen by name and recorded.

Its own defaults depend on what else is installed, and fall back on estimates without a word.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import thermo
from chemicals import miscdata

from mixtures.models import Constant, Curve
from mixtures.models.components import Origin
from mixtures.physics.common import ROOM_TEMPERATURE
from mixtures.physics.curves import TemperatureCurve

# Not VISWANATH_NATARAJAN_2: in thermo 0.6.1 it is several times too low for viscous liquids.
TABULATED_VISCOSITY = (
    "REFPROP_FIT",
    "DIPPR_PERRY_8E",
    "VDI_PPDS",
    "VISWANATH_NATARAJAN_3",
    "DUTT_PRASAD",
)
TABULATED_DENSITY = ("HEOS_FIT", "DIPPR_PERRY_8E", "VDI_PPDS")
TABULATED_VAPOUR_PRESSURE = ("HEOS_FIT", "WAGNER_POLING", "DIPPR_PERRY_8E", "VDI_PPDS", "WAGNER_MCGARRY")
TABULATED_SURFACE_TENSION = ("REFPROP_FIT", "Fit 2023", "SOMAYAJULU2", "VDI_PPDS", "JASPER")
CRC_TEMPERATURE = 293.15  # most of the CRC handbook's densities; it has a few at 298.15 K
# Sources further than this from the median of all sources are passed over (in ln).
VISCOSITY_AGREEMENT = 0.12
DENSITY_AGREEMENT = 0.01
DEGREE = 5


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

    def make(self, kind: Any, *also: str) -> Any:
        return kind(**{name: getattr(self, name) for name in ("CASRN", "Tc", "Pc", "omega", *also)})

    @property
    def reference_temperature(self) -> float:
        """Where sources are compared: room temperature, or just above the melting point."""
        return max(ROOM_TEMPERATURE, (self.Tm or 0) + 5)


def curves_of(substance: Substance) -> dict[str, Curve]:
    found = [viscosity(substance), *density_and_expansivity(substance), vapour_pressure(substance)]
    return {curve.name: curve for curve in found if curve}


def viscosity(substance: Substance) -> Curve | None:
    model = substance.make(thermo.ViscosityLiquid, "MW", "Tm")
    fits = _fits("viscosity", substance, model, TABULATED_VISCOSITY)
    if method := _agreed(fits, substance.reference_temperature, VISCOSITY_AGREEMENT):
        return _row("viscosity", fits[method], Origin.TABULATED, _credit(method))
    if fit := _fits("viscosity", substance, model, ("JOBACK",)).get("JOBACK"):
        return _row("viscosity", fit, Origin.ESTIMATED, _credit("JOBACK"))
    return None


def density_and_expansivity(substance: Substance) -> list[Curve]:
    model = substance.make(thermo.VolumeLiquid, "MW", "Tb")

    def to_density(volume: float) -> float:
        return substance.MW / 1000 / volume

    fits = _fits("density", substance, model, TABULATED_DENSITY, to_density)
    if method := _agreed(fits, substance.reference_temperature, DENSITY_AGREEMENT):
        fit, source = fits[method], _credit(method)
        origin = slope_origin = Origin.TABULATED
    elif estimate := _fits("density", substance, model, ("YAMADA_GUNN",), to_density).get("YAMADA_GUNN"):
        fit, source = estimate, _credit("YAMADA_GUNN")
        origin = slope_origin = Origin.ESTIMATED
        handbook = miscdata.CRC_organic_data["rho"].get(substance.CASRN, math.nan)
        # For a substance that is solid at that temperature the handbook gives the solid's density.
        if handbook > 0 and (substance.Tm or 0) < CRC_TEMPERATURE:
            fit = replace(fit, anchor_value=float(handbook), anchor_temperature=CRC_TEMPERATURE)
            source = f"CRC Handbook value, taken as at 293.15 K; change with temperature estimated by {source}"
            origin = Origin.TABULATED
    else:
        return []
    rows = [_row("density", fit, origin, source)]
    temperatures = np.linspace(fit.lowest_temperature + 0.1, fit.highest_temperature - 0.1, 40)
    slopes = np.log(fit(temperatures - 0.05) / fit(temperatures + 0.05)) / 0.1
    usable = slopes > 1.5e-4  # water's passes through zero at 277 K
    if usable.sum() > 2 * DEGREE:
        slope = TemperatureCurve.fit(fit.form, temperatures[usable], slopes[usable], DEGREE)
        rows.append(_row("expansivity", slope, slope_origin, f"slope of the density: {source}"))
    return rows


def vapour_pressure(substance: Substance) -> Curve | None:
    model = substance.make(thermo.VaporPressure, "Tb")
    for method in (*TABULATED_VAPOUR_PRESSURE, "BOILING_CRITICAL"):
        if fit := _fits("vapour_pressure", substance, model, (method,)).get(method):
            origin = Origin.TABULATED if method in TABULATED_VAPOUR_PRESSURE else Origin.ESTIMATED
            return _row("vapour_pressure", fit, origin, _credit(method))
    return None


def parachor(substance: Substance, density: Curve) -> Constant | None:
    """V σ^¼, which barely changes with temperature."""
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
    return f"thermo {thermo.__version__}, method {method}"


def _fits(
    name: str,
    substance: Substance,
    model: Any,
    methods: tuple[str, ...],
    convert: Callable[[float], float] = float,
) -> dict[str, TemperatureCurve]:
    """Our curve through each of the methods that cover the substance as a liquid."""
    fits = {}
    for method in methods:
        if method not in model.all_methods:
            continue
        lowest, highest = model.T_limits[method]
        lowest = max(lowest, substance.Tm or 0, substance.coldest)
        highest = min(highest, 0.85 * (substance.Tc or math.inf), 550.0)
        if highest - lowest < 10:
            continue
        temperatures = np.linspace(lowest, highest, 30)
        values = np.array([convert(model.calculate(float(t), method)) for t in temperatures])
        if not (np.isfinite(values).all() and (values > 0).all()):
            continue
        fit = TemperatureCurve.fit(
            Curve.form_of(name), temperatures, values, DEGREE if highest - lowest > 80 else 2
        )
        exact = convert(model.calculate(fit.anchor_temperature, method))
        fits[method] = replace(fit, anchor_value=float(exact))
    return fits


def _agreed(fits: dict[str, TemperatureCurve], temperature: float, tolerance: float) -> str | None:
    """The first method that covers the temperature and that the others do not outvote."""
    if not fits:
        return None
    logs = {method: math.log(fit(temperature)) for method, fit in fits.items()}
    median = float(np.median(list(logs.values())))

    def faults(method: str) -> tuple[bool, bool]:
        outvoted = len(fits) > 2 and abs(logs[method] - median) > tolerance
        return outvoted, fits[method].outside(temperature) > 10

    return min(fits, key=faults)


def _row(name: str, fit: TemperatureCurve, origin: str, source: str) -> Curve:
    return Curve(
        name=name,
        value=fit.anchor_value,
        temperature_K=fit.anchor_temperature,
        coefficients=list(fit.coefficients),
        lowest_K=round(fit.lowest_temperature, 2),
        highest_K=round(fit.highest_temperature, 2),
        origin=origin,
        source=source,
    )
