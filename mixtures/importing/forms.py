"""What a page and the API ask for when they take a file."""

import io
from typing import IO, Any

from django import forms

from mixtures.errors import InputError, quoted
from mixtures.quantities import QUANTITIES

from .reading import Options


class ImportForm(forms.Form):
    file = forms.FileField(required=False, allow_empty_file=True)
    text = forms.CharField(
        label="Or paste the cells, with their header",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8}),
    )
    encoding = forms.CharField(
        required=False, max_length=30, widget=forms.TextInput({"placeholder": "detected"})
    )
    decimal = forms.ChoiceField(
        label="Decimal mark", required=False, choices=[("", "detected"), (".", "point"), (",", "comma")]
    )
    source = forms.CharField(label="Source, for rows that name none", required=False, max_length=2000)
    properties = forms.CharField(
        label="Only these properties",
        required=False,
        max_length=200,
        widget=forms.TextInput({"placeholder": "all, or such as D, D_self"}),
    )

    def clean_properties(self) -> list[str]:
        try:
            return chosen_properties(self.cleaned_data["properties"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and not data["file"] and not data["text"].strip():
            self.add_error("file", "Choose a file, or paste cells as text.")
        return data

    def check(self) -> None:
        if not self.is_valid():
            raise InputError(
                {field: [str(message) for message in messages] for field, messages in self.errors.items()}
            )

    def upload(self) -> tuple[IO[bytes], str, Options]:
        """The content, its name and the options. A file wins over pasted text."""
        self.check()
        data = self.cleaned_data
        options = Options(
            " ".join(data["source"].split()), data["encoding"], data["decimal"], data["properties"]
        )
        if data["file"]:
            return data["file"].file, data["file"].name, options
        return io.BytesIO(data["text"].encode()), "pasted cells", options._replace(encoding="")


def chosen_properties(text: str) -> list[str]:
    keys = text.replace(",", " ").split()
    if unknown := [key for key in keys if key not in QUANTITIES]:
        raise ValueError(f"{quoted(unknown[0])} is not one of: {', '.join(QUANTITIES)}.")
    return keys
