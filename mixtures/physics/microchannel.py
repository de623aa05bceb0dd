"""Two laminar streams side by side between plates at different temperatures.

Martin et al.'s device (thesis appendix C, eqs. 3 and 5), in two dimensions: the flow is parabolic and
the temperature linear. Side walls, buoyancy and diffusion along the flow are left out.
"""

from typing import NamedTuple

import numpy as np
import scipy

from .common import Array

STATIONS = 61  # places along the channel at which the profile is given


class Field(NamedTuple):
    """The composition throughout the channel."""

    along: Array  # each station's distance from the inlet, over the channel's length
    across: Array  # each cell's height, over the channel's
    w: Array  # mass fractions, with a row for each station and a column for each cell
    flows: Array  # each cell's share of the flow
    lower: np.ndarray  # whether each cell is in the lower stream

    def outlet(self, lower: bool) -> float:
        """Returns the mean mass fraction of one stream, if the flow is split as it was joined."""
        chosen = self.lower == lower
        return float(np.average(self.w[-1, chosen], weights=self.flows[chosen]))


def _flow_below(height: Array | float) -> Array | float:
    """Returns the share of a parabolic flow that passes below this fraction of the channel's height."""
    return height**2 * (3 - 2 * height)


def solve(fourier: float, strength: float, share: float, lower: float, upper: float, cells: int = 120) -> Field:
    """Returns the composition throughout the channel, by finite volumes, which conserve mass.

    `fourier` is D L / (U d²). `strength` is S_T (T_bottom − T_top). The lower stream has `share` of the
    flow, and the streams enter with the mass fractions `lower` and `upper`.
    """
    split = scipy.optimize.brentq(lambda height: _flow_below(height) - share, 0, 1)
    below = int(np.clip(round(cells * split), cells // 5, cells - cells // 5))
    faces = np.r_[np.linspace(0, split, below + 1), np.linspace(split, 1, cells - below + 1)[1:]]
    centres = (faces[1:] + faces[:-1]) / 2
    flows = np.diff(_flow_below(faces))
    steps = np.diff(centres)
    flux = np.zeros(cells + 1)

    def change(w: Array, position: float) -> Array:
        middle = (w[1:] + w[:-1]) / 2
        flux[1:-1] = strength * middle * (1 - middle) - (w[1:] - w[:-1]) / steps
        return fourier * (flux[:-1] - flux[1:]) / flows

    along = np.linspace(0, 1, STATIONS) ** 2
    is_lower = np.arange(cells) < below
    start = np.where(is_lower, lower, upper)
    w = scipy.integrate.odeint(
        change, start, along, ml=1, mu=1, rtol=1e-7, atol=1e-9 * start.max(), mxstep=5000
    )
    return Field(along, centres, w, flows, is_lower)
