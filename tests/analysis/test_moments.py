"""The table of moments, against SciPy on the rows and the scatter over many samplings."""

import directed_animals as da
import numpy as np
import pytest
from directed_animals.results.estimates import STATISTICS, moments_from
from directed_animals.results.moments import moments_of
from programs import config, run
from scipy import stats

JOB = {"sizes": 50, "samples": 500, "seed": 1, "observables": ["height", "gyration_x"]}


def by_scipy(values):
    values = np.asarray(values, float)
    return [values.var(ddof=1), stats.variation(values), stats.skew(values), stats.kurtosis(values)]


def test_whole_and_real_values_have_those_of_their_rows(results):
    result = da.Result(results["ladder"], results["more"])
    names = ["holes", "gyration_x"]
    table = result.table("moments", names, size=[64, 512])
    assert list(table) == [*result.labels, "observable", "statistic", "samples", "value", "error"]
    assert len(table) == 2 * 2 * 2 * 4
    for (lattice, size, name), lines in table.groupby(["lattice", "size", "observable"]):
        rows = result.rows(name, lattice=lattice, size=size)[name]
        assert tuple(lines["statistic"]) == STATISTICS
        assert list(lines["value"]) == pytest.approx(by_scipy(rows), rel=1e-9)
        assert tuple(lines.iloc[2, -2:]) == result.skewness(name, lattice=lattice, size=size)


def test_errors_are_the_scatter_and_biases_the_mean_miss():
    """Each miss is within 4 of its errors, and each ratio within 8: a false alarm is rarer than 1
    in 1,000."""
    law, values = stats.binom(8, 0.25), np.arange(9.0)
    mean, variance, skewness, kurtosis = law.stats("mvsk")
    truth = np.array([variance, variance**0.5 / mean, skewness, kurtosis])
    found = [
        moments_from(values, counts, counts @ values / 300)
        for counts in np.random.default_rng(1).multinomial(300, law.pmf(values), 8000)
    ]
    plain, errors = np.transpose([list(one.estimates.values()) for one in found], (2, 0, 1))
    unbiased = np.array([[one.unbiased(name).value for name in STATISTICS] for one in found])
    assert (plain.std(axis=0) / np.mean(errors**2, axis=0) ** 0.5)[:3] == pytest.approx(1, abs=0.1)
    assert (abs(unbiased.mean(axis=0) - truth) < 4 * stats.sem(unbiased)).all()
    assert (abs(plain.mean(axis=0) - truth) > 4 * stats.sem(plain))[2:].all()


def test_the_biases_are_the_jackknifes():
    values = np.arange(30.0)
    counts = np.round(1e5 * stats.poisson.pmf(values, 2))
    values, counts = values[counts > 0], counts[counts > 0]
    rows = np.repeat(values, counts.astype(int))
    without = [by_scipy(np.delete(rows, first)) for first in np.searchsorted(rows, values)]
    jackknife = (len(rows) - 1) * (np.average(without, 0, counts) - by_scipy(rows))
    biases = moments_from(values, counts, rows.mean()).biases
    assert list(biases.values()) == pytest.approx(jackknife, rel=0.01, abs=1e-9)


def test_without_enough_rows_a_real_has_only_what_its_sums_tell():
    run(config("rows", JOB))
    run(config("sums", JOB, record="summary"))
    whole, bare = (da.Result(f"{name}.h5").table("moments") for name in ("rows", "sums"))
    assert bare[:4].equals(whole[:4])
    assert list(bare["value"][4:6]) == pytest.approx(list(whole["value"][4:6]), rel=1e-9)
    assert np.isnan([*bare["value"][6:], *bare["error"][4:]]).all()
    for rows, samples in [(4, 504), (40, 40)]:
        run(config(f"with{rows}", JOB, samples=rows, seed=2))
        pooled = da.Result("sums.h5", f"with{rows}.h5")
        found = moments_of(pooled, "gyration_x", {})
        assert (found.samples, np.isnan(found.estimates["spread"].error)) == (samples, rows == 4)
        assert moments_of(pooled, "height", {}).samples == 500 + rows


def test_widened_bins_lose_next_to_nothing():
    def sparse(rng) -> int:
        """Most are 0, at the very edge of their bin."""
        return max(0, int(rng.integers(-2 * 10**9, 10**9)))

    job = {"experiment": sparse, "samples": 210_000, "seed": 1}
    rows, sums = da.run(job), da.run({**job, "record": "summary"})
    assert sums.histogram("sparse")["width"][0] > 1
    values = rows.rows()["sparse"]
    assert list(rows.table("moments")["value"]) == pytest.approx(by_scipy(values), rel=1e-9)
    assert list(sums.table("moments")["value"]) == pytest.approx(by_scipy(values), rel=1e-4)
    found = sums.quantiles("sparse", [0.5, 0.9])
    assert (abs(found["value"] - values.quantile([0.5, 0.9]).to_numpy()) < 2 * found["error"]).all()


def test_the_error_of_a_few_samples_is_unknown_and_shown_so():
    run(config("a", JOB, sizes=[1, 63, 64], samples=[40, 1, 2]))
    result = da.Result("a.h5")
    low, high = sorted(result.rows(size=64)["height"])
    assert (
        str(result.spread("height", size=64))
        == f"{(high - low) / (high + low):.8g} (error unknown)"
    )
    assert str(result.kurtosis("height", size=64)) == "-2 (error unknown)"
    assert result.table("moments", size=[63, 64])["error"].isna().all()
    constant = result.table("moments", "height", size=1)[["value", "error"]]
    np.testing.assert_array_equal(constant, [[0, 0]] * 2 + [[np.nan, np.nan]] * 2)


def test_means_over_chains_do_not_pass_for_animals(results):
    chains = da.Result(results["pyramids"])
    with pytest.raises(da.ResultError, match="a mean over a chain"):
        chains.table("moments")
    with pytest.raises(da.ResultError, match="a mean over a chain"):
        chains.spread("height", lattice="bcc", size=8)
