"""Made-up fluids of any number of components, as their names and mole fractions."""

import numpy as np

_SERIES = ("{}", "CC(C){}", "C1CCCCC1{}", "c1ccccc1{}", "C1CCC2CCCCC2C1{}", "C1CCCC1{}", "Cc1ccccc1{}")
_LIGHT = {"nitrogen": 0.5, "CO2": 1.5, "methane": 36, "ethane": 9, "propane": 6, "butane": 4, "pentane": 3}


def fuel(count):
    names = [
        f"smiles:{one.format('C' * (length + 6 * (one == '{}')))}" for length in range(1, 17) for one in _SERIES
    ]
    names.remove("smiles:CC(C)C")
    amounts = np.exp(-((np.linspace(-1, 2, count)) ** 2))
    return names[:count], (amounts / amounts.sum()).tolist()


def live_oil(count):
    places = np.linspace(0, 1, count - len(_LIGHT))
    cuts = [f"cut:M={96 + 500 * one:.1f},SG={0.94 - 0.21 * np.exp(-3 * one):.3f}" for one in places]
    amounts = np.r_[list(_LIGHT.values()), 40 * np.exp(-5 * places) / np.exp(-5 * places).sum()]
    return [*_LIGHT, *cuts], (amounts / amounts.sum()).tolist()
