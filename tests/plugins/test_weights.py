"""Weighted chains, and the laws that are joined from them.

Each comparison allows 5 errors, which a jackknife of 40 groups passes once in 80,000 times.
tests/calibration/run weights checks that the errors cover as they should.
"""

import io
import sys

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from directed_animals.weights.betas import _betas_towards
from exact_laws import deviations, law_of, weighted
from launchers import MPIRUN, needs_mpi
from matplotlib.figure import Figure
from plugin_files import c_observable, complaint, script
from programs import DATA, RUN, animals, call, config, contents, cut_short, differences, run, shards

pytestmark = pytest.mark.filterwarnings("ignore:.*rare-values")

JOB = {
    "experiment": "pyramids",
    "lattice": ["square", "bcc"],
    "sizes": [1, 12],
    "weight": "height",
    "beta": [-0.5, 0, 0.5],
    "samples": 12,
    "moves": 5000,
    "observables": ["bonds", "gyration_along"],
    "seed": 1,
}
SMALL = {"samples": 40, "moves": 4000, "burn_in": 30}


def test_the_law_of_the_height_at_size_40_from_a_ladder_that_was_found():
    betas = [-2.1, -1.4, -0.8, -0.3, *da.find_betas(40, "height", 1e-30, tail="upper")]
    law = weighted(40, "height", betas, **SMALL).distribution("height")
    assert list(law) == ["value", "log10_probability", "error"]
    exact = law_of(da.count_by("height", 40))
    assert set(law["value"]) >= set(range(12, 41)) and law["error"].median() < 0.03
    assert deviations(law, exact)["errors"].abs().max() < 5
    assert deviations(law, law_of(da.count_by("height", 39)))["errors"].abs().max() > 5


def test_a_ladder_stops_at_the_smallest_probability_that_is_wanted():
    betas = da.find_betas(100, "right_width", 1e-6, tail="upper")
    law = weighted(100, "right_width", betas, samples=10, moves=4000, burn_in=30)
    heaviest = law.summary["mean"].max()
    assert min(betas) == 0 and -10 < law_of(da.count_by("right_width", 100))[round(heaviest)] < -6


def test_a_ladder_stops_with_a_warning_where_the_chains_get_stuck():
    lengths = []

    def trial(beta, length):
        lengths.append(length)
        states = np.random.default_rng(1).normal(beta, size=(4, 1000))
        return states + np.arange(4)[:, None] * (beta > 3.5 or (beta > 1.5 and length < 4))

    with pytest.warns(da.ResultWarning, match="stop at 3, near a probability of 1e-2"):
        assert _betas_towards(trial, 1, 1e-30) == pytest.approx([1, 2, 3], abs=0.05)
    assert lengths == [1, 1, 1, 4, 4, 4, 16]


@pytest.mark.parametrize("lattice", ["square", "bcc"])
def test_the_program_draws_the_animal_that_a_row_measured(lattice):
    run(
        config(
            base=JOB, lattice=lattice, beta=[0.1, 2], moves=1, weight="bonds", observables="height"
        )
    )
    result = da.Result("a.h5")
    rows = result.rows("height", size=12, beta=0.1)
    chosen = ("--from", "a.h5", "--size", 12, "--beta", 0.1, "--largest", "height")
    text = animals("draw", *chosen, "--output", "-").stdout
    cells = pd.read_csv(io.StringIO(text)).to_numpy()
    index = rows["height"].to_numpy().argmax()
    assert cells[:, -1].max() + 1 == rows["height"].max()
    assert set(map(tuple, cells)) == set(map(tuple, result.animal(index, size=12, beta=0.1)))
    named = ("--lattice", lattice, "--size", 12, "--seed", JOB["seed"], "--index", index)
    weight = ("--weight", "bonds", "--beta", 0.1, "--output", "-")
    assert animals("draw", *named, *weight).stdout == text
    assert "go together" in complaint(animals("draw", *named, *weight[2:], status=2))
    wrong = ("--weight", "mine", *weight[2:])
    assert "'mine' is not a built-in" in complaint(animals("draw", *named, *wrong, status=2))


def test_bonds_weigh_as_enumeration_says_between_the_betas_too():
    table = pd.read_csv(DATA / "bonds.csv")
    result = weighted(14, "bonds", [-1, 0, 1, 2], observables=["height"], **SMALL)
    for name in ("bonds", "height"):
        exact = law_of(table.groupby(name)["count"].sum())
        assert deviations(result.distribution(name), exact)["errors"].abs().max() < 5
    for beta, mean, error in result.means_at("height", [0.4, 1.5]).to_numpy():
        weights = table["count"] * np.exp(beta * table["bonds"])
        assert abs(mean - np.average(table["height"], weights=weights)) < 5 * error < 0.2
        exact = np.log10(weights.groupby(table["height"]).sum() / weights.sum())
        assert deviations(result.distribution("height", beta=beta), exact)["errors"].abs().max() < 5
    assert list(result.summary.dropna()["beta"]) == [0]  # the only exact mean


def test_heights_in_three_dimensions_and_a_weight_that_is_real():
    table = pd.read_csv(DATA / "heights3.csv")
    for lattice, rows in table.groupby("lattice"):
        rows = rows[rows["size"] == rows["size"].max()]
        keys = {"lattice": lattice, "observables": "height", **SMALL}
        result = weighted(int(rows["size"].max()), "gyration_along", [-0.6, 0, 0.2], **keys)
        exact = law_of(rows.set_index("height")["count"])
        assert deviations(result.distribution("height"), exact)["errors"].abs().max() < 5
        assert len(result.distribution("gyration_along", bins=10)) <= 10


def test_each_cell_adds_the_height_that_cylinders_give():
    """At beta 1.5 that is 1 / (d ln lambda / d ln t), where lambda(t) exp(beta) = 1."""
    table = weighted([40, 100], "height", 1.5, samples=40, moves=10_000, burn_in=60).summary
    slope, error = table["mean"].diff()[1] / 60, np.hypot(*table["stderr"]) / 60
    assert abs(slope - 0.9185194) < 5 * error < 0.015


def test_a_law_needs_no_weight():
    result = da.run(
        {"sizes": 14, "samples": 1e5, "observables": ["bonds", "gyration_x"], "seed": 1}
    )
    exact = law_of(pd.read_csv(DATA / "bonds.csv").groupby("bonds")["count"].sum())
    assert deviations(result.distribution("bonds"), exact)["errors"].abs().max() < 5
    law = result.distribution("gyration_x", bins=20)
    rows = result.rows()["gyration_x"]
    width = law.attrs["bin_width"]
    assert width == pytest.approx(np.ptp(rows) / 20, rel=0.01)
    counts, _ = np.histogram(rows, law["value"][0] + width * (np.arange(21) - 0.5))
    assert list(10 ** law["log10_probability"]) == pytest.approx(counts[counts > 0] / len(rows))
    assert result.distribution("bonds").attrs["bin_width"] is None


def test_the_figure_of_a_law_shows_its_gaps_and_rough_values_and_warns_at_the_callers_line():
    result = da.run({"sizes": 200, "samples": 300, "observables": "height", "seed": 1})
    counts = result.histogram("height").set_index("value")["count"]
    with pytest.warns(da.ResultWarning, match="rare-values") as caught:
        ax = da.plot.distribution(result, ax=Figure().add_subplot())
    assert [one.filename for one in caught] == [__file__]
    curve, rough = (line.get_xdata() for line in ax.lines[:2])
    assert list(rough) == list(counts.index[counts < 10])
    assert np.isnan(curve.astype(float)).sum() == (np.diff(counts.index) > 1).sum() > 0


def test_what_cannot_give_a_law_is_refused_by_name():
    def of(name, **changes):
        job = {**JOB, "lattice": "square", "sizes": 12, "moves": 50, "observables": "height"}
        run(config(name, job, **changes))
        return da.Result(f"{name}.h5")

    plain = of("plain", weight=None, beta=None)
    for ask, cause in [
        (lambda: plain.distribution("height"), "a mean over a chain"),
        (lambda: plain.distribution("height", beta=1), "has no weight"),
        (lambda: plain.means_at("height", [1]), "has no weight"),
        (lambda: of("brief", record="summary").distribution("height"), "were not kept"),
        (lambda: of("lone", samples=1).distribution("height"), "has one chain"),
        (
            lambda: of("two", sizes=[8, 12]).distribution("height"),
            "choose one lattice and one size",
        ),
    ]:
        with pytest.raises(da.ResultError, match=cause):
            ask()
    of("bonds", weight="bonds", beta=1)
    with pytest.raises(da.ResultError, match="different weights"):
        da.Result("two.h5", "bonds.h5")


def test_threads_stops_shards_and_later_betas_change_nothing():
    run(config("plain", JOB), "--threads", 1)
    expected = contents("plain.h5")
    run(config(base=JOB, beta=0, samples=5))
    cut_short(config(base=JOB))
    run("a.yaml", "--threads", 3)
    assert not differences("a.h5", expected)
    animals("merge", *shards(3), "--output", "merged.h5")
    assert not differences("merged.h5", expected)


@needs_mpi
def test_ranks_change_nothing():
    run(config("plain", JOB))
    call(*MPIRUN, "-n", 2, RUN, config(base=JOB), "--threads", 1)
    assert not differences("a.h5", contents("plain.h5"))


def test_a_plugin_is_a_weight_in_c_and_in_python_alike():
    table = pd.read_csv(DATA / "bonds.csv")
    body = """int counts[14] = {0}, singles = 0;
        for (int i = 0; i < 14; ++i) ++counts[call->cells[2 * i + 1]];
        for (int i = 0; i < 14; ++i) singles += counts[i] == 1;
        call->values[0] = singles"""
    result = weighted(14, "mine", [-1, 0, 1], plugins=c_observable(body, "integer"), **SMALL)
    exact = law_of(table.groupby("single_layers")["count"].sum())
    assert deviations(result.distribution("mine"), exact)["errors"].abs().max() < 5

    def mine(cells) -> int:
        return (np.bincount(cells[:, 1]) == 1).sum()

    in_python = weighted(14, mine, 1, **{**SMALL, "samples": 2})
    assert in_python.rows().equals(result.rows(beta=1, stop=2))


def test_a_row_is_the_animal_that_python_gives():
    result = weighted(30, "bonds", 0.8, samples=6, burn_in=5, observables="height")
    heights = [result.animal(index)[:, 1].max() + 1 for index in range(6)]
    assert heights == list(result.rows()["height"])


def codes(result, name):
    return set(result.distribution(name).attrs["warning_codes"])


@pytest.mark.filterwarnings("ignore::directed_animals.ResultWarning")
def test_warnings_are_given_where_they_are_due_and_not_elsewhere():
    assert codes(weighted(20, "height", [0, 0.4], **SMALL), "height") <= {"rare-values"}
    far_apart = weighted(60, "height", [-2, 4], **{**SMALL, "samples": 5})
    assert codes(far_apart, "height") >= {"poor-overlap", "few-chains", "rare-values"}
    hasty = weighted(256, "right_width", 3, samples=20, moves=2000, burn_in=10)
    assert "not-equilibrated" in hasty.warning_codes
    assert "beta-out-of-range" in codes(hasty, "right_width")
    assert "beta 3 have not equilibrated" in hasty.distribution("right_width").attrs["warnings"][0]


@pytest.mark.filterwarnings("ignore:the histograms at")
def test_the_largest_betas_find_the_extremes_and_overflow_nothing():
    result = weighted(9, "height", [-1e9, 0, 1e9], samples=10, moves=500)
    assert list(result.summary["mean"].iloc[[0, -1]]) == [4, 9]
    assert np.isfinite(result.distribution("height").to_numpy(float)).all()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"beta": "nan"}, "beta: 'nan'"),
        ({"beta": [0, ".inf"]}, "beta: '.inf'"),
        ({"beta": None}, "the key 'beta' is missing"),
        ({"weight": None}, "beta: name what it multiplies"),
        ({"weight": "holes"}, "weight: holes is defined only in the plane"),
        ({"weight": "hole_sizes", "lattice": "square"}, "weight: hole_sizes is a profile"),
        ({"sampler": "lift-philox"}, "with a weight, the sampler is metropolis-philox"),
        ({"experiment": None, "moves": None}, "belongs to 'experiment: pyramids'"),
    ],
)
def test_a_bad_weight_is_refused_by_name(changes, cause):
    assert cause in complaint(run(config(base=JOB, **changes), status=2))


def test_a_weight_that_is_nan_is_refused_by_name():
    script("@da.observable\ndef mine(cells): return np.nan")
    process = run(config(base=JOB, plugins="mine.py", weight="mine"), status=1)
    assert "mine (mine.py) failed on sample" in complaint(process) and "is NaN" in process.stderr


def test_the_law_is_exported_and_reported():
    run(config(base=JOB))
    command = [sys.executable, "-m", "directed_animals"]
    table = pd.read_csv(
        io.StringIO(call(*command, "export", "a.h5", "--distribution", "height").stdout)
    )
    law = da.Result("a.h5").distribution("height", lattice="bcc", size=12)
    assert table.query("lattice == 'bcc' and size == 12")[list(law)].to_numpy() == pytest.approx(
        law.to_numpy()
    )
    call(*command, "report", "a.h5")
    with open("a.html") as page:
        assert {"height-law", "means-by-beta"} <= set(page.read().split('"'))


@pytest.mark.parametrize("lattice", ["square", "bcc"])
@pytest.mark.parametrize("role", ["weight", "observables"])
@pytest.mark.parametrize("language", ["c", "python"])
def test_the_animal_on_which_a_plugin_fails_in_mid_chain_is_saved(language, role, lattice):
    if language == "c":
        plugin = c_observable("""
            int sum = 0;
            for (int i = 0; i < call->size * call->dimension; ++i) sum += (i + 1) * call->cells[i];
            call->values[0] = sum % 31 == 7 ? NAN : 0""")
    else:
        plugin = script("""
            @da.observable
            def mine(cells):
                return np.nan if cells.ravel() @ np.arange(1, cells.size + 1) % 31 == 7 else 0
        """)
    job = config(base=JOB, lattice=lattice, sizes=12, plugins=plugin, **{role: "mine"})
    message = complaint(run(job, "--threads", 1, status=1))
    cells = pd.read_csv(message.partition("; the animal is saved in ")[2]).to_numpy()
    assert cells.shape == (12, 2 if lattice == "square" else 3)
    assert cells.ravel() @ np.arange(1, cells.size + 1) % 31 == 7


@pytest.mark.parametrize("lattice", ["square", "triangular", "bcc"])
def test_a_weight_that_takes_any_order_gets_the_same_cells_unsorted(lattice):
    def rows(plugin):
        job = {**JOB, "lattice": lattice, "sizes": 12, "beta": 0.1, "moves": 50, "burn_in": 5}
        changes = {"plugins": plugin, "weight": "mine", "observables": ["bonds", "height"]}
        run(config(base=job, **changes), "--overwrite")
        return da.Result("a.h5").rows()

    total = "int sum = 0; for (int i = 0; i < call->size * call->dimension; ++i) sum += "
    blind, seeing = (
        f"{total} {term}; call->values[0] = sum % 5"
        for term in ("abs(call->cells[i] + 1)", "i * abs(call->cells[i])")
    )
    usual = rows(c_observable(blind))
    assert usual["mine"].nunique() > 5
    assert rows(c_observable(blind, "real any_order")).equals(usual)
    unsorted = rows(c_observable(seeing, "real any_order"))
    assert not unsorted.equals(rows(c_observable(seeing)))
    in_python = """
        @da.observable(any_order=True)
        def mine(cells): return np.arange(cells.size) @ abs(cells.ravel()) % 5
    """
    assert rows(script(in_python)).equals(unsorted)
