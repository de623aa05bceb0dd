"""The constants of PC-SAFT for the light gases, from their reference equations, and for the n-alkanes."""

from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import pc_saft
from mixtures.physics.common import ATMOSPHERE, Array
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
_SERIES = range(5, 17)
_OF_DENSITY_AND_PRESSURE = 0.005, 0.03  # judgement: the standard deviations of its curves, in ln
_HOLD_ON_SEGMENTS, _HOLD_ON_CUBIC_TERM = 0.05, 5.0


def fit(snapshot: Snapshot) -> dict[str, Any]:
    found = {name: _of_reference_fluid(name, start) for name, start in (_GASES | _LIQUID_ALKANES).items()}
    logarithms = np.log([found[name].segments for name in _ALKANES])
    lines = np.polynomial.polynomial.polyfit(logarithms, [found[name].viscosity for name in _ALKANES], 1)
    gases = {
        snapshot.resolve(name.removeprefix("n-")).cas: {
            "chain": _kept(found[name][1:5]),
            "viscosity": _kept(found[name].viscosity),
        }
        for name in _GASES
    }
    return {"gases": gases, "n-alkanes": _kept(_series(snapshot)), "viscosity of n-alkanes": _kept(lines.T)}


def _kept(values: Any) -> Any:
    return np.round(values, 5).tolist()


def _series(snapshot: Snapshot) -> Array:
    """The start and the slope of m, mσ³ and mε, from the catalogue's curves."""
    liquids = [snapshot.resolve(f"C{carbons}") for carbons in _SERIES]

    def residuals(constants: Array) -> Array:
        sizes = (chains.of_alkane(one.carbon_number, constants.reshape(3, 2).tolist()) for one in liquids)
        return np.concatenate(
            [
                chains.misfit(Chain(one.molar_mass, *own), one, *_OF_DENSITY_AND_PRESSURE)
                for one, own in zip(liquids, sizes, strict=True)
            ]
        )

    return pc_saft.fitted(np.array([0.8, 0.38, 30.0, 24.0, 130.0, 100.0]), residuals).reshape(3, 2)


def _of_reference_fluid(name: str, segments: float) -> Chain:
    """Fitted along the vapour pressure, and where it is dense from 200 to 500 K and up to 100 MPa."""
    reference = coolprop()
    mass, critical, triple, thinnest = (
        reference(key, name) for key in ("M", "Tcrit", "Ttriple", "rhomolar_critical")
    )
    boiling = np.linspace(max(0.5 * critical, triple + 1), 0.95 * critical, 8 * (critical > 100))
    saturated = np.array([[one, reference("P", "T", one, "Q", 0, name)] for one in boiling]).reshape(-1, 2)
    grid = np.meshgrid(np.linspace(max(200, triple + 25), 500, 8), np.geomspace(3e6, 1e8, 8))
    states = np.vstack([np.reshape(grid, (2, -1)).T, saturated[:-1] * [1, 1.05]])
    densities = reference("Dmolar", "T", states[:, 0], "P", states[:, 1], name)  # infinite for a solid
    states, densities = (
        one[np.isfinite(densities) & (densities > 0.75 * thinnest)] for one in (states, densities)
    )

    def chain(sizes: Array) -> Chain:
        return Chain(mass, *sizes.tolist())._replace(quadrupole=_CO2_QUADRUPOLE * (name == "CO2"))

    def residuals(sizes: Array) -> Array:
        equation = Pure(chain(sizes))
        of_pressures = np.log([equation.saturated(kelvin)[0] / pascal for kelvin, pascal in saturated])
        of_densities = np.log([equation.compressed(*one) for one in states] / densities)
        return np.r_[of_pressures, of_densities, _HOLD_ON_SEGMENTS * np.log(sizes[0] / segments)]

    start = segments, 0.8e10 * (5e-25 / thinnest / segments) ** (1 / 3), critical / 1.28 / segments**0.43
    found = chain(pc_saft.fitted(np.array(start), residuals))
    dilute = [[share * max(critical, 250), ATMOSPHERE] for share in (1.1, 1.2)]
    return found._replace(viscosity=_viscosity(Pure(found), np.vstack([states, dilute]), name))


def _viscosity(equation: Pure, states: Array, name: str) -> tuple[float, ...]:
    """A gas in an oil is packed more tightly than these states are, so the cubic term is held down."""
    values = np.log(coolprop()("V", "T", states[:, 0], "P", states[:, 1], name))
    references, terms = zip(
        *(equation.viscosity_terms(one[0], equation.compressed(*one)) for one in states), strict=True
    )
    penalty = np.array([0, 0, 0, _HOLD_ON_CUBIC_TERM * (name not in _LIQUID_ALKANES)])
    return tuple(ridge.linear(np.array(terms), values - references, 1.0, penalty).tolist())
