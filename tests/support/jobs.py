"""Fits that are submitted to a real site."""

from .site import wait_for

QUICK_FIT = {"model": "unidif", "component_1": "methanol", "component_2": "water"}


def submit_fit(site, body):
    """Queues a fit and returns the id of its job."""
    response = site.post("/api/v1/fits/", body)
    assert response.status_code == 202
    assert response.json()["status"] == "queued"
    return response.json()["id"]


def wait_for_fit(site, job_id, condition):
    """Returns the fit's job as soon as it meets the condition."""
    return wait_for(lambda: condition(job := site.get(f"/api/v1/fits/{job_id}/").json()) and job)


def has_ended(job):
    return job["status"] not in {"queued", "running"}


def assert_one_result(site, job_id, attempts):
    """Waits for a fit, which must succeed at that attempt and make the site's only new parameter set."""
    job = wait_for_fit(site, job_id, has_ended)
    assert job["status"] == "succeeded", site.log
    assert job["attempts"] == attempts, site.log
    assert [row["name"] for row in site.get("/api/v1/parameter-sets/").json()["results"]] == [
        f"fit-{job_id}",
        "published",
    ]
