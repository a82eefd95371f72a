"""Several files in one Result, and its warnings."""

import shutil

import h5py
import numpy as np
import pandas as pd
import pytest
from directed_animals import Result, ResultError, ResultWarning
from programs import config, run

GAS = {"experiment": "gas", "side": 12, "activities": 0.1, "burn_in": 30, "samples": 50}
JOB = {"sizes": 200, "samples": 500, "seed": 1}


def test_one_ensemble_with_two_burn_ins_is_refused():
    run(config("a", GAS, seed=1))
    run(config("b", GAS, seed=2, burn_in=31))
    run(config("c", GAS, seed=2, burn_in=31, activities=0.2))
    with pytest.raises(ResultError, match="`burn_in: 30` and `burn_in: 31`"):
        Result("a.h5", "b.h5")
    assert len(Result("a.h5", "c.h5").ensembles) == 2


def test_files_that_disagree_and_a_mean_far_from_exact_warn(discordant):
    assert Result("a.h5", "b.h5").warnings == []  # a false alarm twice in 100,000
    with pytest.warns(ResultWarning, match="the mean width, .* from its exact value"):
        Result("biased.h5")
    with pytest.warns(ResultWarning, match="disagree: the mean height is .* in biased.h5 and"):
        Result("a.h5", "biased.h5")


def test_stored_warnings_are_shown_once(results):
    with pytest.warns(ResultWarning, match="have not equilibrated"):
        result = Result(results["rushed"])
    with h5py.File(results["rushed"]) as file:
        stored = file["chain/side100/t16/warnings"].asstr()[:]
    assert result.warnings == [f"chain/side100/t16: {text}" for text in stored]
    assert "warnings" in repr(result)


def test_a_gas_that_was_never_watched_for_drift_says_so(results):
    shutil.copy(results["gas"], "old.h5")
    with h5py.File("old.h5", "r+") as file:
        del file["chain/side4/t1/stages"]
    with pytest.warns(ResultWarning, match="chain/side4/t1: version 1.0"):
        Result("old.h5")


def test_one_seeds_observables_are_joined_as_if_measured_together():
    run(config("a", JOB, observables=["width", "height"]))
    run(config("b", JOB, observables=["width", "holes", "hole_sizes"]))
    run(config("both", JOB, observables=["width", "height", "holes", "hole_sizes"]))
    run(config("other", JOB, observables=["width", "height", "holes", "hole_sizes"], seed=2))
    joined, together = Result("a.h5", "b.h5", "other.h5"), Result("both.h5", "other.h5")
    for ask in (
        lambda result: result.summary,
        lambda result: result.ensembles,
        lambda result: result.rows(start=7),
        lambda result: result.histogram("width"),
        lambda result: result.profile("hole_sizes"),
        lambda result: result.covariance(),
    ):
        pd.testing.assert_frame_equal(ask(joined), ask(together), rtol=1e-10)


def test_a_joined_observable_comes_from_the_longer_run():
    run(config("a", JOB, observables=["width", "height"], record="summary"))
    run(config("b", JOB, observables=["width", "holes"], samples=900, record="summary"))
    result = Result("a.h5", "b.h5")
    assert result.summary["samples"].tolist() == [900, 500, 900]
    np.testing.assert_allclose(result.covariance(["width", "height"]), Result("a.h5").covariance())
    with pytest.raises(ResultError, match="no animals .* have all of"):
        result.covariance()
