"""PC-SAFT for gases in oil: k_ij by families, the rule for viscosities, self-diffusion, and their intervals.

Every error is of a paper that was left out of the constants and of the interval, and each system counts once.
"""

import math
from pathlib import Path
from typing import Any

import numpy as np

from mixtures.catalogue.liquid import OTHER_GASES
from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting.regression import rounded
from mixtures.physics.common import Array, Values
from mixtures.physics.pc_saft import Fluid
from mixtures.prediction import engine, parameters, phases, properties, pure
from mixtures.prediction.diffusion import in_dense_fluid, self_diffusion
from mixtures.prediction.parameters import Parameters, Sections
from mixtures.prediction.phases import live_oil, saturation
from mixtures.prediction.properties.dense_fluid import interval_name
from mixtures.prediction.pure import chains
from mixtures.quantities import AT_REST

from . import Fitted, gas_series, ridge
from . import chains as pure_constants
from .gas_series import Series, by_system

# For each series: a row of terms for each point, and what the terms should add up to.
Linear = dict[Series, tuple[Array, Array]]
_ROBUST_FROM, _HOLD_ON_INTERACTIONS = 0.05, 0.5
_ROUNDS, _STEP_OF_K = 3, 0.005
_A_FACTOR_OFF = math.log(2)  # a series whose median is so far off has a wrong unit or basis
_WELL_ABOVE = 1.3
_INTERVALS = {
    **{quantity: interval_name(name) for quantity, name in AT_REST.items()},
    "p_bubble": saturation.INTERVAL,
    "D_self": self_diffusion.OF_DENSE_GASES,
}
_TITLES = {"rho": "density", "mu": "viscosity", "p_bubble": "bubble pressure", "D_self": "self-diffusion"}


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    series = gas_series.of_mixtures(folder, snapshot) + gas_series.of_self_diffusion(folder, snapshot)
    start = {"interactions": {}, "viscosity by mole": 0.0, "self-diffusion": [0.0] * 3}
    base = parameters.named(snapshot, parameters.PUBLISHED).changed(
        {
            chains.SECTION: pure_constants.fit(snapshot) | start,
            "intervals": dict.fromkeys(_INTERVALS.values(), 0.0),
        }
    )
    constants = _Constants(series, base, snapshot)
    left_out = {paper: constants.without(paper) for paper in {one.paper for one in series}}
    errors = {
        one: _errors(one, base.changed({chains.SECTION: left_out[one.paper]}), snapshot) for one in series
    }
    screened = [one for one in series if _is_a_factor_off(errors[one][0])]
    needs = {one: errors[one][1] for one in series if one not in screened}
    validation = {}
    for quantity, title in _TITLES.items():
        own = {one: need for one, need in needs.items() if one.quantity == quantity}
        trials = {one: _trial(base, left_out[one.paper], needs, one.paper) for one in own}
        validation[f"{title} with gases"] = _report({one: errors[one] for one in own}, trials, snapshot)
    of_alkanes = {
        one: errors[one] for one in own if chains.carbons(one.liquids[0]) or one.liquids[0].cas in OTHER_GASES
    }
    validation["self-diffusion of dense n-alkanes and CO2"] = _report(of_alkanes, trials, snapshot)
    found: Sections = {
        chains.SECTION: base[chains.SECTION] | constants.without(""),
        "intervals": _widths(needs, ""),
    }
    return Fitted(
        found
        | {
            "validation": validation,
            "blunders": {"with gases": [len(screened), len(series)]},
            "papers": {"gases": "; ".join(sorted(left_out))},
        }
    )


class _Constants:
    """Each is linear in its data, k_ij nearly so. So they can be fitted again at once without any one paper."""

    def __init__(self, series: list[Series], base: Parameters, snapshot: Snapshot) -> None:
        binaries = [one for one in series if one.quantity == "p_bubble" and len(one.liquids) == 2]
        self._names = sorted({name for one in binaries for name in chains.interaction_terms(*one.liquids)})
        weights = np.zeros(len(self._names))
        for _ in range(_ROUNDS):
            self._interactions = {one: _of_bubble_points(one, self._names, weights, base) for one in binaries}
            weights = _solve(self._interactions, "", _HOLD_ON_INTERACTIONS)
        base = base.changed(
            {chains.SECTION: {"interactions": dict(zip(self._names, weights.tolist(), strict=True))}}
        )
        self._viscosity, self._diffusion = (
            {one: linear(one, _at_rest(one, base, snapshot)) for one in series if one.quantity == quantity}
            for quantity, linear in (("mu", _of_viscosities), ("D_self", _of_self_diffusion))
        )

    def without(self, paper: str) -> dict[str, Any]:
        interactions = map(rounded, _solve(self._interactions, paper, _HOLD_ON_INTERACTIONS))
        return {
            "interactions": dict(zip(self._names, interactions, strict=True)),
            "viscosity by mole": rounded(_solve(self._viscosity, paper, 1e-6)[0]),
            "self-diffusion": list(map(rounded, _solve(self._diffusion, paper, 1e-3))),
        }


def _solve(data: Linear, without: str, penalty: float) -> Array:
    series = [one for one in data if one.paper != without]
    terms, values = (np.concatenate([data[one][part] for one in series]) for part in (0, 1))
    usable = np.isfinite(values + terms.sum(axis=1))
    weights = gas_series.weights(series)[usable]
    return ridge.linear(terms[usable], values[usable], weights, penalty, _ROBUST_FROM, reweightings=8)


def _of_bubble_points(
    series: Series, names: list[str], weights: Array, base: Parameters
) -> tuple[Array, Array]:
    """ln p as a straight line in k_ij, about its present value."""
    own = chains.interaction_terms(*series.liquids)
    terms, alone = (
        np.array([own.get(name, 0.0) for name in names]),
        [chains.pure(one, base).chain for one in series.liquids],
    )
    here, there = (
        np.log(list(map(Fluid(alone, np.full((2, 2), k)).bubble_point, series.temperature, series.x)))
        for k in terms @ weights + np.array([0, _STEP_OF_K])
    )
    slopes = (there - here) / _STEP_OF_K
    return np.outer(slopes, terms), np.log(series.value) - here + slopes * (terms @ weights)


def _of_viscosities(series: Series, mixture: Any) -> tuple[Array, Array]:
    fluid = mixture.dense_fluid
    shift = (np.array(fluid.x) - fluid.volume_fractions) * np.log(fluid.as_solvents["viscosity"])
    return shift.sum(axis=0)[:, None], _if_dense(np.log(series.value / fluid.viscosity), mixture)


def _of_self_diffusion(series: Series, mixture: Any) -> tuple[Array, Array]:
    fluid = mixture.dense_fluid
    misses = np.log(series.value / in_dense_fluid.tracers(mixture, fluid.viscosity)[0])
    return np.column_stack(in_dense_fluid.self_diffusion_terms(True, fluid.packing)), _if_dense(misses, mixture)


def _if_dense(values: Array, mixture: Any) -> Array:
    return np.where(mixture.dense_fluid.packing >= saturation.LEAST_PACKING, values, np.nan)


def _at_rest(series: Series, trial: Parameters, snapshot: Snapshot, pressure: Array | None = None) -> Any:
    mixture = series.mixture(trial, snapshot, pressure)
    return properties.at_rest(mixture, pure.of(mixture))


@np.errstate(all="ignore")
def _errors(series: Series, trial: Parameters, snapshot: Snapshot) -> tuple[Array, Array]:
    """ln(predicted/measured), and the constant of the interval that each point needs. It is zero in `trial`."""
    least: Values
    doubt: Values
    if series.quantity == "p_bubble":
        envelope = saturation.envelope(series.liquids, trial)
        found = np.array([one.pressure for one in map(envelope.saturation, series.temperature, series.x)])
        least, doubt = (np.array(list(map(one, series.x))) for one in (envelope.half_width, envelope.doubt))
    elif series.quantity == "D_self":
        found, least, doubt = engine.unchecked("D_self", series.mixture(trial, snapshot)).value, 0.0, 1.0
    else:
        mixture, name = _at_rest(series, trial, snapshot), AT_REST[series.quantity]
        estimate = getattr(mixture, name)
        found, least, doubt = (
            _if_dense(estimate.value, mixture),
            estimate.uncertainty.relative,
            mixture.dense_fluid.doubt(name),
        )
    errors = np.log(found / series.value)
    return errors, np.sqrt((errors**2 - least**2).clip(0)) / doubt


def _is_a_factor_off(errors: Array) -> bool:
    return bool(np.isfinite(errors).any() and abs(np.nanmedian(errors)) > _A_FACTOR_OFF)


def _widths(needs: dict[Series, Array], without: str) -> dict[str, float]:
    return {
        name: gas_series.width_for(
            {one: own for one, own in needs.items() if one.quantity == quantity and one.paper != without}
        )
        for quantity, name in _INTERVALS.items()
    }


def _trial(base: Parameters, constants: dict[str, Any], needs: dict[Series, Array], paper: str) -> Parameters:
    return base.changed({chains.SECTION: constants, "intervals": _widths(needs, paper)})


@np.errstate(all="ignore")
def _report(
    found: dict[Series, tuple[Array, Array]], trials: dict[Series, Parameters], snapshot: Snapshot
) -> dict[str, Any]:
    """Of the points that get an answer."""
    errors, inside, answered, unwarned = {}, {}, {}, {}
    for one, (own, needs) in found.items():
        if one.quantity == "p_bubble":
            is_answered = np.isfinite(own)
            unwarned[one] = _is_unwarned(_at_rest(one, trials[one], snapshot, _WELL_ABOVE * one.value))
        else:
            is_answered = np.isfinite(own) & _holds_none(
                phases.check(_at_rest(one, trials[one], snapshot)).reasons
            )
        answered[one], errors[one] = 1.0 * is_answered, np.where(is_answered, abs(np.expm1(own)), np.nan)
        inside[one] = np.where(is_answered, needs <= trials[one]["intervals"][_INTERVALS[one.quantity]], np.nan)
    figures = {
        "left_out_aad_percent": by_system(errors).mean(),
        "left_out_median_percent": np.median(by_system(errors)),
        "left_out_inside_percent": by_system(inside).mean(),
        "answered_percent": by_system(answered).mean(),
    } | ({"unwarned_30_percent_above": by_system(unwarned).mean()} if unwarned else {})
    counts = {"pairs": len(by_system(answered)), "papers": len({one.paper for one in found})}
    return (
        counts
        | {"points": sum(map(len, answered.values()))}
        | {name: rounded(100 * one) for name, one in figures.items()}
    )


def _holds_none(masks: dict[Any, Any]) -> Array:
    return ~np.any(np.broadcast_arrays(False, *masks.values()), axis=0)


def _is_unwarned(mixture: Any) -> Array:
    """Of boiling or of two phases. A state that is refused as a gas, or as critical, is not counted."""
    verdicts = live_oil.verdicts(mixture)[0]
    return np.where(verdicts > saturation.Verdict.TWO_PHASES, np.nan, verdicts == saturation.Verdict.ONE_PHASE)
