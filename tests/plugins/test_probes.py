"""The check of a plug-in's values, which sees what a digest of its code cannot."""

import platform
import re
from pathlib import Path

import directed_animals as da
import h5py
import numpy as np
import pytest
from launchers import needs_mpi, unlike
from plugin_files import c_observable, complaint, library, needs_numba, script
from programs import RUN, animals, call, config, run, stop_inside_chains

CODE = """
    WAIT = float(os.environ.get("WAIT", 0))
    def factor():
        return float(open(os.environ.get("DATA", "data.txt")).read())
    FACTOR = factor()
    @da.experiment
    def darts(rng, size: int): return rng.random() * (FACTOR if size == 3 else 1)
    @da.experiment
    def seldom(rng): return 1 + (FACTOR if rng.random() < 0.02 else 0)
    @da.observable
    def layers(cells) -> np.ndarray: return np.bincount(cells[:, -1]) * FACTOR
    @da.chain
    class Walk:
        def __init__(self, rng): self.x = 0
        def sweep(self, rng):
            if WAIT: time.sleep(WAIT)
            self.x = self.x / 2 + FACTOR * rng.random()
        def measure(self): return self.x
"""
JOBS = {
    "one point of a grid": {"experiment": "darts", "parameters": {"size": [1, 2, 3]}},
    "one sample in fifty": {"experiment": "seldom", "samples": 1e5},
    "a profile": {"sizes": 9, "observables": ["layers", "height"]},
    "a chain on animals": {"experiment": "pyramids", "sizes": 9, "observables": "layers"},
    "a user's chain": {"experiment": "Walk", "burn_in": 20, "sweeps": 2000, "samples": 4},
}
DARTS = JOBS["one point of a grid"]


def job_with(job, factor=1, **changes):
    Path("data.txt").write_text(repr(factor))
    base = {"plugins": [script(CODE)], "samples": 2000, "seed": 1} | job
    return config(base=base, **changes)


def codes(path="a.h5"):
    found = set()
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update(item.attrs.get("codes", [])))
    return found


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_a_job_is_not_extended_after_its_data_have_changed(job):
    run(job_with(job))
    before = Path("a.h5").read_bytes()
    more = {"samples": job.get("samples", 2000) + 1}
    assert "values in this run differ" in complaint(run(job_with(job, 1.01, **more), status=2))
    assert Path("a.h5").read_bytes() == before and not Path("a.h5.checkpoint").exists()
    run(job_with(job, **more))
    assert not codes()


def test_a_stopped_chain_does_not_go_on_with_other_data():
    stop_inside_chains(job_with(JOBS["a user's chain"]), env={"WAIT": "0.001"})
    assert "values in this run differ" in run(job_with(JOBS["a user's chain"], 2), status=2).stderr


def test_overwriting_starts_a_stopped_job_again_and_never_mixes_it_with_the_old_result():
    chain = JOBS["a user's chain"]
    run(job_with(chain))
    stop_inside_chains(job_with(chain, 2), "--overwrite", beyond=0, env={"WAIT": "0.001"})
    assert "was to replace a.h5" in run("a.yaml", status=2).stderr
    assert "stopped at" in animals("status", "a.h5").stdout
    assert "saved chain" not in run(job_with(chain, 100), "--overwrite").stderr
    assert da.Result("a.h5").rows()["Walk"].between(90, 110).all()


def test_a_change_is_judged_against_the_spread_of_the_values_too():
    code = "@da.experiment\ndef mine(rng): return 1e7 + float(os.environ['K']) * rng.normal()"
    job = {"plugins": [script(code)], "experiment": "mine", "seed": 1}
    run(config(base=job, samples=2000), env={"K": "1"})
    assert "differ" in run(config(base=job, samples=3000), env={"K": "5"}, status=2).stderr


def test_a_library_is_checked_too():
    mine = c_observable('call->values[0] = call->size * atof(getenv("FACTOR"))')
    job = {"plugins": [mine], "sizes": 9, "observables": "mine", "seed": 1}
    run(config(base=job, samples=10), env={"FACTOR": "1"})
    assert (
        "mine in sample 0"
        in run(config(base=job, samples=20), env={"FACTOR": "2"}, status=2).stderr
    )


def test_a_change_that_the_user_accepts_is_recorded_and_not_asked_about_again():
    run(job_with(DARTS))
    assert (
        "give different values"
        in run(job_with(DARTS, 2, samples=3000), "--accept-changed-code").stderr
    )
    run(job_with(DARTS, 2, samples=4000))
    assert codes() == {"values-changed"}


def test_a_difference_in_the_last_bits_strands_nothing():
    run(job_with(DARTS))
    assert "last digits" in run(job_with(DARTS, 1 + 1e-13, samples=3000)).stderr
    assert codes() == {"values-rounded"}


@pytest.mark.parametrize("command", ["merge", "snapshot"])
def test_shards_with_other_values_are_not_joined(command):
    run(job_with(DARTS), "--shard", "0/2")
    run(job_with(DARTS, 2), "--shard", "1/2")
    words = [command, *sorted(Path().glob("a.shard*")), "--output", "b.h5"]
    assert "values in a.shard-1-of-2.h5 differ" in animals(*words, status=2).stderr
    assert not Path("b.h5").exists()
    animals(*words, "--accept-changed-code")
    assert codes("b.h5") == {"values-changed"}


@needs_mpi
@pytest.mark.parametrize(("factor", "status"), [(2, 2), (1 + 1e-13, 0)])
def test_each_rank_must_give_the_leaders_values(factor, status):
    Path("other.txt").write_text(repr(factor))
    rank = [RUN, job_with(DARTS), "--threads", 1]
    said = call(*unlike(2, rank, ["env", "DATA=other.txt", *rank]), status=status).stderr
    if status:
        assert re.search("rank 1 on .* values in this run differ", said)
        assert not list(Path().glob("a.h5*"))
    else:
        assert codes() == {"values-rounded"}


@pytest.mark.parametrize(
    "code",
    [
        "x = [0.0]\n@da.experiment\ndef mine(rng):\n x[0] += rng.normal()\n return x[0]",
        "@da.experiment\ndef mine(rng): return np.random.random()",
        "@da.experiment\ndef mine(rng): return np.random.default_rng().random() < 0.5",
        pytest.param(
            "@da.experiment(jit=True)\ndef mine(rng) -> float: return np.random.random()",
            marks=needs_numba,
        ),
    ],
    ids=["a chain in a global", "a global generator", "a new generator", "Numba's generator"],
)
def test_values_that_the_seed_does_not_fix_get_a_warning_and_still_extend(code):
    job = {"plugins": [script(code)], "experiment": "mine", "seed": 1}
    assert "@da.chain" in run(config(base=job, samples=2000)).stderr
    run(config(base=job, samples=3000))
    with pytest.warns(da.ResultWarning, match="not-reproducible"):
        assert da.Result("a.h5").summary["samples"].tolist() == [3000]


FORGETFUL = """
    def remember(x): global hidden; hidden = x
    @da.chain
    class Mine:
        def __init__(self, rng): remember(0)
        def sweep(self, rng): remember(hidden / 2 + rng.random())
        def measure(self): return hidden
"""
FORGETFUL_IN_C = """
    static _Thread_local double hidden;
    static const char* start(animals_call* call) {
      call->resize_state(call, 8);
      hidden = 0;
      return 0;
    }
    static const char* sweep(animals_call* call) { hidden += animals_uniform(call); return 0; }
    static const char* measure(animals_call* call) { call->values[0] = hidden; return 0; }
    static const animals_chain chains[] = {{"Mine", "", "x:real", start, NULL, sweep, measure}};
    ANIMALS_CHAINS(chains);
"""


@pytest.mark.parametrize("shows", ["at once", "later"])
@pytest.mark.parametrize("language", ["python", "c"])
def test_a_chain_whose_saved_state_is_incomplete_is_refused(language, shows):
    in_python, in_c = FORGETFUL, FORGETFUL_IN_C
    if shows == "later":  # the hidden number only drives the one that is measured
        in_python = in_python.replace(
            "rng): remember(hidden", "rng): self.x = hidden; remember(hidden"
        )
        in_python = in_python.replace("return hidden", "return self.x")
        in_c = in_c.replace("{ hidden +=", "{ *(double*)call->state = hidden +=")
        in_c = in_c.replace("= hidden;", "= *(double*)call->state;")
    plugin = script(in_python) if language == "python" else library(in_c)
    job = {"plugins": [plugin], "experiment": "Mine", "burn_in": 9, "sweeps": 1e5, "samples": 4}
    said = complaint(run(config(base=job), status=None))
    assert "is incomplete" in said and ("went on differently" in said) == (shows == "later")
    assert not list(Path().glob("a.h5*"))


SLOW = """
    @da.experiment
    def slow(rng) -> float:
        time.sleep(float(os.environ["WAIT"]))
        print("a sample", file=open("calls", "a"))
        return rng.random()
"""


def test_a_slow_sample_of_a_short_job_is_not_computed_again():
    run(
        config(base={"plugins": [script(SLOW)], "experiment": "slow", "samples": 2}),
        env={"WAIT": "1.5"},
    )
    assert Path("calls").read_text().count("a sample") == 2


def test_a_sample_that_outlasts_the_time_limit_is_not_tried_for_ever():
    path = config(base={"plugins": [script(SLOW)], "experiment": "slow", "samples": 2})
    for status in (75, 75, 1):
        said = run(path, "--time-limit", "1s", env={"WAIT": "100"}, status=status).stderr
        assert "allow more time than one takes" in said and "work is saved" not in said
    run(path, "--time-limit", "60s", env={"WAIT": "0"})


def test_the_result_names_the_versions_that_ran():
    run(job_with(DARTS))
    assert (
        da.Result("a.h5")
        .plugins["versions"][0]
        .startswith(f"Python {platform.python_version()}, NumPy {np.__version__}")
    )


def test_one_tiny_bin_of_a_profile_gets_the_warning_that_a_scalar_gets():
    code = "@da.experiment\ndef mine(rng): return np.array([1, 1e-16, 1]) * rng.random()"
    said = run(config(base={"plugins": [script(code)], "experiment": "mine", "samples": 9})).stderr
    assert "bin 1 of mine" in said and codes() == {"tiny-values"}
