"""run, and the animals of its result."""

import datetime
import signal
from pathlib import Path

import directed_animals as da
import numpy as np
import pytest
from programs import (
    ENDLESS,
    MIXED,
    animals,
    config,
    differences,
    finish,
    saved_samples,
    start,
    undisturbed,
    wait_for,
)
from test_sampling import python

JOB = {"sizes": [20, 400], "samples": 100, "seed": 3}


def test_a_dict_and_a_path_give_the_programs_result(capsys):
    as_users_write = {
        **MIXED,
        "sizes": np.array(MIXED["sizes"]),
        "source": ("point", "compact"),
        "precision": None,
    }
    odd = Path('a "b"\\ é/c.h5')
    for result, path in [
        (da.run(as_users_write, output=odd), odd),
        (da.run(config()), Path("a.h5")),
    ]:
        assert result.files[0].path == path
        assert differences(path, undisturbed()) == []
    assert "wrote a.h5" in capsys.readouterr().err


def test_a_dict_without_an_output_finds_its_own_work_again(capsys):
    path = da.run(JOB).files[0].path
    assert da.run(dict(reversed(JOB.items()))).files[0].path == path
    assert "already complete" in capsys.readouterr().err
    assert da.run(JOB, seed=4).files[0].path != path


def test_it_resumes_and_extends(capsys):
    job = {**ENDLESS, "output": "a.h5"}
    while saved_samples() == 0:
        with pytest.raises(da.RunStopped, match="the time limit.*the same call"):
            da.run(job, time_limit=0.1)
    enough = saved_samples() * 2 + 10**5
    da.run(job, samples=enough)
    result = da.run(job, samples=enough + 5)
    assert result.rows().equals(da.measure(1000, enough + 5, ["height", "width"]))
    said = capsys.readouterr().err
    assert "resuming from" in said
    assert "extending from" in said


def test_it_shows_progress_and_ctrl_c_saves_the_work():
    process = python(f"import ipykernel; da.run({ENDLESS}, output='a.h5')", launch=start)
    said = ""
    while "left" not in said:
        said += process.stderr.read(1)
    wait_for(saved_samples)
    process.send_signal(signal.SIGINT)
    said += finish(process, status=-signal.SIGINT).stderr
    assert "[......" in said
    assert "the work is saved" in said
    assert not Path("a.h5.lock").exists()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_the_run_saves_and_stops_when_python_is_ended(number):
    process = python(f"da.run({ENDLESS}, output='a.h5')", launch=start)
    wait_for(saved_samples)
    process.send_signal(number)
    process.wait()
    before = saved_samples()
    wait_for(lambda: not Path("a.h5.lock").exists())
    assert saved_samples() >= before
    assert "stopped at" in animals("status", "a.h5").stdout


def test_reusing_a_complete_result_without_a_seed_is_warned_of():
    job = {"sizes": 64, "samples": 10}
    seed = da.run(job).files[0].seed
    with pytest.warns(da.ResultWarning, match=f"its seed {seed} and its samples are reused"):
        da.run(job)


@pytest.mark.parametrize("seed", [float(1234567890123456789), 2.0**53, np.float32(2**24)])
def test_a_float_that_may_have_lost_digits_is_no_seed(seed):
    for job, options in [(JOB, {"seed": seed}), ({**JOB, "seed": seed}, {})]:
        with pytest.raises(da.ConfigError, match="give an int"):
            da.run(job, **options)
    assert da.run(JOB, seed=2.0**53 - 1).files[0].seed == 2**53 - 1


@pytest.mark.parametrize("limit", [datetime.timedelta(milliseconds=50), np.timedelta64(50, "ms")])
def test_a_time_limit_may_be_a_timedelta(limit):
    with pytest.raises(da.RunStopped, match="the time limit"):
        da.run(ENDLESS, time_limit=limit)


def test_sizes_may_come_from_geomspace_and_a_dict_has_no_line_numbers():
    result = da.run({**JOB, "sizes": np.geomspace(8, 1024, 8), "observables": "height"})
    assert result.summary["size"].tolist() == [8 << doublings for doublings in range(8)]
    with pytest.raises(da.ConfigError, match=r"^sizes: '32.5' is not a whole number"):
        da.run({**JOB, "sizes": [8, 32.5]})


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        ({**JOB, "size": 5}, {}, "did you mean 'sizes'"),
        ({**JOB, "lattice": "cubic"}, {}, "cubic"),
        (JOB, {"threads": 0}, "--threads"),
        ("--nothing.yaml", {}, "nothing.yaml"),
    ],
)
def test_a_refusal_is_an_exception_with_its_cause(given, options, cause):
    with pytest.raises(da.ConfigError, match=cause):
        da.run(given, **options)


def test_any_row_is_rebuilt():
    job = {**JOB, "lattice": "triangular", "source": "compact"}
    result = da.Result(da.run(job, seed=seed).files[0].path for seed in (1, 2))
    rows = result.rows(size=400)
    seed, index = rows["height"].idxmax()
    assert result.animal(index, seed, size=400)[:, 1].max() + 1 == rows["height"].max()
    with pytest.raises(da.ResultError, match=r"seed=, one of \[1, 2\]"):
        result.animal(0, size=400)
    with pytest.raises(da.ResultError, match="has 100 samples"):
        result.animal(100, 1, size=400)
    gas = da.run(
        {"experiment": "gas", "side": 6, "activities": 0.1, "burn_in": 50, "samples": 5, "seed": 1}
    )
    with pytest.raises(da.ResultError, match="no animals"):
        gas.animal(0)
