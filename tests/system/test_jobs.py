"""Real workers, brokers and databases, and real kills."""

import os
import signal
import subprocess
import time

import pytest

from tests.support.site import wait_for
from tests.support.synthetic import measurements_csv

pytestmark = pytest.mark.slow
QUICK = {"model": "unidif", "component_1": "methanol", "component_2": "water"}
SLOW = {"model": "mezquia2014"}
VERY_SLOW = {"model": "gc-unidif"}


@pytest.fixture(autouse=True)
def short_leases(monkeypatch):
    monkeypatch.setenv("MIXFLUX_LEASE_SECONDS", "3")


def submit(site, body):
    response = site.post("/api/v1/fits/", body)
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    return response.json()["id"]


def until(site, job_id, condition):
    return wait_for(lambda: condition(job := site.get(f"/api/v1/fits/{job_id}/").json()) and job)


def ended(job):
    return job["status"] not in {"queued", "running"}


def under_way(attempt):
    return lambda job: (
        job["status"] == "running" and job["attempts"] == attempt and job["message"] != "Starting"
    )


def assert_one_result(site, job_id, attempts):
    job = until(site, job_id, ended)
    assert (job["status"], job["attempts"]) == ("succeeded", attempts), site.log
    assert [row["name"] for row in site.get("/api/v1/parameter-sets/").json()["results"]] == [
        f"fit-{job_id}",
        "published",
    ]


def kill_pool(supervisor):
    """The innermost Celery process, which is the one that runs the fit."""
    found = subprocess.run(
        ["pgrep", "-n", "-g", str(supervisor.pid), "-f", "celery"], capture_output=True, check=True
    )
    os.kill(int(found.stdout), signal.SIGKILL)


def test_a_worker_killed_mid_fit(either_site):
    site = either_site
    worker = site.start("worker")
    job_id = submit(site.serve("--no-worker"), SLOW)
    until(site, job_id, under_way(1))
    site.kill(worker)
    site.start("worker")
    assert_one_result(site, job_id, attempts=2)


def test_a_message_delivered_twice_to_two_workers(server_site):
    site = server_site
    job_id = submit(site.serve("--no-worker"), SLOW)
    site.python(f"from mixtures.fitting import jobs; [jobs.send(jobs.RUN_TASK, {job_id}) for _ in range(3)]")
    site.start("worker"), site.start("worker")
    assert_one_result(site, job_id, attempts=1)


def test_a_broker_that_is_down_at_submission(server_site):
    site = server_site.serve()
    site.broker.close()
    job_id = submit(site, QUICK)
    site.broker.start()
    assert_one_result(site, job_id, attempts=1)


def test_a_message_lost_from_the_embedded_queue(site):
    job_id = submit(site.serve("--no-worker"), QUICK)
    (message,) = (site.folder / "queue").iterdir()
    message.unlink()
    site.start("worker")
    assert_one_result(site, job_id, attempts=1)


def test_a_job_that_keeps_crashing_fails_and_a_cancelled_one_frees_the_worker(site):
    site.serve()
    job_id = submit(site, VERY_SLOW)
    for attempt in (1, 2, 3):
        until(site, job_id, under_way(attempt))
        kill_pool(site.server)
    job = until(site, job_id, ended)
    assert (job["status"], job["result"]) == ("failed", None)
    assert "3 attempts" in job["error"]
    assert "killed" in job["error"]

    job_id = submit(site, VERY_SLOW)
    until(site, job_id, under_way(1))
    assert site.post(f"/api/v1/fits/{job_id}/cancel/").json()["status"] == "cancelled"
    assert_one_result(site, submit(site, QUICK), attempts=1)
    assert site.get(f"/api/v1/fits/{job_id}/").json()["result"] is None


def test_a_clean_stop_is_no_attempt_and_nothing_piles_up_behind_a_fit(site):
    job_id = submit(site.serve("--no-worker"), VERY_SLOW)
    for stop in (signal.SIGTERM, signal.SIGINT, signal.SIGTERM):
        worker = site.start("worker")
        until(site, job_id, under_way(1))
        waiting = len(list((site.folder / "queue").iterdir()))
        time.sleep(1.6)  # two sweeps
        assert len(list((site.folder / "queue").iterdir())) <= waiting
        worker.send_signal(stop)
        worker.wait()
        job = site.get(f"/api/v1/fits/{job_id}/").json()
        assert (job["status"], job["attempts"], job["error"]) == ("queued", 0, "")


def test_a_message_that_is_still_being_written(site):
    (site.folder / "queue").mkdir()
    (site.folder / "queue" / "0_half.celery.msg").write_text('{"body": ')
    assert_one_result(site, submit(site.serve(), QUICK), attempts=1)
    assert "JSONDecodeError" not in site.log


def is_renewing(site):
    return 'id="renewal"' in site.get("/accuracy/").text


def test_the_worker_renews_the_scores_only_when_the_page_is_opened(either_site):
    site = either_site.serve()
    wait_for(lambda: not is_renewing(site))
    site.post("/api/v1/imports/", {"text": measurements_csv(3, pairs=[("octane", "ethanol")])})
    assert_one_result(site, submit(site, QUICK), attempts=1)  # so the worker has had its chance
    assert "being renewed" in site.get("/accuracy/").text
    wait_for(lambda: not is_renewing(site))
    assert "octane + ethanol" in site.get("/accuracy/", search="ethanol").text


def test_scoring_gives_way_to_a_fit(site):
    site.serve("--no-worker")
    assert is_renewing(site)  # and its message is ahead of the fit's
    job_id = submit(site, QUICK)
    site.start("worker")
    assert_one_result(site, job_id, attempts=1)
    assert site.python("print(Scoreboard.objects.count())") == "0"
    wait_for(lambda: not is_renewing(site))
