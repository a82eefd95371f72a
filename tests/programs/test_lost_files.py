"""Files that are purged, replaced or cut short while their job runs."""

import os
import shutil
import signal
from pathlib import Path

import pytest
from programs import (
    ENDLESS,
    OFTEN,
    RUN,
    TINY,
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

OUTPUT = "results/a.h5"
CHECKPOINT = f"{OUTPUT}.checkpoint"
LOCK = f"{OUTPUT}.lock"
JOB = {**ENDLESS, "sizes": 100_000, "output": OUTPUT}


def replace_by_copy(path):
    os.rename(shutil.copy(path, "copy"), path)


def replace_by_other(path):
    run(config("other", TINY))
    os.rename("other.h5", path)


def halve(path):
    os.truncate(path, os.path.getsize(path) // 2)


def disturbed(disturb, earlier=0, status=75):
    """Disturbs a running job, and stops it. Gives what it said, and the samples it had saved."""
    config(base=JOB)
    if earlier:
        run("a.yaml", "--samples", earlier)
    process = start(RUN, "a.yaml", "--threads", 1, *OFTEN)
    wait_for(lambda: saved_samples(OUTPUT) > earlier)
    process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, process.pid, os.WSTOPPED)
    saved = saved_samples(OUTPUT)
    disturb()
    process.terminate()
    process.send_signal(signal.SIGCONT)
    return finish(process, status).stderr, saved


def assert_goes_on(*options):
    samples = saved_samples(OUTPUT) + 200
    run("a.yaml", "--samples", samples, *options)
    assert differences(OUTPUT, undisturbed(JOB, samples=samples, output=None)) == []


@pytest.mark.parametrize(
    ("disturb", "earlier", "warning"),
    [
        (lambda: os.remove(CHECKPOINT), 0, f"{CHECKPOINT} was removed or replaced"),
        (lambda: replace_by_copy(CHECKPOINT), 0, "has been written again\n"),
        (lambda: replace_by_other(CHECKPOINT), 0, f"is kept as {CHECKPOINT}.earlier"),
        (lambda: os.remove(LOCK), 0, ""),
        (lambda: replace_by_copy(LOCK), 0, ""),
        (lambda: os.truncate(LOCK, 0), 0, ""),
        (lambda: os.remove(OUTPUT), 50, f"{OUTPUT} was removed or replaced"),
        (lambda: replace_by_copy(OUTPUT), 50, ""),
        (lambda: replace_by_other(OUTPUT), 50, f"is kept as {OUTPUT}.earlier"),
        (lambda: shutil.rmtree("results"), 50, "the folder results was removed or renamed"),
        (lambda: os.rename("results", "old"), 50, "the folder results was removed or renamed"),
    ],
)
def test_what_is_removed_or_replaced_is_written_again(disturb, earlier, warning):
    said, saved = disturbed(disturb, earlier)
    assert warning in said
    assert "the work is saved" in said
    assert saved_samples(OUTPUT) >= saved
    assert not Path(LOCK).exists()
    assert_goes_on()


@pytest.mark.parametrize("disturb", [halve, lambda path: os.truncate(path, 0)])
def test_a_checkpoint_that_is_cut_short_is_reported(disturb):
    said, _ = disturbed(lambda: disturb(CHECKPOINT), status=1)
    assert "cut short or changed during the run" in said
    assert "is intact" not in said
    left = saved_samples(OUTPUT)
    assert (f"\n{left:,} of " if left else "none of the work is saved") in said
    assert_goes_on()


@pytest.mark.parametrize("disturb", [halve, lambda path: shutil.copy("other.h5", path)])
def test_an_earlier_result_that_is_written_over_is_reported(disturb):
    run(config("other", TINY))
    said, _ = disturbed(lambda: disturb(OUTPUT), earlier=50, status=1)
    assert "its samples are lost" in said
    assert "the same command cannot continue the job" in said
    assert_goes_on("--overwrite")


def test_a_folder_that_cannot_be_made_again():
    def put_a_file_in_its_place():
        os.rename("results", "old")
        Path("results").touch()

    said, _ = disturbed(put_a_file_in_its_place, status=1)
    assert "is intact" not in said
    assert "the work is saved" not in said


def paused_once_rows_are_saved(job):
    """Starts a short job, which stops itself at the first write after its first block."""
    for change in range(1, 100):
        for name in left_behind():
            os.remove(name)
        process = start(RUN, config(base=job), env=faulty(stop_at=change))
        os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED)
        if saved_samples():
            return process
        process.kill()
        finish(process, None)
    raise AssertionError("it saved nothing")


def test_rows_that_were_damaged_during_the_run_are_never_published():
    job = {**TINY, "samples": 1000}
    process = paused_once_rows_are_saved(job)
    with open("a.h5.checkpoint", "r+b") as checkpoint:
        checkpoint.seek(-100, os.SEEK_END)
        checkpoint.write(bytes(50))
    process.send_signal(signal.SIGCONT)
    assert "cut short or changed" in finish(process, 1).stderr
    assert left_behind() == ["a.h5.checkpoint"]
    run("a.yaml")
    assert differences("a.h5", undisturbed(job)) == []


def test_a_result_that_appears_during_the_run_is_kept():
    process = paused_once_rows_are_saved({**TINY, "seed": 2})
    replace_by_other("a.h5")
    other = contents("a.h5")
    process.send_signal(signal.SIGCONT)
    assert "is kept as a.h5.earlier" in finish(process).stderr
    assert differences("a.h5.earlier", other) == []
    assert differences("a.h5", undisturbed(TINY, seed=2)) == []
