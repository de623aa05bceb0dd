"""Several substances in one form: a few in slots, each with its parts, or many as a pasted composition.

With parts, adding a substance upsets no sum of fractions.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.decorators import method_decorator
from django.views.decorators.csrf import csrf_exempt

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.importing import fluids
from mixtures.importing.reading import MOST_BYTES
from mixtures.prediction.query.reader import Fields

from .controls import LONGEST_QUERY, Controls, address_of
from .predictions import LivePage

SLOTS = 10
_NAMES_ARE_LATER = "names_are_later"  # a hidden field: the slots were changed after the composition


class Given(NamedTuple):
    names: list[str]
    fractions: list[float]
    # The rest of the form, and what the user must be told of a pasted composition.
    rest: dict[str, str]
    notes: Sequence[str] = ()


@method_decorator(csrf_exempt, name="dispatch")  # a POST changes nothing here
class BlendPage(LivePage):
    """A file, or a composition that is too long for an address, comes as a POST of the same form."""

    field: str
    most: int
    always_shown: int

    def post(self, request: HttpRequest) -> HttpResponseBase:
        if request.content_type not in {"multipart/form-data", "application/x-www-form-urlencoded"}:
            return self.http_method_not_allowed(request)
        form, self.file_errors = request.POST.copy(), {}
        form.pop("file", None)
        if file := request.FILES.get("file"):
            try:
                form[fluids.FIELD] = fluids.read(file.read(MOST_BYTES + 1), self.most).text()
                form.pop(_NAMES_ARE_LATER, None)
            except InputError as error:
                self.file_errors = error.errors
        request.GET = form  # type: ignore[assignment]
        is_for_a_page = form.keys().isdisjoint({"fragment", "download", "follow"})
        if is_for_a_page and not self.file_errors and (query := address_of(self.controls().values)):
            return redirect(f"{request.path}?{query}")
        return self.get(request)

    def controls(self) -> Controls:
        """The form's values, with either the slots or the composition: whichever was changed last."""
        controls = super().controls()
        has_names = any(controls.values.get(f"{self.field}_{place}") for place in range(1, self.most + 1))
        if controls.values.pop(_NAMES_ARE_LATER, "") and has_names:
            controls.values.pop(fluids.FIELD, None)
        return controls

    def given(self, controls: Controls, others: Iterable[str]) -> Given:
        """A composition replaces the slots. The form may have only the `others` beside them."""
        if errors := getattr(self, "file_errors", None):
            raise InputError(errors)
        form = controls.query()
        own = {f"{name}_{place}" for name in (self.field, "parts") for place in range(1, self.most + 1)}
        fields = Fields(form, {*own, *others, fluids.FIELD})
        rest = {name: value for name, value in form.items() if name not in {*own, fluids.FIELD}}
        if fluids.FIELD not in form:
            return Given(*self._of_slots(fields), rest)
        fields.finish()
        found = fluids.read(form[fluids.FIELD].encode(), self.most)
        fluids.check_remarks(found, form, snapshot.current())
        if found.basis:
            controls.values["basis"] = rest["basis"] = found.basis
        return Given(found.names, [float(f"{one:.8g}") for one in found.fractions], rest, found.notes)

    def slots(self, controls: Controls) -> dict[str, Any]:
        """For predict/blend_fields.html. The pickers are named after `field`, with _1, _2 and so on."""
        values = {} if controls.values.get(fluids.FIELD) else controls.values
        used = (n for n in range(SLOTS, self.most + 1) if values.get(f"{self.field}_{n}"))
        slots = [
            {"place": n, "name": values.get(f"{self.field}_{n}", ""), "parts": values.get(f"parts_{n}", "1")}
            for n in range(1, max(used, default=SLOTS) + 1)
        ]
        return {
            "slot_field": self.field,
            "slots": slots[: self.always_shown],
            "more_slots": slots[self.always_shown :],
            "uses_more": any(slot["name"] for slot in slots[self.always_shown :]),
            "most": self.most,
            "longest_query": LONGEST_QUERY,
        }

    def _of_slots(self, fields: Fields) -> tuple[list[str], list[float]]:
        places = [place for place in range(1, self.most + 1) if f"{self.field}_{place}" in fields.data]
        parts = [
            fields.number(f"parts_{place}", lambda n: "" if 0 <= n <= 1e9 else "Give 0 to 10⁹ parts.", 1.0)
            for place in places
        ]
        if parts and not sum(parts):
            fields.refuse("parts_1", "All the parts are zero.")
        fields.finish()
        names = [fields.data[f"{self.field}_{place}"] for place in places]
        return names, [float(f"{part / sum(parts):.8g}") for part in parts]
