"""How the tests start several ranks, on this machine alone. ANIMALS_MPIRUN names the launcher."""

import os
import shlex
from pathlib import Path

import pytest
from programs import call, run

HAS_MPI = "with MPI" in run("--version").stdout
needs_mpi = pytest.mark.skipif(not HAS_MPI, reason="built without MPI")

LAUNCHER = os.environ.get("ANIMALS_MPIRUN") or "mpirun"
IS_OPEN_MPI = "HYDRA" not in call(LAUNCHER, "--version").stdout
if IS_OPEN_MPI:
    MPIRUN = [LAUNCHER, "--allow-run-as-root", "--oversubscribe"]
    MPIRUN += [
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "oob_tcp_if_include",
        "lo",
    ]
else:
    MPIRUN = [LAUNCHER, "-launcher", "fork", "-hosts", "localhost", "-genv", "UCX_TLS", "self,sm"]


def unlike(ranks, leader, others):
    """One command for rank 0 and another for the rest. Open MPI 5.0 crashes on its own `a : b`."""
    first, rest = (shlex.join(map(str, command)) for command in (leader, others))
    script = f"if [ ${{PMIX_RANK:-$PMI_RANK}} = 0 ]; then exec {first}; else exec {rest}; fi"
    return [*MPIRUN, "-n", ranks, "sh", "-c", script]


def descendants(process):
    for task in Path(f"/proc/{process}/task").iterdir():
        for child in map(int, (task / "children").read_text().split()):
            yield child
            yield from descendants(child)
