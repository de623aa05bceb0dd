"""An answer as rows of a spreadsheet."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from operator import itemgetter
from typing import Any

from mixtures.quantities import MIXTURE_PROPERTIES

from .plain import Answer
from .results import AXES, BLEND, PAIR, Layout

Cell = Callable[[Answer], Any]


def from_answers(answers: Iterable[Answer], layout: Layout = PAIR) -> Iterator[list[object]]:
    """Yields a row for each answer. A blend has one for each component, and its matrix is left out."""
    cells = _cells(layout)
    for answer in answers:
        if "error" in answer:
            problems = " ".join(f"{field}: {' '.join(texts)}" for field, texts in answer["error"].items())
            yield [problems if name == "error" else None for name in layout.columns]
        else:
            for part in _by_component(answer) if layout is BLEND else [answer]:
                yield [cell(part) for cell in cells]


def _by_component(answer: Answer) -> Iterator[Answer]:
    """Yields a blend's answer once for each component, with that component's numbers in place of the lists."""
    for place, component in enumerate(answer["components"]):
        numbers = {f"{basis}_fraction": answer[f"{basis}_fractions"][place] for basis in ("mass", "mole")}
        for key in (key for key, axes in AXES.items() if axes == 1 and answer[key]["value"]):
            numbers[key] = answer[key] | {name: answer[key][name][place] for name in ("value", "interval_95")}
        yield answer | numbers | {"components": [component]}


@cache
def _cells(layout: Layout) -> list[Cell]:
    """Returns, for each column of the layout, the function that takes its cell from an answer."""
    coefficients = [key for key in layout.results if key not in MIXTURE_PROPERTIES and AXES.get(key) != 2]

    def gathered(part: Callable[[Answer], Iterable[str]], separator: str) -> Cell:
        return lambda answer: separator.join({text: None for key in coefficients for text in part(answer[key])})

    cells: dict[str, Cell] = {
        **dict.fromkeys(("component", "component_1", "solute"), lambda answer: answer["components"][0]["name"]),
        "component_2": lambda answer: answer["components"][1]["name"],
        "mixture": lambda answer: "; ".join(component["name"] for component in answer["components"]),
        "solvent": lambda answer: "; ".join(component["name"] for component in answer["components"][1:]),
        "mass_fractions": lambda answer: "; ".join(f"{w:g}" for w in answer["mass_fractions"][1:]),
        "warnings": lambda answer: " ".join({warning["code"]: None for warning in answer["warnings"]}),
        "error": gathered(lambda coefficient: [coefficient["reason"]] if "reason" in coefficient else [], " "),
        "sources": gathered(itemgetter("sources"), "; "),
    }
    for key in layout.results:
        cells |= _cells_of_result(key)
    return [cells.get(name, itemgetter(name)) for name in layout.columns]


def _cells_of_result(key: str) -> dict[str, Cell]:
    return {
        key: lambda answer: answer[key]["value"],
        f"{key}_low": lambda answer: (answer[key]["interval_95"] or [None])[0],
        f"{key}_high": lambda answer: (answer[key]["interval_95"] or [None])[-1],
        f"{key}_model": lambda answer: answer[key]["model"],
        f"{key}_measurements_used": lambda answer: answer[key]["measurements_used"],
    }
