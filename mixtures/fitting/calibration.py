"""Fits the intervals and the heats of transport on all measurements, and other constants on the bundled ones.

`manage.py calibrate --write` keeps the result in mixtures/data/calibration.json.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from mixtures.catalogue.snapshot import Snapshot
from mixtures.models.fitted_rows import Fingerprints
from mixtures.physics.common import Array, Values
from mixtures.prediction import engine, measurements, registry
from mixtures.prediction.accuracy import pairs as scoring
from mixtures.prediction.accuracy import scores, ternaries
from mixtures.prediction.diffusion import alkanes, limits, polymer
from mixtures.prediction.diffusion.darken import bonds_with_water
from mixtures.prediction.diffusion.unidif import CALIBRATED
from mixtures.prediction.measurements import Points
from mixtures.prediction.mixture import Mixture
from mixtures.prediction.parameters import Parameters, Sections, merged, outside, pair_key
from mixtures.prediction.properties import AtRest, at_1_atm
from mixtures.prediction.report import Estimate
from mixtures.prediction.thermodiffusion import alkanes as thermal_alkanes
from mixtures.prediction.thermodiffusion import theories
from mixtures.prediction.thermodiffusion.blend import BLANCO, LARRE
from mixtures.quantities import COEFFICIENTS

from . import intervals, thermophobicity
from .problem import fingerprints
from .regression import half_width, rounded

Predict = Callable[[Mixture], Values]
# Property: its name, and each constant's first guess.
_MIXING_RULES = {
    "mu": ("viscosity", {"viscosity_excess": 0.0, "viscosity_skew": 0.0}),
    "rho": ("density", {"density_excess": 0.0}),
    "alpha": ("expansivity", {"expansivity_excess": 0.0}),
}
# The carried correlation has the interval of the one that it carries.
_OF_ALKANES = [
    one for one in (alkanes.MODEL, *thermal_alkanes.MODELS, *theories.MODELS) if not one.knows_pressure
]
_METHANOL, _ISOPROPANOL = "67-56-1", "67-63-0"
_GROUP_CONSTANTS = {"residual_scale": 1.0}
_FACTOR_CONSTANTS = {"water_drag": 1.0, "factor_floor": 0.3}


def calibrate(snapshot: Snapshot, published: Parameters) -> Sections:
    run = _Calibration(snapshot, published)
    for quantity, (name, guesses) in _MIXING_RULES.items():
        run.fit(f"mixing rule for {quantity}", guesses, run.alkanes(quantity), partial(_mixed, name))
    run.diffusion()
    run.alkane_intervals()
    run.class_intervals()
    run.heats()
    run.other_intervals()
    return run.result


def rows_behind(snapshot: Snapshot, published: Parameters) -> Fingerprints:
    """Gives the site's own rows that a calibration learns from."""
    pairs = measurements.of_all_pairs(snapshot, COEFFICIENTS)
    accepted = (
        engine.without_outliers(points, published, snapshot) for points in pairs if not points.bundled.all()
    )
    return fingerprints((points[~points.bundled] for points in accepted), snapshot)


def _mixed(name: str, mixture: Mixture) -> Values:
    return at_1_atm.mixed(name, name, mixture.x, AtRest.of(mixture), Estimate())


def _by_model(key: str, mixture: Mixture) -> Values:
    return registry.MODELS[key].evaluate(AtRest.of(mixture), Estimate(quantity="D", model=key))


def _are_alkanes(pair: Points) -> bool:
    return pair.first.is_alkane and pair.second.is_alkane


class _Calibration:
    def __init__(self, snapshot: Snapshot, published: Parameters) -> None:
        self.snapshot = snapshot
        self.result: Sections = {}
        self._published = published

    def parameters(self, **constants: float) -> Parameters:
        sections = merged(merged(self._published.sections, self.result), {"constants": constants})
        return Parameters("calibration", sections | {"intervals": defaultdict(float, outside()["intervals"])})

    def add(self, section: str, **values: Any) -> None:
        self.result = merged(self.result, {section: values})

    def _pairs(self, quantities: tuple[str, ...], bundled: bool) -> list[Points]:
        found = measurements.of_all_pairs(self.snapshot, quantities, bundled)
        return [engine.without_outliers(points, self._published, self.snapshot) for points in found]

    def alkanes(self, *quantities: str, bundled: bool = True) -> list[Points]:
        everything = self._pairs(quantities, bundled)
        return [
            part
            for pair in everything
            for label, part in scores.sets_of(pair)
            if label == scores.ALKANES_AT_298
        ]

    def fit(
        self,
        title: str,
        guesses: dict[str, float],
        pairs: list[Points],
        predict: Predict,
        essential: str = "",
        **left_out_with: Any,
    ) -> None:
        """Fits constants on all pairs, and scores each pair with it left out.

        The pair with the liquid `essential` (a CAS number) stays in, as it alone fixes one constant.
        """
        tested = [pair for pair in pairs if essential not in (pair.first.key, pair.second.key)]

        def residuals(values: Array, chosen: list[Points], **options: Any) -> Array:
            trial = self.parameters(**dict(zip(guesses, values, strict=True)))
            return np.concatenate(
                [np.log(predict(p.mixture(trial, self.snapshot, **options)) / p.value) for p in chosen]
            )

        def best(chosen: list[Points]) -> Array:
            return least_squares(residuals, list(guesses.values()), args=(chosen,)).x

        left_out = []
        for out in tested:
            values = best([p for p in pairs if p is not out])
            left_out.append(residuals(values, [out], **left_out_with))
        self.add("constants", **dict(zip(guesses, map(rounded, best(pairs)), strict=True)))
        aad = rounded(100 * abs(np.expm1(np.concatenate(left_out))).mean())
        self.add(
            "validation",
            **{title: {"pairs": len(tested), "points": sum(map(len, tested)), "left_out_aad_percent": aad}},
        )

    def diffusion(self) -> None:
        mixtures = [
            pair
            for pair in self._other_pairs(bundled=True)
            if not (pair.first.is_solute or pair.second.is_solute)
        ]

        def where(test: Callable[[Mixture], Any]) -> list[Points]:
            return [pair for pair in mixtures if test(pair.mixture(self._published, self.snapshot))]

        runs = {
            CALIBRATED: (
                _GROUP_CONSTANTS,
                _METHANOL,
                where(lambda mixture: not registry.MODELS[CALIBRATED].refusal(mixture)),
            ),
            "vignes-unifac": (
                _FACTOR_CONSTANTS,
                _ISOPROPANOL,
                where(lambda mixture: bonds_with_water(mixture) and np.any(abs(mixture.x - 0.5) < 0.4)),
            ),
        }
        for key, (guesses, essential, pairs) in runs.items():
            title = f"{key}, with estimated limits"
            self.fit(title, guesses, pairs, partial(_by_model, key), essential, limit_model=limits.ESTIMATE)
            self.add("calibrated on", **{key: [pair_key(pair.first, pair.second) for pair in pairs]})

    def heats(self) -> None:
        parameters = self._published.changed(self.result)
        of_alkanes = [pair for pair in self._pairs(("S_T",), bundled=False) if _are_alkanes(pair)]
        self.result = merged(self.result, thermophobicity.calibrate(of_alkanes, parameters, self.snapshot))

    def class_intervals(self) -> None:
        """The bundled rows have had their say in the shipped widths, so only the site's own count."""
        pairs = [pair[~pair.bundled] for pair in self._other_pairs()]
        found = intervals.calibrate(pairs, self._published.changed(self.result), self.snapshot)
        self.result = merged(self.result, found)

    def _other_pairs(self, bundled: bool = False) -> list[Points]:
        everything = self._pairs(("D",), bundled)
        return [pair for pair in everything if not _are_alkanes(pair)]

    def alkane_intervals(self) -> None:
        errors, values = defaultdict(list), self.parameters()
        for pair in self.alkanes(*COEFFICIENTS, bundled=False):
            for trial in scoring.from_names(pair, values, self.snapshot):
                if (model := registry.behind(trial.heading.model)[0]) in _OF_ALKANES:
                    found = model.errors(trial.columns[1], trial.columns[0])
                    errors[trial.heading.model].append(found[np.isfinite(found)])
        for key, by_pair in errors.items():
            self._interval(key, by_pair)

    def other_intervals(self) -> None:
        systems = ternaries.systems(self.snapshot, self._published.changed(self.result), bundled=True)
        for rule in (BLANCO.key, LARRE.key):
            # Relative to the size of the terms, since the middle component's value nearly cancels.
            tables = [(system.value, *system.predicted(rule)) for system in systems]
            self._interval(rule, [(value - predicted) / size for value, predicted, _, size in tables])
        for points in measurements.of_all_pairs(self.snapshot, ("D",), bundled=True):
            if points.first.cas == polymer.POLYACRYLAMIDE or points.second.cas == polymer.POLYACRYLAMIDE:
                films = points[points.technique == "gravimetry"]
                residuals = np.log(
                    _by_model(polymer.MODEL.key, films.mixture(self.parameters(), self.snapshot)) / films.value
                )
                # The paper fitted a line to them.
                found = half_width(residuals, assume_normal=True, fitted_constants=2)
                self.add("intervals", **{polymer.MODEL.key: rounded(found)})

    def _interval(self, key: str, mixtures: list[Array]) -> None:
        """The half-width from these residuals, and how often it holds a mixture that was left out of it."""
        inside = np.concatenate(
            [abs(out) <= half_width(np.concatenate([m for m in mixtures if m is not out])) for out in mixtures]
        )
        self.add("intervals", **{key: rounded(half_width(np.concatenate(mixtures)))})
        held = {
            "pairs": len(mixtures),
            "points": len(inside),
            "left_out_inside_percent": rounded(100 * inside.mean()),
        }
        self.add("validation", **{f"interval of {key}": held})
