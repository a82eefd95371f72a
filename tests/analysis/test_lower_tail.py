"""The study's local exponents of the lower tail, on laws whose exponents are known."""

import sys

import numpy as np
import pytest
from directed_animals import Result
from programs import ROOT
from scipy.optimize import minimize_scalar

sys.path.append(str(ROOT / "analysis/study"))

import weighted_tables

DATA = ROOT / "analysis/study/data"


def test_the_predictions_are_those_of_the_least_cost():
    nu, heights = 0.8, np.geomspace(0.2, 0.6, 6)

    def cost(w, u):
        return (u * w) ** (-2 / (2 * nu - 1)) + (w ** (2 * nu) / u) ** (1 / (2 * nu - 1))

    def least(u):
        return minimize_scalar(
            cost, bounds=(0.5, 5), args=(u,), method="bounded", options={"xatol": 1e-9}
        )

    betas = np.array([(least(u + 1e-5).fun - least(u - 1e-5).fun) / 2e-5 for u in heights])
    widths = np.array([least(u).x for u in heights])
    found = weighted_tables.local_exponents(betas, heights, widths)
    for row, predicted in zip(found, weighted_tables.predictions(nu)["spreading"], strict=True):
        assert row == pytest.approx(predicted, abs=1e-5)


@pytest.mark.parametrize("power", [0.7, 1.0])
def test_two_errors_cover_the_limit_despite_a_second_correction(power):
    """At a coverage of 95%, a false alarm is rarer than 1 in 1,000."""
    x, errors = 2.0 ** -np.arange(5), np.full(5, 0.06)
    curve = 2.3 + x**power + 0.3 * x ** (2 * power)
    drawn = np.random.default_rng(1).normal(curve, errors, (150, 5))
    powers = weighted_tables.SIZE_POWERS[::2]
    limits, found = np.transpose([weighted_tables.at_zero(x, one, errors, powers) for one in drawn])
    assert np.mean(abs(limits - 2.3) < 2 * found) > 0.88 > np.mean(abs(drawn[:, -1] - 2.3) < 0.12)


def test_the_chains_agree_with_reweighted_uniform_animals():
    """Within 4 errors of 10 chains: a false alarm has a chance of 1 in 300."""
    uniform = Result(sorted(DATA.glob("height-*.h5")))
    bins = uniform.histogram("height", lattice="square", size=2048)
    line = Result(DATA / "tails-lower-2048.h5").table("summary", "height").iloc[-1]

    def miss(beta):
        mean = np.average(bins["value"], weights=bins["count"] * np.exp(beta * bins["value"]))
        return abs(mean - line["mean"]) / line["stderr"]

    assert miss(line["beta"]) < 4 < miss(1.05 * line["beta"])
