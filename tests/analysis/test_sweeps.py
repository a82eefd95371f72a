"""The analysis of chains with `sweeps`, of all three kinds.

Each comparison with an exact value allows 5 errors, which 40 chains pass once in 80,000 times.
tests/calibration/run ising checks that the errors cover as they should.
"""

import os
import sys
from pathlib import Path

import directed_animals as da
import kaufman
import numpy as np
import pandas as pd
import pytest
from directed_animals.reports.report import build_report
from directed_animals.results.reweighting_checks import starts_differ
from directed_animals.results.states import read_states
from exact_laws import deviations, law_of
from legibility import faults_of
from plugin_files import library as compiled
from programs import DATA, PACKAGE, ROOT, call
from r_scripts import with_package

pytestmark = pytest.mark.filterwarnings("ignore:.*rare-values")

ISING = {"experiment": "Wolff", "weight": "bonds", "beta": [0.4, 0.44, 0.48], "burn_in": 100}
ANIMALS = {"experiment": "pyramids", "lattice": "square", "sizes": 9, "observables": "height"}


@da.chain
class Autoregression:
    """Its x is normal, with the mean beta + shift * start. Its beta is an ordinary parameter."""

    def __init__(self, rng, beta: float = 0, shift: float = 0):
        self.x, self.mean, self.shift = rng.normal(), beta, shift

    def second_start(self, rng):
        self.mean += self.shift

    def sweep(self, rng):
        self.x = 0.6 * self.x + 0.8 * rng.normal()

    def measure(self) -> dict[str, float]:
        return {"x": self.x + self.mean, "one": 1}


@da.chain
class Spring:
    """A normal variable under the weight exp(beta * x). It has no size, and awkward names."""

    def __init__(self, rng, value: float, tau: str = "a"):
        self.variance = value

    def sweep(self, rng, beta):
        self.x = rng.normal(beta * self.variance, self.variance**0.5)

    def measure(self) -> dict[str, float]:
        return {"x": self.x, "sweep": self.x**2}


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    before = os.getcwd()
    os.chdir(folder := tmp_path_factory.mktemp("sweeps"))
    wolff = compiled((ROOT / "examples/wolff.c").read_text(), "wolff.c")
    spring = {"experiment": Spring, "parameters": {"value": [1, 2]}, "weight": "x", "burn_in": 1}
    jobs = {
        "ising": ISING | {"plugins": wolff, "parameters": {"size": [4, 8]}, "sweeps": 5000},
        "animals": ANIMALS | {"sweeps": 400},
        "more": ANIMALS | {"sweeps": 400, "samples": 15, "seed": 2},
        "brief": ANIMALS | {"sweeps": 400, "record": "summary", "seed": 3},
        "weighted": ANIMALS | {"sweeps": 400, "weight": "height", "beta": [-0.5, 0.5]},
        "gas": {"experiment": "gas", "side": 4, "activities": 0.3, "burn_in": 100, "sweeps": 400},
        "own": {"experiment": Autoregression, "parameters": {"beta": [0, 3]}, "burn_in": 10},
        "spring": spring | {"beta": [1, 1.5]},
    }
    for name, job in jobs.items():
        da.run({"samples": 40, "sweeps": 400, "seed": 1} | job, output=f"{name}.h5", quiet=True)
    os.chdir(before)
    return {name: folder / f"{name}.h5" for name in jobs}


def test_kaufmans_formula_agrees_with_all_states_of_a_small_torus():
    spins = 1 - 2 * (np.arange(2**16)[:, None] >> np.arange(16) & 1).reshape(-1, 4, 4)
    bonds = (spins * (np.roll(spins, 1, 1) + np.roll(spins, 1, 2))).sum(axis=(1, 2))
    for beta in (0.3, kaufman.CRITICAL_BETA, 0.6):
        weights = np.exp(beta * bonds)
        mean = np.average(bonds, weights=weights)
        moments = mean, np.average((bonds - mean) ** 2, weights=weights)
        assert kaufman.bonds_moments(4, beta) == pytest.approx(moments, rel=1e-8)


@pytest.mark.parametrize("name", kaufman.QUANTITIES)
def test_the_ising_model_agrees_with_kaufmans_formula(paths, name):
    result, (formula, exact) = da.Result(paths["ising"]), kaufman.QUANTITIES[name]
    for table in (result.derive_all(formula), result.derive_at(formula, [0.41, 0.4406868, 0.47])):
        truth = np.array([exact(*one) for one in zip(table["size"], table["beta"])])
        assert (abs(table["value"] - truth) < 5 * table["error"]).all()
        assert not (abs(table["value"] - 1.03 * truth) < 5 * table["error"]).all()


def test_the_binder_cumulant_of_the_smallest_torus(paths):
    table = da.Result(paths["ising"]).derive_at(
        lambda m: 1 - m["m**4"] / (3 * m["m**2"] ** 2), kaufman.CRITICAL_BETA, size=4
    )
    assert list(table) == ["experiment", "size", "beta", "value", "error"]
    assert abs(table["value"].item() - 0.6171993) < 5 * table["error"].item() < 0.003


def test_the_table_of_chains_has_the_autoregressions_time(paths):
    table = da.Result(paths["own"]).table("chains", beta=3).set_index("observable")
    assert list(table)[-4:] == ["variance", "tau", "tau_error", "effective_samples"]
    variance, tau, error, effective = table.loc["x"].iloc[-4:]
    assert abs(tau - 2) < 5 * error < 1.5 and variance == pytest.approx(1, abs=0.08)
    assert effective == pytest.approx(40 * 400 / (2 * tau))
    assert table.at["one", "variance"] == 0 and np.isnan(table.at["one", "tau"])


def test_pooled_times_count_by_their_chains(paths):
    each = pd.concat(da.Result(paths[name]).table("chains") for name in ("animals", "more"))
    pooled = da.Result(paths["animals"], paths["more"])
    (line,) = pooled.table("chains").to_dict("records")
    shares = np.array([40, 15]) / 55
    assert line["variance"] == pytest.approx(pooled.table("states")["height"].var(), rel=1e-4)
    assert line["tau"] == pytest.approx(shares @ each["tau"])
    assert line["tau_error"] == pytest.approx(np.hypot(*(shares * each["tau_error"])))
    assert line["effective_samples"] == pytest.approx(55 * 400 / (2 * line["tau"]))


def test_states_are_evenly_spaced_and_unthinned_ones_give_the_rows(paths):
    states = da.Result(paths["ising"]).table("states", size=4, beta=0.4)
    assert list(states) == ["experiment", "size", "beta", "index", "sweep", "bonds", "m"]
    assert list(states.query("index == 39")["sweep"]) == list(range(3, 5001, 3))
    for name in ("gas", "weighted", "own"):
        result = da.Result(paths[name])
        means = result.table("states").groupby([*result.labels, "index"]).mean()
        for scalar in result.observables:
            assert list(means[scalar]) == pytest.approx(list(result.table("rows")[scalar]))


@pytest.mark.parametrize("name", ["animals", "weighted"])
def test_the_law_of_the_height_comes_from_the_states(paths, name):
    law = da.Result(paths[name]).distribution("height")
    assert deviations(law, law_of(da.count_by("height", 9)))["errors"].abs().max() < 5
    assert deviations(law, law_of(da.count_by("height", 10)))["errors"].abs().max() > 5


def test_a_summary_has_times_and_no_states(paths):
    brief = da.Result(paths["brief"])
    assert brief.table("chains")["tau"].item() > 0.5 and "traces" not in build_report(brief).figures
    for ask in (lambda: brief.distribution("height"), lambda: da.plot.traces(brief)):
        with pytest.raises(da.ResultError, match="`record: samples`"):
            ask()
    pooled = da.Result(paths["brief"], paths["more"])
    assert pooled.derive_all(lambda m: m["height**2"])["samples"].item() == 15


def test_a_users_chain_may_have_any_labels(paths):
    spring, own = da.Result(paths["spring"]), da.Result(paths["own"])
    table = spring.derive_at(lambda m: m["x**2 / value"] - m["x"] ** 2 / m["value"], 1.2)
    assert list(table) == ["experiment", "tau", "value", "beta", "value_", "error"]
    assert (abs(table["value_"] - 1) < 5 * table["error"]).all()
    mean, error = spring.means_at("x", 1.2, value=2).iloc[0, 1:]
    assert abs(mean - 2.4) < 5 * error < 0.1
    assert list(spring.table("states"))[-4:-2] == ["index", "sweep_"]
    law = own.distribution("x", beta=3)
    assert 10 ** law["log10_probability"] @ law["value"] == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("name", ["ising", "animals", "gas", "own", "spring"])
def test_the_report_shows_times_and_traces(paths, name):
    page = build_report(da.Result(paths[name]))
    page.write(Path("a.html"))
    assert "effective samples" in Path("a.html").read_text()
    assert "outside the range" not in Path("a.html").read_text()
    assert faults_of(page.figures["traces"]) == []


def test_export_and_r_give_the_same_tables(paths, results, library):
    cases = [
        ([paths["animals"], paths["more"], paths["brief"]], "chains"),
        ([paths["own"]], "chains"),
        ([paths["animals"], paths["more"]], "states"),
        ([paths["animals"], paths["more"]], "moments"),
        ([paths["spring"]], "states"),
        ([DATA / "version-1.2/weighted.h5"], "states"),
    ]
    code = "".join(
        f"write.csv(result_table(read_result(c({str(list(map(str, files)))[1:-1]})), '{kind}'),"
        f" 'r{number}.csv', row.names = FALSE)\n"
        for number, (files, kind) in enumerate(cases)
    )
    code += """list(read_histogram(read_result(paths[1]), "height")$count,
        why(result_table(read_result(paths[2]), "states")),
        why(result_table(read_result(paths[3]), "chains")),
        why(read_result(paths[3:4])))"""
    files = paths["animals"], paths["brief"], results["weighted"], paths["weighted"]
    counts, (no_states,), (no_times,), (unlike,) = with_package(code, *files, library=library)
    assert counts == list(da.Result(files[0]).histogram("height")["count"])
    assert "record: samples" in no_states and "the key 'sweeps'" in no_times
    assert "different weights: bonds, height" in unlike
    for number, (files, kind) in enumerate(cases):
        table = da.Result(files).table(kind)
        pd.testing.assert_frame_equal(pd.read_csv(f"r{number}.csv"), table, check_dtype=False)
    command = [sys.executable, "-m", "directed_animals", "export", paths["own"], "--chains"]
    call(*command, "--output", "a.csv", env={"PYTHONPATH": str(PACKAGE)})
    pd.testing.assert_frame_equal(pd.read_csv("a.csv"), pd.read_csv("r1.csv"), check_dtype=False)


@pytest.mark.filterwarnings("ignore::directed_animals.ResultWarning")
def test_the_run_and_the_analysis_agree_on_which_starts_differ():
    job = {"experiment": Autoregression, "burn_in": 1, "sweeps": 100, "samples": 13, "seed": 1}
    result = da.run(job | {"parameters": {"shift": list(np.linspace(0.4, 1.2, 40))}}, quiet=True)
    verdicts = []
    for labels in result.ensembles[result.labels].to_dict("records"):
        (part,) = result.parts_of(labels)
        states = read_states([part], ["x"])
        means = states.values["x"].mean(axis=1)
        verdicts.append(starts_differ(means[states.starts == 0], means[states.starts == 1]))
        assert verdicts[-1] == any("two starts" in text for text in part.warnings)
    assert 0.2 < np.mean(verdicts) < 0.8


def test_a_row_of_animals_with_sweeps_has_the_animal_that_ended_the_burn_in(paths):
    job = ANIMALS | {"weight": "height", "beta": 0.5, "samples": 6, "seed": 1}
    heights = da.run(job, quiet=True).rows()["height"]
    result = da.Result(paths["weighted"])
    assert [result.animal(i, beta=0.5)[:, 1].max() + 1 for i in range(6)] == list(heights)


@pytest.mark.filterwarnings("ignore::directed_animals.ResultWarning")
@pytest.mark.parametrize("is_own", [False, True])
def test_a_pilot_with_sweeps_gives_a_plan_that_runs(is_own, monkeypatch):
    monkeypatch.setattr("directed_animals.planning.forecast.TRIALS", 5)
    sizes = [8, 12, 16, 32, 64, 128]
    job, name, labels = ANIMALS | {"sizes": sizes}, "height", {}
    if is_own:
        job = {"experiment": Spring, "parameters": {"value": sizes}, "weight": "x", "beta": [1, 2]}
        name, labels = "x", {"against": "value", "beta": 2}
    pilot = da.run(job | {"burn_in": 2, "sweeps": 5, "samples": 40, "seed": 1}, quiet=True)
    plan = da.plan(pilot, name, error=0.5, **labels)
    assert plan.config["sweeps"] == 5
    result = da.run(plan.config, quiet=True)
    assert list(result.ensembles["samples"]) == plan.config["samples"]
    assert da.fit(result, name, **labels).error < 0.5
