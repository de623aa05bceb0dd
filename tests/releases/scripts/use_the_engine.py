"""A program written against release 0.3, with a model of its own. It runs there, and on today's code."""

from mixtures.prediction.estimate import Estimate

import mixflux
from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine, registry
from mixtures.prediction.model import Model
from mixtures.prediction.query import parse_state
from mixtures.prediction.uncertainty import Uncertainty


def evaluate(mixture, estimate):
    estimate.spread = 0.1
    estimate.warn("outside_model_range", "It is ours.", mixture.x > 0.1)
    return estimate.use("slope", 1e-11, "m2/(s K)", "fitted", "us") * mixture.temperature


texts = dict.fromkeys(("key", "title", "domain", "citation"), "ours")
ours = Model(**texts, properties=("D",), inputs=(), equations=(), refusal=lambda _: "", evaluate=evaluate)
state = {"component_1": "decane", "component_2": "octane", "fraction_1": 0.5, "basis": "mole"}
mixture = parse_state(state, snapshot.current()).mixture()
prediction = engine.predict(mixture, ours)
found, answer = prediction.estimates["D"], answers.point(prediction)["D"]
assert isinstance(found, Estimate)
assert not found.gaps
assert not found.bases
print(f"{answer['interval_95'][1]:.3e}", found.spread, found.bias, found.margin, [*prediction.report.warnings])

own = Estimate(quantity="D", model="mezquia2012", value=1.0, spread=0.3, bias=0.1)
assert own.uncertainty == Uncertainty(0.3 - 0.1, 0.1)
print(f"{registry.MODELS['mezquia2012'].evaluate(mixture, own):.1e}", "equimass_viscosity" in own.inputs)
own.withhold("No value.")
own.settle()
print(own.answered, own.gaps)

print(f"{mixflux.dilute('O2', {'ethanol': 0.5, 'acetone': 0.5}, 'mass').D.value:.0e}")
print(f"{mixflux.prepare('decane', 'octane', 'mole', (290, 300)).D(0.5, 295.0):.1e}")
