"""Several ranks under the real MPI, on this machine alone."""

import os
import re
import signal
import time
from pathlib import Path

import h5py
import pytest
from launchers import HAS_MPI, IS_OPEN_MPI, MPIRUN, descendants, needs_mpi, unlike
from programs import (
    ENDLESS,
    MIXED,
    RUN,
    animals,
    call,
    config,
    differences,
    finish,
    left_behind,
    run,
    saved_samples,
    start,
    undisturbed,
    wait_for,
)


def ranks_of(launcher):
    """The process of each rank that this mpirun started."""
    found = {}
    for process in descendants(launcher.pid):
        variables = Path(f"/proc/{process}/environ").read_text()
        if rank := re.search(r"(?:^|\0)PMIX?_RANK=(\d+)", variables):
            found[int(rank[1])] = process
    return found


def endless_job(*arguments):
    launcher = start(
        *MPIRUN, "-n", 3, RUN, config(base=ENDLESS), "--checkpoint-every", "0.05s", *arguments
    )
    wait_for(saved_samples)
    return launcher


@needs_mpi
@pytest.mark.parametrize(
    "changes", [{}, {"record": "summary", "samples": 1e6, "precision": {"width": 0.004}}]
)
def test_three_ranks_give_the_result_of_one_thread(changes):
    result = call(*MPIRUN, "-n", 3, "--bind-to", "none", RUN, config(**changes), "--threads", 2)
    assert result.stdout.count("observable") == 1
    assert differences("a.h5", undisturbed(**changes)) == []
    with h5py.File("a.h5") as file:
        assert (file["provenance/ranks"][0], file["provenance/threads"][0]) == (3, 6)


@needs_mpi
def test_a_job_moves_between_plain_runs_and_ranks_with_its_drawn_seed():
    long = {**MIXED, "samples": [3, 20_001, 9000]}
    seed = int(
        run(config(base=long, seed=None), "--time-limit", "0.1s", status=75).stderr.split()[1]
    )
    call(*MPIRUN, "-n", 2, RUN, "a.yaml")
    assert differences("a.h5", undisturbed(long, seed=seed)) == []
    assert "nothing to do" in call(*MPIRUN, "-n", 2, RUN, "a.yaml").stderr


@needs_mpi
@pytest.mark.parametrize("target", ["mpirun", 0, 2])
def test_a_signal_to_the_launcher_or_any_rank_saves(target):
    launcher = endless_job()
    os.kill(launcher.pid if target == "mpirun" else ranks_of(launcher)[target], signal.SIGUSR1)
    assert "stopped by SIGUSR1" in finish(launcher, 75).stderr
    assert left_behind() == ["a.h5.checkpoint"]


@needs_mpi
def test_a_killed_rank_ends_the_job():
    launcher = endless_job()
    os.kill(ranks_of(launcher)[1], signal.SIGKILL)
    assert finish(launcher, None).returncode != 0
    assert "resuming" in run("a.yaml", "--time-limit", "0.05s", status=75).stderr


@needs_mpi
@pytest.mark.parametrize(
    ("frozen", "message"),
    [
        ([1], "rank 1 has been silent"),
        ([0], "rank 1 has not heard from rank 0"),
        ([0, 1], "rank 2 has not heard from rank 0"),
    ],
)
def test_frozen_ranks_end_the_job(frozen, message):
    launcher = endless_job("--rank-timeout", "2s")
    ranks = ranks_of(launcher)
    for rank in frozen:
        os.kill(ranks[rank], signal.SIGSTOP)
    assert message in finish(launcher, 1).stderr


@needs_mpi
def test_a_job_suspended_for_longer_than_the_timeout_goes_on():
    launcher = endless_job("--rank-timeout", "2s")
    ranks = ranks_of(launcher)
    for process in ranks.values():
        os.kill(process, signal.SIGSTOP)
    time.sleep(2.5)
    for process in ranks.values():
        os.kill(process, signal.SIGCONT)
        time.sleep(0.05)  # so that the first to wake finds the others silent
    saved = saved_samples()
    wait_for(lambda: launcher.poll() is not None or saved_samples() > saved)
    os.kill(ranks[0], signal.SIGUSR1)
    assert "error" not in finish(launcher, 75).stderr


@needs_mpi
def test_a_failure_on_either_side_is_reported_once():
    assert (
        call(*MPIRUN, "-n", 3, RUN, "none.yaml", status=2).stderr.count("cannot read the config")
        == 1
    )
    job = [RUN, config(base=ENDLESS)]
    stderr = call(*unlike(3, job, ["env", "ANIMALS_KERNELS=abacus", *job]), status=2).stderr
    assert stderr.count("'abacus'") == 1
    shards = [[*job, "--shard", shard] for shard in ("0/2", "1/2")]
    assert "its --shard" in call(*unlike(2, *shards), status=2).stderr


@needs_mpi
def test_a_rank_that_never_joins_does_not_hang_the_others():
    job = [RUN, config(base=ENDLESS), "--rank-timeout", "2s"]
    result = call(*unlike(2, job, ["sleep", 6]), status=None)
    assert result.returncode != 0
    assert "did not join within 2 s" in result.stderr


def test_no_mpi_makes_a_job_of_each_rank():
    rank = "PMIX_RANK" if IS_OPEN_MPI else "PMI_RANK"
    call(*MPIRUN, "-n", 2, RUN, config(base=ENDLESS, samples=10, output=f"${rank}.h5"), "--no-mpi")
    assert left_behind("?") == ["0.h5", "1.h5"]


@needs_mpi
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
def test_a_job_whose_launcher_is_ended_goes_on_later(stop):
    launcher = endless_job()
    launcher.send_signal(stop)
    finish(launcher, None)
    wait_for(lambda: "stopped" in animals("status", "a.h5").stdout)
    assert "resuming" in run("a.yaml", "--time-limit", "0.05s", status=75).stderr


@needs_mpi
@pytest.mark.skipif(not IS_OPEN_MPI, reason="the advice is for Open MPI")
def test_tight_binding_gets_a_warning():
    binding = ["--bind-to", "hwthread:overload-allowed"]
    stderr = call(
        *MPIRUN, *binding, "-n", 2, RUN, config(base=ENDLESS, samples=10), "--threads", 2
    ).stderr
    assert "rank 1 has 2 threads but is bound to 1 core; give mpirun --bind-to none" in stderr


@pytest.mark.skipif(HAS_MPI, reason="built with MPI")
def test_a_build_without_mpi_refuses_to_be_several_ranks():
    assert (
        "this build has no MPI"
        in call(*MPIRUN, "-n", 2, RUN, config(base=ENDLESS), status=2).stderr
    )
    assert left_behind() == []
