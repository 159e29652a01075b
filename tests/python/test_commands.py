"""Every command that the manual shows after a `$` succeeds, and prints what is shown."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from transcripts import matches, steps_of

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if "```console" in page.read_text()
]
MPI_ON_ONE_MACHINE = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


def run(command):
    path = os.pathsep.join([os.environ["NETPROX_BUILD_DIR"], os.environ["PATH"]])
    environment = os.environ | MPI_ON_ONE_MACHINE | {"PATH": path}
    return subprocess.run(
        command, shell=True, env=environment, capture_output=True, text=True, check=False
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_print_what_is_shown(page):
    shutil.copytree(ROOT / "problems", "problems")
    for step in steps_of(page):
        if step.command.startswith("mpirun") and os.environ["NETPROX_MPI"] != "1":
            continue
        done = run(step.command)
        assert done.returncode == (1 if "# exits with 1" in step.command else 0), done.stderr
        if step.shown:
            assert matches(step.shown.splitlines(), done.stdout.splitlines()), done.stdout


def test_a_changed_word_or_number_is_noticed():
    printed = ["status     solved", "rounds     70", "x  1.50001"]
    assert matches(["...", "rounds 90", "x 1.5"], printed)
    assert not matches(["...", "x 1.6"], printed)
    assert not matches(["status infeasible", "..."], printed)
    assert not matches(["status solved"], printed)
