"""`plan`. How near its forecasts come on real runs is for tests/calibration/run plans to say."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import directed_animals as da
import h5py
import numpy as np
import pytest
from directed_animals.planning import costs, forecast
from programs import BUILD, PACKAGE, ROOT, call, config, run, shards

LADDER = {"from": 8, "to": 1024, "factor": 2}
SECOND = 1 / 3600


@pytest.fixture(autouse=True)
def _few_trials(monkeypatch):
    monkeypatch.setattr(forecast, "TRIALS", 5)


def timed_as(result, seconds_of):
    """The same pilot as a machine would have timed it whose samples take so long."""
    path = result.files[0].path
    with h5py.File(path, "r+") as file:
        about = file["provenance"].attrs
        sizes = [float(re.findall(r"[\d.]+", name)[-1]) for name in about["timed_ensembles"]]
        about["timed_seconds"] = about["timed_samples"] * seconds_of(np.array(sizes))
    return da.Result(path)


@pytest.fixture(scope="module")
def pilot(tmp_path_factory):
    job = {"lattice": ["square", "triangular"], "sizes": LADDER, "samples": 4000, "seed": 1}
    result = da.run(job, output=tmp_path_factory.mktemp("pilot") / "pilot.h5", quiet=True)
    return timed_as(result, lambda n: 2e-7 + 2e-9 * n)


def test_a_plan_spends_its_budget_and_gets_about_its_error(pilot):
    plan = da.plan(pilot, core_hours=SECOND, lattice="square")
    sizes, samples = (np.array(plan.config[key]) for key in ("sizes", "samples"))
    assert samples @ (2e-7 + 2e-9 * sizes) == pytest.approx(3600 * plan.core_hours, rel=1e-6)
    assert 0.97 * SECOND < plan.core_hours <= SECOND
    assert sizes.max() > 1024 and samples.min() >= 100
    assert (plan.config["lattice"], plan.config["record"]) == (["square"], "samples")
    result = da.run(plan.config, quiet=True)
    assert 1 / 1.5 < da.fit(result).error / plan.error < 1.5
    assert len(da.Result(result.files[0].path, pilot.files[0].path).files) == 2
    assert pilot.provenance["host"][0] in str(plan)


def test_a_large_plan_keeps_no_rows_and_has_work_at_every_size(pilot):
    plan = da.plan(pilot, core_hours=1000, max_size=2**22, jointly=True)
    assert plan.config["record"] == "summary"
    assert plan.config["sizes"] == [2**k for k in range(3, 23)]
    assert plan.sizes["core_hours"].min() > 9
    Path("big.yaml").write_text(plan.as_yaml())
    stored = run("big.yaml", "--dry-run").stdout
    assert f"samples: {plan.config['samples']}" in stored
    assert f"seed: {plan.config['seed']}" in stored


def test_a_wanted_error_sets_the_budget(pilot):
    rough, fine = (da.plan(pilot, error=error, lattice="square") for error in (1e-3, 1e-4))
    assert 5e-4 < rough.error <= 1e-3 and 5e-5 < fine.error <= 1e-4
    assert fine.core_hours > 30 * rough.core_hours
    assert rough.config["seed"] != fine.config["seed"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "either a budget"),
        ({"core_hours": -1}, "must be above 0"),
        ({"core_hours": 1e-9}, r"too small for a fit; it takes \S+ core-hours"),
        ({"error": 1e-12}, "out of reach: .* core-hours would give"),
        ({"core_hours": 1, "max_size": 100}, "needs the sizes up to 256 .* max_size"),
        ({"core_hours": 1, "seed": 1}, "the pilot has the seed 1"),
        ({"core_hours": 1, "jointly": True, "lattice": "square"}, "two lattices"),
        ({"core_hours": 1, "lattice": "cubic"}, "lattice is one of square, triangular"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_what_would_do(pilot, options, cause):
    with pytest.raises(da.ResultError, match=cause):
        da.plan(pilot, **options)


def test_a_formula_is_planned_with_the_options_of_its_fit(pilot):
    def aspect(means):
        return means["height"] / means["width"]

    options = {"core_hours": 1, "lattice": "square"}
    free, fixed = (da.plan(pilot, aspect, delta=delta, **options) for delta in (None, 0.5))
    assert fixed.error < free.error < 1e-3
    assert da.plan(pilot, aspect, min_size=32, **options).config["sizes"][0] == 32


def test_pilots_that_measure_different_things_are_not_mixed(pilot):
    other = da.run({"sizes": LADDER, "samples": 100, "observables": "holes", "seed": 2}, quiet=True)
    with pytest.raises(da.ResultError, match="measure different observables"):
        da.plan([pilot.files[0].path, other.files[0].path], core_hours=1)


def test_a_pilot_that_is_too_small_is_told_how_to_grow():
    small = da.run({"sizes": LADDER, "samples": 10, "seed": 1}, quiet=True)
    with pytest.raises(da.TooLittleData, match="fewer than 30 samples.*A pilot needs 6 sizes"):
        da.plan(small, core_hours=1)


@pytest.mark.parametrize(
    "job",
    [
        {"observables": ["height"]},
        {"observables": ["height", "largest_hole", "box_counts", "hole_sizes", "component_sizes"]},
        {"experiment": "pyramids", "lattice": "square", "observables": ["height", "holes"]},
    ],
    ids=["extents", "cells", "chains"],
)
def test_the_bound_on_memory_is_above_the_programs_own(job):
    small = da.run({**job, "sizes": 8, "samples": 2, "seed": 1}, quiet=True)
    for size in (2**19, 10**6 if "experiment" in job else 10**8):
        shown = run(config(base=job, sizes=size, samples=100), "--dry-run", "--threads", 1).stdout
        number, unit = re.search(r"under ([\d.]+) ([MG])", shown).groups()
        needed = float(number) * {"M": 2**20, "G": 2**30}[unit]
        assert needed < costs.bytes_of(small, np.array([float(size)]))[0]


def test_chains_keep_their_schedule_and_may_outlast_a_time_slice():
    job = {"experiment": "pyramids", "sizes": {**LADDER, "to": 256}, "moves": 300, "burn_in": 1}
    pilot = da.run({**job, "samples": 30, "seed": 1}, quiet=True)
    plan = da.plan(timed_as(pilot, lambda n: 1e-7 * costs.work_of(pilot, n)), core_hours=1e5)
    assert (plan.config["moves"], plan.config["burn_in"]) == (300, 1)
    assert plan.config["sizes"][-1] > 65536 and "over 15 minutes" not in str(plan)
    run(config(base=plan.config), "--dry-run")


def test_a_users_experiment_gets_a_count_for_each_ensemble():
    @da.experiment
    def walk(rng, steps: int, lazy: bool, bias: float = 0.5, name: str = "a: b") -> float:
        return abs(rng.normal()) * steps**0.5

    parameters = {"steps": [10, 20, 40, 80, 160, 320], "lazy": [False, True], "bias": [0.1, 0.2]}
    pilot = da.run({"experiment": walk, "parameters": parameters, "samples": 200, "seed": 1})
    options = {"against": "steps", "bias": 0.2, "core_hours": 0.05 * SECOND}
    slow = timed_as(pilot, lambda n: 1e-6 + 1e-11 * n**2)
    from_file = da.plan(slow, "walk", **options)
    assert "walk came from no file" in str(from_file)
    steps, samples, hours = from_file.sizes.to_numpy(float).T
    slowing = np.maximum(steps / 320, 1) ** 0.1
    assert 3600 * hours / samples == pytest.approx(2 * (1e-6 + 1e-11 * steps**2) * slowing)
    assert 320 < steps.max() <= 16 * 320

    slow.functions = pilot.functions
    plan = da.plan(slow, "walk", **options)
    found = da.run(plan.config, quiet=True).ensembles
    assert set(found["bias"]) == {0.2} and set(found["name"]) == {"a: b"}
    for _, own in found.groupby("lazy"):
        assert own["samples"].tolist() == plan.sizes["samples"].tolist()


def test_the_betas_of_a_users_chain_share_their_counts():
    @da.chain
    class Noise:
        def __init__(self, rng, size: int):
            self.size, self.x = size, 0.0

        def sweep(self, rng, beta):
            self.x = rng.normal(3 + beta)

        def measure(self) -> dict[str, float]:
            return {"x": self.x, "y": self.x * self.size**0.5}

    job = {"experiment": Noise, "parameters": {"size": [8, 16, 32, 64, 128, 256]}, "seed": 1}
    job |= {"burn_in": 1, "sweeps": 100, "weight": "x", "beta": [0, 0.1], "samples": 30}
    pilot = da.run(job, quiet=True)
    slow = timed_as(pilot, lambda _: 0.1)
    slow.functions = pilot.functions
    plan = da.plan(slow, "y", core_hours=0.05, max_size=256)
    found = da.run(plan.config, quiet=True).ensembles
    assert set(found["beta"]) == {0, 0.1}
    for _, own in found.groupby("beta"):
        assert own["samples"].tolist() == plan.sizes["samples"].tolist()
    with pytest.raises(da.ResultError, match="plan against a parameter"):
        da.plan(slow, "y", core_hours=1, against="beta")


def test_a_pilot_of_a_release_is_costed_from_its_whole_run():
    pilot = da.Result(ROOT / "analysis/study/data/pilot.h5")
    plan = da.plan(pilot, core_hours=10)
    hours = pilot.provenance["seconds"] @ pilot.provenance["threads"] / 3600
    work, planned = (
        (one["size"] + 128.0) @ one["samples"] for one in (pilot.ensembles, plan.sizes)
    )
    assert plan.core_hours / hours == pytest.approx(2 * planned / work)  # for two lattices
    assert "did not time each size" in str(plan)


def test_the_cluster_guide_leads_from_a_pilot_to_the_exponent():
    """Its own commands, at a small budget and against stand-ins for Slurm."""
    guide = (ROOT / "docs/cluster.md").read_text().split("\n## ")[1]
    script = "".join(re.findall(r"```sh\n(.*?)```", guide, re.DOTALL))
    script = script.replace("--core-hours 1000", "--core-hours 0.001").replace(" 200 ", " 3 ")
    shutil.copytree(ROOT / "configs", "configs")
    Path("bin").mkdir()
    Path("bin/python").write_text(f'#!/bin/sh\nexec "{sys.executable}" -B "$@"\n')
    Path("bin/python").chmod(0o755)
    path = f"bin:{ROOT}/tests/support/slurm:{BUILD}:{os.environ['PATH']}"
    printed = call("sh", "-ec", script, env={"PATH": path, "PYTHONPATH": str(PACKAGE)}).stdout
    assert "big.h5: finished" in printed and Path("big.shard-2-of-3.h5").exists()
    [found] = json.loads(Path("exponent.json").read_text())
    # The counts follow the machine's speed, so no seed can fix this. It fails once in 10,000 runs.
    assert abs(found["exponent"] - 0.8173513) < 4 * found["error"] < 0.01

    again = [sys.executable, "-B", "-m", "directed_animals", "plan", "results/pilot.h5"]
    again += ["--core-hours", 1, "--output", "big.yaml"]
    assert "exists" in call(*again, env={"PYTHONPATH": str(PACKAGE)}, status=2).stderr


def test_a_planned_job_in_shards_finds_the_exponent_within_its_error(pilot):
    plan = da.plan(pilot, core_hours=2 * SECOND, lattice="square", seed=1997)
    Path("a.yaml").write_text(plan.as_yaml())
    call(BUILD / "animals", "merge", "--output", "a.h5", *shards(3))
    found = da.fit(da.Result("a.h5"))
    assert abs(found.exponent - 0.8173513) < 2 * found.error < 3 * plan.error  # 1 seed in 30 fails
