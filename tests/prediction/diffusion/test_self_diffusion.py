"""Self-diffusion of a pure liquid or a dense gas. Imported values are invented."""

import numpy as np
import pytest
from django.core.management import CommandError, call_command

import mixflux
from maintenance import self_diffusion
from mixtures.catalogue import snapshot
from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import
from mixtures.prediction import parameters
from tests.support.queries import codes, predict, state, text_of, width

pytestmark = pytest.mark.django_db
SERIES = [f"C{n}" for n in range(1, 41)]
ROUTE = "/api/v1/predict/self-diffusion/"


@pytest.fixture
def ask(client):
    return lambda name, **options: client.get(ROUTE, {"component": name, **options}).json()


def test_self_diffusion_of_water_is_the_reference_value_of_holz(ask):
    estimate = ask("water")["D_self"]
    assert estimate["model"] == "holz2000"
    assert estimate["value"] == pytest.approx(2.299e-9, rel=0.002, abs=0)


def test_self_diffusion_of_supercooled_water_gets_a_warning(ask):
    assert "extrapolated_temperature" in codes(ask("water", temperature_K=260))


@pytest.mark.parametrize("temperature", [260, 298.15, 420])
def test_self_diffusion_of_decane_lies_between_the_dilute_limits_of_nonane_and_undecane_in_it(ask, temperature):
    conditions = {"temperature_K": temperature, "use_measurements": False}
    shorter, longer = (predict(other, "C10", 0, **conditions)["D"]["value"] for other in ("C9", "C11"))
    assert shorter > ask("C10", **conditions)["D_self"]["value"] > longer


def test_every_fourth_liquid_of_the_catalogue_has_a_plausible_self_diffusion_or_a_reason(client):
    responses = [
        client.get(ROUTE, {"component": name}) for name in sorted(snapshot.current().names.names.values())[::4]
    ]
    assert {response.status_code for response in responses} == {200, 422}
    values = [response.json()["D_self"]["value"] for response in responses if response.status_code == 200]
    assert len(values) > 0.75 * len(responses)
    assert 1e-14 < min(values) < max(values) < 3e-8


def test_pressure_slows_self_diffusion(ask):
    assert ask("toluene", pressure_Pa=2e7)["D_self"]["value"] < 0.95 * ask("toluene")["D_self"]["value"]


@pytest.mark.usefixtures("few_bundled_pairs")
def test_imported_self_diffusion_corrects_the_answer_and_is_scored(ask, client):
    before = ask("toluene")["D_self"]
    rows = "".join(
        f"toluene,{t},{1.2 * ask('toluene', temperature_K=t)['D_self']['value']},invented\n"
        for t in (290, 300, 310)
    )
    text = f"liquid,T (K),self-diffusion coefficient (m2/s),source\n{rows}"
    service.commit(service.read(text.encode(), Options()), Import(name="self"))
    after = ask("toluene")["D_self"]
    assert after["value"] / before["value"] == pytest.approx(1.2, abs=0.02)
    assert width(after) < width(before) / 3
    assert after["measurements_used"] == 3
    assert after["sources"] == ["invented"]
    assert ask("toluene", use_measurements="false")["D_self"] == before
    scores = client.get("/api/v1/accuracy/", {"property": "D_self"}).json()["results"]
    assert [round(row["aad_percent"] / 10) for row in scores if row["model"] == "dilute-law"] == [2, 0]
    assert client.get("/accuracy/").status_code == 200
    assert "invented" in client.get("/self-diffusion/?component=toluene").text


def test_naming_one_liquid_twice_leads_to_its_self_diffusion(client):
    twice = state("C6", "hexane")
    assert client.get("/", twice).url.startswith("/self-diffusion/?component=hexane")
    assert "/self-diffusion/?component=hexane" in client.get("/", twice | {"fragment": 1}).text
    assert "self-diffusion" in client.get("/api/v1/predict/", twice).json()["errors"]["component_2"][0]


def test_a_component_s_page_shows_its_self_diffusion(client):
    assert "card-D_self" in client.get(f"/components/{snapshot.current().find('hexane').id}/").text


def test_the_route_of_self_diffusion_gives_csv(client):
    assert text_of(client.get(ROUTE, {"component": "C6", "format": "csv"})).splitlines()[1].startswith("hexane")


def test_the_fit_of_self_diffusion_recovers_the_constants_that_generated_its_input(ask, tmp_path):
    catalogue = snapshot.current()
    lines = ["cas_by_lookup,T_K,D_m2_s"]
    others = [
        "benzene",
        "toluene",
        "CCl4",
        "acetone",
        "THF",
        "ethanol",
        "1-butanol",
        "acetic acid",
        "propionic acid",
        "MEG",
        "aniline",
    ]
    for name in ["C6", "C7", "C8", "C10", "C24", "C30", "C36", *others]:
        for t in (230, 260, 280, 300, 320, 350, 380, 420):
            if value := ask(name, temperature_K=t)["D_self"]["value"]:
                lines.append(f"{catalogue.find(name).cas},{t},{value}")
    (tmp_path / "self_diffusion.csv").write_text("\n".join(lines))
    recovered = self_diffusion.fit(tmp_path, catalogue, parameters.active(catalogue))["constants"]
    for name in ("alkane_temperature_power", "alkane_temperature_bend", "alkane_chain_power"):
        assert recovered[name] == pytest.approx(parameters.calibration()["constants"][name], rel=1e-3)


def test_fit_outside_refuses_a_folder_that_does_not_exist(tmp_path):
    with pytest.raises(CommandError, match="Cannot read"):
        call_command("fit_outside", tmp_path / "nowhere")


def test_self_diffusion_of_dense_gases_falls_with_molar_mass_and_with_pressure():
    coefficients = np.array(
        [mixflux.self_diffusion(name, 300.0, [40e6, 80e6]).D_self.value for name in SERIES[:6]]
    )
    assert (np.diff(coefficients, axis=0) < 0).all()
    assert (np.diff(coefficients, axis=1) < 0).all()


def test_a_thin_gas_gets_a_reason_in_place_of_self_diffusion():
    assert "is a gas" in mixflux.self_diffusion("propane").D_self.reason
