"""GC-UNIDIF as printed and as calibrated, and molecular UNIDIF."""

from functools import partial

from mixtures.physics import unidif
from mixtures.physics.common import Values

from ..mixture import LIMITS, Mixture
from ..model import Model
from ..parameters import INTERACTIONS, pair_key
from ..properties import AtRest, activity
from ..report import Estimate
from . import bridging, limits, shape

PRINTED, CALIBRATED = "gc-unidif", "gc-unidif-calibrated"


def _refusal(key: str, mixture: Mixture) -> str:
    return activity.for_unidif(mixture, key).problem or limits.refusal(mixture)


def _lacking(key: str, mixture: Mixture, named: bool) -> tuple[str, ...]:
    return (activity.for_unidif(mixture, key).problem,)


def _report(terms: unidif.Terms, estimate: Estimate) -> Values:
    estimate.use("reference_term", terms.reference, "ln(m2/s)", "calculated", "hsu2000 eq. 16")
    estimate.use("combinatorial_term", terms.combinatorial, "1", "calculated", "hsu2000 eq. 17")
    estimate.use("residual_term", terms.residual, "1", "calculated", "hsu2000 eqs. 18 to 21")
    return terms.diffusion()


def _by_groups(key: str, mixture: AtRest, estimate: Estimate) -> Values:
    pair = activity.for_unidif(mixture, key).pair
    assert pair
    scale = mixture.parameters["constants"]["residual_scale"] if key == CALIBRATED else 1.0
    terms = unidif.terms(mixture.x, mixture.temperature, *bridging.both_limits(mixture, estimate), pair, scale)
    shape.assess(mixture, estimate, abs(terms.residual))
    return _report(terms, estimate)


def _by_molecules(mixture: AtRest, estimate: Estimate) -> Values:
    first, second, *energies = bridging.limits_and_energies(mixture, estimate)
    terms = unidif.terms(mixture.x, mixture.temperature, first, second, activity.molecular(mixture, *energies))
    shape.assess(mixture, estimate, abs(terms.residual))
    return _report(terms, estimate)


def _why_printed(mixture: Mixture) -> str:
    if activity.for_unidif(mixture, CALIBRATED).problem:
        return "The parameter set has fitted GC-UNIDIF parameters for every pair of groups."
    return ""


_CITATION = "Hsu, Tang and Chen, Fluid Phase Equilibria 173, 1 (2000)"
_SUM = r"\ln D = x_2 \ln D_1^0 + x_1 \ln D_2^0 + \ln D^{\text{EC}} + \ln D^{\text{ER}}"
_RESIDUAL = (
    r"\frac{1}{T} \sum_{i \ne j} x_j \sum_m \nu_m^{(i)} Q_m "
    r"\left(\Delta_m - \Delta_m^{(i \text{ in } j)}\right)"
)
_DELTA = (
    r"\Delta_m = \sum_k \left[a_{km} \Theta_{km} + \tau_{mk} "
    r"\Theta_{kk} \sum_l \Theta_{lk} (a_{mk} - a_{lk})\right]"
)
_entry = partial(Model, properties=("D",), inputs=(*LIMITS, "limit_model", "viscosity_1", "viscosity_2"))

GROUP_MODELS = (
    _entry(
        key=PRINTED,
        title="GC-UNIDIF, as printed",
        domain="Two liquids whose main groups all have parameters",
        citation=f"{_CITATION}, eqs. 15 to 17 and 19 to 21",
        equations=(_SUM, r"\ln D^{\text{ER}} = " + _RESIDUAL, _DELTA),
        refusal=partial(_refusal, PRINTED),
        evaluate=partial(_by_groups, PRINTED),
        lacking=partial(_lacking, PRINTED),
        why_default=_why_printed,
    ),
    _entry(
        key=CALIBRATED,
        title="GC-UNIDIF, calibrated",
        domain="Two liquids whose main groups all have parameters. The factor s is Mixflux's, not the paper's",
        citation=_CITATION,
        equations=(_SUM, r"\ln D^{\text{ER}} = s \, " + _RESIDUAL, _DELTA),
        refusal=partial(_refusal, CALIBRATED),
        evaluate=partial(_by_groups, CALIBRATED),
        lacking=partial(_lacking, CALIBRATED),
        in_sample=lambda mixture: (
            pair_key(*mixture.liquids) in mixture.parameters["calibrated on"].get(CALIBRATED, ())
        ),
    ),
)
MOLECULAR = _entry(
    key="unidif",
    title="UNIDIF",
    domain="A mixture whose two interaction energies are fitted or given",
    inputs=(*LIMITS, *INTERACTIONS),
    citation=f"{_CITATION}, eqs. 15 to 18",
    equations=(_SUM, r"\tau_{ij} = \exp(-a_{ij}/T)"),
    refusal=lambda mixture: (
        activity.without_groups(*mixture.liquids) or bridging.refusal_without_energies("unidif", mixture)
    ),
    evaluate=_by_molecules,
)
