"""The examples in the guides to Python and R run, and agree with the package's own numbers."""

import re
from pathlib import Path

import matplotlib.pyplot
import numpy as np
import pytest
from programs import ROOT, config, run
from r_scripts import from_r

matplotlib.use("agg")


def blocks_in(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


@pytest.fixture
def names():
    """For the examples' variables. The result that they read is a small one of the same kind."""
    job = {"sizes": {"from": 32, "to": 4096, "factor": 2}, "samples": 1000, "seed": 1}
    run(config(base=job, observables=["width", "height", "holes"], output="results/height.h5"))
    yield {}
    matplotlib.pyplot.close("all")


@pytest.mark.parametrize("page", ["fitting.md", "limits.md", "python.md"])
def test_a_guide_runs(page, names):
    for block in blocks_in(page, "python"):
        exec(block, names)
    assert names["result"].warnings == []


def test_the_guide_to_weights_reaches_the_tallest_animals():
    Path("rare.yaml").write_text(*blocks_in("weights.md", "yaml"))
    names = {}
    for block in blocks_in("weights.md", "python"):
        exec(block, names)
    height, log, error = names["law"].iloc[-1]
    exact = np.log10(2**39 / names["da"].count(40))
    assert height == 40 and abs(log - exact) < 5 * error < 1  # a false alarm in 10^4


def test_the_analysis_guide_runs_with_pandas_and_xarray(names):
    for block in blocks_in("analysis.md", "python"):
        if "pyerrors" not in block:
            exec(block, names)
    means = names["result"].table("rows").groupby("size")["height"].mean()
    assert names["heights"].to_series().to_dict() == pytest.approx(means.to_dict())
    assert Path("paper.pdf").exists()


def test_pyerrors_finds_the_error_that_derive_does(names):
    pytest.importorskip("pyerrors", reason="conda-forge has pyerrors, but Debian does not")
    first, *others = blocks_in("analysis.md", "python")
    for block in [first, *(one for one in others if "pyerrors" in one or ".derive(" in one)]:
        exec(block, names)
    found = names["ratio"].value, names["ratio"].dvalue
    assert found == pytest.approx((names["value"], names["error"]), rel=1e-6)


def test_ggplot2_draws_a_curve_of_probabilities_for_each_size(names, library):
    [block] = blocks_in("analysis.md", "r")
    code = f"shown <- {{{block}}}; with(layer_data(shown), c(tapply(y, colour, sum)))"
    np.testing.assert_allclose(from_r(code, library=library), [1, 1])
