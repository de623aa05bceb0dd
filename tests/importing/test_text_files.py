"""How the encoding and the delimiter of a text file are found. All values are invented."""

import pytest

from mixtures.errors import InputError
from mixtures.importing import grid, service
from mixtures.importing.decoding import decode
from mixtures.importing.reading import Options

TABLE = "mixture,T (°C),x1,D (m2/s),note\nhexane + toluene,25,0.5,2e-9,{}"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("text", [TABLE.format("séché"), "±;w1\n0.480;–", "µ (mPa·s)\tD×10² (m²/s)\n1\t2\n"])
def test_the_usual_encodings_are_detected_and_only_cp1252_gets_a_note(text, encoding):
    notes = []
    assert decode(text.encode(encoding), "", notes) == text
    assert len(notes) == (encoding == "cp1252")


def test_utf_8_that_is_full_of_symbols_is_not_taken_for_another_encoding():
    text = "D×10⁹ (m²/s)\n0.383"
    assert decode(text.encode(), "", []) == text


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("encoding", "note"),
    [
        ("gbk", "实验"),
        ("cp949", "실험"),
        ("cp932", "実験"),
        ("cp1251", "опыт"),
        ("mac_roman", "séché"),
        ("cp850", "séché"),
        ("utf-32", "séché"),
    ],
)
def test_another_encoding_is_read_once_named_and_until_then_the_user_is_told_of_the_option(encoding, note):
    content = TABLE.format(note).encode(encoding)
    (row,) = service.read(content, Options(encoding=encoding)).rows
    assert row.temperature_K == 298.15
    assert row.note == note
    try:
        reading = service.read(content, Options())
        service.check_importable(reading)
        messages = reading.notes
    except InputError as error:
        messages = error.messages
    assert "the option 'encoding'" in " ".join(messages)


@pytest.mark.parametrize(
    ("text", "last_row"),
    [
        ("t;w\n0;0,5\n1,5;0,6", ["1,5", "0,6"]),
        ("0,5;0,6\n0,7;0,8", ["0,7", "0,8"]),
        ("1,2-dichloroethane\t0,4\n2,2,4-trimethylpentane\t0,6", ["2,2,4-trimethylpentane", "0,6"]),
        ("Oil A, May 2020\n\nname|x\nmethane|0.4\nethane|0.6", ["ethane", "0.6"]),
        ("Run 1; cell A\nT,x,note\n300,0.4,ok\n310,0.6,Smith; Jones", ["310", "0.6", "Smith; Jones"]),
        ('T,note\n300,"a; b; c"\n310,"d; e; f"', ["310", "d; e; f"]),
        ("name            x\ncarbon dioxide  0.4", ["carbon dioxide", "0.4"]),
        ("T (K)\n300\n310", ["310"]),
        ("t;w\n" + "1,5;0,6\n" * 5000, ["1,5", "0,6"]),
    ],
    ids=[
        "decimal commas",
        "no header",
        "commas in names",
        "comma in the title",
        "semicolons in texts",
        "semicolons in quotes",
        "aligned with spaces",
        "one column",
        "longer than the sample",
    ],
)
def test_the_delimiter_is_detected(text, last_row):
    (sheet,) = grid.sheets_of(text.encode(), "", [])
    assert sheet.rows[-1][1] == last_row


@pytest.mark.django_db
def test_utf_8_with_a_damaged_byte_is_refused_and_the_encoding_is_named_as_a_cause():
    reading = service.read(TABLE.format("s").encode() + b"\xff", Options())
    assert "not UTF-8" in service.refusal(reading)["encoding"][0]
