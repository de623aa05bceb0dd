import pytest

from mixtures.errors import InputError
from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import, Measurement
from tests.support.papers import FOLDER

pytestmark = pytest.mark.django_db
SAMPLE = (FOLDER / "invented_thermoml.xml").read_text()


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_liquid_values_are_imported_and_the_rest_accounted_for(encoding):
    reading = service.read(SAMPLE.replace("UTF-8", encoding).encode(encoding), Options())
    skipped = " ".join(service.skipped(reading))
    assert all(cause in skipped for cause in ("gas", "Speed of sound", "unobtainium"))
    row = Measurement.objects.get(batch=service.commit(reading, Import(name="x")))
    assert (row.mixture, row.fraction_1, row.basis, row.pressure_Pa) == (
        "octane + benzene",
        0.7,
        "mole",
        101300,
    )
    assert (row.value, row.uncertainty, row.source.doi) == (2.5e-9, 5e-11, "10.0000/example")
    assert "25 °C" in row.source.citation


def test_a_file_with_only_gas_values_is_declined_with_the_reason():
    reading = service.read(SAMPLE.replace("Liquid", "Gas").encode(), Options())
    with pytest.raises(InputError, match="gas"):
        service.commit(reading, Import(name="x"))


@pytest.mark.parametrize(("content", "cause"), [(SAMPLE[:900], "well-formed"), ("<html/>", "not ThermoML")])
def test_other_xml(content, cause):
    with pytest.raises(InputError, match=cause):
        service.read(content.encode(), Options())
