"""What the benchmarks share: rounds of measurements, and tables of their medians."""

import os
import statistics
import subprocess
from pathlib import Path
from time import perf_counter

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
MPIRUN = ["mpirun", "--allow-run-as-root", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
MPIRUN += ["--mca", "oob_tcp_if_include", "lo"]


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def write_in_docs(file, name, text):
    """In place of what stands between that page's marker of this name and the next end marker."""
    page = ROOT / "docs" / file
    before, marker, rest = page.read_text().partition(f"<!-- {name} -->\n")
    page.write_text(f"{before}{marker}\n{text}\n{rest[rest.index('<!-- end -->') :]}")


def measured(command, environment, of_processor=False):
    """The seconds, by the clock or of the processor, and the peak MiB of a whole process.

    Linux starts a child's peak at its parent's, so the parent is GNU time, which is small.
    """
    timed = ["time", "--format=%M", "--output=peak.txt", *command]
    start = perf_counter()
    process = subprocess.Popen(timed, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    seconds = usage.ru_utime + usage.ru_stime if of_processor else perf_counter() - start
    return seconds, int(Path("peak.txt").read_text()) / 1024


def in_rounds(measures, rounds):
    """Takes the measurements in turn, again and again, and gives each one's values."""
    values = [[measure() for measure in measures] for _ in range(rounds)]
    return list(zip(*values))


def spread(values, form=".2f"):
    """The median, and the quartiles."""
    low, median, high = statistics.quantiles(values, n=4, method="inclusive")
    return f"{median:{form}} ({low:{form}} to {high:{form}})"


def ratios(above, below):
    return [a / b for a, b in zip(above, below)]
