"""However a random job with plug-ins is split, stopped and extended, it equals one plain run."""

import random

import pytest
from plugin_files import library, script
from programs import OFTEN, animals, config, contents, differences, run

PYTHON = """
    WAIT = float(os.environ.get("WAIT", 0))
    def wait(): WAIT and time.sleep(WAIT)
    @da.observable
    def lean(cells):
        wait()
        return cells[:, 0].mean()
    @da.experiment
    def darts(rng, size: int):
        wait()
        return {"sum": rng.normal(size=size).sum(), "all": rng.normal(size=rng.integers(size))}
    @da.chain
    class Urn:
        def __init__(self, rng, size: int): self.balls = [rng.integers(9, dtype=np.int32)] * size
        def second_start(self, rng): self.balls.append(0)
        def sweep(self, rng, beta=0.0):
            wait()
            self.balls = [*self.balls[1:], beta + rng.random(dtype=np.float32)]
        def measure(self): return {"sum": sum(self.balls), "all": self.balls}
"""
C = """
    #include <time.h>
    static const char* start(animals_call* call) { call->resize_state(call, 8); return NULL; }
    static const char* sweep(animals_call* call) {
      const struct timespec wait = {0, getenv("WAIT") ? (long)(1e9 * atof(getenv("WAIT"))) : 0};
      if (wait.tv_nsec) nanosleep(&wait, NULL);
      *(double*)call->state += animals_uniform(call) * call->numbers[0];
      return NULL;
    }
    static const char* measure(animals_call* call) {
      call->values[0] = fmod(*(double*)call->state, 1);
      return NULL;
    }
    static const animals_chain chains[] = {
        {"Wheel", "size:integer", "sum:real", start, NULL, sweep, measure}};
    ANIMALS_CHAINS(chains);
"""
KINDS = {
    "observable": {"observables": ["lean", "height"]},
    "experiment": {"experiment": "darts"},
    "animal chain": {"experiment": "pyramids", "observables": ["lean"], "sweeps": 1},
    "weighted": {"experiment": "pyramids", "weight": "lean", "beta": 1, "burn_in": 1, "moves": 9},
    "chain": {"experiment": "Urn", "burn_in": 7, "sweeps": 1},
    "weighted chain": {"experiment": "Urn", "burn_in": 0, "sweeps": 1, "weight": "sum", "beta": 2},
    "chain in C": {"experiment": "Wheel", "burn_in": 3, "sweeps": 1},
}


def grown(job, sizes, chance):
    """With more of one thing or another."""
    job = job | {"samples": job["samples"] + chance.choice([0, 1, 5])}
    if "sweeps" in job:
        job["sweeps"] += chance.choice([0, 13, 40])
    if not sizes or chance.random() < 0.4:
        sizes.insert(chance.randint(0, len(sizes)), max(sizes, default=1) + chance.randint(1, 4))
    is_own = job.get("experiment", "pyramids") != "pyramids"
    return job | ({"parameters": {"size": sizes}} if is_own else {"sizes": sizes})


@pytest.mark.parametrize("kind", KINDS)
def test_any_history_of_a_job_gives_the_same_result(kind):
    chance = random.Random(kind)
    job = KINDS[kind] | {"plugins": [library(C) if "C" in kind else script(PYTHON)], "samples": 2}
    job |= {"seed": chance.randrange(2**64), "record": chance.choice(["samples", "summary"])}
    count, sizes = chance.choice([1, 2]), []
    parts = [["--shard", f"{index}/{count}"] if count > 1 else [] for index in range(count)]
    for is_last in (False, False, True):
        job = grown(job, sizes, chance)
        path = config(base=job)
        for part in chance.sample(parts, count):
            options = [*part, "--threads", chance.randint(1, 3), *chance.choice([OFTEN, ()])]
            if chance.random() < 0.5:
                limit = ["--time-limit", f"{chance.uniform(0.6, 0.99):.2f}s"]
                stopped = run(path, *options, *limit, env={"WAIT": "0.004"}, status=None)
                assert stopped.returncode in (0, 75), stopped.stderr
            if is_last or chance.random() < 0.5:
                run(path, *options)
    if count > 1:
        animals("merge", "a.shard-0-of-2.h5", "a.shard-1-of-2.h5", "--output", "a.h5")
    run(config("plain", job), "--threads", 1)
    assert differences("a.h5", contents("plain.h5")) == []
