"""Pooled files that differ in their observables, counts or rows: a value counts its own samples."""

import directed_animals as da
import numpy as np
import pytest
from programs import config, run
from r_scripts import with_package
from test_commands import command

SIZES = [8, 16, 32, 64, 128, 256, 512, 1024]


def made(name, **job):
    run(config(name, job))
    return f"{name}.h5"


@pytest.fixture
def pair():
    """2,000 samples without rows, and 4 with."""
    job = {"sizes": 64, "observables": ["width", "height", "gyration_x"]}
    return (
        made("sums", **job, samples=2000, seed=1, record="summary"),
        made("few", **job, samples=4, seed=2),
    )


@pytest.fixture
def uneven():
    """Many widths and few heights: only 3 at the two largest sizes."""
    counts = [2000] * 6 + [3] * 2
    return (
        made("widths", sizes=SIZES, observables="width", samples=5000, seed=1, record="summary"),
        made("heights", sizes=SIZES, observables="height", samples=counts, seed=2),
    )


def test_a_correlation_has_an_error_only_from_enough_rows(pair):
    def line(*paths):
        return da.Result(*paths).table("correlations", ["width", "height"]).iloc[0]

    assert line(*pair)["samples"] == 2004 and np.isnan(line(*pair)["stderr"])
    assert np.isnan(line(pair[0], made("some", sizes=64, samples=40, seed=3))["stderr"])
    enough = line(pair[0], made("more", sizes=64, samples=1000, seed=3))
    whole = line(made("rows", sizes=64, samples=2000, seed=1), "more.h5")
    assert enough["samples"] == 3000
    assert enough["stderr"] == pytest.approx(whole["stderr"], rel=0.15)


def test_a_single_joined_sample_counts(pair):
    width = made("width", sizes=64, observables="width", samples=1, seed=3)
    height = made("height", sizes=64, observables="height", samples=9, seed=3)
    both = made("both", sizes=64, samples=1, seed=3)
    joined, whole = (da.Result(pair[1], *more) for more in ([width, height], [both]))
    np.testing.assert_allclose(*(one.covariance(["width", "height"]) for one in (joined, whole)))


def test_export_says_when_rows_are_missing(pair):
    assert "the rows of only 4 of 2,004 samples" in command("export", "--rows", *pair).stderr
    holes = made("holes", sizes=64, observables="holes", samples=9, seed=2)
    assert "only 4 of 9 " in command("export", "--rows", pair[1], holes).stderr
    assert not command("export", "--rows", "--observable", "holes", *pair, holes).stderr


def test_moments_and_quantiles_count_the_rows_of_a_real_value(pair):
    more = made("more", sizes=64, observables=["height", "gyration_x"], samples=50, seed=3)
    result = da.Result(*pair, more)
    counts = result.table("moments").groupby("observable")["samples"].first()
    assert counts.to_dict() == {"gyration_x": 54, "height": 2054, "width": 2004}
    assert result.quantiles("gyration_x", 0.5)["samples"].item() == 54


def test_a_formula_counts_the_samples_that_it_reads(uneven):
    def formula(means):
        return means["height"] / 2

    result = da.Result(*uneven)
    assert list(result.derive_all(formula)["samples"]) == [2000] * 6 + [3] * 2
    assert list(da.fit(result, formula, delta=0.7).points["size"]) == SIZES[:6]


def test_a_limit_law_leaves_out_sizes_with_few_samples_of_its_observable(uneven):
    few = made("few", sizes=SIZES, observables="height", samples=150, seed=3)
    with pytest.raises(da.TooLittleData, match="takes 200 samples at each size"):
        da.limit_law(da.Result(uneven[0], few), "height", [0.5])


def test_r_counts_those_samples_too_and_refuses_an_unknown_name(uneven, library):
    widths = made("few", sizes=SIZES, observables="width", samples=3, seed=1)
    found = with_package(
        """half <- function(m) m$height / 2
        results <- list(read_result(paths[1:2]), read_result(paths[2:3]))
        refusal <- function(formula) why(derive_all(results[[1]], formula))
        list(sizes = lapply(results, function(r) fit_result(r, half, delta = 0.7)$points$size),
             samples = lapply(results, function(r) derive_all(r, half)$samples),
             refusals = c(refusal(function(m) sum(m$height, m$Width)),
                          refusal(function(m) sum(m[["holes"]], m[["width"]]))))""",
        *uneven,
        widths,
        library=library,
    )
    assert found["sizes"] == [SIZES[:6]] * 2
    assert found["samples"] == [[2000] * 6 + [3] * 2] * 2
    assert [text.partition(" is not among")[0] for text in found["refusals"]] == [
        "'Width'",
        "'holes'",
    ]
