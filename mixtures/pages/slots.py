"""Several substances in one form, each with its parts. Adding one then upsets no sum of fractions."""

from collections.abc import Iterable
from typing import Any

from mixtures.prediction.query.reader import Fields


def context(values: dict[str, str], field: str, most: int, always_shown: int) -> dict[str, Any]:
    """For predict/slots.html. The pickers are named `field`_1, `field`_2 and so on."""
    slots = [
        {"place": n, "name": values.get(f"{field}_{n}", ""), "parts": values.get(f"parts_{n}", "1")}
        for n in range(1, most + 1)
    ]
    return {
        "slot_field": field,
        "slots": slots[:always_shown],
        "more_slots": slots[always_shown:],
        "uses_more": any(slot["name"] for slot in slots[always_shown:]),
    }


def read(
    given: dict[str, str], field: str, most: int, others: Iterable[str]
) -> tuple[list[str], list[float], dict[str, str]]:
    """The names, their fractions, and the rest of the form, which may have only the `others`."""
    own = {f"{name}_{place}" for name in (field, "parts") for place in range(1, most + 1)}
    places = [place for place in range(1, most + 1) if f"{field}_{place}" in given]
    fields = Fields(given, {*own, *others})
    parts = [
        fields.number(f"parts_{place}", lambda n: "" if 0 <= n <= 1e9 else "Give 0 to 10⁹ parts.", 1.0)
        for place in places
    ]
    if parts and not sum(parts):
        fields.refuse("parts_1", "All the parts are zero.")
    fields.finish()
    fractions = [float(f"{part / sum(parts):.8g}") for part in parts]
    rest = {name: value for name, value in given.items() if name not in own}
    return [given[f"{field}_{place}"] for place in places], fractions, rest
