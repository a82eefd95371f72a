"""What a file holds comes from its attributes, and is guessed only for the files of releases."""

import shutil

import h5py
import numpy as np
import pytest
from directed_animals import Result, ResultError, ResultWarning
from directed_animals.reports.report import build_report
from programs import DATA, ROOT, config, run
from r_scripts import with_package

WEIGHTED, OWN_BETA = DATA / "version-1.2/weighted.h5", DATA / "version-1.2/own-beta.h5"
STUDY = ROOT / "analysis/study/data"
CONTENTS = ("kind", "weight", "chain_means", "states")
RELEASED = {
    DATA / "format-1/a.h5": ("animals", "", False, 0),
    DATA / "format-1/releases/gas.h5": ("gas", "", False, 0),
    DATA / "format-1/releases/pyramids.h5": ("pyramids", "", False, 0),
    STUDY / "pyramids.h5": ("pyramids", "", True, 0),
    STUDY / "collapse.h5": ("pyramids", "bonds", True, 0),
    WEIGHTED: ("pyramids", "height", True, 4096),
    OWN_BETA: ("custom", "", False, 0),
}


def contents_of(path):
    file = Result(path).files[0]
    return tuple(getattr(file, name) for name in CONTENTS)


def stating(source, name, kind, weight="", chain_means=0, states=0):
    """A copy that says this of itself."""
    with h5py.File(shutil.copy(source, name), "r+") as file:
        numbers = {"chain_means": np.int32(chain_means), "states": np.int32(states)}
        file.attrs.update(kind=kind, weight=weight, **numbers)
    return name


def users_weighted_chain():
    """The chains of WEIGHTED as a user's experiment, whose config names no weight and no moves."""
    with h5py.File(stating(WEIGHTED, "own.h5", "custom", "height", 1, 4096), "r+") as file:
        file.attrs["labels"] = ["experiment", "size", "beta"]
        file.attrs["config"] = "experiment: square\nseed: 1\n"
        file.move("summary/lattice", "summary/experiment")
        for ensemble in file["square/n4"].values():
            ensemble.attrs["experiment"] = ensemble.attrs.pop("lattice")
    return "own.h5"


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_file_is_known_by_its_config(path):
    assert contents_of(path) == RELEASED[path]


CHAINS = {"experiment": "pyramids", "lattice": "square", "sizes": 4}
JOBS = [
    {"sizes": 4},
    {"experiment": "gas", "side": 4, "activities": 0.1, "burn_in": 20},
    CHAINS,
    {**CHAINS, "moves": 9},
    {**CHAINS, "weight": "height", "beta": 0},
    {**CHAINS, "weight": "height", "beta": 0, "moves": 9},
    {**CHAINS, "weight": "height", "beta": 0, "moves": 9, "record": "summary"},
]


@pytest.mark.parametrize("job", JOBS)
def test_a_new_file_states_what_would_be_guessed_and_times_its_samples(job):
    run(config("a", job, samples=3, seed=1))
    stated = contents_of("a.h5")
    assert Result("a.h5").timings.query("seconds > 0")["samples"].tolist() == [3]
    with h5py.File("a.h5", "r+") as file:
        for name in CONTENTS:
            del file.attrs[name]
    assert contents_of("a.h5") == stated


def test_r_reads_and_guesses_the_same(library):
    run(config("a", CHAINS, moves=9, samples=3, seed=1))
    paths = [*RELEASED, "a.h5", users_weighted_chain()]
    code = "do.call(rbind, lapply(paths, function(path) read_result(path)$files))"
    found = with_package(code, *paths, library=library)
    assert [tuple(map(file.get, CONTENTS)) for file in found] == list(map(contents_of, paths))


def test_r_goes_by_what_a_file_states_and_by_the_config_in_a_saved_release(library):
    stating(OWN_BETA, "means.h5", "custom", chain_means=1)
    stating(OWN_BETA, "weighted.h5", "custom", "heads")
    code = """saved <- read_result(paths[2])
        saved$files[c("kind", "weight", "chain_means", "states")] <- NULL
        c(why(read_joint_histogram(read_result("means.h5"), "heads", "x", beta = 0.5)),
          why(read_joint_histogram(saved, "height", "x", beta = 0)),
          why(read_result(c(paths[1], "weighted.h5"))))"""
    stated, saved, pooled = with_package(code, OWN_BETA, WEIGHTED, library=library)
    assert "a mean over a chain" in stated and saved == stated and "different kinds" in pooled


def test_a_users_experiment_with_a_weight_joins_its_betas():
    own, built_in = Result(users_weighted_chain()), Result(WEIGHTED)
    assert (own.kind, own.weight, own.is_built_in("height")) == ("custom", "height", False)
    assert own.distribution("height", beta=0.5).equals(built_in.distribution("height", beta=0.5))
    assert own.means_at("height", [0.5]).equals(built_in.means_at("height", [0.5]))
    assert "height-law" in build_report(own).figures
    with pytest.raises(ResultError, match="holds no animals"):
        own.animal(0, beta=0)


@pytest.mark.parametrize("is_stated", [False, True])
def test_a_users_own_parameter_beta_is_no_weight(is_stated):
    result = Result(stating(OWN_BETA, "a.h5", "custom") if is_stated else OWN_BETA)
    with pytest.warns(ResultWarning, match="rough"):
        law = result.distribution("heads", beta=0.25)
    counts = result.histogram("heads", beta=0.25)["count"]
    assert np.allclose(10 ** law["log10_probability"], counts / 400)
    with pytest.raises(ResultError, match="has no weight"):
        result.means_at("heads", 0.3)


def test_a_weight_does_not_pool_with_a_parameter_of_the_same_name():
    with pytest.raises(ResultError, match="different kinds of experiment"):
        Result(OWN_BETA, stating(OWN_BETA, "a.h5", "custom", "heads"))


def test_a_wrong_number_of_states_is_refused():
    result = Result(stating(WEIGHTED, "a.h5", "pyramids", "height", 1, 2048))
    with pytest.raises(ResultError, match="40,960 values, and not 2,048 for each sample"):
        result.distribution("height")


def test_timings_are_summed_over_the_files():
    timed = {
        "a.h5": (["coins/beta=0.5/size=4", "coins/beta=0.25/size=4"], [100, 200], [1.0, 2.0]),
        "b.h5": (["coins/beta=0.5/size=4"], [3e9], [0.5]),
    }
    for seed, (name, columns) in enumerate(timed.items(), 2):
        with h5py.File(shutil.copy(OWN_BETA, name), "r+") as file:
            file.attrs["seed"] = str(seed)
            names = ("timed_ensembles", "timed_samples", "timed_seconds")
            file["provenance"].attrs.update(zip(names, columns))
    assert Result(OWN_BETA, *timed).timings.values.tolist() == [
        ["coins", 0.25, 4, 200, 2.0],
        ["coins", 0.5, 4, 3_000_000_100, 1.5],
    ]
    none = Result(OWN_BETA).timings
    assert none.empty and list(none) == ["experiment", "beta", "size", "samples", "seconds"]
