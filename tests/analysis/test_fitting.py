"""The fits, and that their errors cover the truth. tests/calibrate-fits has the whole table."""

import numpy as np
import pytest
import synthetic
from directed_animals import Result, TooLittleData, fit, fit_exponent, fit_slope
from directed_animals.fitting import controlled_means
from directed_animals.result import select
from programs import config, run

SIZES = 2.0 ** np.arange(3, 19)


def ours(*data):
    found = fit_exponent(*data, compare=False)
    return found.exponent, found.error


def without_a_slow_term(*data):
    """Its error is far too small."""
    fits = fit_exponent(*data).fits
    return fits.loc[fits["form"] == "A n^nu (1 + b/n) + c", ["exponent", "error"]].iloc[0]


@pytest.mark.parametrize(
    "case",
    [synthetic.three_corrections, synthetic.like_the_study("triangular", 0.4)],
    ids=["three corrections", "a weak and slow one"],
)
def test_the_error_covers_the_truth(case):
    within = synthetic.coverage(synthetic.trials(case, ours, 60, 81)[0])
    # An exactly calibrated error fails one of these twice in a thousand seeds.
    assert within[0] >= 0.5
    assert within[1] >= 0.85
    assert synthetic.coverage(synthetic.trials(case, without_a_slow_term, 6, 81)[0])[1] < 0.85


def test_a_slopes_error_covers_the_truth():
    def slope(*data):
        found = fit_slope(*data)
        return found.slope, found.error

    within = synthetic.coverage(synthetic.trials(synthetic.like_the_holes, slope, 60, 82)[0])
    assert within[0] >= 0.5  # with the same chance of a false alarm
    assert within[1] >= 0.85


def test_a_fixed_delta_is_in_every_form():
    found = fit_exponent(*synthetic.study("triangular"), delta=0.4)
    assert set(found.fits["delta"]) == {0.4}
    assert 2e-5 < found.error < 5e-5


def test_a_constant_is_called_one():
    run(config(base={"sizes": [8, 16], "samples": 50, "observables": "components", "seed": 1}))
    with pytest.raises(TooLittleData, match="components is 1 in every sample"):
        fit(Result("a.h5"), "components")


@pytest.mark.parametrize("lattice", ["square", "triangular"])
def test_the_width_has_the_exponent_one_half(results, lattice):
    result = Result(results["ladder"])
    found = fit(result, "width", lattice)
    assert abs(found.exponent - 0.5) < 4 * found.error < 0.04
    exact = select(result.summary, observable="width", lattice=lattice)
    sharp = fit_exponent(exact["size"], exact["exact"], 1e-6 * exact["exact"])
    assert abs(sharp.exponent - 0.5) < 3 * sharp.error < 1e-4


def test_the_control_variate_is_a_regression_on_the_width_and_never_for_the_width(results):
    result = Result(results["ladder"])
    rows = result.rows(["width", "height"], lattice="square", size=512)
    line = np.polynomial.Polynomial.fit(rows["width"], rows["height"], 1)
    exact = select(result.summary, lattice="square", size=512, observable="width")["exact"].item()
    point = select(controlled_means(result, "height", "square", "point"), size=512).iloc[0]
    assert point["mean"] == pytest.approx(line(exact), rel=1e-12)
    assert point["stderr"] == pytest.approx((rows["height"] - line(rows["width"])).sem(), rel=1e-9)
    assert not controlled_means(result, "width", "square", "point")["controlled"].any()
    assert not controlled_means(Result(results["plain"]), "height", "square", "compact")[
        "controlled"
    ].any()


def test_errors_that_no_form_can_explain_are_enlarged():
    means = SIZES**0.8 * (1 + 0.01 * np.cos(np.arange(len(SIZES)) * 2.4))
    found = fit_exponent(SIZES, means, 1e-6 * means)
    assert found.scale > 100
    assert abs(found.exponent - 0.8) < 3 * found.error


@pytest.mark.parametrize("sizes", [SIZES[:5], np.arange(100.0, 120)])
def test_too_few_or_too_close_sizes_give_no_number(sizes):
    with pytest.raises(TooLittleData):
        fit_exponent(sizes, sizes**0.8, sizes**0.8 / 100)
