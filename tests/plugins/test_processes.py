"""Plug-ins that start processes of their own."""

from pathlib import Path

import directed_animals as da
import pytest
from launchers import MPIRUN, needs_mpi
from plugin_files import complaint, script
from programs import RUN, call, config, finish, run, start, wait_for

JOB = {"plugins": "mine.py", "experiment": "mine", "samples": 3, "seed": 1}


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_a_pool_works_and_ends_its_busy_children():
    script("""
        import multiprocessing
        def square(x): return x * x
        @da.experiment
        def mine(rng):
            with multiprocessing.get_context("fork").Pool(2) as pool:
                total = sum(pool.map(square, range(4)))
                pool.apply_async(time.sleep, [600])
                time.sleep(0.05)
                return total
    """)
    run(config(base=JOB))
    assert list(da.Result("a.h5").summary["mean"]) == [14]


def test_a_crash_is_seen_though_a_child_lives_on():
    script("""
        @da.experiment
        def mine(rng) -> float:
            if os.fork() == 0: time.sleep(600)
            os._exit(3)
    """)
    assert "ended with the status 3" in complaint(run(config(base=JOB), status=1))


@pytest.mark.parametrize("ending", ["time limit", "terminate", "kill"])
def test_a_subprocess_ends_with_the_job(ending):
    script("""
        import subprocess
        @da.experiment
        def mine(rng) -> float:
            return subprocess.call("sleep 600 & echo $! > new; mv new child; wait", shell=True)
    """)
    limit = ["--time-limit", "4s"] * (ending == "time limit")
    process = start(RUN, config(base=JOB), "--threads", 1, *limit)
    wait_for(lambda: Path("child").exists() or process.poll() is not None)
    if not limit:
        getattr(process, ending)()
    finish(process, None)  # which waits for all that hold its pipes
    if not limit or Path("child").exists():  # a busy machine may not get so far in time
        wait_for(lambda: not is_running(int(Path("child").read_text())))


@needs_mpi
def test_mpi4py_is_refused_only_under_a_launcher():
    Path("mpi4py").mkdir()
    Path("mpi4py/__init__.py").write_text("rc = None")
    Path("mpi4py/MPI.py").touch()
    script("from mpi4py import MPI\n@da.experiment\ndef mine(rng): return 1")
    assert "cannot use mpi4py" in call(*MPIRUN, "-n", 2, RUN, config(base=JOB), status=2).stderr
    run(config(base=JOB))
