"""Step 2: the mixture at rest, with its viscosity, its density and its thermodynamic factor."""

from typing import Any, overload

from ..mixture import Blend, Mixture
from ..pure import PureSubstance
from .blend import BlendAtRest
from .pair import AtRest

__all__ = ["AtRest", "BlendAtRest", "at_rest"]


@overload
def at_rest(mixture: Mixture, substances: list[PureSubstance]) -> AtRest: ...
@overload
def at_rest(mixture: Blend, substances: list[PureSubstance]) -> BlendAtRest: ...
def at_rest(mixture: Any, substances: list[PureSubstance]) -> Any:
    return (BlendAtRest if isinstance(mixture, Blend) else AtRest).of(mixture, substances)
