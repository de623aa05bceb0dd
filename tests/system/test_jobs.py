"""Real workers, brokers and databases, and real kills."""

import os
import signal
import subprocess
import time

import pytest

from tests.support.jobs import QUICK_FIT, assert_one_result, has_ended, submit_fit, wait_for_fit
from tests.support.site import wait_for
from tests.support.synthetic import measurements_csv

pytestmark = pytest.mark.slow
SLOW_FIT = {"model": "mezquia2014"}
VERY_SLOW_FIT = {"model": "gc-unidif"}


@pytest.fixture(autouse=True)
def short_leases(monkeypatch):
    monkeypatch.setenv("MIXFLUX_LEASE_SECONDS", "3")


def under_way(attempt):
    return lambda job: (
        job["status"] == "running" and job["attempts"] == attempt and job["message"] != "Starting"
    )


def kill_pool(supervisor):
    """Kills the innermost Celery process, which is the one that runs the fit."""
    newest = subprocess.run(
        ["pgrep", "-n", "-g", str(supervisor.pid), "-f", "celery"], capture_output=True, check=True
    )
    os.kill(int(newest.stdout), signal.SIGKILL)


def is_renewing(site):
    return 'id="renewal"' in site.get("/accuracy/").text


def test_a_fit_whose_worker_is_killed_is_finished_by_the_next_worker(either_site):
    site = either_site
    worker = site.start("worker")
    job_id = submit_fit(site.serve("--no-worker"), SLOW_FIT)
    wait_for_fit(site, job_id, under_way(1))
    site.kill(worker)
    site.start("worker")
    assert_one_result(site, job_id, attempts=2)


def test_a_fit_whose_message_reaches_two_workers_runs_once(server_site):
    site = server_site
    job_id = submit_fit(site.serve("--no-worker"), SLOW_FIT)
    site.python(f"from mixtures.fitting import jobs; [jobs.send(jobs.RUN_TASK, {job_id}) for _ in range(3)]")
    site.start("worker"), site.start("worker")
    assert_one_result(site, job_id, attempts=1)


def test_a_fit_submitted_while_the_broker_is_down_runs_when_the_broker_is_back(server_site):
    site = server_site.serve()
    site.broker.close()
    job_id = submit_fit(site, QUICK_FIT)
    site.broker.start()
    assert_one_result(site, job_id, attempts=1)


def test_a_fit_whose_message_is_lost_from_the_embedded_queue_still_runs(site):
    job_id = submit_fit(site.serve("--no-worker"), QUICK_FIT)
    (message,) = (site.folder / "queue").iterdir()
    message.unlink()
    site.start("worker")
    assert_one_result(site, job_id, attempts=1)


def test_a_job_that_keeps_crashing_fails_and_a_cancelled_one_frees_the_worker(site):
    site.serve()
    job_id = submit_fit(site, VERY_SLOW_FIT)
    for attempt in (1, 2, 3):
        wait_for_fit(site, job_id, under_way(attempt))
        kill_pool(site.server)
    job = wait_for_fit(site, job_id, has_ended)
    assert job["status"] == "failed"
    assert job["result"] is None
    assert "3 attempts" in job["error"]
    assert "killed" in job["error"]

    job_id = submit_fit(site, VERY_SLOW_FIT)
    wait_for_fit(site, job_id, under_way(1))
    assert site.post(f"/api/v1/fits/{job_id}/cancel/").json()["status"] == "cancelled"
    assert_one_result(site, submit_fit(site, QUICK_FIT), attempts=1)
    assert site.get(f"/api/v1/fits/{job_id}/").json()["result"] is None


def test_a_clean_stop_is_no_attempt_and_nothing_piles_up_behind_a_fit(site):
    job_id = submit_fit(site.serve("--no-worker"), VERY_SLOW_FIT)
    for stop in (signal.SIGTERM, signal.SIGINT, signal.SIGTERM):
        worker = site.start("worker")
        wait_for_fit(site, job_id, under_way(1))
        waiting = len(list((site.folder / "queue").iterdir()))
        time.sleep(1.6)  # two sweeps
        assert len(list((site.folder / "queue").iterdir())) <= waiting
        worker.send_signal(stop)
        worker.wait()
        job = site.get(f"/api/v1/fits/{job_id}/").json()
        assert job["status"] == "queued"
        assert job["attempts"] == 0
        assert job["error"] == ""


def test_a_half_written_message_in_the_queue_does_not_disturb_the_worker(site):
    (site.folder / "queue").mkdir()
    (site.folder / "queue" / "0_half.celery.msg").write_text('{"body": ')
    assert_one_result(site, submit_fit(site.serve(), QUICK_FIT), attempts=1)
    assert "JSONDecodeError" not in site.log


def test_the_worker_renews_the_scores_only_when_the_page_is_opened(either_site):
    site = either_site.serve()
    wait_for(lambda: not is_renewing(site))
    site.post("/api/v1/imports/", {"text": measurements_csv(3, pairs=[("octane", "ethanol")])})
    assert_one_result(site, submit_fit(site, QUICK_FIT), attempts=1)  # so the worker has had its chance
    assert "being renewed" in site.get("/accuracy/").text
    wait_for(lambda: not is_renewing(site))
    assert "octane + ethanol" in site.get("/accuracy/", search="ethanol").text


def test_scoring_gives_way_to_a_fit(site):
    site.serve("--no-worker")
    assert is_renewing(site)  # and its message is ahead of the fit's
    job_id = submit_fit(site, QUICK_FIT)
    site.start("worker")
    assert_one_result(site, job_id, attempts=1)
    assert site.python("print(Scoreboard.objects.count())") == "0"
    wait_for(lambda: not is_renewing(site))
