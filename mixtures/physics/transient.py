"""Diffusion into a slab: the sliding symmetric tubes, and a sorbing film."""

import numpy as np
from scipy.special import exprel

from .common import Array, Values

_ODD = np.arange(1, 400, 2)
_WEIGHTS = 8 / (np.pi * _ODD) ** 2
_RATES = (np.pi * _ODD / 2) ** 2
_SHORT = 0.04  # below this the far wall is not felt, to one part in 10¹²


def uptake(fourier: Values) -> Array:
    """Returns how far a slab's mean has come towards its face's value, from 0 to 1, at `fourier` = D t/L².

    The far face is closed. This is each tube of Alonso de Mezquia et al., J. Phys. Chem. B 116, 2814
    (2012), eqs. 6 and 7, with the short-time form where the series converges slowly.

    >>> uptake(np.array([0.01, 0.197, 1.0])).round(3)
    array([0.113, 0.5  , 0.931])
    """
    series = 1 - np.exp(-np.multiply.outer(fourier, _RATES[:12])) @ _WEIGHTS[:12]
    return np.where(fourier < _SHORT, 2 * np.sqrt(fourier / np.pi), series)


def relaxing_uptake(fourier: Array, relaxed: Array) -> Array:
    """Returns a slab's uptake when its face's value follows 1 − exp(−t/τ), with `relaxed` = t/τ.

    Long and Richman's model is Δc_d `uptake` + (Δc_∞ − Δc_d) `relaxing_uptake`, with L half the film:
    Alonso de Mezquia, Doumenc and Bou-Ali, J. Chem. Eng. Data 57, 776 (2012), eqs. 7 to 10.
    """
    modes = np.multiply.outer(fourier, _RATES)
    face = relaxed[:, None]
    lag = face * np.exp(-np.minimum(modes, face)) * exprel(-abs(modes - face))
    return -np.expm1(-relaxed) - lag @ _WEIGHTS
