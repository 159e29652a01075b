import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the package's own command line."""

    def run(*arguments):
        words = [sys.executable, "-m", "netprox", *map(str, arguments)]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    return run
