"""Turns the bytes of a text file into text."""

import charset_normalizer

from mixtures.errors import InputError, quoted

from .reading import Unreadable

# A table of numbers has too few letters to tell more encodings apart. Windows saves western text as cp1252.
# Where several fit, the lowest rank wins: bytes are seldom valid UTF-8 by chance, but often valid UTF-16.
_RANK_OF_ENCODING = {"utf_8": 0, "utf_16": 0, "cp1252": 1, "utf_16_le": 2, "utf_16_be": 2}
# A table is full of symbols, which the detector takes for a sign of a wrong encoding. So allow it the most.
_MOST_MESS = 1.0
READ_AS_CP1252 = (
    "The file is not UTF-8, and was read as cp1252. If its letters look wrong, name its encoding "
    "with the option 'encoding', or save it as UTF-8."
)


def decode(content: bytes, encoding: str, notes: list[str]) -> str:
    """Returns the text of a file. An empty `encoding` is detected, and `notes` is told if that is a guess."""
    if encoding:
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except (LookupError, ValueError):
            raise InputError(encoding=f"The file cannot be read as {quoted(encoding)}.") from None
    matches = charset_normalizer.from_bytes(content, cp_isolation=list(_RANK_OF_ENCODING), threshold=_MOST_MESS)
    if not matches:
        raise Unreadable(
            "This is not a table in UTF-8, UTF-16 or cp1252. Give CSV, TSV, XLSX, XLS, ODS or ThermoML. "
            "For text in another encoding, name it with the option 'encoding', or save the file as UTF-8."
        )
    match = min(matches, key=lambda match: _RANK_OF_ENCODING[match.encoding])
    if match.encoding == "cp1252":
        notes.append(READ_AS_CP1252)
    return str(match).lstrip("\ufeff")
