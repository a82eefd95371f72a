"""animals cylinder"""

from fractions import Fraction
from pathlib import Path

import pytest
from programs import ANIMALS, ROOT, animals, finish, start


def cylinder(options, **more):
    return animals("cylinder", *options.split(), **more)


def rows(text):
    return [line.split(",") for line in text.splitlines()[1:]]


def test_digits_are_right_and_within_their_bound():
    shown = cylinder("--lattice square --max-width 12").stdout
    assert shown.startswith("width,eigenvalue,")
    assert rows(shown)[0][:2] == ["2", "0.777777777777777778"]
    # From power iteration on whole layers in 80-bit floats, by another program.
    assert float(rows(shown)[4][1]) == pytest.approx(0.96180380463191813, abs=2e-16)
    for short, long in zip(
        rows(shown), rows(cylinder("--max-width 12 --digits 27").stdout), strict=True
    ):
        assert len(long[1]) == 29
        assert abs(Fraction(short[1]) - Fraction(long[1])) <= Fraction(short[2]) < 6e-19


@pytest.mark.parametrize(
    "table",
    sorted((ROOT / "analysis/study/data").glob("cylinder-*.csv")),
    ids=lambda path: path.stem,
)
def test_the_studys_tables_are_what_any_threads_and_kernels_give(table):
    stored = rows(table.read_text())
    options = f"--lattice {stored[0][3]} --shift={stored[0][4]} --max-width 10 --digits 27"
    for found in (
        cylinder(options + " --threads 3"),
        cylinder(options, env={"ANIMALS_KERNELS": "portable"}),
    ):
        assert rows(found.stdout) == stored[:9]


def test_a_stopped_run_goes_on_from_the_next_width():
    process = start(ANIMALS, "cylinder", "--max-width", 28, "--output", "a.csv")
    for _ in range(10):
        process.stdout.readline()
    process.terminate()
    assert "the same command will go on" in finish(process, 75).stderr
    saved = Path("a.csv").read_text().replace("0.7777", "0.1234")  # to see that it is not redone
    Path("a.csv").write_text(saved)
    last = int(rows(saved)[-1][0])
    more = cylinder(f"--min-width {last + 1} --max-width {last + 1}").stdout.splitlines()[1]
    assert cylinder(f"--max-width {last + 1} --output a.csv").stdout == f"{saved}{more}\n"
    assert Path("a.csv").read_text() == f"{saved}{more}\n"
    assert "0.7777" in cylinder("--max-width 2 --digits 20 --output a.csv").stdout


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--max-width 60", "--max-width can be"),
        ("--max-width 1", "too small"),
        ("--max-width 5 --min-width 6", "--min-width is above"),
        ("--max-width 5 --digits 40", "too large"),
        ("--max-width 5 --lattice bcc", "square, triangular"),
        (
            "--max-width 5 --output a.csv --lattice triangular",
            "a.csv:2: this is no table of the tri",
        ),
        ("--max-width 5 --output a.csv --shift 1/2", "a.csv:2:"),
        ("--max-width 5 --output mine.csv", "mine.csv:1:"),
    ],
)
def test_refusals_come_at_once_and_change_nothing(options, cause):
    before = cylinder("--max-width 3 --output a.csv").stdout
    Path("mine.csv").write_text("x,y\n")
    result = cylinder(options, status=2)
    assert (cause in result.stderr, result.stdout) == (True, "")
    assert (Path("a.csv").read_text(), Path("mine.csv").read_text()) == (before, "x,y\n")
