"""What a page and the API ask for when they take a file."""

from typing import Any

from django import forms

from mixtures.errors import InputError

from .reading import MOST_BYTES, Options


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

    def upload(self) -> tuple[bytes, str, Options]:
        """The content, its name and the options. A file wins over pasted text."""
        self.check()
        data = self.cleaned_data
        options = Options(" ".join(data["source"].split()), data["encoding"], data["decimal"])
        if data["file"]:
            return data["file"].read(MOST_BYTES + 1), data["file"].name, options
        return data["text"].encode(), "pasted cells", options._replace(encoding="")
