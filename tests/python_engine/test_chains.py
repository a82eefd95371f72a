"""Pyramids in Python, against the programs."""

import io

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from programs import animals, config, run

JOB = {"experiment": "pyramids", "sizes": 40, "samples": 50, "seed": 3}


@pytest.mark.parametrize(("lattice", "burn_in"), [("bcc", None), ("cubic-nnn", 0.3), ("square", 2)])
def test_the_samples_are_the_programs(lattice, burn_in):
    run(config(base=JOB, lattice=lattice, burn_in=burn_in))
    result, chosen = da.Result("a.h5"), {"seed": 3, "lattice": lattice, "burn_in": burn_in}
    rows = da.measure(40, 50, threads=2, **chosen)
    pd.testing.assert_frame_equal(rows, result.rows(list(rows)), check_exact=True)
    text = animals("draw", "--from", "a.h5", "--index", 7, "--output", "-").stdout
    expected = pd.read_csv(io.StringIO(text)).to_numpy()
    assert expected.shape == (40, 2 if lattice == "square" else 3)
    for cells in (
        result.animal(7),
        da.animal(40, index=7, **chosen),
        *da.animals(40, 1, first=7, **chosen),
    ):
        assert cells.dtype == np.int32
        assert np.array_equal(cells, expected)


def test_nearer_cells_are_drawn_darker_and_later():
    cells = da.animal(200, lattice="bcc")
    (diamonds,) = da.picture(cells, strips=1).figure.axes[0].collections
    depths = diamonds.get_array()
    assert list(depths) == sorted(cells[:, 1], reverse=True)
    assert diamonds.to_rgba(depths[-1])[1] < diamonds.to_rgba(depths[0])[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": 2e6}, "1,000,000"),
        ({"source": "compact"}, "'point'"),
        ({"burn_in": 0}, "from 0.001"),
        ({"burn_in": float("nan")}, "from 0.001"),
        ({"burn_in": 1e30}, "from 0.001"),
        ({"burn_in": "1"}, "a number"),
        ({"observables": "width"}, "gyration_across"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        da.measure(**{"size": 10, "count": 1, "lattice": "bcc", **arguments})
