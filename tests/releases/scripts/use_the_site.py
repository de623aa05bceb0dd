"""Runs in a release's shell: a user, an import, a fit, a laboratory run and edited components."""

from django.contrib.auth.models import User
from django.test import Client

from mixtures.fitting.tasks import run_fit
from mixtures.lab.registry import TOOLS
from mixtures.models import Component, Curve

client = Client(HTTP_HOST="localhost")
client.force_login(User.objects.create_superuser("ann", "", "her own password"))


def post(route, **body):
    response = client.post(f"/api/v1/{route}/", body, "application/json")
    assert response.status_code < 300, response.content
    return response.json()


invented = (
    "component 1,component 2,T (K),mole fraction,D (m2/s),source\nacetone,toluene,298.15,0.5,3e-9,invented"
)
post("imports", text=invented)
job = post("fits", model="nrtl", component_1="methanol", component_2="water")["id"]
run_fit(job)
post(f"fits/{job}/activate")
readings = TOOLS["column"].example() | {"density": [700.3, 699.6, 699.0, 698.4, 697.7]}
post("lab/runs", tool="column", readings=readings)

renamed = Component.objects.get(name="benzene")
renamed.name = "our benzene"
renamed.save()
for cas in ("110-54-3", "127-19-5"):
    curve = Curve.objects.get(component__cas=cas, name="viscosity")
    curve.value, curve.source = 1.01 * curve.value, "our own viscometer"
    curve.save()
reworded = Curve.objects.get(component__cas="67-64-1", name="viscosity")
reworded.source = "in our own words"
reworded.save()
nudged = Curve.objects.get(component__cas="108-88-3", name="density")
nudged.value += 0.01
nudged.save()
