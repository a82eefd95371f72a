"""The fit, and the calibration of its error. Run with -s to see the coverage."""

import numpy as np
import pytest
from directed_animals import Result, TooLittleData, fit, fit_exponent
from directed_animals.fitting import controlled_means
from directed_animals.result import select

SIZES = 2.0 ** np.arange(3, 19)
TRIALS = 100


def synthetic(chance):
    """A known exponent, three corrections of unknown exponents and amplitudes, and noise that grows
    with the size as a real run's does."""
    exponent = chance.uniform(0.5, 1)
    corrections = chance.normal(0, 0.3, 3) @ SIZES ** -chance.uniform(0.4, 2, (3, 1))
    means = chance.uniform(0.5, 2) * SIZES**exponent * (1 + corrections)
    errors = means * 10 ** chance.uniform(-5.5, -3.5) * np.sqrt(1 + SIZES / 256)
    return exponent, chance.normal(means, errors), errors


def test_the_error_covers_the_truth_about_as_often_as_it_claims():
    chance = np.random.default_rng(81)
    ours, straight = [], []
    for _ in range(TRIALS):
        exponent, means, errors = synthetic(chance)
        found = fit_exponent(SIZES, means, errors)
        ours.append(abs(found.exponent - exponent) / found.error)
        line, covariance = np.polyfit(
            np.log(SIZES), np.log(means), 1, w=means / errors, cov="unscaled"
        )
        straight.append(abs(line[0] - exponent) / np.sqrt(covariance[0, 0]))
    within = [np.mean(np.array(ours) < sigmas) for sigmas in (1, 2, 3)]
    print(f"within 1, 2 and 3 errors: {within}")
    # Exact calibration would pass but once in a thousand seeds. A straight line must fail.
    assert 0.52 < within[0] < 0.84
    assert within[1] > 0.86
    assert np.mean(np.array(straight) < 2) < 0.5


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
