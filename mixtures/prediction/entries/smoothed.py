"""Smooth surfaces through a pair's measurements, and the range in which each may be used."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mixtures.physics.common import Array, Values
from mixtures.physics.smoothing import Surface

from .. import measurements
from ..estimate import Estimate
from ..measurements import Points
from ..mixture import Mixture
from . import pressure

FRACTION_TOLERANCE, TEMPERATURE_TOLERANCE = 0.005, 1.0
WIDEST_GAP = 0.4  # in mass fraction; a wider one between measurements is not bridged
_REPEATABILITY = 0.02  # the least standard deviation of a measurement, relative to a typical value


@dataclass(frozen=True)
class Smoothed:
    """D is smoothed in its logarithm. D_T and S_T are not, since they may change sign."""

    quantity: str
    surface: Surface
    fractions: Array
    lowest_K: float
    highest_K: float
    source: str

    @classmethod
    def of(cls, points: Points, mixture: Mixture) -> Self:
        logarithmic = points.quantity == "D"
        values = np.log(points.value) if logarithmic else points.value
        typical = 1.0 if logarithmic else float(np.sqrt(np.mean(values**2))) or 1e-20
        surface = Surface.fit(points.w, points.temperature, values, _REPEATABILITY * typical)
        sources = measurements.sources_in_words(points, mixture.snapshot, 8)
        source = f"{len(points)} measurement{'s' * (len(points) > 1)}: {sources}"
        return cls(
            points.quantity,
            surface,
            np.unique(points.w),
            points.temperature.min(),
            points.temperature.max(),
            source,
        )

    def outside(self, w: Values, temperature: Values) -> Values:
        above = np.searchsorted(self.fractions, w)
        lower, upper = (
            self.fractions[np.maximum(above - 1, 0)],
            self.fractions[np.minimum(above, len(self.fractions) - 1)],
        )
        on_one = np.minimum(abs(w - lower), abs(w - upper)) <= FRACTION_TOLERANCE
        bridged = (lower < upper) & (upper - lower <= WIDEST_GAP)
        in_span = (
            abs(temperature - (self.lowest_K + self.highest_K) / 2)
            <= (self.highest_K - self.lowest_K) / 2 + TEMPERATURE_TOLERANCE
        )
        return ~((on_one | bridged) & in_span)

    def range_in_words(self, name: str) -> str:
        def span(low: float, high: float) -> str:
            return f"{low:.5g}" if high - low < 1e-3 else f"{low:.5g} to {high:.5g}"

        gaps = ", with a gap" if (np.diff(self.fractions) > WIDEST_GAP).any() else ""
        return (
            f"mass fraction {span(*self.fractions[[0, -1]].round(3))} of {name}{gaps}, "
            f"at {span(self.lowest_K, self.highest_K)} K"
        )


def diffusion(mixture: Mixture) -> Smoothed | None:
    return mixture.snapshot.remember(
        ("smoothed D", *mixture.liquids), lambda: _smooth(at_one_atmosphere("D", mixture), mixture)
    )


def thermal(mixture: Mixture, with_diffusion: bool) -> Smoothed | None:
    """D_T or S_T, whichever was measured more often.

    `with_diffusion`, it is S_T, and the values of D_T join in by way of the smoothed D.
    """

    def make() -> Smoothed | None:
        direct, soret = (at_one_atmosphere(quantity, mixture) for quantity in ("D_T", "S_T"))
        if not (with_diffusion and (known := diffusion(mixture))):
            return _smooth(max(direct, soret, key=len), mixture)
        # One run often reports both, and must count once.
        runs = set(zip(soret.w, soret.temperature, soret.source_id, soret.technique, strict=True))
        new = [
            run not in runs
            for run in zip(direct.w, direct.temperature, direct.source_id, direct.technique, strict=True)
        ]
        direct = direct[np.array(new, bool) & ~known.outside(direct.w, direct.temperature)]
        converted = replace(direct, value=direct.value / np.exp(known.surface(direct.w, direct.temperature)[0]))
        return _smooth(soret.joined(converted), mixture)

    return mixture.snapshot.remember(("smoothed thermal", *mixture.liquids, with_diffusion), make)


def at_one_atmosphere(quantity: str, mixture: Mixture) -> Points:
    """The bundled runs under pressure stay out, so that they remain a test of the pressure correction."""
    points = measurements.of_pair(mixture.snapshot, *mixture.liquids, quantity)
    points = points[~(points.bundled & (points.pressure > pressure.AMBIENT))]
    with np.errstate(all="ignore"):
        values = points.value / pressure.factor(
            points.mixture(mixture.parameters, mixture.snapshot), Estimate(quantity=quantity)
        )
    return replace(points, value=values)[np.isfinite(values)]


def _smooth(points: Points, mixture: Mixture) -> Smoothed | None:
    return Smoothed.of(points, mixture) if len(points) else None
