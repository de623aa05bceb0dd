"""Whether a blend is one liquid phase."""

import numpy as np

from mixtures.catalogue.liquid import name_of

from ..properties import AtRest, BlendAtRest
from ..properties.binaries import share_in_solvent
from ..report import Report
from . import conditions, miscibility
from . import dissolved as solutes


def check(blend: BlendAtRest) -> Report:
    report, temperature = Report(), blend.temperature
    if blend.has_solute:
        no_solvent = ~np.any(np.broadcast_arrays(*(one.is_liquid for one in blend.pure[1:])), axis=0)
        for solvent in blend.pure[1:]:
            for reason, where in solvent.why_not_liquid().items():
                report.withhold(f"There is no solvent. {reason}", where & no_solvent)
    if not blend.solvents:
        report.withhold(f"None of {name_of(*blend.liquids)} is a liquid, so there is no solvent.")
        return report
    x = np.broadcast_to(blend.x, (*blend.shape, len(blend.liquids)))
    conditions.check_components(blend.liquids, blend.remarks, temperature, report)
    _check_solutes(blend, report)
    for i, j in blend.pairs():
        solutes.check_ions(blend.binary(i, j, 0.5), report)
    state = temperature, blend.pressure, blend.parameters, blend.snapshot, blend.selection
    miscibility.check_blend(blend.liquids, x, *state, report)
    conditions.check_freezing(blend.liquids, list(x.T), temperature, report, blend.pressure)
    vapour = sum(
        share * curve.function(temperature)
        for share, one in zip(x.T, blend.liquids, strict=True)
        if not one.is_solute and (curve := one.curves.get("vapour_pressure"))
    )
    report.warn("may_boil", conditions.BOILING, vapour > blend.pressure)
    return report


def _check_solutes(blend: BlendAtRest, report: Report) -> None:
    """Each other component is checked as if the main solvent were the only one."""
    main = max(blend.solvents, key=lambda i: blend.x[..., i].mean())
    for i, one in enumerate(blend.liquids):
        if i == main or not (one.is_solute or blend.liquids[main].is_solute):
            continue
        solutes.check(AtRest.of(blend.binary(i, main, share_in_solvent(i, blend))), report)
