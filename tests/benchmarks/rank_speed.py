"""Real MPI jobs of many ranks on one machine, whose samples sleep in place of computing."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
from timing import BUILD, MPIRUN, ROOT, table

#: Ranks, and the threads of each.
LAYOUTS = [(8, 1), (32, 1), (128, 1), (128, 32)]
SAMPLES_A_BLOCK = 1500  # their histograms are then as large as the largest of a real job
COLUMNS = ["rank", "first", "last", "asleep", "end", "messages", "bytes", "kibibytes", "processor"]
TIMES = ["first", "last", "asleep", "end", "processor"]


def start(ranks, threads, record, seconds):
    """A job that would take that long if no thread ever waited."""
    workers = ranks * threads
    each = workers * 2**20 * 1.5e-9 / SAMPLES_A_BLOCK  # from the scheduler's usual block
    Path("a.yaml").write_text(
        f"plugins: [sleeper.so]\nexperiment: sleeper\nparameters: {{seconds: {each:.8f}}}\n"
        f"samples: {round(seconds * workers / each)}\nrecord: {record}\nseed: 1\n"
    )
    Path("ranks.txt").unlink(missing_ok=True)
    command = [*MPIRUN, "--oversubscribe", "--bind-to", "none", "-n", str(ranks)]
    command += ["-x", f"LD_PRELOAD={Path('sleeper.so').resolve()}", BUILD / "run_experiment"]
    command += ["a.yaml", "--overwrite", f"--threads={threads}"]
    job = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if not any("1 ensemble" in line for line in job.stderr):
        raise RuntimeError(f"this did not start: {' '.join(map(str, command))}")
    return job


def finish(job, status):
    said = job.communicate()[1]
    assert job.returncode == status, said
    found = pd.read_csv("ranks.txt", sep=" ", names=COLUMNS, index_col="rank")
    found[TIMES] /= 1e9
    return found


def seconds_to_stop(ranks, threads, record):
    """From a signal to one rank until the leader says that everything is saved."""
    job = start(ranks, threads, record, 1000)
    time.sleep(3 + threads / 2)
    lists = Path(f"/proc/{job.pid}/task").glob("*/children")
    os.kill(max(int(rank) for one in lists for rank in one.read_text().split()), signal.SIGTERM)
    sent = time.monotonic()
    assert any("stopped by" in line for line in job.stderr)
    seconds = time.monotonic() - sent
    job.communicate()
    assert job.returncode == 75
    return seconds


def row(ranks, threads, record):
    launched = time.monotonic()
    found = finish(start(ranks, threads, record, 12 if threads == 1 else 50), 0)
    ended = time.monotonic()
    first, last = found["first"].min(), found["last"].max()
    leader = found.loc[0]
    return [
        f"{ranks}" if threads == 1 else f"{ranks} of {threads} threads",
        f"`{record}`",
        f"{found['asleep'].sum() / (ranks * threads * (last - first)):.1%}",
        f"{leader['messages'] / (last - first):.0f}",
        f"{leader['bytes'] / (last - first) / 1e6:.0f}",
        f"{leader['processor'] / (last - first):.0%}",
        f"{leader['kibibytes'] / 1024:.0f}",
        f"{first - launched:.1f}",
        f"{leader['end'] - last:.1f} + {ended - leader['end']:.1f}",
        f"{seconds_to_stop(ranks, threads, record):.2f}",
    ]


def many_ranks():
    source = ROOT / "tests/benchmarks/sleeper.c"
    compiler = ["mpicc", "-O2", "-shared", "-fPIC", "-I", ROOT / "engine"]
    subprocess.run([*compiler, source, "-o", "sleeper.so"], check=True)
    rows = [row(*layout, record) for layout in LAYOUTS for record in ("summary", "samples")]
    header = [
        "Ranks",
        "`record`",
        "Busy",
        "Messages a second",
        "Their MB",
        "Leader's load",
        "Its MiB",
    ]
    return table([*header, "Start, s", "End, s", "Stop, s"], rows)
