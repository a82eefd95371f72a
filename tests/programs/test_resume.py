"""Stopping, killing, resuming and extending: the result is always that of one undisturbed run."""

import itertools
import random
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from programs import (
    DATA,
    MIXED,
    OFTEN,
    RUN,
    animals,
    config,
    contents,
    cut_short,
    differences,
    faulty,
    finish,
    left_behind,
    run,
    saved_samples,
    start,
    undisturbed,
    wait_for,
    wait_for_checkpoint,
)

LONG = {**MIXED, "samples": [3, 20_001, 4500]}
ENDLESS = {"sizes": 100, "samples": 1e12, "seed": 1}


@pytest.mark.parametrize(
    "stop",
    [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2],
    ids=lambda stop: stop.name,
)
def test_a_signal_saves_and_the_same_command_continues(stop):
    process = start(RUN, config(base=LONG), "--threads", 1, *OFTEN)
    wait_for_checkpoint(2000)
    process.send_signal(stop)
    assert f"stopped by {stop.name}" in finish(process, 75).stderr
    assert left_behind() == ["a.h5.checkpoint"]
    assert "resuming from" in run("a.yaml", "--threads", 3).stderr
    assert differences("a.h5", undisturbed(LONG)) == []
    with h5py.File("a.h5") as file:
        assert file["provenance/threads"][:].tolist() == [1, 3]


def test_a_time_limit_saves_and_a_drawn_seed_is_kept():
    path = config(base=LONG, seed=None)
    seed = int(run(path, "--time-limit", "0.1s", "--threads", 1, status=75).stderr.split()[1])
    run(path)
    assert differences("a.h5", undisturbed(LONG, seed=seed)) == []


def test_a_finished_job_is_left_alone():
    run(config())
    before = Path("a.h5").stat()
    assert "nothing to do" in run("a.yaml").stderr
    assert (Path("a.h5").stat().st_mtime_ns, left_behind()) == (before.st_mtime_ns, ["a.h5"])


def test_a_hundred_kills_at_random_moments():
    chance = random.Random(51)
    expected = undisturbed()
    began = time.monotonic()
    run(config(), "--output", "timed.h5")
    duration = time.monotonic() - began
    kills = saved = 0
    while kills < 100 or left_behind():
        process = start(RUN, "a.yaml", "--threads", chance.randint(1, 3), *OFTEN)
        if kills < 100:
            time.sleep(chance.uniform(0, duration / 2))
            process.kill()
        status = finish(process, None).returncode
        assert status in (0, -signal.SIGKILL)
        kills += status != 0
        before, saved = saved, saved_samples()
        assert saved >= before
        if Path("a.h5").exists():
            assert differences("a.h5", expected) == []
        if status == 0:
            assert left_behind() == ["a.h5"]
            Path("a.h5").unlink()
            saved = 0


@pytest.mark.parametrize("extends", [False, True])
def test_a_kill_at_every_change_to_a_file_the_final_write_included(extends):
    small = {"sizes": 30, "samples": 200, "observables": "height", "seed": 1}
    expected = undisturbed(small)
    run(config(base=small), "--samples", 100, "--output", "half.h5")
    seen = set()
    for change in itertools.count(1):
        Path("a.h5").unlink(missing_ok=True)
        if extends:
            shutil.copy("half.h5", "a.h5")
        if run("a.yaml", env=faulty(kill_at=change), status=None).returncode == 0:
            break
        seen.add(" ".join(left_behind()))
        if extends:
            assert contents("a.h5") in (contents("half.h5"), expected)
        run("a.yaml")
        assert (differences("a.h5", expected), left_behind()) == ([], ["a.h5"])
    assert any("a.h5.tmp" in files for files in seen)
    assert "a.h5 a.h5.checkpoint a.h5.lock" in seen


@pytest.mark.parametrize("record", ["samples", "summary"])
def test_extending_computes_only_what_is_new(record):
    run(config(sizes=[3000, 50], samples=[777, 20_001], record=record))
    assert f"extending from {4 * 20_778:,} samples" in run(config(record=record)).stderr
    assert differences("a.h5", undisturbed(record=record)) == []


def test_extending_keeps_the_stored_rows_rather_than_redoing_them():
    run(config(base=ENDLESS, samples=10))
    with h5py.File("a.h5", "r+") as file:
        file["square/point/n100/samples/height"][3] = -5
    run("a.yaml", "--samples", 20)
    with h5py.File("a.h5") as file:
        assert file["square/point/n100/samples/height"][3] == -5


def test_a_stopped_job_can_be_extended_too():
    run(
        config(base=LONG, sizes=3000, samples=4000),
        "--time-limit",
        "0.1s",
        "--threads",
        1,
        status=75,
    )
    run(config(base=LONG))
    assert differences("a.h5", undisturbed(LONG)) == []


@pytest.mark.parametrize("is_finished", [False, True])
@pytest.mark.parametrize(
    ("change", "shown"),
    [
        ({"seed": 2}, "seed: was 1, is now 2"),
        ({"observables": "holes"}, "observables: was [width, height], is now [holes]"),
        ({"lattice": "triangular"}, "square/point/n100 is no longer listed"),
        ({"precision": {"width": 0.1}}, "precision: was absent"),
        ({"record": "summary"}, "record: was samples, is now summary"),
        ({"samples": 5}, "is now 5 for square/point/n100"),
        ({"sizes": 101}, "square/point/n100 is no longer listed"),
    ],
)
def test_any_other_change_is_refused_with_the_difference(is_finished, change, shown):
    if is_finished:
        run(config(base=ENDLESS, samples=10))
    else:
        cut_short(config(base=ENDLESS))
    before = {name: Path(name).read_bytes() for name in left_behind()}
    assert shown in run(config(base=ENDLESS, **change), status=2).stderr
    assert {name: Path(name).read_bytes() for name in left_behind()} == before


def test_precision_stops_at_the_first_look_that_meets_it_however_the_job_ran():
    precise = {"sizes": [1, 20, 500], "samples": 1e9, "precision": {"height": 1e-3}, "seed": 3}
    run(config(base=precise), "--samples", 5001, "--threads", 5)
    run("a.yaml", "--time-limit", "0.02s", status=None)
    run("a.yaml", "--threads", 3)
    assert differences("a.h5", undisturbed(precise)) == []
    looks = [step << shift for shift in range(5, 20) for step in range(8, 16)]
    with h5py.File("a.h5") as file:
        for size in precise["sizes"]:
            rows = file[f"square/point/n{size}/samples/height"][:]
            assert len(rows) == next(
                n for n in looks if rows[:n].std(ddof=1) / np.sqrt(n) <= 1e-3 * rows[:n].mean()
            )


def test_a_precision_that_the_cap_prevents_is_reported():
    assert (
        "raise 'samples'"
        in run(config(base=ENDLESS, samples=300, precision={"width": 1e-6})).stderr
    )


def test_status_of_a_running_a_stopped_and_a_finished_job():
    assert "no result" in animals("status", "a.h5", status=2).stderr
    process = start(RUN, config(base=ENDLESS), "--threads", 1, *OFTEN)
    wait_for(saved_samples)
    shown = animals("status", "a.h5").stdout
    assert f"running (process {process.pid} " in shown
    assert "height" in shown
    process.kill()
    finish(process, None)
    assert "stopped at 0.0%" in animals("status", "a.h5.checkpoint").stdout
    table = run(config(base=ENDLESS, samples=10), "--overwrite").stdout
    shown = animals("status", "a.h5").stdout
    assert "a.h5: finished" in shown
    assert shown.endswith(table)


@pytest.mark.parametrize("fixture", ["a.h5", "a.h5.checkpoint"])
def test_files_of_format_1_can_still_be_continued(fixture):
    for name in (fixture, "a.yaml"):
        shutil.copy(DATA / "format-1" / name, name)
    assert saved_samples() > 0
    run("a.yaml", "--samples", 400)
    run("a.yaml", "--samples", 400, "--output", "fresh.h5")
    assert differences("a.h5", contents("fresh.h5")) == []


def test_format_1_is_still_what_is_written():
    run(DATA / "format-1" / "a.yaml")
    assert differences("a.h5", contents(DATA / "format-1" / "a.h5")) == []
