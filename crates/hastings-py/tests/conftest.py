"""Tests of the installed package. `.ci/checks/python` runs them."""

import os
import subprocess
import sysconfig

import pytest

import hastings

SCRIPT = os.path.join(sysconfig.get_path("scripts"), "hastings")


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the binary that HASTINGS names, or else the package's own, in an empty working folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        binary = os.environ.get("HASTINGS", SCRIPT)
        return subprocess.run([binary, *arguments], check=True, capture_output=True, encoding="utf-8").stdout

    return run


@pytest.fixture(scope="session")
def sine():
    return hastings.fit("sin(x)", on=(0, "pi/2"), degree=9, odd=True)


@pytest.fixture(scope="session")
def routine():
    return hastings.build("sin", format="f32", on=(-4, 4), max_error="2ulp", quick=True)
