"""Users' Markov chains, in Python and in C."""

import hashlib
import random
import re
import shutil
import sys
import warnings
from pathlib import Path

import directed_animals as da
import h5py
import numpy as np
import pytest
from directed_animals.plugins import states
from launchers import MPIRUN, descendants, needs_mpi
from plugin_files import complaint, library, needs_numba, script
from programs import (
    ROOT,
    RUN,
    animals,
    call,
    config,
    contents,
    differences,
    kill_and_resume,
    run,
    shards,
    stop_inside_chains,
)

WALK = """
    WAIT = float(os.environ.get("WAIT", 0))
    @da.chain
    class Walk:
        def __init__(self, rng, size: int):
            self.x = np.zeros(size)
            self.x[0] = rng.random()
        def second_start(self, rng):
            self.x[0] = 1
        def sweep(self, rng, beta):
            if WAIT: time.sleep(WAIT)
            self.x[0] = beta * self.x[0] + rng.random()
        def measure(self):
            return {"x": self.x[0], "all": self.x}
"""
WALK_IN_C = """
    #include <time.h>
    static const char* start(animals_call* call) {
      double* x = call->resize_state(call, (size_t)call->numbers[0] * sizeof(double));
      if (x) x[0] = animals_uniform(call);
      return NULL;
    }
    static const char* second(animals_call* call) { *(double*)call->state = 1; return NULL; }
    static const char* sweep(animals_call* call) {
      const struct timespec wait = {0, getenv("WAIT") ? (long)(1e9 * atof(getenv("WAIT"))) : 0};
      if (wait.tv_nsec) nanosleep(&wait, NULL);
      double* x = call->state;
      x[0] = call->beta(call) * x[0] + animals_uniform(call);
      return NULL;
    }
    static const char* measure(animals_call* call) {
      call->bins(call, 1, (size_t)call->numbers[0])[0] = call->values[0] = *(double*)call->state;
      return NULL;
    }
    static const animals_chain chains[] = {
        {"Walk", "size:integer", "x:real all:profile", start, second, sweep, measure}};
    ANIMALS_CHAINS(chains);
"""
JOB = {"experiment": "Walk", "parameters": {"size": [1, 3]}, "weight": "x", "beta": [0.25, 0.5]}
JOB |= {"burn_in": 50, "sweeps": 300, "samples": 3, "seed": 1}
ONE = JOB | {"parameters": {"size": 2}, "beta": 0.5}


@pytest.fixture(params=["python", "c"])
def walk(request):
    if request.param == "c":
        return [library(WALK_IN_C, "mine.c", "-ffp-contract=off")]
    return [script(WALK)]


def plain(job, plugins, **changes):
    run(config("plain", job, plugins=plugins, **changes), "--threads", 1, "--overwrite")
    return contents("plain.h5")


def test_a_chain_is_what_a_bare_loop_over_its_stream_gives(walk):
    run(config(base=JOB, plugins=walk))
    path = "Walk/size=3/beta=0.5"
    key = int.from_bytes(hashlib.sha256(f"1/{path}".encode()).digest()[:16], "little")
    with h5py.File("a.h5") as file:
        assert file[path]["starts"][:].tolist() == [0, 1, 0]
        for index, stored in enumerate(file[path]["states/x"][:].reshape(3, 300)):
            rng = np.random.Generator(np.random.Philox(key=key, counter=[0, 0, index, 0]))
            first = rng.random()
            x = [1 if index % 2 else first]
            for _ in range(350):
                x.append(0.5 * x[-1] + rng.random())
            assert stored.tolist() == x[51:]
            assert file[path]["samples/x"][index] == pytest.approx(np.mean(x[51:]), rel=1e-14)
        means = file[path]["profiles/all/mean"][:]
        assert means == pytest.approx([file[path]["samples/x"][:].mean(), 0, 0], rel=1e-14)


def test_it_is_stopped_split_and_made_longer_like_any_chain(walk):
    stop_inside_chains(config(base=JOB, plugins=walk), env={"WAIT": "0.001"})
    run("a.yaml", "--threads", 3)
    assert differences("a.h5", plain(JOB, walk)) == []
    assert "12 saved chains" in run(config(base=JOB, plugins=walk, sweeps=4200)).stderr
    longer = plain(JOB, walk, sweeps=4200)
    assert differences("a.h5", longer) == []
    animals("merge", *shards(2), "--output", "merged.h5")
    assert differences("merged.h5", longer) == []


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=needs_mpi)])
def test_kills_at_random_moments_change_nothing(walk, ranks):
    launcher = [*MPIRUN, "-n", ranks] if ranks > 1 else []
    command = [*launcher, RUN, config(base=ONE, plugins=walk), "--threads", 1]
    kill_and_resume(command, random.Random(ranks), 2, descendants, env={"WAIT": "0.0005"})
    assert differences("a.h5", plain(ONE, walk)) == []


def test_a_dry_run_times_the_sweeps_of_a_chain_that_would_take_days(walk):
    path = config(base=ONE, plugins=walk, sweeps=1e8, samples=1)
    text = run(path, "--dry-run", env={"WAIT": "0.002"}).stdout
    assert float(re.search(r"time +about ([\d.]+) days", text)[1]) >= 0.002 * 1e8 / 86400


@da.chain
class Autoregression:
    def __init__(self, rng, rho: float, far: float = 0.0, apart: float = 0.0):
        self.rho, self.apart = rho, apart
        self.x, self.y = far + rng.normal(), 0.0

    def second_start(self, rng):
        self.y = self.apart

    def sweep(self, rng):
        self.x = self.rho * self.x + (1 - self.rho**2) ** 0.5 * rng.normal()

    def measure(self):
        return {"x": self.x, "y": self.x + self.y}


def in_a_notebook(sweeps=2000, burn_in=0, **parameters):
    job = {"experiment": Autoregression, "parameters": parameters, "samples": 20, "seed": 1}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", da.ResultWarning)
        result = da.run(job | {"sweeps": sweeps, "burn_in": burn_in}, quiet=True)
    assert {warning.message.code for warning in caught} <= {"not-equilibrated"}
    return result, " ".join(str(warning.message) for warning in caught)


def test_tau_is_that_of_the_autoregression():
    """Each of the four checks fails by chance once in 15,000 times; tau = 1/2 fails the second."""
    result, said = in_a_notebook(rho=[0.0, 0.9])
    table = result.table("chains").query("observable == 'x'")
    assert not said and (abs(table["tau"] - [0.5, 9.5]) < 4 * table["tau_error"]).all()
    assert (table["tau_error"] < 0.15 * table["tau"]).all()
    assert table["effective_samples"].tolist() == pytest.approx(20 * 2000 / (2 * table["tau"]))
    assert (abs(table["variance"] - 1) < 4 * np.sqrt(2 / table["effective_samples"])).all()


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"sweeps": 200}, r"autocorrelation time of x.*raise 'sweeps' to about \d"),
        ({"far": 50.0}, r"x still drifted by -.*raise 'burn_in' to about \d"),
        ({"apart": 0.5}, r"two starts differ in y by 0\.[3-7].*raise 'burn_in' to about \d"),
    ],
)
def test_the_run_says_what_is_wrong_and_what_to_raise(changes, warning):
    assert re.search(warning, in_a_notebook(rho=0.9, **changes)[1])


def test_the_burn_in_that_it_advises_will_do():
    advised = re.search(r"'burn_in' to about (\S+)", in_a_notebook(rho=0.9, far=50.0)[1])[1]
    assert in_a_notebook(rho=0.9, far=50.0, burn_in=float(advised))[1] == ""


def chain_with(start="self.x = 0", sweep="self.x += 1", measure="return {'x': self.x}", more=""):
    code = f"""
        @da.chain
        class Mine:
            def __init__(self, rng): {start}
            def sweep(self, rng): {sweep}
            def measure(self): {measure}
            {more}
    """
    job = {"experiment": "Mine", "burn_in": 0, "sweeps": 100, "samples": 2, "seed": 1}
    return job | {"plugins": [script(code)]}


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ({"start": "self.x = 0; self.log = open(os.devnull)"}, r"self\.log is a TextIOWrapper"),
        ({"start": "self.x = 0; self.all = {'a': [{1}]}"}, r"item of self\.all\['a'\] is a set"),
        ({"start": "self.x = 0; self.all = np.array([None])"}, "is an array of objects"),
        ({"sweep": "self.x += 1; self.f = min if self.x > 50 else 0"}, r"self\.f is a builtin"),
        ({"start": "self.x = 0; self.all = np.zeros(2**28 + 1, bool)"}, "at most 268,435,456"),
        ({"more": "__slots__ = ['x']"}, "__slots__"),
        ({"more": "def save(self): return 0"}, "needs a method load"),
        ({"measure": "return {'x' if self.x < 50 else 'y': 0}"}, r"\['y'\] in place of \['x'\]"),
        ({"measure": "return {'x': np.nan if self.x == 50 else 0}"}, "x is NaN"),
        ({"measure": "return {'x': '7' if self.x == 50 else 0}"}, "x is a str"),
        ({"measure": "return {'x': np.cdouble(1j) if self.x == 50 else 0}"}, "x is a complex"),
        ({"sweep": "self.x += 1; 1 / (self.x - 50)"}, r"sample \d of Mine.*ZeroDivision.*in sweep"),
    ],
)
def test_a_fault_in_the_code_is_named(code, cause):
    process = run(config(base=chain_with(**code)), "--threads", 1, status=None)
    assert process.returncode in (1, 2) and re.search(cause, complaint(process))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sweeps": None}, "'sweeps' is missing"),
        ({"burn_in": None}, "'burn_in' is missing"),
        ({"weight": None, "beta": None}, "'weight' and 'beta'"),
        ({"weight": None}, "name what it multiplies"),
        ({"weight": "all"}, "measured number"),
        ({"moves": 5}, "belongs to 'experiment: pyramids'"),
    ],
)
def test_a_fault_in_the_config_is_named(walk, changes, cause):
    process = run(config(base=ONE, plugins=walk, **changes), status=None)
    assert process.returncode in (1, 2) and cause in complaint(process)
    assert not list(Path().glob("a.h5*"))


def test_a_chain_that_ignores_beta_can_have_no_weight():
    weighted = {"weight": "x", "beta": 1}
    assert "must take rng and beta" in complaint(
        run(config(base=chain_with(), **weighted), status=1)
    )
    deaf = library(WALK_IN_C.replace("call->beta(call)", "0.5"))
    assert "never asks for beta" in complaint(run(config(base=ONE, plugins=[deaf]), status=2))


@pytest.mark.parametrize(
    ("code", "warning"),
    [
        ({"sweep": "return self.x + 1"}, "nothing that they measure has ever changed"),
        ({"measure": "return [self.x, 1]"}, "measure only profiles"),
    ],
)
def test_a_chain_that_cannot_be_checked_is_told_so(code, warning):
    assert warning in run(config(base=chain_with(**code))).stderr


def test_the_stored_states_of_a_chain_that_flips_at_every_sweep_have_both_signs():
    run(config(base=chain_with("self.x = 1", "self.x *= -1"), sweeps=5000))
    with h5py.File("a.h5") as file:
        assert file["Mine/states/x"][:].mean() == 0


def test_a_single_chain_with_a_profile_has_a_report():
    run(config(base=ONE, plugins=[library(WALK_IN_C)], samples=1))
    call(sys.executable, "-m", "directed_animals", "report", "a.h5")
    assert "tau" in Path("a.html").read_text()


def test_a_state_too_large_for_c_is_refused():
    path = config(base=ONE, plugins=[library(WALK_IN_C)], parameters={"size": 2**25 + 1})
    assert "the limit is 268435456" in complaint(run(path, status=1))


@pytest.mark.parametrize("language", ["python", "c"])
def test_a_saved_state_that_does_not_fit_the_code_is_refused_and_kept(language):
    def write(extra):
        if language == "python":
            return [
                script(WALK.replace("self.x[0] = rng", f"{'self.y = ' * extra}self.x[0] = rng"))
            ]
        return [library(WALK_IN_C.replace("sizeof(double)", f"sizeof(double) + {extra}"))]

    run(config(base=ONE, plugins=write(0)))
    path = config(base=ONE, plugins=write(1), sweeps=400)
    assert "has changed" in run(path, status=2).stderr
    assert "does not fit the code" in complaint(run(path, "--accept-changed-code", status=1))
    write(0)
    assert "3 saved chains" in run(path, "--accept-changed-code").stderr
    assert [
        n for n in differences("a.h5", plain(ONE, write(0), sweeps=400)) if "plugins" not in n
    ] == []


def test_an_edit_does_not_throw_away_chains_that_have_yet_to_finish():
    stop_inside_chains(config(base=ONE, plugins=[script(WALK)], sweeps=1e4), env={"WAIT": "0.001"})
    script(WALK + "    # an edit\n")
    assert "has changed" in run("a.yaml", status=2).stderr


def test_save_and_load_carry_any_other_state():
    job = chain_with(
        start="self.seen = {0}; self.rng = rng",
        sweep="self.seen ^= {int(self.rng.integers(9))}",
        measure="return len(self.seen)",
        more="def save(self): return sorted(self.seen)\n"
        "            def load(self, saved): self.seen = set(saved)",
    )
    run(config(base=job))
    run(config(base=job, sweeps=200))
    assert differences("a.h5", plain(job, job["plugins"], sweeps=200)) == []


def test_a_state_comes_back_with_its_types_its_layout_and_what_it_shares():
    rng = np.random.default_rng(1)
    grid, shared = np.asfortranarray(rng.random((3, 4))), [1.5]
    plain_values = [None, True, -(3**200), 0.1, -0.0, 1j, "é\udc80", b"\0", (1, [2]), {(1, 2): "a"}]
    scalars = [np.float32(0.1), np.int8(-3), np.bool_(True), np.str_("ab"), np.float64(2)]
    records = np.array([(1, [2.0, 3.0])], [("a", ">i2"), ("b", "f8", 2)])
    state = {"plain": plain_values, "scalars": scalars, "records": records, "rng": rng}
    state |= {"row": grid[1, ::-1], "grid": grid, "one": shared, "other": shared}
    state |= {"empty": np.zeros((0, 2)), "point": np.array(2), "nan": float("nan")}
    found = states.decode(states.encode(state, rng), rng)
    assert repr(found) == repr(state)
    assert list(map(type, found["scalars"])) == list(map(type, scalars))
    assert found["one"] is found["other"] and found["grid"].flags.f_contiguous
    found["grid"][1, 3] = 7
    assert found["row"][0] == 7 and grid[1, 3] != 7


def test_a_chain_stays_a_class_that_others_can_build_on():
    class Colder(Autoregression):
        def measure(self):
            return super().measure()["x"] / 2

    job = {"parameters": {"rho": 0.0}, "burn_in": 0, "sweeps": 100, "samples": 4, "seed": 1}
    assert da.run(job | {"experiment": Colder}).summary["observable"].tolist() == ["Colder"]
    with pytest.raises(TypeError, match="is a chain, and not an observable"):
        da.measure(5, 5, Autoregression)
    with pytest.raises(TypeError, match="takes a class"):
        da.chain(lambda rng: 0)


@needs_numba
def test_the_two_examples_agree_with_the_exact_energy():
    """Each check fails by chance once in 15,000 times. Beta 0.43 is over ten errors away."""
    for name in ("ising.py", "wolff.c"):
        shutil.copy(ROOT / "examples" / name, ".")
    wolff = library(Path("wolff.c").read_text(), "wolff.c", "-std=c99", "-pedantic", "-Werror")
    job = {"parameters": {"size": 4}, "weight": "bonds", "beta": [0.43, 0.44068679], "seed": 1}
    job |= {"burn_in": 100, "sweeps": 4000, "samples": 40, "plugins": ["ising.py", wolff]}
    for name in ("Ising", "Wolff"):
        bonds = da.run(job | {"experiment": name}).summary.query("observable == 'bonds'")
        off, on = abs(bonds["mean"] - 16 * 1.565623788) / bonds["stderr"]
        assert on < 4.5 < off
