"""The names that earlier releases promised, where they now lead. Mixflux itself uses none of them."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from operator import attrgetter
from types import ModuleType
from typing import Any

from mixtures.physics.common import Values

from . import report
from .uncertainty import NONE, Uncertainty

# Each module that a manual has named, and those that do its work today.
MOVED = {
    "checks": ("phases",),
    "checks.conditions": ("phases",),
    "checks.gaps": ("phases.gaps",),
    "checks.miscibility": ("phases.miscibility",),
    "checks.solutes": ("phases.dissolved",),
    "correction.thermal": ("thermodiffusion.pair",),
    "defaults": ("engine",),
    "entries": ("registry",),
    "entries.alkanes": ("diffusion.alkanes", "thermodiffusion.alkanes"),
    "entries.network": ("thermodiffusion.network",),
    "entries.pressure": ("pressure",),
    "entries.properties": ("properties.excess",),
    "entries.self_diffusion": ("diffusion.self_diffusion",),
    "entries.similarity": ("thermodiffusion.network",),
    "entries.thermophobicity": ("thermodiffusion.thermophobicity", "thermodiffusion.inference"),
    "estimate": ("released", "report"),
    "inputs": (),
    "inputs.component": ("pure.substance",),
    "inputs.factor": ("properties.activity",),
    "inputs.law": ("diffusion.tracer",),
    "inputs.limits": ("diffusion.limits", "diffusion.bridging"),
    "inputs.molecule": ("pure.molecule",),
    "inputs.pure_liquid": ("pure.liquid_range", "pure.compression", "pure.curves"),
    "inputs.reference_fluids": ("pure.reference_fluids",),
    "multicomponent": (),
    "multicomponent.diffusion": ("diffusion.blend",),
    "multicomponent.dilute": ("query.blend",),
}


class _Importer:
    """Makes a module of `MOVED` when a program imports it. Its names are looked up in today's modules."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, own = name.partition(f"{__package__}.")
        return ModuleSpec(name, self, is_package=True) if not package and own in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        own = module.__name__.removeprefix(f"{__package__}.")

        def look_up(name: str) -> Any:
            if f"{own}.{name}" in MOVED:
                return import_module(f"{module.__name__}.{name}")
            for today in () if name.startswith("__") else MOVED[own]:
                if hasattr(found := import_module(f"{__package__}.{today}"), name):
                    return getattr(found, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = look_up


class _AnyEstimate(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, report.Estimate)


class Estimate(report.Estimate, metaclass=_AnyEstimate):
    """With the arguments of releases 0.1 to 0.3, in their order."""

    def __init__(
        self,
        inputs: Any = None,
        warnings: Any = None,
        gaps: Any = None,
        quantity: str = "",
        model: str | None = None,
        why: str = "",
        value: Values = float("nan"),
        spread: Values = None,
        margin: Values = None,
        patch: None = None,
        bias: Values = None,
        corrected: bool = False,
        unexplained: Values = 1.0,
        via_diffusion: Values = 0.0,
        default_diffusion: object = None,
        uncertainty: Uncertainty = NONE,
        limits: Any = None,
        *,
        bases: Any = (),
        supports: Any = (),
    ) -> None:
        if spread is not None or margin is not None or bias is not None:
            spread, margin, bias = (0.0 if one is None else one for one in (spread, margin, bias))
            uncertainty = Uncertainty(spread - bias, bias, margin)
        notes = inputs or {}, warnings or {}, gaps or {}, bases, supports
        numbers = value, uncertainty, corrected, unexplained, via_diffusion
        super().__init__(*notes, quantity, model, why, *numbers, limits)


def _renamed(today: str) -> property:
    return property(attrgetter(today), lambda owner, value: setattr(owner, today, value))


def _part_of_uncertainty(part: str, changed: Callable[[Uncertainty, Values], Uncertainty]) -> property:
    def write(estimate: report.Estimate, value: Values) -> None:
        estimate.uncertainty = changed(estimate.uncertainty, value)

    return property(attrgetter(f"uncertainty.{part}"), write)


def _only_where(notes: report.Report, where: Values) -> report.Report:
    (part := report.Report()).absorb(notes, where)
    return part


_OLD_FIELDS: dict[type, dict[str, Any]] = {
    report.Report: {"gaps": _renamed("reasons"), "bases": _renamed("data_used"), "only_where": _only_where},
    report.Estimate: {
        "spread": _part_of_uncertainty(
            "relative", lambda old, new: old._replace(scatter=new - old.extrapolation)
        ),
        "bias": _part_of_uncertainty(
            "extrapolation", lambda old, new: Uncertainty(old.relative - new, new, old.absolute)
        ),
        "margin": _part_of_uncertainty("absolute", lambda old, new: old._replace(absolute=new)),
        "limits": property(lambda one: one.parts or {}, lambda one, value: setattr(one, "parts", value)),
        "settle": report.Estimate.blank,
    },
}


def let_models_take_any_mixture() -> None:
    """A model's `evaluate` may be handed a query's mixture as it is. This needs Django to have started."""
    mixture = import_module(f"{__package__}.mixture").Mixture
    for name in ("pure", "viscosity", "density", "thermodynamic_factor", "are_liquid"):
        setattr(mixture, name, property(lambda one, name=name: getattr(_at_rest(one), name)))  # type: ignore[misc]


def _at_rest(mixture: Any) -> Any:
    return import_module(f"{__package__}.properties").AtRest.of(mixture)


sys.meta_path.append(_Importer())
for _class, _fields in _OLD_FIELDS.items():
    for _name, _field in _fields.items():
        setattr(_class, _name, _field)
