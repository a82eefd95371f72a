"""Unsafe arithmetic fails the build or the start. platforms/unsafe-arithmetic tries more."""

import platform
from pathlib import Path

import pytest
from programs import ANIMALS, ROOT, RUN, call

CHECK = [ROOT / "cmake/try_arithmetic.cpp", ROOT / "engine/animals/arithmetic.cpp"]
# Leaves the check as blind as a compiler that does not announce its modes.
NO_MACROS = ["-w", "-U__FAST_MATH__", "-U__FINITE_MATH_ONLY__", "-U__GCC_IEC_559"]


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ("", ""),
        ("-fassociative-math -fno-signed-zeros -fno-trapping-math", "reordered"),
        ("-freciprocal-math", "divisions"),
        ("-ffinite-math-only", "NaN"),
    ],
)
def test_the_arithmetic_itself_is_checked(options, fault):
    flags = ["-std=c++20", "-O2", "-ffp-contract=off", *options.split(), *NO_MACROS]
    call("c++", *flags, f"-I{ROOT}/engine", *CHECK, "-o", "check")
    assert fault in call("./check", status=1 if fault else 0).stdout


@pytest.mark.parametrize(
    "setting", ["CMAKE_CXX_FLAGS=-ffast-math", "CMAKE_CXX_FLAGS_RELEASE=-Ofast"]
)
def test_an_unsafe_build_is_not_configured(setting):
    refusal = call("cmake", "-S", ROOT, "-B", ".", f"-D{setting}", status=1).stderr
    assert "unsafe arithmetic" in refusal


MODES = {"not rounded to the nearest": "fesetround(FE_UPWARD)"}
if platform.machine() == "x86_64":
    MODES["flushed to zero"] = "__builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8040)"


@pytest.mark.parametrize("fault", MODES)
def test_the_programs_do_not_start_once_a_library_has_changed_the_mode(fault):
    Path("mode.c").write_text(
        f"#include <fenv.h>\n__attribute__((constructor)) void set(void) {{ {MODES[fault]}; }}\n"
    )
    call("cc", "-shared", "-fPIC", "mode.c", "-lm", "-o", "mode.so")
    env = {"LD_PRELOAD": "./mode.so", "ASAN_OPTIONS": "verify_asan_link_order=0"}
    for command in (
        [ANIMALS, "cylinder", "--max-width", 2],
        [RUN, ROOT / "configs/height.yaml", "--dry-run"],
    ):
        result = call(*command, env=env, status=1)
        assert (fault in result.stderr, result.stdout) == (True, "")
