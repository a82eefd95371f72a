"""Joining betas, on states whose law is known. Each comparison with it allows 5 errors."""

import directed_animals as da
import numpy as np
import pandas as pd
import pytest
from directed_animals.results.bins import levels_of
from directed_animals.results.reweighting import Chains, JoinedBetas, jackknife_error
from directed_animals.results.reweighting_checks import equilibrium_fault, starts_differ
from exact_laws import weighted
from plugin_files import c_observable
from r_scripts import with_package
from scipy import stats
from scipy.special import logsumexp, softmax

pytestmark = pytest.mark.filterwarnings("ignore:.*rare-values")


def normal_runs(betas, shape, penalised=0.0):
    """The weight is normal, but for a share at beta 0 that has a penalty of 1e6."""
    rng = np.random.default_rng(1)
    runs = []
    for beta in betas:
        weights = rng.normal(beta, size=shape)
        weights -= 1e6 * (rng.random(shape) < penalised * (beta == 0))
        runs.append(Chains(beta, weights, np.cos(weights) * (weights > -1e3)))
    return runs


def plain_means(runs, beta):
    """MBAR by iteration on all states, with nothing rounded."""
    betas = np.array([run.beta for run in runs])[:, None]
    weights = np.concatenate([run.weights.ravel() for run in runs])
    log_sums = np.zeros_like(betas)
    for _ in range(60):
        log_draws = logsumexp(betas * weights - log_sums, axis=0)
        log_sums = logsumexp(betas * weights - log_draws, axis=1, keepdims=True)
    values = np.concatenate([run.values.ravel() for run in runs])
    return softmax(beta * weights - log_draws) @ values


@pytest.mark.parametrize("penalised", [0, 0.002, 0.7])
def test_a_real_weight_is_as_good_as_unrounded_whatever_its_outliers(penalised):
    runs = normal_runs([0, 0.8, 1.6], (4, 2000), penalised)
    mean, error = JoinedBetas(runs).means([0.5])
    subsets = [runs] + [
        [
            Chains(one.beta, np.delete(one.weights, k, 0), np.delete(one.values, k, 0))
            for one in runs
        ]
        for k in range(4)
    ]
    plain = np.array([plain_means(subset, 0.5) for subset in subsets])
    assert [*mean, *error] == pytest.approx([plain[0], jackknife_error(plain)], abs=2e-5)


def test_a_long_ladder_with_outliers_gives_the_exact_means():
    betas = np.array([0.5, 3.3, 9])
    means, errors = JoinedBetas(normal_runs(range(10), (40, 100), 0.01)).means(betas)
    assert (abs(means - np.cos(betas) * np.exp(-0.5)) < 5 * errors).all() and errors.max() < 0.02


def test_a_penalty_on_a_few_animals_leaves_the_runs_own_means():
    penalised = c_observable(
        """double sum = 0;
        for (int i = 0; i < 60; ++i) sum += sqrt(call->cells[2 * i + 1] + 1.0 + i / 7.0);
        call->values[0] = sum - 1e6 * (fmod(sum * 1e3, 1) < 0.01)"""
    )
    keys = {"plugins": penalised, "observables": "height", "burn_in": 40, "moves": 4000}
    result = weighted(60, "mine", [0, 0.05, 0.1], samples=20, **keys)
    states = result.table("states")["mine"]
    assert states.min() < -1e5 and states.nunique() > 20_000
    own = result.table("summary", "height")
    means = result.means_at("height", own["beta"])["mean"].to_numpy()
    assert (abs(means - own["mean"]) < 5 * own["stderr"]).all()
    assert np.diff(means).min() > 10 * own["stderr"].max()


@pytest.mark.parametrize("kind", [float, np.float32])
def test_each_bin_holds_equally_many_points_of_a_grid(kind):
    points = np.arange(30, 280)
    values = np.r_[points / 300, points * (1 / 300)].astype(kind).astype(float)
    middles, places, width = levels_of(values, 100)
    assert set(np.bincount(places)[:-1]) == {6} and width == pytest.approx(0.01)
    assert np.abs(values - middles[places]).max() == pytest.approx(1 / 300, rel=1e-4)
    assert levels_of(values, 250)[0] == pytest.approx(points / 300)


def test_values_on_no_grid_get_plain_bins():
    values = np.random.default_rng(1).normal(size=300_000)
    counts, edges = np.histogram(values, 20)
    _, places, width = levels_of(values, 20)
    assert list(np.bincount(places)) == list(counts[counts > 0])
    assert width == pytest.approx(edges[1] - edges[0])


def test_the_law_of_a_share_of_the_size_is_no_comb(library):
    def share(cells):
        return (cells[:, 1].max() + 1) / len(cells)

    result = da.run({"sizes": 60, "samples": 5000, "observables": [share, "height"], "seed": 1})
    heights = result.rows()["height"]
    bins = np.ptp(heights) * 2 // 3
    law = result.distribution("share", bins=bins)
    pairs = np.bincount((heights - heights.min()) // 2)
    assert list(10 ** law["log10_probability"]) == pytest.approx(pairs[pairs > 0] / 5000)
    joint = result.joint_histogram("share", "height", bins=bins)
    assert list(joint["count"]) == list(pairs[pairs > 0])
    code = f"read_joint_histogram(read_result(paths), 'share', 'height', bins = {bins})"
    in_r = pd.DataFrame(with_package(code, result.files[0].path, library=library))
    pd.testing.assert_frame_equal(in_r, joint, check_dtype=False)


def test_each_sign_of_poor_mixing_is_told_from_sound_chains():
    """Sound chains fail these checks twice in 10^4 times."""
    rng = np.random.default_rng(1)
    states, starts = rng.normal(size=(20, 400)), np.arange(20) % 2

    def fault(values, starts=starts):
        return equilibrium_fault("x", values, starts, "sweeps")

    assert fault(states) == fault(0 * states + 0.1) == fault(1.0 * (states > 3)) == ""
    assert "two starts" in fault(states + 0.2 * starts[:, None])
    assert fault(states + 0.2 * starts[:, None], np.full(20, -1)) == ""
    assert "drift" in fault(states + np.linspace(0, 0.4, 400))
    assert "ten times the 'sweeps'" in fault(states[:, :4].repeat(100, axis=1))
    assert "frozen" in fault(states[:, :1].round().repeat(400, axis=1))
    assert "frozen" in fault(np.vstack([states[1:], np.zeros(400)]))


def test_two_starts_differ_where_students_test_passes_four_errors():
    rng = np.random.default_rng(1)
    verdicts = []
    for _ in range(300):
        first, second = (rng.normal(mean, size=rng.integers(6, 40)) for mean in (0, 1.3))
        deviate = stats.norm.isf(stats.ttest_ind(first, second).pvalue / 2)
        if abs(deviate - 4) > 0.05:
            verdicts.append(deviate > 4)
            assert starts_differ(first, second) == verdicts[-1]
    assert 0.2 < np.mean(verdicts) < 0.8


@pytest.mark.filterwarnings("ignore::directed_animals.ResultWarning")
def test_chains_that_are_frozen_apart_are_noticed():
    """The lowest height is 9, and some chains cannot get there."""
    result = weighted(40, "height", -20, samples=20, moves=500, burn_in=100)
    assert result.summary["mean"].item() > 9
    for table in (
        result.distribution("height", beta=-20),
        result.means_at("height", -20),
        result.derive_at(lambda m: m["height**2"], -20),
    ):
        assert any("frozen at different values" in text for text in table.attrs["warnings"])


def test_betas_from_a_range_match_those_typed_by_hand():
    betas = np.arange(-5, 0.01, 0.1)[-4:]
    assert betas[-1] < -1e-14
    result = weighted(6, "height", list(betas), samples=10, moves=500)
    assert list(result.matching(beta=[-0.3, 0])["beta"]) == [betas[0], betas[-1]]
    assert "beta-out-of-range" not in result.distribution("height").attrs["warning_codes"]
    assert not result.derive_at(lambda m: m["height"], [-0.3, 0]).attrs["warnings"]
