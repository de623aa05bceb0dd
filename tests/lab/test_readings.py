"""Reading cells, the routes, and saving."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixtures.errors import InputError
from mixtures.lab import cells
from mixtures.lab.registry import TOOLS
from mixtures.lab.tools import calibration, column, tubes
from mixtures.models import Measurement
from tests.support.lab import example, reduce

pytestmark = pytest.mark.django_db
AT_ONCE = [key for key in TOOLS if key != "sorption"]


@pytest.mark.parametrize(
    "text",
    [
        "height_m,density_kg_m3\n0.05,700.5\n0.15,699.25",
        "Run 7\n\nρ [g/cm³];Sample;z [cm]\n0,7005;a;5\n0,69925;b;15\n",
        "Height\tDensity\nmm\tkg/m3\n50\t700.5\n# refilled\n150\t699.25",
    ],
)
def test_layouts_and_units_give_the_same_readings(text):
    assert cells.read(text.encode(), column.TABLE).columns == {
        "height_m": [0.05, 0.15],
        "density": [700.5, 699.25],
    }


@pytest.mark.parametrize(
    ("text", "table", "words"),
    [
        ("0.05,700.5\n0.15,699", column.TABLE, "no header"),
        ("time,top,bottom\n1,0.4,0.5", tubes.TABLE, "no unit"),
        ("z (m),density (kg/m3)\n0.05,700\n0.15,six", column.TABLE, "row 3: 'six'"),
        ("z (m),density (kg/m3)\n0.05,700\n0.15,", column.TABLE, "row 3: The reading is missing"),
        ("z (m),density (kg/m3),rho (kg/m3)\n0.05,700,701", column.TABLE, "same thing"),
        ("z (m),density (kg/m3)\n0.05,700\n#DIV/0!,699", column.TABLE, "row 3: '#DIV/0!'"),
        ("w (mol %),density (kg/m3)\n5,700", calibration.SERIES, "mass fractions"),
    ],
)
def test_ambiguous_or_broken_cells_are_refused_with_the_cause(text, table, words):
    with pytest.raises(InputError, match=words):
        cells.read(text.encode(), table)


@given(st.text('0123456789.,;\t\n"e-% #', max_size=80))
def test_no_cells_crash_the_reader(text):
    try:
        columns = cells.read(f"time (h),top,bottom\n{text}".encode(), tubes.TABLE).columns
    except InputError:
        return
    assert len({len(values) for values in columns.values()}) == 1


@pytest.mark.parametrize("key", TOOLS)
def test_an_example_written_as_cells_reads_back_unchanged(key):
    for table in TOOLS[key].tables:
        columns = cells.read(cells.as_text(example(key), table).encode(), table).columns
        assert columns
        assert columns.items() <= example(key).items()


@pytest.mark.parametrize("key", AT_ONCE)
@given(data=st.data())
def test_any_numbers_give_an_answer_or_a_message(client, key, data):
    body = example(key)
    tool = TOOLS[key]
    for number in data.draw(st.lists(st.sampled_from(tool.numbers), max_size=3)) if tool.numbers else ():
        body[number.name] = data.draw(st.floats(number.lowest, number.highest))
    for number, *_ in data.draw(st.lists(st.sampled_from(tool.series), max_size=1)) if tool.series else ():
        size = len(body[number.name])
        body[number.name] = data.draw(
            st.lists(st.floats(number.lowest, number.highest), min_size=size, max_size=size)
        )
    response = client.post(f"/api/v1/lab/{key}/", body, "application/json")
    answer = response.json()
    assert response.status_code == 400 or all(answer[name]["value"] is not None for name in answer["values"])


def test_a_result_is_saved_once_with_its_readings(admin_client):
    def save(readings):
        return admin_client.post(
            "/api/v1/lab/runs/", {"tool": "column", "readings": readings}, "application/json"
        )

    assert "synthetic" in save(example("column")).json()["errors"]["readings"][0]
    readings = example("column", density=[700.3, 699.6, 699.0, 698.4, 697.7])
    run = save(readings).json()
    assert Measurement.objects.get(run=run["id"]).value == reduce("column", **readings)["D_T"]["value"]
    assert admin_client.get(f"/api/v1/lab/runs/{run['id']}/").json()["readings"] == readings
    assert "saved already" in save(readings).json()["errors"]["readings"][0]


def test_a_refused_form_keeps_what_was_typed_as_text(client):
    response = client.post("/lab/column/", {"column": "</textarea><b>", "gap_m": "1,5"})
    assert response.status_code == 400
    assert all(text in response.text for text in ("&lt;/textarea&gt;&lt;b&gt;", 'value="1,5"', "decimal point"))
