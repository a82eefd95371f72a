"""Limits at infinite size. tests/calibration/run limits measures their errors over many seeds."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from directed_animals import (
    Estimate,
    Result,
    ResultError,
    ResultWarning,
    TooLittleData,
    fit_exponent,
    fit_limit,
    limit_law,
    plot,
)
from directed_animals.reports.report import build_report
from legibility import faults_of
from programs import config, run
from r_scripts import with_package
from scipy import stats
from synthetic import STUDY
from test_commands import command

SIZES = 2 ** np.arange(4, 15)
PROBABILITIES = [0.1, 0.5, 0.9]


def table_of(values, error=1e-4, **labels):
    return pd.DataFrame({"size": SIZES, "value": values, "error": error, **labels})


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    """On both lattices, `right_width` tends to Rayleigh's law."""
    path = tmp_path_factory.mktemp("limits") / "known"
    job = {"lattice": ["square", "triangular"], "sizes": {"from": 8, "to": 2048, "factor": 2}}
    job |= {"samples": 30_000, "observables": ["right_width", "height"], "seed": 21}
    run(config(path, job, output=f"{path}.h5"))
    return Result(f"{path}.h5")


@pytest.mark.parametrize("limit", [0.004, 0, -0.02])
@pytest.mark.parametrize("delta", [0.7, None])
def test_a_limit_near_zero_is_nothing_special(limit, delta):
    values = limit + 0.8 * SIZES**-0.7
    found = fit_limit(table_of(values), delta=delta)
    assert abs(found.limit - limit) < found.error < 1e-3
    assert found.warning_codes == []
    shifted = fit_limit(table_of(values + 5), delta=delta)
    assert [shifted.limit - 5, shifted.error] == pytest.approx([found.limit, found.error], abs=1e-7)
    plain = fit_exponent(SIZES, values, 1e-4, exponent=0, delta=delta)
    assert [plain.amplitude, plain.amplitude_error] == pytest.approx([found.limit, found.error])
    assert plain.points["mean"].tolist() == pytest.approx(values)


def test_r_finds_a_limit_near_zero_too(library):
    found = fit_limit(table_of(0.8 * SIZES**-0.7 - 0.004))
    code = """n <- 2^(4:14); fit <- fit_exponent(n, 0.8 * n^-0.7 - 0.004, 1e-4, exponent = 0)
              c(fit$amplitude, fit$amplitude_error)"""
    assert with_package(code, library=library) == pytest.approx([found.limit, found.error], 1e-3)


def test_values_that_have_no_limit_get_no_confident_one():
    with pytest.raises(TooLittleData, match="do not level off"):
        fit_limit(table_of(SIZES**0.5))
    assert "still-drifting" in fit_limit(table_of(0.01 * np.log(SIZES))).warning_codes
    assert "still drift" in fit_exponent(SIZES, 0.01 * np.log(SIZES), 1e-4, exponent=0).note


def test_known_limits_are_found_and_the_largest_size_is_not_there_yet(known):
    """Each check fails by chance under once in 10,000 seeds."""
    truth = (4 / np.pi - 1) ** 0.5
    spread = fit_limit(known, "right_width", statistic="spread", jointly=True)
    assert abs(spread.limit - truth) < 4 * spread.error < 0.06
    assert spread.error < min(one.error for one in spread.separate.values())
    assert "agree" in str(spread)
    value, error = known.spread("right_width", lattice="square", size=2048)
    assert value - truth > 4 * error

    law = limit_law(known, "right_width", PROBABILITIES, jointly=True)
    assert list(law) == ["probability", "value", "error", "chance"]
    misses = law["value"] - stats.rayleigh.ppf(PROBABILITIES) / stats.rayleigh.mean()
    assert (misses.abs() < 4 * law["error"]).all() and law["error"].max() < 0.05

    mean = fit_limit(known, lambda m: m["right_width"] / m["size"] ** 0.5, lattice="square")
    assert abs(mean.limit - (np.pi / 3) ** 0.5) < 4 * mean.error < 0.1


def test_a_skewness_that_changes_its_sign_has_a_limit():
    """On the triangular lattice. That of the square one is negative at every size."""
    runs = Result(STUDY / "height-01.h5", STUDY / "height-02.h5")
    found = fit_limit(runs, "height", statistic="skewness", jointly=True)
    values = found.separate["triangular"].points["value"]
    assert values.iloc[0] > 0.1 and values.min() < 0
    assert found.chance > 1e-4 and -0.01 < found.limit < -found.error


def test_tables_of_every_kind_give_what_the_result_does(known):
    options = {"statistic": "spread", "lattice": "square"}
    expected = fit_limit(known, "height", **options)
    rows = fit_limit(known.table("rows", "height"), "height", **options)
    assert [rows.limit, rows.error] == pytest.approx([expected.limit, expected.error])
    moments = fit_limit(known.table("moments"), "height", **options)
    assert moments.limit == pytest.approx(expected.limit, abs=0.1 * expected.error)
    quantiles = known.quantiles("height", PROBABILITIES, scale="mean")
    median = fit_limit(quantiles, lattice="square", probability=0.5)
    assert median.limit == pytest.approx(
        limit_law(known, "height", 0.5, lattice="square")["value"][0]
    )


def test_lattices_with_different_limits_are_called_so(known):
    found = fit_limit(known, lambda m: m["right_width"] / m["size"] ** 0.5, jointly=True)
    assert found.warning_codes == ["lattices-disagree"]
    assert found.error > 0.05


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (["height"], {"statistic": "spread"}, "choose a lattice"),
        (["height"], {"statistic": "skew", "lattice": "square"}, "did you mean 'skewness'"),
        ([lambda m: m["height"]], {"statistic": "spread"}, "formula of means has no spread"),
        (["height"], {"lattice": "square"}, "do not level off"),
        (["height"], {"statistic": "spread", "lattice": "square", "min_size": 500}, "6 sizes"),
    ],
)
def test_what_cannot_be_extrapolated_is_refused_by_name(known, arguments, options, cause):
    with pytest.raises(ResultError, match=cause):
        fit_limit(known, *arguments, **options)


def test_a_law_says_when_its_lattices_disagree():
    job = {"lattice": ["square", "triangular"], "sizes": {"from": 16, "to": 1024, "factor": 2}}
    run(config(base=job, samples=3000, observables="perimeter", seed=22))
    with pytest.warns(ResultWarning, match="at the probability 0.1, the lattices' own limits"):
        law = limit_law(Result("a.h5"), "perimeter", PROBABILITIES, scale="size", jointly=True)
    assert law["chance"].max() < 1e-6


def test_a_quantile_that_too_few_sizes_have_is_unknown(known):
    law = limit_law(known, "height", [1e-5, 0.5], lattice="square")
    assert law["value"].isna().tolist() == [True, False]


def test_the_commands_write_what_the_functions_give(known):
    path = known.files[0].path
    shown = command("fit-limit", path, "--statistic", "spread", "--statistic", "kurtosis").stdout
    table = pd.read_csv(io.StringIO(shown)).set_index(["lattice", "statistic"])
    expected = fit_limit(known, statistic="kurtosis", lattice="triangular")
    assert len(table) == 4
    assert table.loc[("triangular", "kurtosis"), "limit"] == pytest.approx(expected.limit)

    command("export", path, "--moments", "--output", "moments.csv")
    shown = command("fit-limit", "moments.csv", "--statistic", "kurtosis", "--json").stdout
    assert json.loads(shown)[1]["limit"] == pytest.approx(expected.limit, abs=0.2 * expected.error)

    options = ["--jointly", "--probabilities", "0.1,0.5", "--scale", "standard", "--json"]
    command("limit-law", path, *options, "--output", "law.json")
    with open("law.json") as file:
        [law] = json.load(file)
    again = limit_law(Result(law["inputs"][0]["path"]), **law["options"])
    pd.testing.assert_frame_equal(pd.DataFrame(law["quantiles"]), again)


def test_the_figures_are_legible(known):
    joint = fit_limit(known, "height", statistic="spread", jointly=True)
    laws = {one: limit_law(known, "height", [0.3, 0.7], lattice=one) for one in joint.separate}
    for ax in (plot.limit(joint), plot.limit_law(laws)):
        assert faults_of(ax.figure) == []
        assert {"square", "triangular"} <= {
            text.get_text()[:10].split(":")[0] for text in ax.get_legend().texts
        }


def test_the_report_shows_the_limits_where_the_data_allow(known):
    page = build_report(known)
    page.write(Path("a.html"))
    found = fit_limit(known, "height", statistic="skewness", lattice="square")
    assert f"<td>{Estimate(found.limit, found.error)}</td>" in Path("a.html").read_text()
    assert faults_of(page.figures["right_width-limit"]) == []
    run(config(base={"sizes": [16, 64], "samples": 1000, "seed": 1}))
    assert not any(name.endswith("-limit") for name in build_report(Result("a.h5")).figures)
