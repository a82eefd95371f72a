"""Runs the built programs as a user would, and reads what they write with h5py."""

import contextlib
import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
BUILD = Path(os.environ.get("ANIMALS_BUILD", ROOT / "build"))
RUN = BUILD / "run_experiment"
ANIMALS = BUILD / "animals"
PACKAGE = BUILD / "python"

# Every sort of quantity: int32, float64 counts, reals, and a profile.
MIXED = {
    "lattice": ["square", "triangular"],
    "source": ["point", "compact"],
    "sizes": [1, 50, 3000],
    "samples": [3, 20_001, 1500],
    "observables": ["width", "height", "hole_area", "gyration_x", "hole_sizes"],
    "seed": 7,
}
ENDLESS = {"sizes": 1000, "samples": 1e12, "seed": 1}
TINY = {"sizes": 10, "samples": 100, "seed": 1}
# Enough for each of a few shards to have some.
SHARED = {"sizes": 3000, "samples": 4000, "seed": 1}
OFTEN = ("--checkpoint-every", "0.01s")

_started = []


def config(name="a", base=MIXED, **changes):
    """Writes NAME.yaml, whose output is NAME.h5. A value of None removes its key."""
    settings = {key: value for key, value in {**base, **changes}.items() if value is not None}
    path = Path(f"{name}.yaml")
    path.write_text("".join(f"{key}: {json.dumps(value)}\n" for key, value in settings.items()))
    return path


def start(*command, env=None, **options):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen(
        [str(word) for word in command],
        env={**os.environ, **(env or {})},
        **{**pipes, "text": True, **options},
    )
    _started.append(process)
    return process


def finish(process, status=0):
    stdout, stderr = process.communicate(timeout=300)
    assert status is None or process.returncode == status, stderr
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def end_all():
    while _started:
        process = _started.pop()
        if process.poll() is None:
            process.terminate()
            process.communicate()


def call(*command, status=0, **options):
    return finish(start(*command, **options), status)


def run(*arguments, **options):
    return call(RUN, *arguments, **options)


def animals(*arguments, **options):
    return call(ANIMALS, *arguments, **options)


def faulty(**faults):
    """The environment for tests/support/faults.cpp."""
    return {
        "LD_PRELOAD": str(BUILD / "tests" / "libfaults.so"),
        "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0",
        **{f"FAULT_{name.upper()}": str(value) for name, value in faults.items()},
    }


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def saved_samples(output="a.h5"):
    found = re.search(
        r"([\d,]+) samples? (?:in|and) ", animals("status", output, status=None).stdout
    )
    return int(found[1].replace(",", "")) if found else 0


def wait_for_checkpoint(size=0):
    path = Path("a.h5.checkpoint")
    wait_for(lambda: path.exists() and path.stat().st_size > size)


def interrupted(path, samples):
    """Runs a job until it has saved more than so many samples, and stops it with a signal."""
    process = start(RUN, path, *OFTEN)
    wait_for(lambda: saved_samples() > samples)
    process.terminate()
    finish(process, 75)


def percent_done(output="a.h5"):
    found = re.search(r"([\d.]+)%", animals("status", output, status=None).stdout)
    return float(found[1]) if found else 0


def stop_inside_chains(path, *arguments, output="a.h5", beyond=None, env=None):
    """Runs a job just long enough to save some more of its chains, however busy the machine is."""
    before = percent_done(output) if beyond is None else beyond
    seconds = 0.8 if env else 0.03  # a plug-in takes a while to start
    while True:
        process = run(path, *arguments, "--time-limit", f"{seconds}s", env=env, status=75)
        if percent_done(output) > before:
            return process
        seconds *= 1.5


def kill_and_resume(command, chance, kills=3, victims=lambda process: [], env=None):
    """Kills a job at a random moment after each new save, and at last lets it finish."""
    for _ in range(kills):
        before = percent_done()
        process = start(*command, *OFTEN, env=env)
        wait_for(lambda: percent_done() > before or process.poll() is not None)  # noqa: B023
        time.sleep(chance.uniform(0, 0.03))
        with contextlib.suppress(OSError):  # it may have finished
            for victim in [*victims(process.pid), process.pid]:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(victim, signal.SIGKILL)
        finish(process, None)
        assert percent_done() > before or Path("a.h5").exists()
    call(*command)


def shards(count, *arguments, name="a"):
    """Runs every shard of NAME.yaml, and gives their files."""
    for index in range(count):
        run(f"{name}.yaml", "--shard", f"{index}/{count}", *arguments)
    return [f"{name}.shard-{index}-of-{count}.h5" for index in range(count)]


def cut_short(path, *arguments, output="a.h5"):
    """Runs a job just long enough to save some more samples, however busy the machine is."""
    before, seconds = saved_samples(output), 0.02
    while saved_samples(output) == before:
        run(path, *arguments, "--time-limit", f"{seconds}s", status=75)
        seconds *= 1.5


def contents(path):
    """All that two runs of one config must have in common, to the bit."""
    found = {}

    def exactly(value):
        array = np.asarray(value)
        return (
            array.tolist() if array.dtype == object else (array.dtype, array.shape, array.tobytes())
        )

    def visit(name, item):
        if not name.startswith("provenance"):
            found.update({f"{name}@{key}": exactly(value) for key, value in item.attrs.items()})
            if isinstance(item, h5py.Dataset):
                found[name] = exactly(item[()])

    with h5py.File(path) as file:
        file.visititems(visit)
    return found


def differences(path, expected):
    found = contents(path)
    return sorted(
        name for name in found.keys() | expected.keys() if found.get(name) != expected.get(name)
    )


_undisturbed = {}


def undisturbed(base=MIXED, **changes):
    """The contents of one plain run on one thread."""
    path = config("undisturbed", base, **changes)
    key = path.read_text()
    if key not in _undisturbed:
        run(path, "--threads", 1, "--overwrite")
        _undisturbed[key] = contents("undisturbed.h5")
    return _undisturbed[key]


def left_behind(name="a"):
    return sorted(path.name for path in Path().glob(f"{name}.h5*"))
