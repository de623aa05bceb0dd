"""Real nginx and Redis, with a certificate made for the test, on loopback."""

import re
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest
import requests

from tests.support.site import PASSWORD, ROOT, free_port, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def certificate(tmp_path):
    """Returns the path of a self-signed certificate for localhost, beside which lies its key."""
    if not all(map(shutil.which, ("nginx", "openssl", "redis-server"))):
        pytest.skip("the tests with TLS were skipped: nginx, openssl or Redis is not installed")
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    )
    subprocess.run(
        [*command.split(), "-keyout", "mixflux.key", "-out", "mixflux.crt"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    return tmp_path / "mixflux.crt"


@contextmanager
def listening(command, port, folder):
    """Runs a server for the length of the block, which starts once its port accepts connections."""

    def answers():
        assert process.poll() is None
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        try:
            yield wait_for(answers)
        finally:
            process.terminate()


@pytest.mark.parametrize("server", ["gunicorn", "waitress"])
def test_the_manual_s_nginx_example_serves_the_log_in_and_the_api_over_https(site, certificate, server):
    site.env |= {"MIXFLUX_HTTPS": "true", "MIXFLUX_PROXIES": "1", "MIXFLUX_SERVER": server}
    folder = certificate.parent
    port = free_port()
    example = (ROOT / "docs/nginx.conf").read_text().replace("listen 443", f"listen 127.0.0.1:{port}")
    example = example.replace("/etc/ssl", str(folder)).replace(
        "http://127.0.0.1:8000", site.serve("--no-worker").url
    )
    paths = "".join(
        f"{name}_temp_path {folder};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http "
        f"{{ access_log off; {paths}\n{example} }}"
    )
    address = f"https://localhost:{port}"
    with (
        listening(["nginx", "-e", "stderr", "-c", folder / "nginx.conf"], port, folder),
        requests.Session() as browser,
    ):
        browser.verify = str(certificate)
        browser.trust_env = False
        page = browser.get(f"{address}/import/")
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.text)[1]
        form = {"username": "boss", "password": PASSWORD, "csrfmiddlewaretoken": token}
        assert browser.post(page.url, form, headers={"Origin": address}).url == f"{address}/import/"
        assert browser.get(f"{address}/api/v1/components/").json()["next"].startswith(address)


def test_rediss_checks_the_certificate_and_its_name(site, certificate):
    port = free_port()
    tls = (
        f"--port 0 --bind 127.0.0.1 --tls-port {port} --tls-cert-file mixflux.crt --tls-key-file "
        "mixflux.key --tls-auth-clients no"
    )

    def complaint(host, query=""):
        site.env["REDIS_URL"] = f"rediss://{host}:{port}/0{query}"
        return site.run(
            "shell", "-v0", "-c", "from mixtures.fitting import jobs; jobs.send(jobs.RUN_TASK, 1)"
        ).stderr

    with listening(["redis-server", *tls.split()], port, certificate.parent):
        assert "certificate verify failed" in complaint("localhost")
        assert "mismatch" in complaint("127.0.0.1", f"?ssl_ca_certs={certificate}")
        assert not complaint("localhost", f"?ssl_ca_certs={certificate}")
