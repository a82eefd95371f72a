"""Whatever is wrong with a plug-in, there is one message that names it, and no work is lost."""

import re
import sys
from pathlib import Path

import directed_animals as da
import pytest
from plugin_files import c_observable, complaint, library, needs_numba, script
from programs import (
    OFTEN,
    RUN,
    config,
    contents,
    differences,
    finish,
    left_behind,
    run,
    saved_samples,
    start,
    wait_for,
)

JOB = {"sizes": 20, "samples": 300, "observables": "mine", "seed": 1}
# The samples of that job with 19 layers, as a pattern. Blocks may be measured in any order.
TALL = "|".join(str(i) for i, cells in enumerate(da.animals(20, 300)) if cells[:, 1].max() == 18)


def failure(plugin, **changes):
    return complaint(run(config(base=JOB, plugins=plugin, **changes), "--threads", 1, status=1))


@pytest.mark.parametrize(
    ("annotation", "statement", "cause"),
    [
        ("", "raise KeyError('boom')", "KeyError: 'boom' (line 7 of mine.py, in mine)"),
        ("", "np.bincount([-1])", "(line 7 of mine.py, in mine)"),
        ("", "np.random.default_rng(1).integers(0)", "(line 7 of mine.py, in mine)"),
        ("", "return float('nan')", "mine is NaN"),
        ("", "return cells[:, 0]", "for a profile, annotate it as np.ndarray"),
        ("", "cells[0] = 0", "work on cells.copy()"),
        ("-> int", "return 2.5", "is annotated as a whole number"),
        ("", "os.kill(os.getpid(), 11)", "Python crashed with signal 11"),
        ("", "os._exit(0)", "Python ended with the status 0"),
    ],
)
def test_a_python_failure_names_the_sample(annotation, statement, cause):
    script(f"""
        @da.observable
        def mine(cells) {annotation}:
            if cells[:, 1].max() == 18: {statement}
            return 1
    """)
    message = failure("mine.py")
    assert re.search(
        rf"mine \(mine.py\) failed on sample ({TALL}) of square/point/n20 with", message
    )
    assert cause in message


@pytest.mark.parametrize(
    ("kind", "statement", "cause"),
    [
        ("real", 'return "boom"', ": boom"),
        ("real", "return NULL", "mine is NaN, or was not set"),
        ("real", "call->values[0] = INFINITY; return NULL", "must be below 2^63"),
        ("integer", "call->values[0] = 3e9; return NULL", "does not fit its declared type"),
        ("real", "call->bins(call, 0, 5)", "which is no profile"),
        ("real", "call->scratch(call, SIZE_MAX)", "more memory than there is"),
        ("real", "*(volatile int*)8 = 1", "SIGSEGV"),
        ("real", "volatile char big[999]; big[0] = *mine(call); top = big[0]", "SIGSEGV"),
        ("real", "abort()", "SIGABRT"),
        ("real", "exit(0)", "it called exit()"),
        ("real", "throw 5", "it threw an exception"),
        ("profile", "call->bins(call, 0, 1 << 21); return NULL", "2097152 bins, and the limit is"),
    ],
)
def test_a_compiled_failure_names_the_sample(kind, statement, cause):
    body = f"""int top = 0;
        for (int i = 1; i < 2 * call->size; i += 2) if (call->cells[i] > top) top = call->cells[i];
        if (top == 18) {{ {statement}; }}
        call->values[0] = 1"""
    message = failure(c_observable(body, kind, "mine.cpp" if "throw" in statement else "mine.c"))
    assert re.search(rf"mine \(mine.so\) \w+ on sample ({TALL}) of square/point/n20", message)
    assert cause in message


def test_an_experiment_must_keep_its_keys():
    script("@da.experiment\ndef mine(rng): return {'a' if rng.random() < 0.5 else 'b': 1}")
    message = failure("mine.py", experiment="mine", sizes=None, observables=None)
    assert "failed on sample" in message and "every sample must have the same names" in message


@needs_numba
def test_numba_keeps_its_bounds_and_explains_what_it_cannot_compile():
    assert "IndexError" in failure(script("@da.observable(jit=True)\ndef mine(c): return c[99, 0]"))
    script("@da.observable(jit=True)\ndef mine(cells): return os.getpid()")
    assert "mine (mine.py) does not compile" in run("a.yaml", status=2).stderr


@pytest.mark.parametrize("form", ["python", "c"])
def test_saved_work_outlives_a_crash(form):
    if form == "python":
        plugin = script("""
            @da.observable
            def mine(cells):
                if os.path.exists("crash"): os.abort()
                if os.path.exists("wait"): time.sleep(0.01)
                return cells[-1, 0]
        """)
    else:
        body = """if (!access("crash", F_OK)) abort();
            if (!access("wait", F_OK)) usleep(10000);
            call->values[0] = call->cells[2 * call->size - 2]"""
        plugin = c_observable(body, "real", "mine.c", "-include", "unistd.h")
    run(config("plain", JOB, plugins=plugin, samples=20_000))
    Path("wait").touch()
    process = start(RUN, config(base=JOB, plugins=plugin, samples=20_000), *OFTEN, "--threads", 2)
    wait_for(lambda: saved_samples() > 0)
    Path("wait").rename("crash")
    assert "crashed" in complaint(finish(process, 1))
    Path("crash").unlink()
    assert "resuming" in run("a.yaml").stderr
    assert not differences("a.h5", contents("plain.h5"))


def refusal(*plugins, **options):
    message = complaint(run(config(base=JOB, plugins=plugins), status=2, **options))
    assert not left_behind()
    return message


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("def mine(cells) return", "SyntaxError"),
        ("import absent_module", "No module named 'absent_module' (line 4 of mine.py"),
        ("def mine(cells): return 1", "no function with @da.observable"),
        ("@da.observable\ndef Height(cells): return 1", "clashes with the built-in name 'height'"),
        ("@da.experiment\ndef summary(rng): return 1", "clashes with the built-in name 'summary'"),
        ("@da.observable\ndef mine(cells, k): return 1", "mine must take one argument"),
        ("@da.observable\ndef mine(cells) -> str: return 1", "use int, float or np.ndarray"),
        ("os.abort()", "Python crashed with signal 6"),
        ("@da.observable\ndef mine(cells) -> 'Absent': return 1", "annotation that cannot be read"),
        ("@da.experiment\ndef mine(): return 1", "must take the random generator"),
        ("@da.experiment\ndef mine(rng, *sizes): return 1", "each parameter by its name"),
    ],
)
def test_a_script_that_does_not_load_is_named(code, cause):
    message = refusal(script(code))
    assert "mine.py" in message and cause in message


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ("mean=1", "a column of every result"),
        ("mine=1", "both as a parameter and as an output"),
    ],
)
def test_a_parameter_whose_name_would_be_ambiguous_is_refused(parameters, cause):
    job = {
        "plugins": script(f"@da.experiment\ndef mine(rng, {parameters}): return 1"),
        "samples": 5,
    }
    assert cause in complaint(run(config(base=job, experiment="mine"), status=2))


def test_files_that_are_no_plugins_are_named():
    assert "there is no plug-in" in refusal("absent.py")
    built = c_observable("call->values[0] = 1")
    assert "compile C or C++ with -shared -fPIC" in refusal("mine.c")
    assert "mine (mine.py) clashes with the plug-in mine (mine.so)" in refusal(
        built, script("@da.observable\ndef mine(cells): return 1")
    )
    assert "one of integer, large_integer, real, profile" in refusal(c_observable("", "double"))
    assert "lists no functions" in refusal(library("int nothing;"))
    later = "const animals_plugin animals_plugin_contents = {3, 0, NULL};"
    assert "mine.so was built for version 3 of the interface" in refusal(library(later))
    assert "undefined symbol: absent" in refusal(c_observable("void absent(void); absent()"))


def test_without_python_or_numba_it_says_what_to_install():
    script("@da.observable(jit=True)\ndef mine(cells): return 1")
    assert "pip install ./analysis/python" in refusal("mine.py", env={"ANIMALS_PYTHON": "absent"})
    Path("bare").write_text(f'#!/bin/sh\nexec "{sys.executable}" -I -S "$@"\n')
    Path("bare").chmod(0o755)
    message = refusal("mine.py", env={"ANIMALS_PYTHON": "./bare"})
    assert "No module named 'directed_animals'" in message and "pip install" in message
    Path("numba.py").write_text("raise ImportError('none here')")
    assert "pip install numba" in refusal("mine.py")


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        ("cells", "not a one-dimensional array"),
        ("np.array([1, np.nan])", "bin 1 of mine is NaN"),
        ("np.zeros(2**20 + 1)", "1,048,577 bins"),
    ],
)
def test_a_bad_profile_is_named(profile, cause):
    assert cause in failure(
        script(f"@da.observable\ndef mine(cells) -> np.ndarray: return {profile}")
    )


def test_saved_work_is_spoken_of_only_if_there_is_some():
    script("@da.observable\ndef mine(cells): return 1 / int(os.environ['DIVISOR'])")
    job = config(base=JOB, plugins="mine.py")
    assert "is intact" not in run(job, env={"DIVISOR": "0"}, status=1).stderr
    run(job, env={"DIVISOR": "1"})
    assert "intact in a.h5;" in run(job, "--samples", 400, env={"DIVISOR": "0"}, status=1).stderr
