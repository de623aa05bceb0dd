"""The settings and the files of a site's data folder, as a new process reads them."""

import stat


def test_an_empty_file_of_the_secret_key_gets_a_new_key(site):
    (site.folder / "secret_key").touch()
    assert site.python("from django.conf import settings; print(len(settings.SECRET_KEY) > 50)") == "True"


def test_only_its_owner_can_read_the_database_even_in_an_open_folder(site):
    site.folder.chmod(0o755)
    (site.folder / "mixflux.sqlite3").chmod(0o644)
    site.serve("--no-worker")
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in site.folder.glob("mixflux.sqlite3*")}
    assert modes == {f"mixflux.sqlite3{ending}": 0o600 for ending in ("", "-wal", "-shm")}


def test_another_program_s_celery_broker_in_the_environment_is_ignored(site):
    site.env["MIXFLUX_REDIS_URL"] = "redis://127.0.0.1:1/7"
    site.env["CELERY_BROKER_URL"] = site.env["CELERY_BROKER_WRITE_URL"] = "amqp://127.0.0.1:1/"
    printed = site.python("from predictor import celery_app; print(celery_app.conf.broker_write_url)")
    assert printed == "redis://127.0.0.1:1/7"


def test_a_malformed_setting_stops_the_start(site):
    site.env["MIXFLUX_DEBUG"] = "perhaps"
    assert "MIXFLUX_DEBUG must be true or false" in site.run("check", check=False).stderr
