"""Bytes to text."""

import codecs
import re

import charset_normalizer

from mixtures.errors import InputError, quoted

from .reading import Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Excel's CSV formats for Windows, the Mac and DOS.
_WESTERN = ("cp1252", "mac_roman", "cp850")
# What a western table of measurements holds beyond ASCII: signs of units, and accents inside words.
_EXPECTED = re.compile(
    r"[°º](?= ?[CFKcf])|(?<=[mM0-9-])[²³¹]|µ|[×·±\xa0–—“”‘’]|"
    r"(?<=[A-Za-z])[ßà-öø-ü]{1,2}(?![^\0-\x7f])|(?<![^\s,;\"])[À-ÖØ-Üà-öø-ü](?=[a-z])"
)
# Each of these has its own two bytes for the degree sign.
_EASTERN = ("gbk", "cp949", "cp932", "cp950")
_DEGREES = re.compile(r"[(\[/（ _](?:° ?[CF]|℃)")
_CYRILLIC_WORD = re.compile(r"(?<![A-Za-zА-яЁё])(?:[А-ЯЁ]?[а-яёіїє]+|[А-ЯЁ]+)(?![A-Za-zА-яЁё])|[№«»]")
_SAMPLE = 200_000


def decode(content: bytes, encoding: str, notes: list[str]) -> str:
    if encoding:
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except (LookupError, ValueError):
            raise InputError(encoding=f"The file cannot be read as {quoted(encoding)}.") from None
    if marked := _marked(content):
        try:
            return content.decode(marked).lstrip("\ufeff")
        except UnicodeDecodeError as error:
            raise Unreadable(f"The file is marked as {marked} but is damaged at byte {error.start}.") from None
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        repaired = content[:_SAMPLE].decode(errors="replace")
        # Letters that are valid UTF-8 hardly ever come about by chance in another encoding.
        if len(re.findall("[^\\0-\\x7f\ufffd]", repaired)) > 2 * repaired.count("\ufffd") - 1:
            line = content.count(b"\n", 0, error.start) + 1
            raise Unreadable(
                f"The file is UTF-8, but line {line} has a damaged letter. Type it again."
            ) from None
    guess = _legacy(content[:_SAMPLE])
    notes.append(
        f"The file is not UTF-8, and was read as {guess}. If its letters look wrong, name its encoding."
    )
    try:
        return content.decode(guess)
    except UnicodeDecodeError:
        raise Unreadable("The file's encoding is unclear. Name it, or save the file as UTF-8.") from None


def _marked(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    # Without a mark, UTF-16 still shows itself: every other byte of a Latin text is zero.
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _legacy(sample: bytes) -> str:
    # Statistical detection needs prose. In a table of numbers a degree sign says more.
    for name in _WESTERN:
        if (text := _reads(sample, name)) and _EXPECTED.sub("", text).isascii():
            return name
    for name in _EASTERN:
        if _DEGREES.search(_reads(sample, name)):
            return name
    if _is_cyrillic(_reads(sample, "cp1251")):
        return "cp1251"
    foreign = b"\n".join(cell for cell in re.split(rb"[,;\t\r\n]", sample) if not cell.isascii())
    best = charset_normalizer.from_bytes(sample).best() if len(foreign) > 40 else None
    if (
        best
        and best.encoding in {"cp949", "euc_kr", "gb2312", "gbk", "gb18030"}
        and _reads(sample, "gb2312")
        and _reads(sample, "euc_kr")
    ):
        raise Unreadable(
            "The file may be Chinese (gbk) or Korean (cp949). Name its encoding, or save it as UTF-8."
        )
    return best.encoding if best and not best.encoding.startswith("utf") else _WESTERN[0]


def _is_cyrillic(text: str) -> bool:
    """Whole words, with the commonest letters about as common as they should be."""
    letters = re.findall("[а-я]", text)
    usual = sum(letter in "оеаинтсрвлкм" for letter in letters)
    return (
        len(letters) > 1
        and 2 * usual >= len(letters)
        and _CYRILLIC_WORD.sub("", _EXPECTED.sub("", text)).isascii()
    )


def _reads(sample: bytes, encoding: str) -> str:
    try:
        return sample.decode(encoding)
    except UnicodeDecodeError:
        return ""
