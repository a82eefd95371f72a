"""Each fault is survived, or gives a clear error with the earlier work intact."""

import itertools
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import pytest
from programs import (
    ENDLESS,
    RUN,
    animals,
    config,
    contents,
    differences,
    faulty,
    finish,
    left_behind,
    run,
    saved_samples,
    start,
    undisturbed,
    wait_for,
)

SMALL = {"sizes": [20, 40, 60], "samples": 20_000, "seed": 1}
ROW_BYTES = 3 * 20_000 * 8


def checkpoint_with_all_the_work():
    run(config(base=SMALL), env=faulty(disk_bytes=ROW_BYTES + 30_000), status=1)
    assert saved_samples() == 60_000
    return Path("a.h5.checkpoint").read_bytes()


@pytest.mark.parametrize("room", [0, 100, 200_000, ROW_BYTES + 30_000, ROW_BYTES + 60_000])
def test_a_full_disk(room):
    run(config(base=SMALL), "--samples", 10)
    before = Path("a.h5").read_bytes()
    assert "No space left on device" in run("a.yaml", env=faulty(disk_bytes=room), status=1).stderr
    assert Path("a.h5").read_bytes() == before
    assert "a.h5.tmp" not in left_behind()
    run("a.yaml")
    assert differences("a.h5", undisturbed(SMALL)) == []


def test_the_disk_may_fill_at_any_point_of_the_result():
    run(config(base=SMALL | {"samples": 200}))
    size = Path("a.h5").stat().st_size
    Path("a.h5").unlink()
    for room in range(0, size, 512):
        # glibc then spoils freed memory, so that any use of it shows.
        full = faulty(disk_bytes=room) | {"MALLOC_PERTURB_": "165"}
        assert "No space left on device" in run("a.yaml", env=full, status=1).stderr


@pytest.mark.parametrize(("record", "limit"), [("samples", 200_000), ("summary", 12_000)])
def test_a_file_size_limit(record, limit):
    path = config(base=SMALL, record=record)
    stderr = run(
        path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)), status=1
    ).stderr
    assert "File too large" in stderr
    assert left_behind() == ["a.h5.checkpoint"]
    assert "resuming" in run(path).stderr
    assert differences("a.h5", undisturbed(SMALL, record=record)) == []


def test_a_truncated_or_bit_flipped_checkpoint():
    whole = checkpoint_with_all_the_work()
    chance = random.Random(52)
    places = [0, 9, 40, 300, len(whole) - 1, *chance.sample(range(len(whole)), 4)]
    flipped = [
        whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :]
        for at in places
    ]
    for damaged in flipped + [whole[:at] for at in places]:
        Path("a.h5").unlink(missing_ok=True)
        Path("a.h5.checkpoint").write_bytes(damaged)
        if len(damaged) == len(whole):
            assert saved_samples() >= 40_000
        assert "damaged or cut short" in run("a.yaml").stderr or not damaged
        assert differences("a.h5", undisturbed(SMALL)) == []


def test_a_checkpoint_that_no_longer_names_its_config():
    damaged = bytes(600) + checkpoint_with_all_the_work()[600:]
    Path("a.h5.checkpoint").write_bytes(damaged)
    assert "damaged where it names its config" in run("a.yaml", status=2).stderr
    assert Path("a.h5.checkpoint").read_bytes() == damaged


def test_a_damaged_result_is_not_extended():
    run(config(base=SMALL))
    with h5py.File("a.h5") as file:
        chunk = file["square/point/n40/samples/height"].id.get_chunk_info(0)
    whole = Path("a.h5").read_bytes()
    at = chunk.byte_offset + chunk.size // 2
    for damaged, status in [
        (whole[: len(whole) // 2], 2),
        (whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :], 1),
    ]:
        Path("a.h5").write_bytes(damaged)
        assert (
            "a.h5 is not a readable result"
            in run("a.yaml", "--samples", 20_001, status=status).stderr
        )
        assert Path("a.h5").read_bytes() == damaged


def test_a_notebook_holding_the_result_open():
    run(config(base=SMALL), "--samples", 10)
    with h5py.File("a.h5") as notebook:
        run("a.yaml")
        assert len(notebook["square/point/n20/samples/height"][:]) == 10
    assert differences("a.h5", undisturbed(SMALL)) == []


def test_a_flipped_bit_in_a_size_in_the_heap_of_strings():
    run(config(base=SMALL), "--samples", 10)
    whole = Path("a.h5").read_bytes()
    heap = whole.index(b"GCOL")
    refusals = 0
    for at, bit in itertools.product([heap + 8, heap + 9, heap + 24, heap + 25], [0, 3, 4, 6]):
        Path("a.h5").write_bytes(whole[:at] + bytes([whole[at] ^ 1 << bit]) + whole[at + 1 :])
        shown = animals("status", "a.h5", status=None)
        assert shown.returncode == 0 or "not a readable result" in shown.stderr
        refusals += shown.returncode == 2
    assert refusals > 8


def test_a_result_that_is_or_was_open_for_writing():
    run(config(base=SMALL), "--samples", 10)
    script = "import h5py; f = h5py.File('a.h5', 'r+'); f['mine'] = 1; f.flush(); input('\\n')"
    notebook = start(sys.executable, "-c", script, stdin=subprocess.PIPE)
    notebook.stdout.readline()
    assert "still has a.h5 open" in animals("unlock", "a.h5", status=2).stderr
    for is_alive in (True, False):
        stderr = run("a.yaml", status=2).stderr
        assert "animals unlock a.h5" in stderr
        assert "--overwrite" not in stderr
        if is_alive:
            notebook.kill()
            finish(notebook, None)
    animals("unlock", "a.h5")
    assert "extending from 30 samples" in run("a.yaml").stderr
    assert differences("a.h5", undisturbed(SMALL)) == ["mine"]


def test_a_job_that_loses_its_lock_while_it_writes_does_not_publish():
    for change in itertools.count(1):
        for name in left_behind():
            os.remove(name)
        process = start(RUN, config(base=SMALL, samples=10), env=faulty(stop_at=change))
        assert os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED).si_code == os.CLD_STOPPED
        if "a.h5.tmp" in left_behind():
            break
        process.kill()
        finish(process, None)
    os.remove("a.h5.lock")
    Path("a.h5.lock").write_text("another job's")
    process.send_signal(signal.SIGCONT)
    assert "lock" in finish(process, 1).stderr
    assert "a.h5" not in left_behind()


@pytest.mark.parametrize("no_locks", [0, 1, 2])
def test_two_jobs_aimed_at_one_output_and_the_lock_of_a_killed_one(no_locks):
    env = faulty(no_locks=no_locks)
    first = start(RUN, config(base=ENDLESS), "--threads", 1, env=env)
    wait_for(Path("a.h5.checkpoint").exists)
    assert (
        f"another job (process {first.pid} "
        in run(config(base=SMALL), "--overwrite", env=env, status=1).stderr
    )
    assert "running" in animals("status", "a.h5", env=env).stdout
    first.kill()
    finish(first, None)
    assert "a.h5.lock" in left_behind()
    run("a.yaml", "--overwrite", env=env)
    assert (differences("a.h5", undisturbed(SMALL)), left_behind()) == ([], ["a.h5"])


def test_a_file_from_a_newer_format():
    run(config(base=SMALL), "--samples", 10)
    with h5py.File("a.h5", "r+") as file:
        file.attrs["format_version"] = 2
    shutil.copy("a.h5", "before.h5")
    for result in (
        run("a.yaml", status=2),
        animals("status", "a.h5", status=2),
        animals("merge", "--output", "b.h5", "a.h5", status=2),
    ):
        assert "format 2, which is newer" in result.stderr
    assert differences("a.h5", contents("before.h5")) == []
