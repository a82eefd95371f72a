"""python -m directed_animals export."""

import io
from pathlib import Path

import pandas as pd
import pytest
from directed_animals import Result
from directed_animals.results import tables
from test_commands import command


def read(source):
    return pd.read_csv(source, float_precision="round_trip")


def test_the_summary_reads_back_exactly(results):
    found = read(io.StringIO(command("export", results["gas"], "--side", 12).stdout))
    expected = Result(results["gas"]).summary.query("side == 12").reset_index(drop=True)
    pd.testing.assert_frame_equal(found, expected, check_exact=True, check_dtype=False)


def test_rows_are_named_by_ensemble_seed_and_index(results):
    paths = results["ladder"], results["more"]
    command("export", *paths, "--rows", "--size", 512, "--output", "new/rows.csv")
    found = read("new/rows.csv").query("lattice == 'square'").set_index(["seed", "index"])
    expected = Result(*paths).rows(lattice="square", size=512)
    assert list(found.index) == list(expected.index)
    assert (found[list(expected)].to_numpy() == expected.to_numpy()).all()


@pytest.mark.parametrize("piece", [1000, 1234])
def test_no_row_is_lost_between_pieces(snapshot, monkeypatch, piece):
    monkeypatch.setattr(tables, "_ROWS_AT_ONCE", piece)
    for name in ("now.h5", "whole.h5"):
        found = Result(name).table("rows", "height").set_index("index")
        assert found["height"].to_dict() == Result(name).rows()["height"].to_dict()


def test_a_refusal_leaves_the_output_alone(results):
    Path("a.csv").write_text("kept")
    for arguments, cause in [
        (["--rows", "--output", "a.csv"], "no rows"),
        (["--size", 7, "--output", "a.csv"], "no ensemble matches"),
        (["--quantiles", "0.5,50", "--output", "a.csv"], "above 0 and below 1"),
        (["--moments", "--scale", "mean", "--output", "a.csv"], "goes with --quantiles"),
        (["--output", results["plain"]], "should end in .csv"),
    ]:
        assert cause in command("export", results["plain"], *arguments, status=2).stderr
    assert [path.read_text() for path in Path().iterdir()] == ["kept"]
