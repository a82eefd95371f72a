"""Jobs with plug-ins over threads, ranks, shards, kills and changes of their code."""

import hashlib
import os
import re
import signal
from pathlib import Path

import directed_animals as da
import h5py
import pytest
from launchers import MPIRUN, descendants, needs_mpi
from plugin_files import c_observable, complaint, script
from programs import (
    OFTEN,
    RUN,
    animals,
    call,
    config,
    contents,
    differences,
    finish,
    run,
    saved_samples,
    shards,
    start,
    wait_for,
)

CODE = """
    def wait():
        time.sleep(float(os.environ.get("WAIT", 0)))
    @da.observable
    def lean(cells):
        wait()
        return cells[:, 0].mean()
    @da.observable
    def by_layer(cells) -> np.ndarray: return np.bincount(cells[:, -1]) / 7
    @da.experiment
    def darts(rng, size: int) -> dict[str, float]:
        wait()
        return {"sum": rng.normal(size=size).sum(), "all": rng.normal(size=rng.integers(size))}
"""
OBSERVING = {"sizes": [5, 300], "observables": ["lean", "height", "by_layer"]}
JOBS = {
    "animals": OBSERVING,
    "chains": {**OBSERVING, "experiment": "pyramids", "sizes": [5, 9], "moves": 2},
    "darts": {"experiment": "darts", "parameters": {"size": [2, 5]}},
}


def job(kind="animals", name="a", **changes):
    return config(name, {"plugins": "mine.py", "samples": 1500, "seed": 8, **JOBS[kind]}, **changes)


def has_ended(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def killed(*arguments):
    process = start(RUN, *arguments, *OFTEN, "--threads", 2, env={"WAIT": "0.03"})
    wait_for(lambda: saved_samples() > 0)
    helpers = list(descendants(process.pid))
    process.kill()
    finish(process, -signal.SIGKILL)
    wait_for(lambda: all(map(has_ended, helpers)))


@pytest.mark.parametrize("kind", JOBS)
def test_threads_kills_extensions_and_shards_change_nothing(kind):
    script(CODE)
    run(job(kind, "plain"), "--threads", 1)
    expected = contents("plain.h5")

    killed(job(kind, samples=1000))
    assert "resuming" in run("a.yaml", "--threads", 3).stderr
    run(job(kind))
    assert not differences("a.h5", expected)

    files = shards(2)
    Path("mine.py").write_text("raise SystemExit('this must not run')")
    animals("merge", *files, "--output", "merged.h5", env={"ANIMALS_PYTHON": "absent"})
    assert not differences("merged.h5", expected)


@needs_mpi
@pytest.mark.parametrize("kind", ["animals", "darts"])
def test_real_ranks_give_the_same(kind):
    script(CODE.replace("time.sleep", "open(f'by-{os.getppid()}', 'w').close(); time.sleep"))
    run(job(kind, "plain", samples=300), "--threads", 1)
    for mark in Path().glob("by-*"):
        mark.unlink()
    call(*MPIRUN, "-n", 3, RUN, job(kind, samples=300), "--threads", 1, env={"WAIT": "0.002"})
    assert not differences("a.h5", contents("plain.h5"))
    assert len(list(Path().glob("by-*"))) >= 3  # each rank has its own Python


@needs_mpi
def test_a_rank_that_sees_other_code_is_refused():
    change = "if os.environ.get('OMPI_COMM_WORLD_RANK', os.environ.get('PMI_RANK')) == '0':"
    script(CODE + f"\n    {change} open(__file__, 'a').write('# changed')")
    stderr = call(*MPIRUN, "-n", 2, RUN, job(), status=2).stderr
    assert "is not the same code as on rank 0" in stderr


def test_an_unfinished_job_is_read_without_its_plugin():
    script(CODE)
    killed(job("darts"))
    Path("mine.py").unlink()
    assert "darts" in animals("status", "a.h5").stdout
    animals("snapshot", "a.h5", "--output", "b.h5")
    with h5py.File("b.h5") as file:
        assert "def darts" in file["plugins/source"].asstr()[0]


def digests(path):
    with h5py.File(path) as file:
        return list(file["plugins/digest"].asstr())


def test_changed_code_is_refused_until_it_is_accepted_and_then_recorded():
    def digest():
        return hashlib.sha256(Path("mine.py").read_bytes()).hexdigest()

    script(CODE)
    first = digest()
    killed(job(observables="lean", samples=1000))
    script(CODE + "    # harmless")
    refusal = run("a.yaml", status=2).stderr
    assert re.search(r"lean \(mine.py\) has changed.*--accept-changed-code", refusal)
    run("a.yaml", "--accept-changed-code")
    assert digests("a.h5") == [first, digest()]
    run(job(observables="lean"))  # it need not be said again

    script(CODE.replace("def lean(cells)", "def lean(cells) -> int"))
    refusal = run(job(observables="lean", samples=2000), "--accept-changed-code", status=2).stderr
    assert "gave lean:real, and now gives lean:integer" in refusal


def test_an_imported_module_counts_as_code():
    Path("helper.py").write_text("SCALE = 1")
    script("@da.observable\ndef lean(cells):\n  import helper\n  return helper.SCALE")
    run(job(observables="lean", samples=5))
    assert "SCALE = 1" in da.Result("a.h5").plugins["source"][0]
    Path("helper.py").write_text("SCALE = 2")
    assert "has changed" in run(job(observables="lean", samples=9), status=2).stderr


def test_an_imported_package_counts_with_all_its_modules():
    Path("tools").mkdir()
    Path("tools/__init__.py").write_text("from .inner import SCALE")
    Path("tools/inner.py").write_text("SCALE = 1")
    script("from tools import SCALE\n@da.observable\ndef lean(cells): return SCALE")
    run(job(observables="lean", samples=5))
    Path("tools/inner.py").write_text("SCALE = 2")
    assert "has changed" in run(job(observables="lean", samples=9), status=2).stderr


def test_a_changed_file_is_named_once_for_all_its_functions():
    script(CODE)
    run(job(samples=5))
    script(CODE + "    def unrelated(): pass")
    refusal = run(job(samples=9), status=2).stderr
    assert refusal.count("has changed") == 1 and "covers its whole file" in refusal


def test_shards_of_different_code_are_joined_only_when_told():
    files = []
    for index in range(2):
        library = c_observable(f"call->values[0] = call->size > -{index + 1}")
        run(job(plugins=library, observables="mine"), "--shard", f"{index}/2")
        files.append(f"a.shard-{index}-of-2.h5")
    for command in ("merge", "snapshot"):
        words = [command, *files, "--output", f"{command}.h5"]
        assert "mine (mine.so) has changed" in animals(*words, status=2).stderr
        animals(*words, "--accept-changed-code")
        assert len(set(digests(f"{command}.h5"))) == 2


def test_a_plugin_that_failed_at_once_can_be_mended():
    script("@da.observable\ndef lean(cells): return cells[0, 5]")
    assert "IndexError" in complaint(run(job(observables="lean"), status=1))
    script(CODE)
    run("a.yaml")
    assert len(digests("a.h5")) == 1


@pytest.mark.parametrize("form", ["python", "c"])
def test_a_plugin_that_never_returns_does_not_defeat_a_signal(form):
    if form == "python":
        plugin = script("@da.observable\ndef mine(cells):\n  open('in', 'w')\n  time.sleep(1e6)")
    else:
        body = 'fopen("in", "w"); for (;;) sleep(1)'
        plugin = c_observable(body, "real", "mine.c", "-include", "stdio.h", "-include", "unistd.h")
    process = start(RUN, job(plugins=plugin, observables="mine"), start_new_session=True)
    wait_for(Path("in").exists)
    helpers = list(descendants(process.pid))
    os.killpg(process.pid, signal.SIGINT)  # as a terminal does
    stderr = finish(process, 75).stderr
    assert "stopped by SIGINT" in stderr and "Traceback" not in stderr
    wait_for(lambda: all(map(has_ended, helpers)))


def test_a_dry_run_counts_the_time_of_the_plugin():
    """A sleep sets a lower bound on any machine. Without it, this job takes seconds."""
    script(CODE)
    plan = run(job("darts", samples=36_000), "--dry-run", "--threads", 1, env={"WAIT": "0.06"})
    assert re.search(r"time +about \d+ h", plan.stdout)
