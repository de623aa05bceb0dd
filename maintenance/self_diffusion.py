"""From self_diffusion.csv: the n-alkanes' correlation in temperature and length, and that for any liquid."""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting.regression import rounded
from mixtures.models import Component
from mixtures.models.components import Family, Origin
from mixtures.physics import alkanes, dilute, self_diffusion
from mixtures.physics.common import ROOM_TEMPERATURE, Array
from mixtures.prediction.diffusion import self_diffusion as entries
from mixtures.prediction.parameters import Parameters, Sections, merged

from . import regression
from .regression import Series

_BANDS = (180, 240, 270, 290, 305, 330, 360, 400, 450)  # K
_WITHOUT_CHAIN_FACTOR = ", without the chain factor"
_AWAY = 20.0  # K from 298.15
_PAST_THE_CURVE = 10.0  # K; further on, a residual would test the viscosity and not the rule


class Measured(NamedTuple):
    liquid: Liquid
    temperature: Array
    viscosity: Array
    value: Array


def fit(folder: Path, snapshot: Snapshot, published: Parameters) -> Sections:
    found = _read(folder, snapshot)
    result = merged(_alkanes([one for one in found if one.liquid.is_alkane], published), _any_liquid(found))
    water = [
        np.log(self_diffusion.holz2000(one.temperature) / one.value)
        for one in found
        if one.liquid.family == Family.WATER
    ]
    if water:
        result["validation"]["self-diffusion of water, by holz2000"] = regression.report(water)
    return result


def _read(folder: Path, snapshot: Snapshot) -> list[Measured]:
    by_cas = defaultdict(list)
    for row in regression.rows(folder / "self_diffusion.csv", "cas_by_lookup", "T_K", "D_m2_s"):
        by_cas[row["cas_by_lookup"]].append((float(row["T_K"]), float(row["D_m2_s"])))
    ids = Component.objects.exclude(cas="").filter(cas__in=by_cas).values_list("pk", flat=True)
    found = []
    for liquid in sorted(snapshot.liquids(ids).values(), key=lambda one: one.cas):
        curve = liquid.curves.get("viscosity")
        if (
            curve
            and not liquid.is_gas
            and "density" in liquid.curves
            and (liquid.is_alkane or curve.origin != Origin.ESTIMATED)
        ):
            temperature, value = np.array(by_cas[liquid.cas]).T
            kept = curve.function.outside(temperature) < _PAST_THE_CURVE
            if (kept := kept & (curve.function(temperature) < entries.THICKEST)).any():
                found.append(
                    Measured(liquid, temperature[kept], curve.function(temperature[kept]), value[kept])
                )
    return found


def _alkanes(chains: list[Measured], published: Parameters) -> Sections:
    """A chain's self-diffusion is the printed correlation for two equal chains, k/μ."""
    constant = published["constants"]["diffusion_constant"]
    printed = [np.log(one.value * one.viscosity / constant) for one in chains]
    warmth = [np.log(one.temperature[:, None] / ROOM_TEMPERATURE) ** [1, 2] for one in chains]
    length = [np.log(alkanes.chain_factor(one.liquid.carbon_number, 1.0)) + 0 * one.value for one in chains]
    longs = [one.liquid.carbon_number > alkanes.LONGEST_UNCORRECTED_CHAIN for one in chains]
    # The long chains were measured only hot, and their viscosities are estimates, so they have no say in T.
    # Each point counts, since a chain with a few near 298 K says nothing of the slope.
    short = [
        Series(terms, values, len(values))
        for terms, values, long in zip(warmth, printed, longs, strict=True)
        if not long
    ]
    powers = regression.fit(short)
    rest = [values - terms @ powers for terms, values in zip(warmth, printed, strict=True)]
    slow = [
        Series(terms[:, None], values) for terms, values, long in zip(length, rest, longs, strict=True) if long
    ]
    left_out = iter(regression.left_out(short)), iter(regression.left_out(slow))
    residuals = [next(left_out[long]) for long in longs]
    alternatives = {
        "": residuals,
        ", as printed": [-values for values in printed],
        _WITHOUT_CHAIN_FACTOR: [-values for values in rest],
        ", by Hayduk-Minhas": [
            np.log(
                dilute.hayduk_minhas_paraffin(one.temperature, one.viscosity, one.liquid.boiling_volume)
                / one.value
            )
            for one in chains
        ],
    }

    def of(
        errors: list[Array], long: bool, lowest: float = 0, highest: float = np.inf, away: float = -1
    ) -> list[Array]:
        parts = (
            part[
                (one.temperature >= lowest)
                & (one.temperature < highest)
                & (abs(one.temperature - ROOM_TEMPERATURE) > away)
            ]
            for one, part in zip(chains, errors, strict=True)
            if long == (one.liquid.carbon_number > alkanes.LONGEST_UNCORRECTED_CHAIN)
        )
        return [part for part in parts if len(part)]

    validation: dict[str, Any] = {}
    for long, title in ((False, "C5 to C20"), (True, "C21 to C40")):
        for name, errors in alternatives.items():
            if long or name != _WITHOUT_CHAIN_FACTOR:
                validation[f"self-diffusion of {title}{name}"] = regression.report(of(errors, long), not name)
    for lowest, highest in pairwise(_BANDS):
        validation[f"the same law, C5 to C20, {lowest} to {highest} K"] = regression.report(
            of(residuals, False, lowest, highest), False
        )
    names = ("alkane_temperature_power", "alkane_temperature_bend", "alkane_chain_power")
    return {
        "constants": dict(zip(names, map(rounded, (*powers, *regression.fit(slow))), strict=True)),
        "intervals": {
            "n-alkanes away from 298 K": regression.half_width_by_liquid(of(residuals, False, away=_AWAY)),
            "n-alkanes, self-diffusion": regression.half_width_by_liquid(of(residuals, False)),
            "long n-alkanes": regression.half_width_by_liquid(of(residuals, True)),
        },
        "validation": validation,
    }


def _any_liquid(found: list[Measured]) -> Sections:
    found = [one for one in found if one.liquid.family != Family.WATER]
    series = [
        Series(
            np.column_stack(
                np.broadcast_arrays(
                    1.0,
                    np.log(entries.molar_volume(one.liquid) * 1e4),
                    np.log(one.viscosity * 1e3),
                    *(one.liquid.family == family for family in entries.OFFSET_FAMILIES),
                )
            ),
            np.log(one.value / self_diffusion.stokes_einstein(one.temperature, one.viscosity, 1e-4, 0, 0, 0)),
        )
        for one in found
    ]
    classes = defaultdict(list)
    for one, residuals in zip(found, regression.left_out(series), strict=True):
        if not one.liquid.is_alkane:
            classes[entries.interval_class(one.liquid)].append(residuals)
    names = (
        "self_offset",
        "self_size_power",
        "self_viscosity_power",
        *(f"self_offset_{family}" for family in entries.OFFSET_FAMILIES),
    )
    return {
        "constants": dict(zip(names, map(rounded, regression.fit(series)), strict=True)),
        "intervals": {name: regression.half_width_by_liquid(residuals) for name, residuals in classes.items()},
        "validation": {
            f"{name}, by stokes-einstein": regression.report(residuals) for name, residuals in classes.items()
        },
    }
