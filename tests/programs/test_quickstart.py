"""Which way quickstart takes, among stand-ins for its tools. without-root has real ones."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from programs import ROOT, call

# The real ones that the script may use. Nothing else is on the PATH.
UTILITIES = ["bash", "cat", "dirname", "env", "grep", "mkdir", "nproc", "rm", "sed", "touch"]
CMAKE = 'echo "CMAKE_COMMAND:INTERNAL=${CONDA_PREFIX:-/usr}/bin/cmake" >build/CMakeCache.txt'


def stand_in(name, script=""):
    path = Path("bin", name).absolute()
    path.write_text(f'#!/bin/sh\necho "{name} $*" >>"{Path.cwd()}/calls"\n{script}\n')
    path.chmod(0o755)
    return str(path)


def debian(has_packages=True):
    stand_in("dpkg-query", "echo install ok installed" if has_packages else "exit 1")
    stand_in("apt-get", "exit 100")


@pytest.fixture(autouse=True)
def _checkout():
    for folder in ("bin", "project/build"):
        Path(folder).mkdir(parents=True)
    for name in UTILITIES:
        Path("bin", name).symlink_to(shutil.which(name))
    for name in ("quickstart", "environment.yml"):
        shutil.copy(ROOT / name, "project")
    stand_in("uname", "echo Linux")
    stand_in("cmake", CMAKE)


def quickstart(command="build", status=0, folder="project", **variables):
    """What it printed, and the tools that it called."""
    Path("calls").write_text("")
    settings = {"PATH": Path("bin").absolute(), **variables}
    words = [f"{name}={value}" for name, value in settings.items()]
    done = call("env", "-i", *words, f"{folder}/quickstart", command, status=status)
    return done.stdout + done.stderr, Path("calls").read_text()


def built_with_conda():
    return "/build/conda/" in Path("project/build/CMakeCache.txt").read_text()


@pytest.mark.parametrize("tool", ["micromamba", "mamba", "conda"])
def test_without_apt_it_installs_the_whole_list_once_from_conda_forge_alone(tool):
    stand_in(tool)
    listed = re.findall(r"- (\S+)", (ROOT / "environment.yml").read_text().split("dependencies")[1])
    where = f"--prefix {Path.cwd()}/project/build/conda --override-channels --channel conda-forge"
    assert f"\n{tool} install --yes {where} {' '.join(listed)}\n" in quickstart()[1]
    assert built_with_conda()
    assert f"{tool} install" not in quickstart()[1]


def test_it_finds_a_conda_that_is_only_a_shell_function():
    assert "hidden install" in quickstart(CONDA_EXE=stand_in("hidden"))[1]


def test_an_installation_that_failed_or_was_moved_is_begun_again():
    stand_in("conda", "touch build/conda/half; exit 1")
    assert "cmake -S" not in quickstart(status=1)[1]
    stand_in("conda")
    quickstart()
    assert not Path("project/build/conda/half").exists()
    os.rename("project", "moved")
    assert "conda install" in quickstart(folder="moved")[1]


def test_a_longer_list_adds_to_the_environment():
    stand_in("conda")
    quickstart()
    Path("project/build/conda/mine").touch()
    with Path("project/environment.yml").open("a") as file:
        file.write("  - sympy # for series\n")
    assert " sympy\n" in quickstart()[1]
    assert Path("project/build/conda/mine").exists()


def test_a_build_keeps_to_its_way_until_told_otherwise():
    debian()
    stand_in("conda")
    quickstart(QUICKSTART_WITH="apt")
    for way, expected in [("conda", True), ("", True), ("apt", False)]:
        calls = quickstart(QUICKSTART_WITH=way)[1]
        assert (built_with_conda(), "UNITY" in calls) == (expected, way != "")


def test_it_falls_back_when_apt_cannot_install_unless_apt_was_asked_for():
    debian(has_packages=False)
    stand_in("conda")
    assert "libhdf5-dev" in quickstart(status=1, QUICKSTART_WITH="apt")[0]
    quickstart()
    assert built_with_conda()


@pytest.mark.parametrize("locked_seconds", [120, 10_000])
def test_it_waits_for_dpkgs_lock_and_says_why_it_gives_up(locked_seconds):
    debian(has_packages=False)
    stand_in("conda")
    stand_in("sudo", '[ "$1" = -n ] || exec "$@"')
    patience = r"""$(echo "$*" | sed -n 's/.*DPkg::Lock::Timeout=\([0-9]*\).*/\1/p')"""
    stand_in("apt-get", f'seconds={patience}; [ "${{seconds:-0}}" -ge {locked_seconds} ]')
    text, _ = quickstart()
    is_late = locked_seconds > 600
    assert built_with_conda() == is_late
    assert bool(re.search("its lock, try again .* Trying conda-forge", text)) == is_late


def test_a_sites_modules_stay_out_of_the_build():
    stand_in("conda")
    stand_in("cmake", "env >>../seen")
    names = ["CC", "CXX", "CXXFLAGS", "CPATH", "HDF5_ROOT", "LD_LIBRARY_PATH", "PYTHONPATH"]
    quickstart(**dict.fromkeys(names, "/site/module"), CMAKE_PREFIX_PATH="/site/module")
    assert "/site/module" not in Path("seen").read_text()


@pytest.mark.parametrize("status", [0, 8])
def test_skipped_tests_are_listed_whether_or_not_the_others_pass(status):
    stand_in("conda")
    log = Path("project/build/Testing/Temporary/LastTest.log")
    log.parent.mkdir(parents=True)
    stand_in("ctest", f"echo 'SKIPPED [1] a.py:1: needs b' >'{log.absolute()}'; exit {status}")
    assert "SKIPPED [1] a.py:1: needs b" in quickstart("test", status)[0]


def test_the_manual_reuses_the_build_of_the_tests_and_its_failure_is_passed_on():
    stand_in("ctest")
    python = stand_in("python3", "exit 3")
    stand_in("conda", f"mkdir build/conda/bin; {shutil.which('cp')} {python} build/conda/bin")
    assert "-DBUILD_TESTING=OFF" in quickstart("docs", status=3)[1]  # which needs no GoogleTest
    assert re.findall(r"TESTING=(\w+)", quickstart("test")[1]) == ["ON"]
    calls = quickstart("docs", status=3)[1]
    assert "docs/site/build_site.py" in calls and "BUILD_TESTING" not in calls


def test_the_activated_environment_has_the_built_package_and_programs():
    for name in ("chmod", "ln"):
        Path("bin", name).symlink_to(shutil.which(name))
    real = f"{Path(sys.executable).resolve()} build/conda/bin/python3"
    stand_in("conda", f"mkdir build/conda/bin; ln -s {real}")
    Path("project/build/python").mkdir()
    Path("project/build/python/built.py").write_text("print('the package')")
    shutil.copy(stand_in("program", "echo the program"), "project/build/run_experiment")
    for _ in range(2):
        quickstart("python")
    script = ". project/build/env/bin/activate; python -c 'import built, numpy'; run_experiment"
    assert call("bash", "-ec", script).stdout == "the package\nthe program\n"


def test_each_refusal_is_short_and_says_what_to_do():
    def refusal(*arguments, status=1, **options):
        text, calls = quickstart(*arguments, status=status, **options)
        assert len(text.splitlines()) <= 3 and "cmake -S" not in calls
        return text

    assert "put micromamba on the PATH" in refusal()
    assert "not Debian or Ubuntu" in refusal("bundle")
    assert "apt or conda" in refusal(status=2, QUICKSTART_WITH="yum")
    stand_in("conda")
    os.rename("project", "my project")
    assert "a space in its path" in refusal(folder="my project")
    stand_in("uname", "echo Darwin")
    assert "need Linux" in refusal(folder="my project")
