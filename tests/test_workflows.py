"""What the workflows for GitHub run, and what they may do."""

import re

import yaml

from tests.chapters.notebooks import ROOT

MAKEFILE = (ROOT / "Makefile").read_text("utf-8")
TEXTS = {path.stem: path.read_text("utf-8") for path in (ROOT / ".github/workflows").iterdir()}
PAGES, CHECKS = (yaml.load(TEXTS[name], yaml.BaseLoader) for name in ("pages", "checks"))


def commands(job):
    return [step["run"] for step in job["steps"] if "run" in step]


def test_binder_and_the_workflows_use_the_python_that_the_pins_are_for():
    version = re.search(r"--python-version (\S+)", MAKEFILE)[1]
    assert (ROOT / "runtime.txt").read_text("utf-8") == f"python-{version}\n"
    for text in TEXTS.values():
        assert set(re.findall(r'python-version: "(.*)"', text)) == {version}


def test_a_pull_request_gets_every_test_and_the_statistics_on_other_systems():
    assert "pull_request" in CHECKS["on"]
    assert {"make lint", "make test"} <= set(commands(CHECKS["jobs"]["linux"]))
    statistics = re.search(r"STATISTICS := (.*)", MAKEFILE)[1]
    assert f"python -m pytest {statistics}" in commands(CHECKS["jobs"]["statistics"])


def test_the_site_is_published_only_after_the_checks_pass():
    assert PAGES["jobs"]["check"]["uses"] == "./.github/workflows/checks.yml"
    assert set(PAGES["jobs"]["deploy"]["needs"]) == {"check", "build"}
    assert "if" not in PAGES["jobs"]["deploy"]


def test_no_job_that_runs_the_chapters_can_deploy():
    check, build, deploy = PAGES["jobs"].values()
    assert PAGES["permissions"] == {}
    for job in (CHECKS, check, build):
        assert job["permissions"] == {"contents": "read"}
    (make,) = [step for step in build["steps"] if "run" in step]
    assert "github.repository" in make["env"]["ZTPGINI_REPOSITORY"]
    assert [step["uses"].partition("@")[0] for step in deploy["steps"]] == ["actions/deploy-pages"]
