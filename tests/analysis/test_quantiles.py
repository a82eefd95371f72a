"""Quantiles, against exact laws and the scatter over many samplings."""

import directed_animals as da
import numpy as np
import pytest
from directed_animals.results.frequencies import Frequencies
from directed_animals.results.quantiles import quantiles_of
from programs import config, run
from scipy import special, stats

PERCENTILES = np.arange(1, 100) / 100


def quantiles(law, probabilities, scale=None):
    return quantiles_of(law, np.array(probabilities), law.scale(scale, {"size": 10}))


def exact(values, probabilities):
    """With so many samples that only the interpolation has an error."""
    counts = np.round(1e15 * np.asarray(probabilities))
    values, counts = np.asarray(values, float)[counts > 0], counts[counts > 0]
    return Frequencies(values, counts, np.average(values, weights=counts))


@pytest.mark.parametrize("step", [1, 2, 1 / 48])
@pytest.mark.parametrize(("trials", "most"), [(16, 3e-3), (40, 1e-4), (200, 1e-6)])
def test_those_of_the_binomial_law_are_smooth_in_its_size(trials, most, step):
    """The incomplete beta function continues its cumulative distribution to all reals."""
    for n in range(trials, trials + 4):
        k = np.arange(n + 1)
        values, errors = quantiles(exact(7 + step * k, stats.binom.pmf(k, n, 0.4)), PERCENTILES)
        truth = special.bdtrik(PERCENTILES, n, 0.4) + 0.5
        misses = abs((values - 7) / step - truth)
        assert misses.max() < most
        assert (misses < errors / step).all()
        straight = np.interp(PERCENTILES, stats.binom.cdf(k, n, 0.4), k + 0.5)
        assert abs(straight - truth).max() > 20 * most


@pytest.mark.parametrize("size", [6, 9.3, 40])
@pytest.mark.parametrize("side", [1, -1])
def test_a_law_that_ends_abruptly_is_not_rounded_off(size, side):
    edges = np.arange(400)
    law = exact(side * edges[1:][::side], np.diff(stats.halfnorm.cdf(edges / size))[::side])
    values, errors = quantiles(law, PERCENTILES[::side])
    truth = 0.5 + size * stats.halfnorm.ppf(PERCENTILES)
    assert (side * values >= 1).all()
    assert (abs(side * values - truth) < errors).all()
    assert errors[truth > 1.5].max() < 1e-3


def test_the_error_covers_a_density_that_diverges_at_the_end():
    """The arcsine law, which the share of the largest component resembles there."""
    for size in (30, 100, 1000):
        edges = np.arange(size + 1)
        law = exact(edges[1:], np.diff(stats.arcsine.cdf(edges / size)))
        values, errors = quantiles(law, PERCENTILES)
        assert 1 <= values.min() < values.max() <= size
        assert (abs(values - 0.5 - size * stats.arcsine.ppf(PERCENTILES)) < 2.5 * errors).all()


@pytest.mark.parametrize(
    ("scale", "is_whole"), [("mean", True), ("standard", True), (None, False), ("standard", False)]
)
def test_the_error_is_the_scatter_over_samplings(scale, is_whole):
    """Each ratio is known to 4%, so a false alarm is rarer than 1 in 1,000 in all."""
    rng, probabilities = np.random.default_rng(1), [0.1, 0.5, 0.8]
    drawn = rng.poisson(5, (300, 2000)) if is_whole else rng.gamma(3, size=(300, 2000))
    laws = list(map(Frequencies.of_samples, drawn))
    values, errors = np.stack([quantiles(law, probabilities, scale) for law in laws], axis=1)
    assert values.std(axis=0) / errors.mean(axis=0) == pytest.approx(1, abs=0.18)
    if scale:  # the same with the scale taken as exact
        fixed = laws[0].scale(scale, {})._replace(name=None)
        _, naive = quantiles_of(laws[0], np.array(probabilities), fixed)
        assert values.std(axis=0) / naive != pytest.approx(1, abs=0.18)


def test_real_values_have_the_plain_quantiles_and_a_negative_mean_keeps_their_order():
    drawn = np.random.default_rng(2).normal(-3, size=500)
    for scale, scaled in [
        (None, drawn),
        ("mean", drawn / drawn.mean()),
        ("standard", stats.zscore(drawn, ddof=1)),
        ("size", drawn / 10),
    ]:
        values, _ = quantiles(Frequencies.of_samples(drawn), [0.125, 0.5, 0.75], scale)
        ordered = np.sort(scaled)
        assert values == pytest.approx(
            [ordered[62], ordered[249:251].mean(), ordered[374:376].mean()]
        )


def test_what_the_samples_cannot_tell_is_nan():
    law = Frequencies.of_samples(np.arange(100))
    found = quantiles(law, [0.09, 0.1, 0.9, 0.91])
    assert np.isnan(found).tolist() == [[True, False, False, True]] * 2
    constant = Frequencies.of_samples([0.1] * 100)
    assert np.ravel(quantiles(constant, [0.5])).tolist() == [0.1, 0]
    assert np.isnan(quantiles(constant, [0.5], "standard")).all()
    assert np.isnan(quantiles(Frequencies.of_samples([-1, 1] * 50), [0.5], "mean")).all()


def test_every_ensemble_has_them_from_its_histogram_or_its_rows(results):
    result = da.Result(results["ladder"], results["more"])
    table = result.quantiles("height", [0.1, 0.5], scale="size")
    assert list(table) == ["lattice", "source", "size", "probability", "samples", "value", "error"]
    assert len(table) == 2 * len(result.ensembles)
    for name, step in [("height", 1), ("gyration_x", 0.02)]:
        found = result.quantiles(name, 0.3, lattice="square", size=[64, 512])
        rows = result.table("rows", name, lattice="square", size=[64, 512])
        plain = rows.groupby("size")[name].quantile(0.3)
        assert list(found["value"]) == pytest.approx(list(plain), abs=step / 2)


def test_whole_numbers_need_no_rows():
    job = {"sizes": 50, "samples": 500, "seed": 1, "observables": ["height", "gyration_x"]}
    run(config("rows", job))
    run(config("sums", job, record="summary"))
    rows, sums = da.Result("rows.h5"), da.Result("sums.h5")
    assert sums.quantiles("height", 0.5).equals(rows.quantiles("height", 0.5))
    with pytest.raises(da.ResultError, match="`record: samples` keeps them"):
        sums.quantiles("gyration_x", 0.5)


def test_refusals_name_their_cause(results):
    plain, chains, gas = (da.Result(results[name]) for name in ("plain", "pyramids", "gas"))
    for ask, cause in [
        (lambda: plain.quantiles("heigth", 0.5), "did you mean 'height'"),
        (lambda: plain.quantiles("height", [0.5, 50]), "below 1, not 50"),
        (lambda: plain.quantiles("height", "half"), "not 'half'"),
        (lambda: plain.quantiles("height", []), "at least one"),
        (lambda: plain.quantiles("height", 0.5, scale="means"), "did you mean 'mean'"),
        (lambda: plain.quantiles("height", 0.5, size=2), "no ensemble matches"),
        (lambda: gas.quantiles("density", 0.5, scale="size"), "needs a label `size`"),
        (lambda: chains.quantiles("height", 0.5), "a mean over a chain"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ask()
