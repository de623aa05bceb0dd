"""The registry entries for thermodiffusion in more than two components."""

from functools import partial

from ..model import Entry

_rule = partial(
    Entry,
    properties=("D_T_prime",),
    domain="3 to 10 liquids whose every binary has a D_T. Tested on three components only",
    inputs=("components", "fractions"),
)
_BLANCO = "Blanco et al., J. Chem. Phys. 132, 114506 (2010)"
BLANCO = _rule(
    key="blanco2010",
    title="Blanco's rule: separations add",
    citation=f"{_BLANCO}, eq. 8",
    equations=(
        r"D'_{T,i} \, \frac{\nu}{\alpha} = \sum_{j \ne i} w_i w_j D_{T,ij} \, \frac{\nu_{ij}}{\alpha_{ij}}",
    ),
)
LARRE = _rule(
    key="larre",
    title="Larre's rule: coefficients add",
    citation=f"Larre et al., as given by {_BLANCO}, eq. 7",
    equations=(r"D'_{T,i} = \sum_{j \ne i} w_i w_j D_{T,ij}",),
)
RULES = {rule.key: rule for rule in (BLANCO, LARRE)}
