"""A served site against its own schema and its own manual."""

import re
import subprocess
import sys

import pytest

from tests.support.site import ROOT, TOKEN

MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


@pytest.fixture(scope="module")
def served(new_site):
    site = new_site(MIXFLUX_HEAVY_REQUESTS_PER_MINUTE="100000").serve("--no-worker")
    yield site
    site.close()


@pytest.mark.parametrize(
    "path", [path for path in MANUAL if "```python" in path.read_text()], ids=lambda path: path.name
)
def test_the_manual_s_python_examples_print_what_their_comments_say(served, path):
    code = "".join(re.findall(r"```python\n(.*?)```", path.read_text(), re.DOTALL))
    code = code.replace("http://127.0.0.1:8000", served.url)
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=served.env, capture_output=True, text=True
    )
    assert done.stdout.splitlines() == re.findall(r"^# (.*)", code, re.MULTILINE), done.stderr


def test_the_manual_s_api_addresses_answer(served):
    text = "".join(path.read_text() for path in MANUAL)
    addresses = re.findall(r"http://127\.0\.0\.1:8000(/api/v1/\S+\?[^\s'\"]+)(?<!=)(?=[\s'])", text)
    assert len(addresses) > 1
    assert all(served.get(address).ok for address in addresses)


@pytest.mark.parametrize("path", MANUAL, ids=lambda path: path.name)
def test_the_manual_s_links_lead_to_existing_pages_and_headings(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text()):
        page = path.parent / (target or path.name)
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE) if anchor else []
        assert page.exists()
        assert not anchor or anchor in [
            re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings
        ]


@pytest.mark.slow
def test_schemathesis_finds_no_answer_that_breaks_the_schema(served):
    """Last, since it writes to the database."""
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "run",
        f"{served.url}/api/v1/schema/",
        "--checks",
        CHECKS,
    ]
    command += [
        "--seed",
        "1",
        "--max-examples",
        "8",
        "--phases",
        "examples,fuzzing",
        "--generation-database",
        "none",
    ]
    command += ["--header", f"Authorization: Token {TOKEN}", "--suppress-health-check", "all"]
    command += ["--request-timeout", "120"]  # speed is for the benchmarks
    done = subprocess.run(command, cwd=served.folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr
    assert "generated" in done.stdout, done.stdout[-6000:] + done.stderr
