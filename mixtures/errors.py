"""Errors that a caller can mend."""

from typing import Any


class InputError(ValueError):
    """Bad input: for each field, what is wrong and how to mend it."""

    def __init__(self, errors: dict[str, list[str]] | None = None, **fields: str) -> None:
        self.errors = (errors or {}) | {field: [message] for field, message in fields.items()}
        super().__init__("; ".join(f"{field}: {' '.join(texts)}" for field, texts in self.errors.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        """Lets the error leave a worker process. By default, pickle would call the class with the message."""
        return InputError, (self.errors,)

    @property
    def messages(self) -> list[str]:
        return [text for texts in self.errors.values() for text in texts]


class SetupError(RuntimeError):
    """Mixflux cannot start here. The message says what to change."""


def quoted(value: object) -> str:
    """Returns a caller's value in quotes, short and printable, for use in a message."""
    text = "".join(letter if letter.isprintable() else "?" for letter in str(value)[:61])
    return f"'{text[:60]}…'" if len(text) > 60 else f"'{text}'"
