"""The groups of some liquids as the equations take them, and the thermodynamic factor Γ that follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mixtures.catalogue import reference
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models import UnifacInteraction
from mixtures.physics import activity, darken
from mixtures.physics.common import Values
from mixtures.physics.groups import GroupPair

from .. import one_state
from ..mixture import Mixture, built_once
from ..parameters import Parameters

FLOOR = 0.25  # of Γ. Judgement: 0.1 and 0.4 fit about as well


@dataclass(frozen=True)
class Structure:
    """Either `pair` is there, or `problem` says why not. A missing interaction is never taken as zero."""

    main_groups: tuple[str, ...] = ()
    pair: GroupPair | None = None
    problem: str = ""


def unifac_factor(mixture: Mixture) -> Values:
    """Γ by original UNIFAC, or 1 where that lacks groups or parameters."""
    if not (pair := for_unifac(mixture).pair):
        return 1.0
    if isinstance(mixture.x, float) and isinstance(mixture.temperature, float):
        return _at_one_state(mixture, pair).at(mixture.x, mixture.temperature)
    return activity.unifac_factor(mixture.x, mixture.temperature, pair)


@built_once
def _at_one_state(mixture: Mixture, pair: GroupPair) -> one_state.UnifacFactor:
    return one_state.UnifacFactor(pair)


def effective_factor(factor: Values, parameters: Parameters) -> Values:
    """What multiplies D in place of this Γ."""
    constants = parameters["constants"]
    formula = one_state.effective_factor if type(factor) is float else darken.effective_factor
    return formula(factor, FLOOR, constants["repulsion_power"], constants["attraction_power"])


@built_once
def for_unidif(mixture: Mixture, section: str) -> Structure:
    return arrange(mixture.liquids, mixture.parameters[section], "GC-UNIDIF")


@built_once
def for_unifac(mixture: Mixture) -> Structure:
    """It needs no parameter set, so all of a fit's trials share it."""
    snapshot, liquids = mixture.snapshot, mixture.liquids
    return snapshot.remember(("unifac", *liquids), lambda: arrange(liquids, unifac_table(snapshot), "UNIFAC"))


def for_dortmund(mixture: Mixture, temperature: float) -> GroupPair | None:
    """Modified UNIFAC at one temperature, if it has both liquids' groups and all their pairs."""
    table = mixture.snapshot.remember(reference.DORTMUND, lambda: reference.value(reference.DORTMUND))
    counts = [one.dortmund for one in mixture.liquids]
    if not (table and counts[0] and counts[1]):
        return None
    groups = [[(count, *table["subgroups"][str(number)]) for number, count in one] for one in counts]
    mains = sorted({main for one in groups for _, main, _, _ in one})
    terms = [[(0, 0, 0) if m == n else table["energies"].get(f"{m}|{n}") for n in mains] for m in mains]
    if not all(map(all, terms)):
        return None
    return GroupPair(
        volumes=np.array([sum(count * r for count, _, r, _ in one) for one in groups]),
        areas=np.array(
            [[sum(count * q for count, main, _, q in one if main == m) for m in mains] for one in groups], float
        ),
        energies=np.array(terms, float) @ [1, temperature, temperature**2],
    )


def molecular(mixture: Mixture, a12: float, a21: float) -> GroupPair:
    volumes, areas = zip(*map(_size, mixture.liquids), strict=True)
    return GroupPair.molecular(volumes, areas, a12, a21)


def without_groups(*liquids: Liquid) -> str:
    return next((f"No UNIFAC groups are known for {one.name}." for one in liquids if not _size(one)[1]), "")


def main_groups(*liquids: Liquid) -> tuple[str, ...]:
    return tuple(sorted({group.main_group for liquid in liquids for group in liquid.groups}))


def arrange(liquids: Sequence[Liquid], energies: dict[str, float], method: str) -> Structure:
    if problem := without_groups(*liquids):
        return Structure(problem=problem)
    names = main_groups(*liquids)
    missing = [f"{m}–{n}" for m, n in combinations(names, 2) if not {f"{m}|{n}", f"{n}|{m}"} <= energies.keys()]
    if missing:
        return Structure(
            names,
            problem=(
                f"{method} has no parameters for the group pair{'s' * (len(missing) > 1)} {', '.join(missing)}."
            ),
        )
    pair = GroupPair(
        volumes=np.array([_size(liquid)[0] for liquid in liquids]),
        areas=np.array(
            [[sum(g.count * g.Q for g in one.groups if g.main_group == m) for m in names] for one in liquids],
            float,
        ),
        energies=np.array([[0.0 if m == n else energies[f"{m}|{n}"] for n in names] for m in names]),
    )
    return Structure(names, pair)


def _size(liquid: Liquid) -> tuple[float, float]:
    """r and q."""
    return sum(g.count * g.R for g in liquid.groups), sum(g.count * g.Q for g in liquid.groups)


def unifac_table(snapshot: Snapshot) -> dict[str, float]:
    def read() -> dict[str, float]:
        rows = UnifacInteraction.objects.values_list("first", "second", "energy_K")
        return {f"{m}|{n}": energy for m, n, energy in rows}

    return snapshot.remember("unifac table", read)
