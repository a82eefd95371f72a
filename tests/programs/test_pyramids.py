"""`experiment: pyramids`, and drawing its animals."""

import io
import signal
import xml.etree.ElementTree as ET
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from PIL import Image
from programs import (
    DATA,
    RUN,
    animals,
    config,
    cut_short,
    differences,
    finish,
    run,
    shards,
    start,
    undisturbed,
    wait_for,
    wait_for_checkpoint,
)

PYRAMIDS = {
    "experiment": "pyramids",
    "lattice": ["bcc", "cubic-nnn-extended", "triangular"],
    "sizes": [1, 7, 60],
    "samples": [3, 2000, 300],
    "seed": 1,
}


def listed(*arguments):
    return pd.read_csv(io.StringIO(animals("draw", *arguments, "--output", "-").stdout))


@pytest.mark.parametrize("moves", [1, 40])
def test_the_means_at_size_7_are_the_exact_ones(moves):
    done = run(config(base=PYRAMIDS, sizes=7, samples=4000, moves=moves))
    assert "warning" not in done.stderr
    exact = pd.read_csv(DATA / "heights3.csv").query("size == 7")
    with h5py.File("a.h5") as file:
        for lattice in PYRAMIDS["lattice"][:2]:
            own, rows = exact[exact["lattice"] == lattice], file[f"{lattice}/n7/samples"]
            assert rows["height"].dtype == (np.int32 if moves == 1 else np.float64)
            totals = {
                "height": own["height"] @ own["count"],
                "gyration_across": own["gyration_sum"].sum(),
            }
            for name, total in totals.items():
                values = pd.Series(rows[name][()])
                # A false alarm once in a million. The engine's tests try a biased chain.
                assert abs(values.mean() - total / own["count"].sum()) < 4.9 * values.sem()


def test_threads_shards_stops_and_new_plans_change_nothing():
    job = {**PYRAMIDS, "moves": 20}
    expected = undisturbed(job)
    cut_short(config(base=job, lattice="bcc", samples=[3, 2000, 299]), "--threads", 2)
    run(config(base=job), "--threads", 3)
    assert differences("a.h5", expected) == []
    config("b", job)
    animals("merge", "--output", "b.h5", *shards(2, name="b"))
    assert differences("b.h5", expected) == []
    assert "burn_in: was 4, is now 2" in run(config(base=job, burn_in=2), status=2).stderr


def test_a_precision_target_ends_the_run():
    run(config(base=PYRAMIDS, lattice="bcc", sizes=30, samples=1e9, precision={"height": 0.003}))
    with h5py.File("a.h5") as file:
        assert file["summary/stderr"][0] < 0.003 * file["summary/mean"][0]


def test_a_signal_stops_a_chain_that_would_take_hours():
    job = config(base=PYRAMIDS, lattice="bcc", sizes=3000, samples=4, moves=1e9)
    process = start(RUN, job)
    wait_for_checkpoint()
    wait_for(lambda: int(Path(f"/proc/{process.pid}/stat").read_text().split()[13]) > 50)
    process.send_signal(signal.SIGTERM)
    assert "without saving more" not in finish(process, 75).stderr  # the last resort


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sizes": 2e6, "samples": 1}, "1,000,000"),
        ({"sizes": 1e5, "samples": 1, "burn_in": 1e8}, "burn_in: one chain of 1e+13 moves"),
        ({"moves": 1e18}, "moves: one chain of 1e+18 moves"),
        ({"moves": None, "sweeps": 1e15}, "sweeps: one chain of 6e+16 moves"),
        ({"moves": 5, "sweeps": 5}, "give either this or 'moves'"),
        ({"moves": None, "sweeps": 0}, "sweeps"),
        ({"burn_in": [1, 2]}, ": burn_in: give a single value here"),
        ({"moves": 0}, "moves"),
        ({"burn_in": 0}, "moves for each cell"),
        ({"burn_in": "1e400"}, "burn_in"),
        ({"lattice": "cubic"}, "cubic-nnn"),
        ({"observables": "width"}, "gyration_across"),
        ({"source": "compact"}, "belongs to 'experiment: animals'"),
    ],
)
def test_a_bad_request_is_refused_at_once(changes, cause):
    assert cause in run(config(base=PYRAMIDS, **changes), status=2).stderr
    assert not list(Path().glob("a.h5*"))


def test_the_listed_cells_are_those_that_were_measured():
    run(config(base=PYRAMIDS, burn_in=2.5))
    with h5py.File("a.h5") as file:
        rows = {
            name: {key: file[name]["n60/samples"][key][()] for key in file[name]["n60/samples"]}
            for name in PYRAMIDS["lattice"]
        }
    for lattice, skew in [("bcc", 0), ("cubic-nnn-extended", 1), ("triangular", 0)]:
        chosen = ("--lattice", lattice, "--size", 60)
        cells = listed("--from", "a.h5", *chosen, "--index", 5, "--count", 3)
        assert cells.equals(
            listed(*chosen, "--seed", 1, "--burn-in", 2.5, "--index", 5, "--count", 3)
        )
        if lattice == "triangular":
            cells = cells.rename(columns={"y": "layer"}).assign(y=0)
        for index, one in cells.groupby("index"):
            spread = one.cov() * 59 / 60
            across = spread["x"]["x"] + spread["y"]["y"] - skew * spread["x"]["y"]
            assert len(one.drop_duplicates()) == 60
            assert one["layer"].max() + 1 == rows[lattice]["height"][index]
            assert across == pytest.approx(rows[lattice]["gyration_across"][index])
            assert spread["layer"]["layer"] == pytest.approx(rows[lattice]["gyration_along"][index])
    tallest = listed("--from", "a.h5", "--lattice", "bcc", "--size", 60, "--largest", "height")
    assert tallest["layer"].max() + 1 == rows["bcc"]["height"].max()


@pytest.mark.parametrize("size", [1, 2, 400])
def test_a_picture_shows_every_cell_twice_and_shades_them_by_depth(size):
    for name in ("a.svg", "a.png"):
        animals("draw", "--lattice", "cubic-nnn", "--size", size, "--seed", 1, "--output", name)
    balls = [path for path in ET.parse("a.svg").getroot() if path.get("stroke-width") == "0.84"]
    assert sum(path.get("d").count("M") for path in balls) == 2 * size
    shades = {path.get("stroke") for path in balls}
    assert len(shades) >= min(size, 20)
    pixels = {"#{:02x}{:02x}{:02x}".format(*rgb) for _, rgb in Image.open("a.png").getcolors(10**6)}
    assert "#08306b" in shades & pixels  # the nearest is never hidden


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--size 9 --seed 1 --output a.html", "two dimensions"),
        ("--size 9 --seed 1 --output a.png --colour hole", "two dimensions"),
        ("--size 9 --seed 1 --output a.png --source compact", "the source is a point"),
        ("--size 2e6 --seed 1 --output a.png", "1,000,000"),
        ("--size 1e6 --seed 1 --burn-in 1e6 --output a.png", "would take about"),
        ("--word ab --output a.png", "have words"),
        ("--from a.h5 --largest height --output a.png", "mean over 5 animals"),
    ],
)
def test_what_cannot_be_drawn_is_refused(options, cause):
    run(config(base=PYRAMIDS, sizes=5, samples=2, moves=5))
    assert cause in animals("draw", "--lattice", "bcc", *options.split(), status=2).stderr
