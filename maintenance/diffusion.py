"""The default model of D: its constants, its intervals, its errors beside others', and each pair's fit."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting import intervals
from mixtures.fitting.intervals import Sample
from mixtures.fitting.regression import BLUNDER, rounded
from mixtures.models.components import Family
from mixtures.models.parameters import PUBLISHED
from mixtures.prediction import diffusion, engine, parameters, registry
from mixtures.prediction.diffusion import maxwell_stefan, shape, tracer
from mixtures.prediction.diffusion.published_limits import CORRELATIONS
from mixtures.prediction.mixture import Blend
from mixtures.prediction.parameters import Parameters, Sections, merged
from mixtures.prediction.properties import BlendAtRest, pair_fits
from mixtures.prediction.pure import chemistry
from mixtures.prediction.report import Estimate

from . import Fitted, diffusion_pairs, diffusion_series, self_diffusion, validation
from .diffusion_series import ALKANES, COMPOSITION, MIXED_SOLVENT, UNDER_PRESSURE, Series
from .tracer_diffusivity import Regression
from .validation import Tests

_SHAPE = shape.interval_name(maxwell_stefan.KEY)
_BRIDGES = ("gc-unidif", "gc-unidif-calibrated", "vignes-unifac", "darken-unifac", "vignes")


class Fold(NamedTuple):
    """Some series, and the constants that were fitted without them."""

    series: list[Series]
    constants: Sections


@np.errstate(all="ignore")
def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    published = parameters.named(snapshot, PUBLISHED)
    result = self_diffusion.fit(folder, snapshot, published)
    return of_series(diffusion_series.read(folder, snapshot, published), published, result)


def of_series(series: list[Series], published: Parameters, result: Sections) -> Fitted:
    regression = Regression(series)
    result = merged(result, regression.constants(np.ones(len(series), bool)))
    laboratories, families = list(_by_laboratory(regression)), list(_by_family(regression))
    result = merged(result, _of_limits(laboratories, families, published.changed(result)))
    result = merged(result, _of_mixtures(laboratories, published.changed(result)))
    result = merged(result, _alternatives(laboratories, published.changed(result)))
    values = published.changed(result)
    lines, of_pairs = diffusion_pairs.fit(series, lambda one: answer(one, values).value)
    result["papers"] = {"diffusion": sorted({one.paper for one in series if one.paper.startswith("10.")})}
    return Fitted(merged(result, of_pairs), {pair_fits.FILES["D"]: "\n".join([pair_fits.HEADER, *lines, ""])})


def answer(series: Series, values: Parameters, key: str = "") -> Estimate:
    """From names: by the default model, or by the model or the correlation with this key."""
    mixture = replace(series.mixture, parameters=values, limit_model=key if key in CORRELATIONS else "")
    if series.solute:
        w = np.column_stack([0 * mixture.w, mixture.w, 1 - mixture.w])
        state = mixture.temperature, mixture.pressure, values, mixture.snapshot
        blend = Blend(
            [series.solute, *mixture.liquids], w, *state, selection=mixture.selection, has_solute=True
        )
        return diffusion.predict(BlendAtRest.of(blend))["D"]
    quantity, default = ("D_self", "dilute-law") if mixture.is_pure else ("D", maxwell_stefan.KEY)
    model = (registry.MODELS | registry.SELF_MODELS)[default if key in {"", *CORRELATIONS} else key]
    return engine.by_model(model, quantity, mixture)


def _by_laboratory(regression: Regression) -> Iterator[Fold]:
    for fold in np.unique(regression.folds):
        own = regression.folds == fold
        yield Fold([regression.series[i] for i in np.flatnonzero(own)], regression.constants(~own))


def _by_family(regression: Regression) -> Iterator[Fold]:
    """The limits in each family of solvents, by a fit on nothing in such a solvent. Water and CO2 stay in."""
    series, choice = regression.series, regression.choice(np.ones(len(regression.series), bool))
    families = [{validation.family(liquid) for liquid in one.solvents if not liquid.is_gas} for one in series]
    for name in sorted(set().union(*families) - {"water"}):
        kept = np.array([name not in own for own in families])
        own = [
            one for one, is_kept in zip(series, kept, strict=True) if not is_kept and one.kind in tracer.KINDS
        ]
        yield Fold(own, regression.constants(kept, choice))


def _samples(
    folds: list[Fold], kind: str, width: str, values: Parameters, key: str = ""
) -> dict[Series, Sample]:
    """What each series of this kind needs of the width of this name. A blunder is not scored."""
    found = {}
    for series, constants in folds:
        narrow, wide = (values.changed(constants).changed({"intervals": {width: one}}) for one in (0.0, 1.0))
        for one in (one for one in series if one.kind == kind):
            without, with_it = answer(one, narrow, key), answer(one, wide, key)
            misses = np.log(without.value / one.value)
            scale = np.sqrt(abs(with_it.uncertainty.scatter**2 - without.uncertainty.scatter**2))
            needed = intervals.needed(misses, without.uncertainty, scale)
            if (sound := np.isfinite(needed) & (abs(misses) < BLUNDER)).any():
                distance = chemistry.distance(tracer.WEIGHTS, *one.mixture.liquids, narrow)
                found[one] = Sample(one.pair, one.laboratory, misses[sound], needed[sound], distance)
    return found


def _of_limits(laboratories: list[Fold], families: list[Fold], values: Parameters) -> Sections:
    values = values.changed({"intervals": dict.fromkeys(map(chemistry.growth_name, tracer.KINDS), 0.0)})

    def samples(folds: list[Fold], kind: str, width: str = "", is_estimated: bool = False) -> list[Sample]:
        found = _samples(folds, kind, width or kind, values).items()
        return [
            one
            for series, one in found
            if (series.has_estimated_viscosity and kind == tracer.SELF) == is_estimated
        ]

    tests = {kind: Tests(samples(laboratories, kind), samples(families, kind)) for kind in tracer.KINDS}
    tests = {kind: own for kind, own in tests.items() if own.laboratories}
    more = {
        UNDER_PRESSURE: (tracer.SELF, samples(laboratories, UNDER_PRESSURE, tracer.SELF)),
        f"{tracer.SELF}, with an estimated viscosity": (
            tracer.SELF,
            samples(laboratories, tracer.SELF, is_estimated=True),
        ),
    }
    return {"intervals": validation.constants(tests), "validation": _titled(validation.scores(tests, more))}


def _of_mixtures(folds: list[Fold], values: Parameters) -> Sections:
    """The interval in a mixed solvent follows from those in the pure ones. A curve adds that of its shape."""
    result: Sections = {"intervals": {}, "validation": {}}
    if samples := list(_samples(folds, MIXED_SOLVENT, MIXED_SOLVENT, values).values()):
        result["validation"][MIXED_SOLVENT] = intervals.summary(samples, limit=lambda *_: 0.0)
    if samples := list(_samples(folds, COMPOSITION, _SHAPE, values).values()):
        result["intervals"][_SHAPE] = rounded(intervals.width(samples))
        result["validation"][COMPOSITION] = intervals.summary(samples)
    return result | {"validation": _titled(result["validation"])}


def _titled(scores: dict[str, Any]) -> dict[str, Any]:
    return {name if name.startswith("self") else f"D {name}": one for name, one in scores.items()}


def _alternatives(folds: list[Fold], values: Parameters) -> Sections:
    """Each other model beside the default, on the series that both answer. Only the default is left out."""
    result: Sections = {"intervals": {}, "rivals": defaultdict(dict)}
    contests: list[tuple[str, str, tuple[str, ...]]] = [(key, key, tracer.KINDS[1:]) for key in CORRELATIONS]
    contests += [(key, shape.interval_name(key), (COMPOSITION,)) for key in _BRIDGES]
    contests += [("mezquia2012", "", (ALKANES,)), ("stokes-einstein", "", (tracer.SELF,))]
    ours = {
        kind: _samples(folds, kind, "", values) for kind in {kind for *_, kinds in contests for kind in kinds}
    }
    for key, width, kinds in contests:
        everything = []
        for kind in kinds:
            theirs = _samples([Fold(list(filter(_is_contested, ours[kind])), {})], kind, width, values, key)
            everything += list(theirs.values())
            if theirs:
                result["rivals"][kind][key] = {
                    "pairs": len({one.pair for one in theirs}),
                    "aad_percent": intervals.aad(list(theirs.values())),
                    "default_aad_percent": intervals.aad([ours[kind][one] for one in theirs]),
                }
        if width and everything:
            result["intervals"][width] = rounded(intervals.width(everything))
    return result


def _is_contested(series: Series) -> bool:
    """Water and the n-alkanes have their own rules of self-diffusion."""
    has_own_rule = series.mixture.first.is_alkane or series.mixture.first.family == Family.WATER
    return series.kind != tracer.SELF or not (series.has_estimated_viscosity or has_own_rule)
