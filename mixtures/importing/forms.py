"""The form with which the Import page and the API take a file or pasted cells."""

import io
from typing import IO, Any, NamedTuple

from django import forms

from mixtures.errors import InputError, quoted
from mixtures.quantities import QUANTITIES

from .reading import Options


class Upload(NamedTuple):
    file: IO[bytes]
    name: str
    options: Options


class ImportForm(forms.Form):
    """A file or pasted cells, with the options for reading them."""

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

    def upload(self) -> Upload:
        """Returns the file, or else the pasted cells as a file. Raises InputError if the form is not valid."""
        if not self.is_valid():
            raise InputError({field: list(map(str, messages)) for field, messages in self.errors.items()})
        data = self.cleaned_data
        options = Options(
            source=" ".join(data["source"].split()),
            encoding=data["encoding"],
            decimal=data["decimal"],
            properties=data["properties"],
        )
        if data["file"]:
            return Upload(data["file"].file, data["file"].name, options)
        return Upload(io.BytesIO(data["text"].encode()), "pasted cells", options._replace(encoding=""))


def chosen_properties(text: str) -> list[str]:
    """Returns the keys in a text such as "D, D_self". Raises ValueError for one that is no property."""
    keys = text.replace(",", " ").split()
    if unknown := [key for key in keys if key not in QUANTITIES]:
        raise ValueError(f"{quoted(unknown[0])} is not one of: {', '.join(QUANTITIES)}.")
    return keys
