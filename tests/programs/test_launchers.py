"""Where a program is started from, and that a signal ends it even when it is stuck."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from programs import (
    RUN,
    TINY,
    config,
    differences,
    faulty,
    finish,
    left_behind,
    run,
    start,
    undisturbed,
    wait_for,
)

SLURM_STEP = {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "0"}


@pytest.mark.parametrize(
    "env",
    [
        {"SLURM_NTASKS": "4", "SLURM_PROCID": "0"},
        {**SLURM_STEP, "SLURM_PTY_PORT": "1"},
        {**SLURM_STEP, "SLURM_PTY_PORT": "1", "PMIX_RANK": "0", "PMI_SIZE": "2"},
    ],
    ids=["batch script", "srun --pty", "srun --pty with PMI"],
)
def test_a_plain_command_in_a_slurm_shell_is_one_process(env):
    run(config(base=TINY), "--dry-run", env=env)
    run("a.yaml", env=env)
    assert left_behind() == ["a.h5"]


@pytest.mark.parametrize("variable", ["PMI_SIZE", "PALS_RANKID", "SLURM_STEP_NUM_TASKS"])
def test_a_rank_that_cannot_join_names_the_cause_and_no_mpi_runs_it_alone(variable):
    stderr = run(config(base=TINY), env={variable: "2"}, status=2).stderr
    assert f"{variable}=2" in stderr
    assert "--no-mpi" in stderr
    assert left_behind() == []
    run("a.yaml", "--no-mpi", env={variable: "2"})
    assert left_behind() == ["a.h5"]


@pytest.mark.parametrize(
    "env",
    [
        {"SLURM_MEM_PER_NODE": "200"},
        {"SLURM_MEM_PER_CPU": "100", "SLURM_CPUS_ON_NODE": "2"},
        {"SLURM_MEM_PER_GPU": "200", "SLURM_GPUS_ON_NODE": "1"},
    ],
    ids=lambda env: next(iter(env)),
)
def test_a_plan_beyond_slurms_memory_is_refused(env):
    assert (
        "has 210 MB"
        in run(config(base=TINY, sizes=1e8, observables="holes"), env=env, status=2).stderr
    )
    run(config(base=TINY), env=env)


def is_caught(process, number):
    status = dict(
        line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines()
    )
    return int(status["SigCgt"], 16) >> (number - 1) & 1


def test_a_signal_ends_a_program_that_waits_for_its_config():
    process = start(RUN, "-", stdin=subprocess.PIPE)
    wait_for(lambda: is_caught(process, signal.SIGTERM))
    process.terminate()
    assert process.wait(60) == 75
    assert "stopped by SIGTERM" in finish(process, 75).stderr


def test_a_signal_ends_a_program_whose_disk_hangs_and_the_job_goes_on_later():
    process = start(RUN, config(base=TINY), env=faulty(hang_at=2))
    wait_for(lambda: len(left_behind()) == 2)
    process.terminate()
    assert "without saving more" in finish(process, 75).stderr
    run("a.yaml")
    assert (differences("a.h5", undisturbed(TINY)), left_behind()) == ([], ["a.h5"])


def test_a_signal_does_not_wait_for_a_huge_animal():
    process = start(RUN, config(base=TINY, sizes=1e9, samples=1000), "--threads", 1)
    wait_for(lambda: os.path.exists("a.h5.checkpoint"))
    process.terminate()
    assert "before this run had anything to save" in finish(process, 75).stderr
    assert left_behind() == ["a.h5.checkpoint"]
