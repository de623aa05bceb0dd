from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine
from mixtures.prediction.query import parse_curve, parse_state

ALKANES = [f"C{carbons}" for carbons in range(5, 41)]
EXAMPLE = {"component_1": "dodecane", "component_2": "hexane", "fraction_1": 0.5, "basis": "mass"}


def state(first="dodecane", second="hexane", fraction=0.5, basis="mass", **more):
    return {"component_1": first, "component_2": second, "fraction_1": fraction, "basis": basis, **more}


def predict(*arguments, **more):
    query = parse_state(state(*arguments, **more), snapshot.current())
    return answers.point(engine.predict(query.mixture(), query.model))


def curve(first, second, basis="mole", **more):
    query = parse_curve(state(first, second, basis=basis, **more), snapshot.current())
    return answers.curve(engine.predict(query.mixture(), query.model))


def codes(answer):
    return {warning["code"] for warning in answer["warnings"]}


def inputs(answer):
    return {item["name"]: item for item in answer["inputs"]}


def width(coefficient):
    low, high = coefficient["interval_95"]
    return (high - low) / abs(coefficient["value"])


def text_of(response):
    return b"".join(response.streaming_content).decode()
