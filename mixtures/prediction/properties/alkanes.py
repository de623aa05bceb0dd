"""Properties of an n-alkane mixture from the mixing rules, or the caller's values for them."""

from mixtures.physics import composition, mixing
from mixtures.physics.common import Values

from ..mixture import Mixture
from ..pure import at_1_atm as pure
from ..report import Estimate

_SOURCE = "mixing rule on the pure liquids"


def viscosity(name: str, x: Values, mixture: Mixture, estimate: Estimate) -> Values:
    if name in mixture.supplied:
        return pure.supplied(name, "Pa s", mixture, estimate)
    constants = mixture.parameters["constants"]
    pures = pure.both("viscosity", mixture, estimate)
    value = mixing.viscosity(x, *pures, constants["viscosity_excess"], constants["viscosity_skew"])
    return estimate.use(name, value, "Pa s", "estimated", _SOURCE)


def density(name: str, x: Values, mixture: Mixture, estimate: Estimate) -> Values:
    return _by_volume("density", "kg/m3", name, x, mixture, estimate)


def expansivity(name: str, x: Values, mixture: Mixture, estimate: Estimate) -> Values:
    return _by_volume("expansivity", "1/K", name, x, mixture, estimate)


def _by_volume(curve: str, unit: str, name: str, x: Values, mixture: Mixture, estimate: Estimate) -> Values:
    if name in mixture.supplied:
        return pure.supplied(name, unit, mixture, estimate)
    mass_1, mass_2 = mixture.molar_masses
    density_1, density_2 = pure.both("density", mixture, estimate)
    volume_fraction = composition.weighted_fraction(x, mass_1 / density_1, mass_2 / density_2)
    excess = mixture.parameters["constants"][f"{curve}_excess"]
    value = mixing.by_volume(volume_fraction, *pure.both(curve, mixture, estimate), excess)
    return estimate.use(name, value, unit, "estimated", _SOURCE)
