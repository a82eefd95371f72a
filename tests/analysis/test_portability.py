"""What differs between users' systems: POSIX calls, the spelling of accents, and quotas."""

import resource
import sys
import unicodedata
from pathlib import Path

import directed_animals as da
import pytest
from programs import PACKAGE, call
from r_scripts import with_package
from test_commands import SOURCE, command
from test_own_experiments import run_own

#: Runs a command without what Python lacks on Windows. The libraries are loaded first, since they
#: go by the name of the system.
WITHOUT_POSIX = """
import mmap, os, runpy, signal, sys
import h5py, matplotlib.pyplot, pandas, scipy.optimize, scipy.stats

absent = {
    os: "pread pwrite fork uname getuid geteuid sysconf sched_getaffinity killpg statvfs fchmod",
    signal: "SIGPIPE SIGKILL SIGHUP SIGUSR1 SIGALRM pthread_sigmask",
    mmap: "MAP_SHARED MAP_PRIVATE PROT_READ",
}
for module, names in absent.items():
    for name in names.split():
        delattr(module, name)
sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "grp", "termios"]))
runpy.run_module("directed_animals", run_name="__main__")
"""
ACCENTED = """
from typing import TypedDict
import numpy as np
import directed_animals as da

Walk = TypedDict("Walk", {"\u00e9cart": int, "porte\u0301e": float, "tr\u00e8s": np.ndarray})

@da.experiment
def walk(rng, dur\u00e9e: int, r\u00e8gle: str) -> Walk:
    value = rng.binomial(dur\u00e9e, 0.5)
    return {"\u00e9cart": int(value), "porte\u0301e": float(value), "tr\u00e8s": np.ones(2)}
"""


@pytest.mark.parametrize("arguments", [["export", "--rows"], ["report", "--output", "a.html"]])
def test_analysis_needs_no_posix_call(results, arguments):
    arguments = [*arguments, results["more"]]
    found = call(sys.executable, "-c", WITHOUT_POSIX, *arguments, env={"PYTHONPATH": str(SOURCE)})
    assert found.stdout.startswith(("lattice,source,size,seed,index", "a.html"))


def test_a_report_that_cannot_be_written_keeps_the_earlier_page(results):
    def fill_quota():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    da.plot.means(da.Result(results["plain"]))  # Matplotlib has then written its cache of fonts
    Path("a.html").write_text("earlier")
    command("report", results["plain"], "--output", "a.html", preexec_fn=fill_quota, status=1)
    assert [(path.name, path.read_text()) for path in Path().glob("a.*")] == [("a.html", "earlier")]


@pytest.mark.skipif(not PACKAGE.exists(), reason="needs the built package")
def test_an_accent_may_be_typed_as_one_character_or_two(library):
    parameters = {"dur\u00e9e": [8, 16, 32, 64, 128, 256], "r\u00e8gle": ["\u00e0", "e\u0301"]}
    job = {"experiment": "walk", "parameters": parameters, "samples": 200}
    result = da.Result(path := run_own("a", job, ACCENTED))
    stored = [
        "dur\u00e9e",
        "r\u00e8gle",
        "\u00e0",
        "e\u0301",
        "\u00e9cart",
        "porte\u0301e",
        "tr\u00e8s",
    ]

    def answers(size, rule, one, other, whole, real, profile):
        where = {size: 8, rule: one}
        options = ["--against", size, "--observable", real, "--where", f"{rule}={other}"]
        return [
            result.rows([whole, real], where={size: [8, 16], rule: other}).to_csv(),
            result.histogram(whole, where=where).to_csv(),
            result.profile(profile, where=where).to_csv(),
            result.derive(lambda m: m[whole] / m[real] / m[size], where=where),
            da.fit_limit(result, real, statistic="spread", against=size, where={rule: one}).limit,
            da.limit_law(result, whole, [0.5], against=size, where={rule: one}).to_csv(),
            da.plot.means(result, real, against=size).get_xlabel(),
            command("fit", path, *options).stdout,
        ]

    forms = [[unicodedata.normalize(form, name) for name in stored] for form in ("NFC", "NFD")]
    assert answers(*forms[0]) == answers(*forms[1])
    in_r = """result <- read_result("a.h5")
        lapply(list(paths[1:7], paths[8:14]), function(name) {
          where <- stats::setNames(list(8, name[3]), name[1:2])
          family <- stats::setNames(list(name[4]), name[2])
          list(read_rows(result, observables = name[5:6], where = where),
               read_histogram(result, name[5], where = where),
               read_profile(result, name[7], where = where),
               derive(result, function(m) m[[name[6]]] / m[[name[1]]], where = where),
               fit_result(result, name[6], delta = 1, against = name[1], where = family)$exponent)
        })"""
    in_nfc, in_nfd = with_package(in_r, *forms[0], *forms[1], library=library)
    assert in_nfc == in_nfd
