"""Chains that are stopped, killed or made longer go on from where they were."""

import random
import re
import shutil
import signal
import time
from pathlib import Path

import h5py
import pytest
from launchers import MPIRUN, descendants, needs_mpi
from programs import (
    OFTEN,
    RUN,
    animals,
    config,
    contents,
    differences,
    faulty,
    finish,
    kill_and_resume,
    left_behind,
    percent_done,
    run,
    shards,
    start,
    stop_inside_chains,
    undisturbed,
)

# Each chain takes a few tenths of a second.
GAS = {"experiment": "gas", "side": 48, "activities": 2, "burn_in": 1e4, "samples": 2, "seed": 1}
ANIMALS = {"experiment": "pyramids", "lattice": "square", "sizes": 60, "samples": 2, "seed": 1}
WEIGHTED = ANIMALS | {"weight": "bonds", "beta": 0.5, "observables": ["height", "profile_along"]}
LONG = {
    "gas": GAS | {"burn_in": 6e4},
    "gas with sweeps": GAS | {"sweeps": 5e4},
    "moves": ANIMALS | {"moves": 6e5},
    "sweeps": ANIMALS | {"sweeps": 1e4},
    "weighted moves": WEIGHTED | {"burn_in": 4000, "moves": 2e5},
    "weighted sweeps": WEIGHTED | {"sweeps": 5000},
}
SHORT = WEIGHTED | {"sizes": [1, 12], "beta": [0, 1], "burn_in": 20, "sweeps": 100, "samples": 5}
STORE = Path("a.h5.chains")


@pytest.mark.parametrize("job", LONG.values(), ids=LONG)
def test_a_job_goes_on_inside_its_chains_with_any_threads(job):
    path = config(base=job)
    stop_inside_chains(path, "--threads", 2)
    first = percent_done()
    assert re.search(r"0 samples and \d saved chains?", animals("status", "a.h5").stdout)
    said = stop_inside_chains(path, "--threads", 1).stderr
    assert "saved chain" in said and "warning" not in said and 0 < first < percent_done() < 100
    run(path, "--threads", 3)
    assert differences("a.h5", undisturbed(job)) == []
    assert left_behind() == ["a.h5", *(["a.h5.chains"] if "sweeps" in job else [])]


def test_one_chain_that_outlasts_the_time_limit_still_ends():
    job = LONG["sweeps"] | {"samples": 1, "sweeps": 3e4}
    path = config(base=job)
    statuses = [75]
    while statuses[-1] == 75:
        statuses.append(run(path, "--time-limit", "0.15s", status=None).returncode)
        assert len(statuses) < 200
    assert len(statuses) > 2 and statuses[-1] == 0
    assert differences("a.h5", undisturbed(job)) == []


@pytest.mark.parametrize("name", ["gas with sweeps", "weighted moves"])
def test_kills_at_random_moments_change_nothing(name):
    kill_and_resume([RUN, config(base=LONG[name])], random.Random(1))
    assert differences("a.h5", undisturbed(LONG[name])) == []


@needs_mpi
def test_chains_pass_between_ranks_through_kills():
    job = LONG["weighted sweeps"] | {"samples": 3}
    command = [*MPIRUN, "-n", 3, RUN, config(base=job), "--threads", 1]
    kill_and_resume(command, random.Random(2), kills=2, victims=descendants)
    assert differences("a.h5", undisturbed(job)) == []


@pytest.mark.parametrize("first", range(1, 5))
def test_a_kill_at_any_write_of_a_longer_run_changes_nothing(first):
    job = SHORT | {"sizes": 12, "beta": 1, "samples": 1}
    run(config(base=job))
    shorter = {path: path.read_bytes() for path in Path().glob("a.h5*")}
    before = contents("a.h5")
    path = config(base=job, sweeps=300)
    longer = undisturbed(job, sweeps=300)
    for write in range(first, 40, 4):
        for name, saved in shorter.items():
            name.write_bytes(saved)
        run(path, env=faulty(kill_at=write), status=None)
        assert contents("a.h5") in (before, longer)
        run(path)
        assert differences("a.h5", longer) == [] and left_behind() == ["a.h5", "a.h5.chains"]


def test_a_signal_saves_the_chain_in_hand():
    process = start(RUN, config(base=GAS, burn_in=1e9, samples=1))
    while not Path("a.h5.checkpoint").exists():
        time.sleep(0.01)
    time.sleep(0.3)
    process.send_signal(signal.SIGUSR1)
    assert "the work is saved" in finish(process, 75).stderr
    assert "1 saved chain" in animals("status", "a.h5").stdout


def test_saved_states_do_not_pile_up():
    path = config(base=GAS, side=512, burn_in=1e9)
    run(path, *OFTEN, "--time-limit", "1.5s", "--threads", 2, status=75)
    assert 512**2 < STORE.stat().st_size < 3.1 * 514**2
    assert Path("a.h5.checkpoint").stat().st_size < 100_000


def another_jobs(**changes):
    def replace():
        stop_inside_chains(config("b", LONG["gas with sweeps"], **changes), output="b.h5")
        shutil.copy("b.h5.chains", STORE)

    return replace


def flip_a_bit_in_each_state():
    saved = bytearray(STORE.read_bytes())
    for frame in re.finditer(b"\x89ANIMAL\n", saved):
        saved[frame.end() + 1000] ^= 1
    STORE.write_bytes(saved)


@pytest.mark.parametrize(
    ("spoil", "warning"),
    [
        (STORE.unlink, r"has lost \d unfinished chain"),
        (lambda: STORE.write_bytes(STORE.read_bytes()[:1000]), "cut short"),
        (flip_a_bit_in_each_state, "damaged"),
        (another_jobs(seed=2), "of another job"),
        (another_jobs(burn_in=9999), "of another job"),
    ],
    ids=["lost", "cut", "damaged", "seed", "burn-in"],
)
def test_a_state_that_cannot_be_trusted_is_run_again_with_a_warning(spoil, warning):
    job = LONG["gas with sweeps"]
    stop_inside_chains(config(base=job))
    spoil()
    assert percent_done() == 0
    assert re.search(warning, run("a.yaml").stderr)
    assert differences("a.h5", undisturbed(job)) == []


@pytest.mark.parametrize(
    "spoil", [STORE.unlink, lambda: STORE.write_text("x")], ids=["gone", "cut"]
)
def test_the_states_may_be_lost_during_the_run(spoil):
    job = LONG["gas with sweeps"] | {"sweeps": 1e5}
    process = start(RUN, config(base=job), *OFTEN)
    while process.poll() is None and not STORE.exists():
        time.sleep(0.005)
    for _ in range(5):  # it may be replaced at that very moment
        time.sleep(0.03)
        if STORE.exists():
            spoil()
    assert "during the run" in finish(process).stderr
    assert differences("a.h5", undisturbed(job)) == []


def test_the_states_may_be_removed_just_as_they_have_been_written_again():
    job = LONG["gas with sweeps"]
    said = run(config(base=job), *OFTEN, env=faulty(purges=2)).stderr
    assert "a.h5.chains was removed" in said
    assert differences("a.h5", undisturbed(job)) == []


@pytest.mark.parametrize("job", [SHORT, GAS | {"side": 6, "burn_in": 9}], ids=["animals", "gas"])
@pytest.mark.parametrize("record", ["samples", "summary"])
def test_raising_sweeps_gives_what_a_longer_run_gives(job, record):
    job = job | {"record": record}
    for sweeps in (1, 100, 5000):
        said = run(config(base=job, sweeps=sweeps)).stderr
        assert "run again" not in said and ("saved chains" in said) == (sweeps > 1)
        assert differences("a.h5", undisturbed(job, sweeps=sweeps)) == []


def test_a_longer_run_may_change_all_else_that_a_job_can():
    run(config(base=SHORT))
    with h5py.File("a.h5", "r+") as file:
        file["notes"] = "mine"
    wider = {"sweeps": 150, "samples": 7, "beta": [1, 0, 2], "observables": ["bonds", "height"]}
    wider["observables"].insert(0, "profile_along")
    assert "20 saved chains" in run(config(base=SHORT, seed=None, **wider)).stderr
    assert differences("a.h5", undisturbed(SHORT, **wider)) == ["notes"]


def test_the_old_result_stays_until_the_longer_one_is_whole():
    job = GAS | {"burn_in": 10, "samples": 3}
    run(config(base=job, sweeps=100))
    before = Path("a.h5").read_bytes()
    stop_inside_chains(config(base=job, sweeps=4e4), beyond=1)
    assert Path("a.h5").read_bytes() == before
    assert "warning: a.h5" not in run(config(base=job, sweeps=5e4)).stderr
    assert differences("a.h5", undisturbed(job, sweeps=5e4)) == []
    assert "sweeps: was 50000, is now 200" in run(config(base=job, sweeps=200), status=2).stderr


def test_sweeps_can_be_lowered_as_far_as_no_chain_has_passed_it():
    job = GAS | {"burn_in": 10}
    path = config(base=job, sweeps=1e9)
    while not STORE.exists():
        run(path, "--time-limit", "0.1s", status=75)
    refusal = run(config(base=job, sweeps=1), status=2).stderr
    least = int(re.search(r"must be at least (\d+)", refusal)[1])
    run(config(base=job, sweeps=least - 1), status=2)
    said = run(config(base=job, sweeps=least)).stderr
    assert "saved chain" in said and "warning: a.h5" not in said
    assert differences("a.h5", undisturbed(job, sweeps=least)) == []


def test_a_dry_run_foresees_the_size_of_the_saved_ends():
    path = config(base=GAS, side=256, burn_in=1, sweeps=100, samples=20)
    foreseen = re.search(r"([\d.]+) MB of saved chains", run(path, "--dry-run").stdout)[1]
    run(path)
    assert STORE.stat().st_size == pytest.approx(1e6 * float(foreseen), rel=0.1)


def test_shards_are_made_longer_one_by_one_and_a_merged_result_says_that_it_runs_again():
    config(base=SHORT)
    files = shards(2)
    assert "2 shards" in animals("merge", *Path().glob("a.shard-*"), "--output", "a.h5").stderr
    assert differences("a.h5", undisturbed(SHORT)) == []

    config(base=SHORT, sweeps=200)
    assert "run again" not in run("a.yaml", "--shard", "0/2").stderr
    assert (
        "run the shorter shards again"
        in animals("merge", *files, "--output", "b.h5", status=2).stderr
    )
    assert "shard 1 of 2 is not yet run with the latest" in animals("status", "a.h5").stdout
    assert "nothing from shard 1" in animals("snapshot", *files, "--output", "s.h5").stderr
    run("a.yaml", "--shard", "1/2")
    animals("merge", *files, "--output", "b.h5")
    assert differences("b.h5", undisturbed(SHORT, sweeps=200)) == []

    assert "lacks the ends of 20 finished chains" in run("a.yaml").stderr
    assert differences("a.h5", undisturbed(SHORT, sweeps=200)) == []


@pytest.mark.parametrize("restart", [["--overwrite"], []], ids=["overwritten", "deleted"])
def test_a_job_that_starts_again_does_not_use_old_ends(restart):
    run(config(base=SHORT))
    if not restart:
        Path("a.h5").unlink()
    assert "saved chain" not in run("a.yaml", *restart).stderr


def seconds_foreseen(path):
    text = run(path, "--dry-run", "--threads", 1).stdout
    amount, unit = re.search(r"time +about ([\d.e+]+) (\w+)", text).groups()
    return float(amount) * {"s": 1, "min": 60, "h": 3600, "days": 86400}[unit]


def test_a_chain_of_months_is_planned_with_the_cost_of_its_observables():
    job = ANIMALS | {"sizes": 1000, "moves": 1e12, "samples": 1}
    plain = seconds_foreseen(config(base=job))
    assert plain > 8 * 3600
    assert seconds_foreseen(config(base=job, observables=["holes", "gyration_x"])) > 1.5 * plain
