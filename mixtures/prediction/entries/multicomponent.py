"""The registry entries for more than two components."""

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
MAXWELL_STEFAN = Entry(
    key="maxwell-stefan",
    title="Fick matrix from Maxwell-Stefan coefficients",
    properties=("D_matrix", "S_T_prime"),
    domain="3 to 10 liquids. Γ is ideal for n-alkanes and UNIFAC's otherwise. No measurement tests it",
    inputs=("components", "fractions"),
    citation="Srinivasan et al., Philos. Mag. 91, 4332 (2011), eqs. 17 to 19",
    equations=(
        r"D = B^{-1} \Gamma",
        r"J_i = -\rho \left(\sum_{k<n} D_{ik} \nabla w_k + D'_{T,i} \nabla T\right), \quad S'_T = D^{-1} D'_T",
    ),
)
