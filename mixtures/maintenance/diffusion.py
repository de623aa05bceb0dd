"""The default model of D: its constants, its intervals, and its errors beside those of the other models."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting import intervals
from mixtures.fitting.intervals import Sample
from mixtures.fitting.regression import rounded
from mixtures.models.components import Family
from mixtures.models.parameters import PUBLISHED
from mixtures.physics.common import Array
from mixtures.prediction import diffusion, engine, parameters, registry
from mixtures.prediction.diffusion import maxwell_stefan, shape, tracer
from mixtures.prediction.diffusion.published_limits import CORRELATIONS
from mixtures.prediction.mixture import Blend
from mixtures.prediction.parameters import Parameters, Sections, merged
from mixtures.prediction.properties import BlendAtRest
from mixtures.prediction.report import Estimate

from . import Fitted, diffusion_series, self_diffusion, tracer_diffusivity
from .diffusion_series import ALKANES, COMPOSITION, MIXED_SOLVENT, Series

# Each kind of series with the width that it sets. The later ones build on the earlier.
_WIDTHS = {kind: kind for kind in (*tracer.KINDS, MIXED_SOLVENT)} | {
    COMPOSITION: shape.interval_name(maxwell_stefan.KEY)
}
_BRIDGES = ("gc-unidif", "gc-unidif-calibrated", "vignes-unifac", "darken-unifac", "vignes")
# Smaller forms, by the constants that each does without.
_SMALLER_FORMS = {
    "size and viscosity alone": tracer_diffusivity.TERMS[tracer_diffusivity.TERMS.index("flexible solvent") :],
    "no thickening": tracer_diffusivity.POWERS[:1],
    "no thermodynamic factor": tracer_diffusivity.POWERS[1:],
}
Residuals = list[tuple[Series, Array]]


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    published = parameters.named(snapshot, PUBLISHED)
    result = self_diffusion.fit(folder, snapshot, published)
    series = diffusion_series.read(folder, snapshot, published)
    with np.errstate(all="ignore"):
        regression = tracer_diffusivity.Regression(series)
        residuals = list(zip(series, regression.left_out(), strict=True))
        result = merged(result, regression.constants())
        result = merged(result, _intervals(residuals, published.changed(result)))
        result = merged(result, _alternatives(residuals, published.changed(result)))
        result["smaller forms"] = {
            name: _by_kind(list(zip(series, regression.left_out(without), strict=True)))
            for name, without in _SMALLER_FORMS.items()
        }
    result["papers"] = {"diffusion": sorted({one.paper for one in series if one.paper.startswith("10.")})}
    return Fitted(result)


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


def _sample(series: Series, residuals: Array, width: str, values: Parameters, key: str = "") -> Sample:
    needed = intervals.needed_widths(width, partial(answer, series, key=key), residuals, values)
    sound = np.isfinite(needed)
    return Sample(series.pair, series.paper, residuals[sound], needed[sound])


def _intervals(residuals: Residuals, values: Parameters) -> Sections:
    widths, validation = dict.fromkeys(_WIDTHS.values(), 0.0), {}
    for kind, name in _WIDTHS.items():
        present, samples = values.changed({"intervals": widths}), defaultdict(list)
        for one, misses in residuals:
            if one.kind == kind and len((sample := _sample(one, misses, name, present)).needed):
                samples[one.has_estimated_viscosity and kind == tracer.SELF].append(sample)
        widths[name] = rounded(intervals.width(samples[False]))
        validation[f"D {kind}"] = intervals.summary(samples[False])
        if samples[True]:
            validation[f"D {kind}, with an estimated viscosity"] = intervals.summary(
                samples[True], samples[False]
            )
    del widths[MIXED_SOLVENT]  # its interval follows from those of the pure solvents
    return {
        "intervals": widths,
        "validation": {title.replace("D self", "self"): one for title, one in validation.items()},
    }


def _alternatives(residuals: Residuals, values: Parameters) -> Sections:
    """Each other model beside the default, on the values that both answer. Only the default is left out."""
    result: Sections = {"intervals": {}, "rivals": defaultdict(dict)}
    contests: list[tuple[str, str, tuple[str, ...]]] = [(key, key, tracer.KINDS[1:]) for key in CORRELATIONS]
    contests += [(key, shape.interval_name(key), (COMPOSITION,)) for key in _BRIDGES]
    contests += [("mezquia2012", "", (ALKANES,)), ("stokes-einstein", "", (tracer.SELF,))]
    for key, width, kinds in contests:
        present, everything = values.changed({"intervals": {width: 1.0}}), []
        for kind in kinds:
            theirs, ours = _contest(key, width, [pair for pair in residuals if pair[0].kind == kind], present)
            everything += theirs
            if theirs:
                pairs = len({one.pair for one in theirs})
                scores = {
                    "pairs": pairs,
                    "aad_percent": intervals.aad(theirs),
                    "default_aad_percent": intervals.aad(ours),
                }
                result["rivals"][kind][key] = scores
        if width:
            result["intervals"][width] = rounded(intervals.width(everything))
    return result


def _contest(
    key: str, width: str, residuals: Residuals, values: Parameters
) -> tuple[list[Sample], list[Sample]]:
    theirs, ours = [], []
    for one, own in residuals:
        has_own_rule = one.mixture.first.is_alkane or one.mixture.first.family == Family.WATER
        if one.kind == tracer.SELF and (one.has_estimated_viscosity or has_own_rule):
            continue
        misses = np.log(answer(one, values, key).value / one.value)
        if (both := np.isfinite(misses + own)).any():
            theirs.append(_sample(one, np.where(both, misses, np.nan), width, values, key))
            ours.append(Sample(one.pair, one.paper, own[both], own[both]))
    return theirs, ours


def _by_kind(residuals: Residuals) -> dict[str, Any]:
    samples = defaultdict(list)
    for one, misses in residuals:
        if len(found := misses[np.isfinite(misses)]) and not (
            one.kind == tracer.SELF and one.has_estimated_viscosity
        ):
            samples[one.kind].append(Sample(one.pair, one.paper, found, found))
    return {kind: intervals.aad(samples[kind]) for kind in _WIDTHS}
