"""The fits, and that their errors cover the truth. calibration/fits.py has the whole table."""

import numpy as np
import pandas as pd
import pytest
import synthetic
from directed_animals import (
    Result,
    ResultError,
    TooLittleData,
    fit,
    fit_exponent,
    fit_linear,
    fit_slope,
)
from directed_animals.fits import delta_grid, forms
from directed_animals.fits.joint import fit_jointly
from directed_animals.fits.size_series import as_points, controlled_means
from directed_animals.results.labels import select
from programs import config, run
from r_scripts import with_package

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


def test_the_error_covers_the_truth_at_a_clusters_precision(monkeypatch):
    case = synthetic.like_the_height(synthetic.cluster_design(1e17))
    within = synthetic.coverage(synthetic.trials(case, ours, 40, 86)[0])
    assert within[1] >= 0.825  # an exactly calibrated error fails this once in 2,000 seeds
    # With D on a coarse grid, no room for further terms and every size kept, it is too sure.
    monkeypatch.setattr(delta_grid, "MAX_SPLITS", 0)
    monkeypatch.setattr(forms, "FURTHER_SPREAD", 1e-12)
    monkeypatch.setattr(forms, "MAX_CUTOFFS", 1)
    assert synthetic.coverage(synthetic.trials(case, ours, 20, 86)[0])[1] < 0.825


def precise_means(delta, amplitude=1.7):
    """With no noise, and the errors of 1e14 cells at each size."""
    n = 2.0 ** np.arange(3, 25)
    corrections = -0.4 * n**-delta + 0.2 * n ** (-2 * delta) - 0.1 / n
    means = amplitude * n**0.81735 * (1 + corrections) + 0.3
    return as_points(n, means, 0.168 * means * np.sqrt(n / 1e14))


def test_it_does_not_matter_where_d_lies_on_the_grid(monkeypatch, library):
    points = precise_means(0.697)
    found = fit_exponent(*points.to_numpy().T, compare=False)
    assert abs(found.exponent - 0.81735) < found.error
    assert found.deltas.index.isin(delta_grid.DELTAS).all()
    joint = fit_jointly({"a": points, "b": precise_means(0.697, 1.2)})
    assert abs(joint.exponent - 0.81735) < joint.error < found.error
    points.to_csv("a.csv")
    code = 'with(read.csv("a.csv"), unlist(fit_exponent(size, mean, stderr)[1:2]))'
    numbers = [found.exponent, found.error]
    assert with_package(code, library=library) == pytest.approx(numbers, abs=0.01 * found.error)

    monkeypatch.setattr(forms, "DELTAS", np.arange(0.3005, 1.5, 0.001))
    monkeypatch.setattr(delta_grid, "MAX_SPLITS", 0)
    plain = ours(*points.to_numpy().T)
    assert plain == pytest.approx(numbers, abs=0.05 * found.error)


def test_a_ratio_of_two_lengths_in_three_dimensions_has_no_exponent():
    def ratio(means):
        return means["gyration_along"] ** 0.5 / means["height"]

    found = fit(Result(synthetic.STUDY / "pyramids.h5"), ratio, jointly=True)
    assert abs(found.exponent) < 3 * found.error < 1e-3


@pytest.mark.parametrize(
    "case", [synthetic.like_the_holes, synthetic.holes_with_strays(1e17)], ids=["rough", "precise"]
)
def test_a_slopes_error_covers_the_truth(case):
    def slope(*data):
        found = fit_slope(*data)
        return found.slope, found.error

    within = synthetic.coverage(synthetic.trials(case, slope, 60, 82)[0])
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
    assert abs(sharp.exponent - 0.5) < 3 * sharp.error < 3e-4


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


def plain_system(n, mean, error, nu, delta):
    """The full form as one linear system, with a row more for each bound on a correction."""
    powers = [0, delta, 2 * delta, 1, nu, 3 * delta, 1 + delta, 2, 3]
    design = n[:, None] ** (nu - np.array(powers))
    shares = np.array([0.3, 0.05, 0.3, 0.3, *[0.0045] * 4])
    bounds = np.diag(design[0])[1:] / (shares[:, None] * mean[0])
    return np.vstack([design / error[:, None], bounds]), np.append(mean / error, 0 * shares)


def test_a_fixed_exponent_gives_the_amplitudes_of_plain_least_squares():
    n, mean, error = synthetic.study("square")
    found = fit_exponent(n, mean, error, delta=0.7, exponent=0.81735)
    design, target = plain_system(n, mean, error, 0.81735, 0.7)
    inverse = np.linalg.pinv(design)
    values, errors = inverse @ target, np.linalg.norm(inverse, axis=1)
    assert (found.exponent, found.error, found.note) == (0.81735, 0, "")
    assert np.all(np.abs([found.amplitude, found.correction] - values[:2]) < 0.1 * errors[:2])
    assert [found.amplitude_error, found.correction_error] == pytest.approx(errors[:2], rel=0.1)
    assert "errors from the fixed one" in fit_exponent(n, mean, error, exponent=9 / 11).note


def two_lattices(shift=0.0):
    chance = np.random.default_rng(84)
    ladders = {}
    for name, n, amplitude, nu in [
        ("a", SIZES, 1.2, 0.8),
        ("b", SIZES[1:-1] * 1.5, 1.7, 0.8 + shift),
    ]:
        means = amplitude * n**nu * (1 + (amplitude - 1.5) * n**-0.7)
        ladders[name] = as_points(n, chance.normal(means, 1e-5 * means), 1e-5 * means)
    return ladders


def test_a_joint_fit_is_one_least_squares_over_both_lattices():
    ladders = two_lattices()

    def chi2(nu):
        systems = (plain_system(*points.to_numpy().T, nu, 0.7) for points in ladders.values())
        return sum(np.linalg.lstsq(*system, rcond=None)[1][0] for system in systems)

    grid = 0.8 + np.linspace(-2e-5, 2e-5, 5)
    a, b, _ = np.polyfit(grid - 0.8, [chi2(nu) for nu in grid], 2)
    found = fit_jointly(ladders, delta=0.7)
    assert abs(found.exponent - (0.8 - b / (2 * a))) < 0.3 * found.error
    unscaled = found.error / found.scale
    assert unscaled == pytest.approx(a**-0.5, rel=0.2)
    assert unscaled < min(one.error for one in found.separate.values())
    for one, truth in zip(found.fits.values(), (1.2, 1.7)):
        assert abs(one.amplitude - truth) < 4 * one.amplitude_error  # false once in 10,000
        assert one.amplitude_error < 3e-4 * truth


def test_lattices_that_disagree_are_called_so():
    found = fit_jointly(two_lattices(shift=1e-3))
    assert found.chance < 1e-6
    assert found.error > 1e-4
    assert "disagree" in str(found)


def test_ones_own_values_are_fitted_like_a_results(results):
    result = Result(results["ladder"])
    ensembles = result.ensembles[result.labels].to_dict("records")
    table = pd.concat(result.rows(["height", "holes"], **own).assign(**own) for own in ensembles)
    square = dict(list(select(table, lattice="square").groupby("size")))
    expected = fit(result, "height", "square", control=False, delta=0.7)
    for data, name, lattice in [
        (table, "height", "square"),
        (square, "height", None),
        ({size: iter(rows["height"]) for size, rows in square.items()}, "anything", None),
        (result, lambda m: 2 * m["height"], "square"),
    ]:
        found = fit(data, name, lattice, control=False, delta=0.7)
        assert [found.exponent, found.error] == pytest.approx(
            [expected.exponent, expected.error], rel=1e-5
        )
    assert fit(square, "holes", density=True).density == pytest.approx(
        fit_linear(result, "holes", "square", control=False).slope
    )
    assert fit(table, jointly=True, delta=0.7).exponent == pytest.approx(
        fit(result, "height", ["square", "triangular"], control=False, delta=0.7).exponent
    )


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ({8: [1, np.nan]}, {}, "1 of the values of size 8 are NaN"),
        ({8: 3.5}, {}, "one number for each animal"),
        ({}, {}, "no values"),
        (pd.DataFrame({"n": [8], "height": [1]}), {}, "'size' is not among the columns"),
        ({8: [1, 2]}, {"jointly": True}, "two lattices"),
        ({8: [1, 2]}, {"density": True, "exponent": 1}, "no exponent to fix"),
    ],
)
def test_values_that_cannot_be_fitted_are_refused_by_name(data, options, cause):
    with pytest.raises(ResultError, match=cause):
        fit(data, **options)


def test_a_formula_scaled_by_the_size_is_fitted_like_the_observable(results, library):
    result = Result(results["ladder"])

    def scaled(m):
        return m["height"] / m["size"] ** 0.81735

    fixed = fit(result, "height", "square", exponent=0.81735)
    found = fit(result, scaled, "square", exponent=0)
    expected = pytest.approx([fixed.amplitude, fixed.amplitude_error], rel=1e-5)
    assert [found.amplitude, found.amplitude_error] == expected
    free, found = fit(result, "height", "square"), fit(result, scaled, "square")
    assert [found.exponent + 0.81735, found.error] == pytest.approx(
        [free.exponent, free.error], rel=1e-4
    )
    code = """fit <- fit_result(read_result(paths), function(m) m$height / m$size^0.81735, "square",
                                exponent = 0)
              c(fit$amplitude, fit$amplitude_error)"""
    assert with_package(code, results["ladder"], library=library) == expected


@pytest.mark.parametrize(("amplitude", "exponent"), [(1.3, 0), (1.3, -0.5), (-2, 0.8)])
def test_means_that_level_off_fall_or_are_negative(amplitude, exponent, library):
    truth = amplitude * SIZES**exponent * (1 + 0.4 * SIZES**-0.7)
    errors = 1e-4 * abs(truth)
    means = np.random.default_rng(85).normal(truth, errors)
    free, fixed = (fit_exponent(SIZES, means, errors, exponent=one) for one in (None, exponent))
    assert abs(free.exponent - exponent) < 4 * free.error < 2e-3  # each is false once in 10,000
    assert abs(fixed.amplitude - amplitude) < 4 * fixed.amplitude_error < 4e-3
    pd.DataFrame({"n": SIZES, "y": means, "e": errors}).to_csv("a.csv")
    code = 'with(read.csv("a.csv"), fit_exponent(n, y, e))[c("exponent", "error")]'
    assert with_package(code, library=library) == {
        "exponent": [pytest.approx(free.exponent, abs=1e-3 * free.error)],
        "error": [pytest.approx(free.error, rel=1e-3)],
    }


def test_unlucky_means_do_not_cost_a_slope_its_sizes(library):
    """The holes of configs/height.yaml, of which two are three errors from the curve."""
    n = 2 ** np.arange(6, 17)
    means = [
        0.9883,
        2.2558,
        4.815,
        9.934,
        20.141,
        40.683,
        81.66,
        163.685,
        327.554,
        655.676,
        1311.385,
    ]
    errors = [0.0022, 0.0034, 0.005, 0.0073, 0.0104, 0.0148, 0.021, 0.0297, 0.042, 0.0595, 0.084]
    found = fit_slope(n, means, errors)
    assert abs(found.slope - 0.0200134) < found.error < 1.5e-5  # the study's value
    assert (found.min_size, "poor" in str(found)) == (2048, False)
    assert found.fits["min_size"].tolist() == n[:-3].tolist()
    code = f"fit_slope(2^(6:16), c{tuple(means)}, c{tuple(errors)})$slope"
    assert with_package(code, library=library) == [pytest.approx(found.slope)]


def test_noise_about_zero_has_no_exponent(library):
    with pytest.raises(TooLittleData, match="cannot be told from 0"):
        fit_exponent(SIZES, 0.5 * SIZES**0.5, SIZES**0.5)
    assert "from 0" in with_package("why(fit_exponent(2^(3:9), 1:7, 2))", library=library)[0]
