"""What is computed from the states that chains have stored.

The exact values are from all animals of 14 cells. Each comparison with them allows 5 errors, which
40 chains pass by chance once in 80,000 times.
"""

import shutil
import sys

import directed_animals as da
import h5py
import numpy as np
import pandas as pd
import pytest
from directed_animals.results.formulas import StateFormula
from matplotlib.figure import Figure
from programs import DATA, PACKAGE, animals, call, config, run

pytestmark = pytest.mark.filterwarnings("ignore:.*rare-values")

ANIMALS = pd.read_csv(DATA / "bonds.csv")
SHORT = {"experiment": "pyramids", "lattice": "square", "sizes": 8, "weight": "bonds", "beta": 0.5}
SHORT |= {"observables": "bonds", "samples": 9, "moves": 40, "burn_in": 20, "seed": 1}


@pytest.fixture
def weighted(results):
    return da.Result(results["weighted"])


class ExactMeans(dict):
    def __missing__(self, text):
        weights = ANIMALS["count"] * np.exp(self["beta"] * ANIMALS["bonds"])
        return np.average(ANIMALS.eval(text), weights=weights)


def heat(m):
    return m["beta"] ** 2 * (m["bonds**2"] - m["bonds"] ** 2) / m["size"]


def exact(formula, beta):
    return formula(ExactMeans(beta=beta, size=14))


def export(*arguments):
    call(
        sys.executable,
        "-m",
        "directed_animals",
        "export",
        *arguments,
        env={"PYTHONPATH": str(PACKAGE)},
    )


def stored(path, group, name):
    with h5py.File(path) as file:
        return file[group]["states"][name][()].reshape(-1, file.attrs["states"])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (" -a**2 + +b / 4 ", [-3, -9.25]),
        ("abs(a) * sqrt(b + 5)", [6, 6]),
        ("max(a, b) - min(a, 0) + 7 // 2 + 7 % 4", [12, 9]),
        ("(a > 0) - (b >= 4) + (a != b) + (a == 3) + (a < b) + (a <= b)", [2, 3]),
        ("log(exp(a)) + sin(b)**2 + cos(b)**2", [-1, 4]),
        ("a * 9**9**9**9", [-np.inf, np.inf]),
    ],
)
def test_a_formula_of_states_means_what_it_does_in_python(text, values):
    assert StateFormula(text)({"a": [-2, 3], "b": [4, -1]}) == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("open('made', 'w')", "may have only"),
        ("height.real", "may have only"),
        ("height[0]", "may have only"),
        ("[height for _ in (1,)]", "may have only"),
        ("abs(height, out=height)", "may have only"),
        ("height * 1j", "may have only"),
        ("1 < height < 3", "may have only"),
        ("height^2", r"write a power with \*\*"),
        ("max(height)", "max takes two"),
        ("height +", "cannot be parsed"),
        ("height\0", "cannot be parsed"),
        ("", "cannot be parsed"),
        ("-" * 5000 + "height", "at most 300"),
        ("heigth**2", "did you mean 'height'"),
        ("heigth", "did you mean 'height'"),
        ("size + 1", "reads no observable"),
        ("log(height - 7)", "no finite number for .* of the states"),
    ],
    ids=lambda value: value[:20].replace("\0", ""),
)
def test_any_other_text_is_refused_and_not_run(weighted, tmp_path, text, cause):
    with pytest.raises(da.ResultError, match=cause):
        weighted.derive(lambda m: m[text], size=14, beta=0)
    with pytest.raises(da.ResultError, match=cause):
        weighted.derive_at(lambda m: m[text], 0.3, size=14)
    assert not list(tmp_path.iterdir())


def test_the_longest_formula_fits_on_the_stack():
    assert StateFormula("-" * 299 + "a")({"a": 2}) == -2


def test_formulas_of_states_agree_with_enumeration(weighted):
    for formula in (heat, lambda m: m["abs(height - 9)"] / m["height > 7"]):
        run = weighted.derive_all(formula, size=14, beta=[0.7, 1.4])
        between = weighted.derive_at(formula, [0.3, 0.7, 1.1], size=14)
        assert list(between) == ["lattice", "size", "beta", "value", "error"]
        for beta, value, error in pd.concat([run, between])[["beta", "value", "error"]].to_numpy():
            assert abs(value - exact(formula, beta)) < 5 * error < 0.2 * value
            assert abs(value - exact(formula, beta + 0.4)) > 5 * error


def test_a_formula_with_a_branch_gets_the_means_that_the_branch_reads(weighted):
    def branching(m):
        return m["height**3"] if m["height**2"] > 0 else m["bonds"]

    for ask in (
        lambda formula: weighted.derive(formula, size=14, beta=0),
        lambda formula: weighted.derive_at(formula, 0.3, size=14).iloc[0, -2:],
    ):
        assert list(ask(branching)) == pytest.approx(list(ask(lambda m: m["height**3"])))


def test_the_error_is_the_scatter_between_whole_chains(results, weighted):
    squares = (stored(results["weighted"], "square/n14/beta0.7", "height") ** 2).mean(axis=1)
    expected = [squares.mean(), squares.std(ddof=1) / 40**0.5]
    assert weighted.derive(lambda m: m["height**2"], size=14, beta=0.7) == pytest.approx(expected)
    alone = weighted.derive_at(lambda m: m["height**2"], 0.7, size=14, where={"beta": 0.7})
    assert list(alone.iloc[0, -2:]) == pytest.approx(expected)


def test_rows_are_the_states_of_independent_samples_and_fits_take_their_formulas(results):
    ladder = da.Result(results["ladder"])
    squares = ladder.rows("height", lattice="square", size=64)["height"] ** 2
    found = ladder.derive(lambda m: m["height**2"], lattice="square", size=64)
    assert found == pytest.approx([squares.mean(), squares.sem()])
    fit = da.fit(ladder, lambda m: m["width**2"], lattice="square")
    assert abs(fit.exponent - 1) < 5 * fit.error < 0.1


def test_a_beta_out_of_reach_gets_a_warning_and_no_number(weighted):
    with pytest.warns(da.ResultWarning, match="size=14: beta -9, 4, 1e.09 is out of reach"):
        table = weighted.derive_at(heat, [-9, 0.5, 4, 1e9], size=14)
    assert list(table["value"].isna()) == list(table["error"].isna()) == [True, False, True, True]
    assert table.attrs["warning_codes"] == ["beta-out-of-range"]
    with pytest.warns(da.ResultWarning, match="outside the range"):
        value, error = weighted.derive_at(heat, 1.6, size=14).iloc[0, -2:]
    assert abs(value - exact(heat, 1.6)) < 5 * error


@pytest.mark.filterwarnings("ignore::directed_animals.ResultWarning")
def test_a_beta_in_a_gap_is_out_of_reach_too():
    job = SHORT | {"sizes": 40, "weight": "height", "observables": "height", "moves": 2000}
    run(config(base=job, beta=[-1.5, 4, 30]))
    table = da.Result("a.h5").derive_at(lambda m: m["height"], [-1.4, 0.5, 4, 30, 31])
    assert list(table["value"].isna()) == [False, True, False, False, True]


def test_what_derive_at_cannot_do_is_refused(results, weighted):
    for ask, cause in [
        (lambda: da.Result(results["plain"]).derive_at(heat, 0), "has no weight"),
        (lambda: da.plot.derive_at(da.Result(results["plain"]), heat), "has no weight"),
        (lambda: weighted.derive_at(heat, []), "at least one beta"),
        (lambda: weighted.derive_at(lambda m: m["beta"], 0.1), "reads no mean"),
        (lambda: weighted.derive_at(lambda m: m["beta * bonds"], 0.1), "changes with beta"),
        (lambda: weighted.derive_at(lambda m: m["bonds"] / m["beta"], 0), "finite number"),
        (lambda: weighted.derive_at("bonds", 0.1), "a formula is a function"),
        (lambda: da.Result(results["pyramids"]).derive_all(lambda m: m["height**2"]), "`sweeps`"),
    ]:
        with pytest.raises((da.ResultError, TypeError), match=cause):
            ask()


def test_the_band_is_one_error_about_the_curve_of_each_size(weighted):
    ax = da.plot.derive_at(weighted, heat, ax=Figure().add_subplot())
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["size=10", "size=14"]
    value, error = weighted.derive_at(heat, 1.4, size=14).iloc[0, -2:]
    assert ax.lines[-1].get_xydata()[-1] == pytest.approx([1.4, value])
    assert ax.collections[-1].get_paths()[0].vertices[:, 1].max() == pytest.approx(value + error)


def test_covariances_say_whether_they_are_of_states_or_of_means(results, weighted):
    bonds = stored(results["weighted"], "square/n14/beta0.7", "bonds")
    of_means = weighted.covariance(size=14, beta=0.7)
    of_states = weighted.covariance(of="states", size=14, beta=0.7)
    assert "of chains' means" in str(of_means) and "of single states" in str(of_states)
    assert of_means.at["bonds", "bonds"] == pytest.approx(bonds.mean(axis=1).var(ddof=1))
    assert of_states.at["bonds", "bonds"] == pytest.approx(bonds.var(ddof=1))


def test_the_histogram_and_the_moments_are_those_of_the_states(results, weighted):
    bonds = stored(results["weighted"], "square/n14/beta0.7", "bonds")
    histogram = weighted.histogram("bonds", size=14, beta=0.7)
    assert np.array_equal(histogram[["value", "count"]].T, np.unique(bonds, return_counts=True))

    def spread(m):
        return (m["bonds**2"] - m["bonds"] ** 2) ** 0.5 / m["bonds"]

    value, error = weighted.spread("bonds", size=14, beta=0.7)
    assert abs(value - exact(spread, 0.7)) < 5 * error
    assert weighted.derive(spread, size=14, beta=0.7) == pytest.approx([value, error], rel=1e-4)
    assert set(weighted.table("moments")["samples"]) == {40}


def test_the_table_of_states_follows_the_chains_through_snapshots_and_pooling():
    run(config("whole", SHORT, samples=900))
    run("whole.yaml", "--shard", "1/3")
    animals("snapshot", "whole.shard-1-of-3.h5", "--output", "part.h5")
    run(config("heights", SHORT, samples=800, observables="height"))
    run(config("other", SHORT, seed=2, observables="height"))
    whole = da.Result("whole.h5").table("states")
    assert list(whole) == ["lattice", "size", "beta", "index", "sweep", "bonds"]
    assert np.array_equal(whole["bonds"], stored("whole.h5", "square/n8/beta0.5", "bonds").ravel())
    assert list(whole["sweep"][:41]) == [*(np.arange(40) / 8), 0]
    part = da.Result("part.h5").table("states")
    assert 0 < len(part) == len(part.merge(whole)) < len(whole)
    pooled = da.Result("part.h5", "heights.h5", "other.h5").table("states")
    assert pooled.groupby("seed")["index"].nunique().to_dict() == {1: 800, 2: 9}
    assert len(pooled.query("seed == 1").merge(da.Result("heights.h5").table("states"))) == 32_000
    export("whole.h5", "--states", "--output", "states.csv")
    pd.testing.assert_frame_equal(pd.read_csv("states.csv"), whole)


def test_a_result_without_states_or_times_says_how_to_get_them(results, weighted):
    run(config(base=SHORT, record="summary"))
    for result, kind, cause in [
        (weighted, "chains", "the key `sweeps`"),
        (da.Result(results["pyramids"]), "states", "`sweeps` in the place of `moves`"),
        (da.Result(results["ladder"]), "states", "see the table of rows"),
        (da.Result("a.h5"), "states", "`record: samples`"),
    ]:
        with pytest.raises(da.ResultError, match=cause):
            result.table(kind)


@pytest.mark.parametrize("is_stored", [False, True])
def test_each_chain_keeps_its_start_when_odd_numbers_are_pooled(is_stored):
    """Going by the pooled rows, each start would have about half of the raised chains."""
    for seed in (1, 2):
        run(config(f"s{seed}", SHORT, seed=seed, samples=15, moves=2000))
        starts = np.arange(15) % 2 if not is_stored else np.arange(15) // 8
        with h5py.File(shutil.copy(f"s{seed}.h5", f"raised{seed}.h5"), "r+") as file:
            ensemble = file["square/n8/beta0.5"]
            ensemble["states/bonds"][:] += np.repeat(starts, 2000) / 4
            ensemble.pop("starts", None)
            if is_stored:
                ensemble["starts"] = starts.astype(np.int32)
    assert not da.Result("s1.h5", "s2.h5").means_at("bonds", 0.5).attrs["warnings"]
    with pytest.warns(da.ResultWarning, match="the two starts differ in bonds"):
        da.Result("raised1.h5", "raised2.h5").means_at("bonds", 0.5)
