"""The constants of PC-SAFT for the light gases, from their reference equations, and for the n-alkanes."""

from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import pc_saft
from mixtures.physics.common import ATMOSPHERE, Array, Values
from mixtures.physics.pc_saft import Chain, Pure
from mixtures.prediction.pure import chains

from . import ridge
from .reference_fluids import coolprop

# CoolProp's names, and a rough m to start from. Hydrogen has no liquid in our range that would fix its own.
_GASES = {
    **{"Methane": 1.0, "Ethane": 1.6, "Propane": 2.0, "n-Butane": 2.3, "IsoButane": 2.3, "Propylene": 2.0},
    **{"Nitrogen": 1.2, "CO2": 1.5, "H2S": 1.6, "Hydrogen": 1.0},
}
_LIQUID_ALKANES = {"n-Hexane": 3.0, "n-Octane": 3.8, "n-Decane": 4.6, "n-Dodecane": 5.3}
_ALKANES = ("Methane", "Ethane", "Propane", "n-Butane", *_LIQUID_ALKANES)
_CO2_QUADRUPOLE = 4.4  # D Å: Gross, AIChE J. 51, 2556 (2005)
_CARBON_NUMBERS = range(5, 17)  # of the n-alkanes that the series is fitted on
# Judgement: the standard deviations of the catalogue's curves, in ln.
_DENSITY_DEVIATION = 0.005
_PRESSURE_DEVIATION = 0.03
_SEGMENTS_PENALTY = 0.05  # keeps m near its start where the data leave it open
_CUBIC_TERM_PENALTY = 5.0  # on the last coefficient of a gas's viscosity


def fit(snapshot: Snapshot) -> dict[str, Any]:
    """Returns the constants of each light gas by CAS number, and those of the series of n-alkanes."""
    by_name = {name: _fit_reference_fluid(name, start) for name, start in (_GASES | _LIQUID_ALKANES).items()}
    log_segments = np.log([by_name[name].segments for name in _ALKANES])
    lines = np.polynomial.polynomial.polyfit(log_segments, [by_name[name].viscosity for name in _ALKANES], 1)
    gases = {
        snapshot.resolve(name.removeprefix("n-")).cas: {
            "chain": _rounded(by_name[name][1:5]),
            "viscosity": _rounded(by_name[name].viscosity),
        }
        for name in _GASES
    }
    return {
        "gases": gases,
        "n-alkanes": _rounded(_fit_alkane_series(snapshot)),
        "viscosity of n-alkanes": _rounded(lines.T),
    }


def _rounded(values: Values) -> Values:
    return np.round(values, 5).tolist()


def _fit_alkane_series(snapshot: Snapshot) -> Array:
    """Returns the intercept and the slope of m, mσ³ and mε, fitted to the catalogue's curves."""
    liquids = [snapshot.resolve(f"C{carbons}") for carbons in _CARBON_NUMBERS]

    def residuals(constants: Array) -> Array:
        lines = constants.reshape(3, 2).tolist()
        misfits = []
        for liquid in liquids:
            chain = Chain(liquid.molar_mass, *chains.of_alkane(liquid.carbon_number, lines))
            misfits.append(chains.misfit(chain, liquid, _DENSITY_DEVIATION, _PRESSURE_DEVIATION))
        return np.concatenate(misfits)

    return pc_saft.fitted(np.array([0.8, 0.38, 30.0, 24.0, 130.0, 100.0]), residuals).reshape(3, 2)


def _fit_reference_fluid(name: str, segments: float) -> Chain:
    """Returns a fluid's constants, fitted to its vapour pressure and dense states to 500 K and 100 MPa."""
    reference = coolprop()
    mass, critical_temperature, triple_temperature, critical_density = (
        reference(key, name) for key in ("M", "Tcrit", "Ttriple", "rhomolar_critical")
    )
    boiling = np.linspace(
        max(0.5 * critical_temperature, triple_temperature + 1),
        0.95 * critical_temperature,
        8 * (critical_temperature > 100),
    )
    vapour_pressures = [[kelvin, reference("P", "T", kelvin, "Q", 0, name)] for kelvin in boiling]
    saturated = np.array(vapour_pressures).reshape(-1, 2)
    grid = np.meshgrid(np.linspace(max(200, triple_temperature + 25), 500, 8), np.geomspace(3e6, 1e8, 8))
    states = np.vstack([np.reshape(grid, (2, -1)).T, saturated[:-1] * [1, 1.05]])
    densities = reference("Dmolar", "T", states[:, 0], "P", states[:, 1], name)  # infinite for a solid
    is_dense = np.isfinite(densities) & (densities > 0.75 * critical_density)
    states = states[is_dense]
    densities = densities[is_dense]

    def chain(sizes: Array) -> Chain:
        return Chain(mass, *sizes.tolist())._replace(quadrupole=_CO2_QUADRUPOLE * (name == "CO2"))

    def residuals(sizes: Array) -> Array:
        equation = Pure(chain(sizes))
        pressure_errors = np.log([equation.saturated(kelvin).pressure / pascal for kelvin, pascal in saturated])
        density_errors = np.log([equation.compressed(*state) for state in states] / densities)
        return np.r_[pressure_errors, density_errors, _SEGMENTS_PENALTY * np.log(sizes[0] / segments)]

    start = (
        segments,
        0.8e10 * (5e-25 / critical_density / segments) ** (1 / 3),
        critical_temperature / 1.28 / segments**0.43,
    )
    fitted = chain(pc_saft.fitted(np.array(start), residuals))
    dilute = [[share * max(critical_temperature, 250), ATMOSPHERE] for share in (1.1, 1.2)]
    return fitted._replace(viscosity=_fit_viscosity(Pure(fitted), np.vstack([states, dilute]), name))


def _fit_viscosity(equation: Pure, states: Array, name: str) -> tuple[float, ...]:
    """Returns the four coefficients of entropy scaling, fitted at these temperatures and pressures.

    A gas in an oil is packed more tightly than these states are, so the cubic term is held down.
    """
    values = np.log(coolprop()("V", "T", states[:, 0], "P", states[:, 1], name))
    references, terms = zip(
        *(equation.viscosity_terms(state[0], equation.compressed(*state)) for state in states), strict=True
    )
    penalty = np.array([0, 0, 0, _CUBIC_TERM_PENALTY * (name not in _LIQUID_ALKANES)])
    return tuple(ridge.linear(np.array(terms), values - references, 1.0, penalty).tolist())
