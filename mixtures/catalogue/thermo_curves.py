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
DEGREE = 5
_COOL = 360.0  # K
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
        return kind(**{name: getattr(self, name) for name in ("CASRN", "Tc", "Pc", "omega", *also)})

    @property
    def reference_temperature(self) -> float:
        """Where sources are compared: room temperature, or just above the melting point."""
        return min(max(ROOM_TEMPERATURE, (self.Tm or 0) + 5), 0.85 * (self.Tc or math.inf))


def curves_of(substance: Substance, verdicts: dict[str, str]) -> dict[str, Curve]:
    """`verdicts` names, by curve, the table that an audit chose. Any other text rules all tables out."""
    chosen = {
        name: (method, fits[method])
        for name, fits in tables(substance).items()
        if (method := verdicts.get(name) or _agreed(fits, substance.reference_temperature, AGREEMENT[name]))
        in fits
    }
    rows = [curve_row(name, fit, Origin.TABULATED, _credit(method)) for name, (method, fit) in chosen.items()]
    if "density" in chosen:
        rows += expansivity_rows(chosen["density"][1], _credit(chosen["density"][0]))
    elif (
        (value := handbook_density(substance))
        and substance.Tb
        and verdicts.get("density", HANDBOOK) == HANDBOOK
    ):
        rows += _from_one_density(substance, value)
    return {curve.name: curve for curve in (*rows, vapour_pressure(substance)) if curve}


def tables(substance: Substance) -> dict[str, dict[str, TemperatureCurve]]:
    """For the viscosity and the density, a curve through each plausible table, in order of preference."""
    models = {
        "viscosity": substance.make(thermo.ViscosityLiquid, "MW", "Tm"),
        "density": substance.make(thermo.VolumeLiquid, "MW", "Tb"),
    }
    for name, model in models.items():
        if found := chemsep.curve(substance.CASRN, name):
            model.add_method(found[0], Tmin=found[1], Tmax=found[2], name=chemsep.METHOD)
    fits = {
        "viscosity": _fits("viscosity", substance, models["viscosity"], TABULATED_VISCOSITY),
        "density": _fits(
            "density",
            substance,
            models["density"],
            TABULATED_DENSITY,
            lambda volume: substance.MW / 1000 / volume,
        ),
    }
    sound = {
        name: {method: fit for method, fit in found.items() if _plausible(name, fit, substance)}
        for name, found in fits.items()
    }
    if not sound["viscosity"] and chemsep.METHOD in fits["viscosity"] and substance.Tc:
        # Some of ChemSep's equations collapse far above the data that they were fitted to.
        cooler = replace(substance, hottest=_COOL / substance.Tc)
        again = _fits("viscosity", cooler, models["viscosity"], (chemsep.METHOD,))
        sound["viscosity"] = {
            method: fit for method, fit in again.items() if _plausible("viscosity", fit, cooler)
        }
    return sound


def handbook_density(substance: Substance) -> float | None:
    """At CRC_TEMPERATURE. For what is no liquid there, the handbook gives another phase or state."""
    value = miscdata.CRC_organic_data["rho"].get(substance.CASRN, math.nan)
    return float(value) if value > 0 and (substance.Tm or 0) < CRC_TEMPERATURE < (substance.Tb or 0) else None


def _plausible(name: str, fit: TemperatureCurve, substance: Substance) -> bool:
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


def _from_one_density(substance: Substance, value: float) -> list[Curve]:
    source = "CRC Handbook value, taken as at 293.15 K; change with temperature estimated by "
    model = substance.make(thermo.VolumeLiquid, "MW", "Tb")
    fit = _fits("density", substance, model, ("YAMADA_GUNN",), lambda volume: 1 / volume).get("YAMADA_GUNN")
    if not fit:
        assert substance.Tb
        return [
            estimates.density_curve(value, CRC_TEMPERATURE, substance.Tb, Origin.TABULATED, f"{source}Mixflux")
        ]
    fit, source = (
        replace(fit, anchor_value=value, anchor_temperature=CRC_TEMPERATURE),
        source + _credit("YAMADA_GUNN"),
    )
    return [
        curve_row("density", fit, Origin.TABULATED, source, Method.HANDBOOK),
        *expansivity_rows(fit, source, Origin.ESTIMATED),
    ]


def vapour_pressure(substance: Substance) -> Curve | None:
    model = substance.make(thermo.VaporPressure, "Tb")
    for method in (*TABULATED_VAPOUR_PRESSURE, "BOILING_CRITICAL"):
        fit = _fits("vapour_pressure", substance, model, (method,)).get(method)
        if fit and fit(fit.anchor_temperature) > CURVES["vapour_pressure"][1]:
            origin = Origin.TABULATED if method in TABULATED_VAPOUR_PRESSURE else Origin.ESTIMATED
            return curve_row("vapour_pressure", fit, origin, _credit(method))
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
    if method == chemsep.METHOD:
        return "ChemSep, as shipped with the chemicals package"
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
        highest = min(highest, substance.hottest * (substance.Tc or math.inf), 550.0)
        if highest - lowest < 10:
            continue
        temperatures = np.linspace(lowest, highest, 30)
        try:
            values = np.array([convert(model.calculate(float(t), method)) for t in temperatures], float)
        except (ArithmeticError, TypeError, ValueError):  # a table that fails inside its own range
            continue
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
