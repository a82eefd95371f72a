"""tests/slow, on stand-ins for its checks."""

import os
import shutil
from pathlib import Path
from runpy import run_path

import pytest
from programs import ROOT


@pytest.fixture
def slow():
    Path("tests/group").mkdir(parents=True)
    for name, status in (("good", 0), ("bad", 3)):
        Path("tests/group", name).write_text(f"#!/bin/sh\necho {name} news >&2\nexit {status}\n")
        Path("tests/group", name).chmod(0o755)
    script = run_path(shutil.copy(ROOT / "tests/slow", "tests"))
    check = script["Check"]
    checks = [check("group/bad"), check("group/good", ("sh",)), check("absent", ("no-such-tool",))]
    return lambda *names: script["main"](checks, names)


def test_it_goes_on_after_a_failure_and_gives_every_verdict(slow, capsys):
    assert slow() == 1
    bad, good, absent, total = map(str.split, capsys.readouterr().out.splitlines())
    assert (bad[:2], good[:2]) == (["group/bad", "failed"], ["group/good", "passed"])
    assert Path(bad[-1]).read_text() == "bad news\n"
    assert " ".join(absent) == "absent could not run needs no-such-tool"
    assert " ".join(total) == "1 passed, 1 failed, 1 could not run"


def test_names_choose_the_checks(slow):
    assert (slow("good", "absent"), slow("group"), slow("group/bad")) == (0, 1, 1)
    with pytest.raises(SystemExit, match="2"):
        slow("goo")


def test_no_script_is_left_out():
    listed = {check.script for check in run_path(ROOT / "tests/slow")["CHECKS"]}
    scripts = {
        str(path.relative_to(ROOT / "tests"))
        for path in [*ROOT.glob("tests/*"), *ROOT.glob("tests/*/*")]
        if path.is_file() and os.access(path, os.X_OK)
    }
    in_ci, for_tables = {"platforms/arm"}, {"benchmarks/run", "calibration/run"}
    assert scripts - {"slow"} == listed | in_ci | for_tables
