"""Runs run_experiment from Python. As a process of its own, it keeps its HDF5 apart from h5py's."""

from __future__ import annotations

import datetime
import hashlib
import json
import numbers
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .. import engine
from ..plugins import loading
from ..plugins.declaring import Function, PluginError, as_function
from ..results.files import PathLike
from ..results.result import Result
from ..results.warning_codes import Finding, issue

_BAD_USAGE, _STOPPED = 2, 75


class ConfigError(ValueError):
    """The config or an option was refused, and no work was done.

    Examples
    --------
    >>> da.run({"sizes": 16, "sampels": 1000})
    Traceback (most recent call last):
    ConfigError: ...did you mean 'samples'...
    """


class RunStopped(RuntimeError):
    """The run ended early, with its work saved. The same call continues it.

    Examples
    --------
    >>> da.run({"sizes": 1000, "samples": 1e12, "seed": 1}, time_limit=0.1)
    Traceback (most recent call last):
    RunStopped: stopped by ...
    """


def run(
    config: Mapping[str, Any] | PathLike,
    *,
    output: PathLike | None = None,
    seed: int | None = None,
    samples: int | None = None,
    threads: int | None = None,
    time_limit: str | float | datetime.timedelta | None = None,
    overwrite: bool = False,
    quiet: bool = False,
    accept_changed_code: bool = False,
) -> Result:
    """Run a config, or resume or extend an earlier run of it. Ctrl-C saves the work.

    Parameters
    ----------
    config : dict or path-like
        The keys of a config, or a YAML file. In a dict, a function can stand for the name of an
        observable or of the experiment, and a class for that of a chain.
    output : path-like, optional
        The result file. If neither this nor the dict names one, it is ``run-HASH.h5`` in the
        working directory, named after all that the dict asks for.
    seed, samples : int, optional
        In place of the config's. A larger ``samples`` extends a finished run.
    threads : int, optional
        By default, as many as there are cores.
    time_limit : float, str or timedelta, optional
        Stops and saves after so many seconds, or after a time such as ``"2h"``.
    overwrite : bool
        Whether to discard what the output holds, and start again.
    quiet : bool
        Whether to hide the progress.
    accept_changed_code : bool
        Whether to go on although a plug-in's code has changed.

    Returns
    -------
    Result
        The finished file.

    Raises
    ------
    ConfigError
        If the config or an option is refused.
    PluginError
        If a plug-in fails.
    RunStopped
        At the time limit, or on a signal. The same call continues the run.
    EngineMissing
        If the package was installed without its engine.

    Warns
    -----
    ResultWarning
        As `Result` does, and if a call with no seed finds its result already complete.

    Examples
    --------
    >>> da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
    <Result: 2 ensembles, 2,000 samples>
    """
    _check_exact("seed", seed)
    options = {"output": output, "seed": seed, "samples": samples}
    flags = {"overwrite": overwrite, "quiet": quiet, "accept-changed-code": accept_changed_code}
    functions: dict[str, Function] = {}
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(config, Mapping):
            name, text = "-", _as_yaml(config, functions)
            digests = []
            if functions:
                options["plugin"] = packed = Path(folder, "functions.pickle")
                digests = loading.pack(functions, packed)
            if output is None and "output" not in (str(key).lower() for key in config):
                options["output"] = _name_for(text, seed, samples, *digests)
        elif isinstance(config, str | os.PathLike):
            name, text = os.fspath(config), ""
        else:
            raise TypeError(f"config must be a dict or a path, not {config!r}")
        options |= {"threads": threads, "time-limit": _duration(time_limit)}
        words = [f"--{key}={_plain(value)}" for key, value in options.items() if value is not None]
        words += [f"--{flag}" for flag, is_set in flags.items() if is_set]
        result = Result(_execute([*words, "--", name], text))
    result.functions = functions
    return result


def _check_exact(name: str, value: Any) -> None:
    if not isinstance(value, np.floating | float):
        return
    exact_bits = np.finfo(type(value)).nmant + 1
    if abs(value) >= 2**exact_bits:
        raise ConfigError(
            f"{name}: the float {value!r} is too large to be exact, so its last digits may be "
            "lost already; give an int"
        )


def _duration(limit: Any) -> str | None:
    if isinstance(limit, np.timedelta64):
        limit = limit / np.timedelta64(1, "s")
    if isinstance(limit, datetime.timedelta):
        limit = limit.total_seconds()
    if limit is None or isinstance(limit, str):
        return limit
    if not isinstance(limit, numbers.Real):
        raise TypeError(
            f"time_limit must be seconds, a timedelta or text such as '2h', not {limit!r}"
        )
    return None if limit == float("inf") else f"{float(limit):f}s"


def _plain(value: Any) -> Any:
    """In the types that JSON has."""
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_plain, value))  # a set's order differs from one Python to the next
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_plain(item) for item in value]
    raise TypeError(f"a config holds numbers, names, lists and dicts, and not {value!r}")


def _as_yaml(config: Mapping[str, Any], functions: dict[str, Function]) -> str:
    """JSON is YAML. A key whose value is None is left out, and functions are set aside."""
    given = {}
    for key, value in config.items():
        word = str(key).lower()
        if word == "seed":
            _check_exact(word, value)
        if word in ("experiment", "observables", "precision", "weight"):
            value = _by_name(
                value, "experiment" if word == "experiment" else "observable", functions
            )
        value = _plain(value)
        if value is not None and (value or word not in ("plugins", "parameters")):
            given[str(key)] = value
    return json.dumps(given, ensure_ascii=False, indent=1, sort_keys=True)


def _by_name(value: Any, role: str, functions: dict[str, Function]) -> Any:
    if callable(value):
        function = as_function(value, role)
        if functions.setdefault(function.name, function).code is not function.code:
            raise ConfigError(f"two plug-ins have the name {function.name}; give one another")
        return function.name
    if isinstance(value, Mapping):
        return {_by_name(key, role, functions): item for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | np.ndarray):
        named = [_by_name(item, role, functions) for item in value]
        return set(named) if isinstance(value, set | frozenset) else named
    return value


def _name_for(*request: object) -> str:
    return f"run-{hashlib.sha256(json.dumps(_plain(request)).encode()).hexdigest()[:10]}.h5"


def _without_line(message: str) -> str:
    """The lines of a dict's YAML mean nothing to the user."""
    return re.sub(r"^(warning: )?stdin:(\d+:)? ", r"\1", message)


class _Display:
    """Passes on what the program says, with its progress on one line that is written over."""

    def __init__(self) -> None:
        self.output = Path()
        self.reused_seed = ""
        self.failure: list[str] = []
        self._is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._width = 0
        self._tenths = 0

    def follow(self, lines: Iterable[bytes]) -> None:
        for line in map(os.fsdecode, lines):
            if line.startswith('{"output"'):
                self.output = Path(json.loads(line)["output"])
            elif line.startswith('{"reused_seed"'):
                self.reused_seed = json.loads(line)["reused_seed"]
            elif line.startswith('{"percent"'):
                self._show(**json.loads(line))
            elif self.failure or line.startswith(("error: ", "stopped by ")):
                self.failure.append(
                    line.removeprefix("error: ").replace("same command", "same call")
                )
            else:
                self._write_over(_without_line(line))
        self._write_over("")

    def _show(self, percent: float, progress: str) -> None:
        if self._is_live:
            bar = f"[{'#' * int(percent / 4):.<25}] {progress}"
            print(f"\r{bar:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = max(self._width, len(bar))
        elif percent // 10 > self._tenths:
            self._tenths = int(percent // 10)
            self._write_over(f"{progress}\n")

    def _write_over(self, text: str) -> None:
        wipe = f"\r{' ' * self._width}\r" if self._width else ""
        print(wipe + text, end="", file=sys.stderr, flush=True)
        self._width = 0


def _execute(arguments: list[str], config: str) -> Path:
    """Returns the path of the result."""
    display = _Display()
    command = [str(engine.program("run_experiment")), "--no-mpi", "--events"]
    command += [f"--stop-with={os.getpid()}", *arguments]
    # Plug-ins run in this Python, and find what it finds.
    folders = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    environment = {**os.environ, "ANIMALS_PYTHON": sys.executable, "PYTHONPATH": folders}
    with tempfile.TemporaryFile() as given:
        given.write(os.fsencode(config))
        given.seek(0)
        process = subprocess.Popen(
            command, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=environment
        )
    with process:
        assert process.stdout is not None
        try:
            display.follow(process.stdout)
        except BaseException:
            process.send_signal(signal.SIGINT)
            display.follow(process.stdout)
            print(*display.failure, sep="", end="", file=sys.stderr)
            process.wait()
            raise
    if process.returncode == 0:
        if display.reused_seed:
            text = (
                f"{display.output} was already complete, so its seed {display.reused_seed} and its "
                "samples are reused; for new samples, give each run its own seed or output"
            )
            issue([Finding("seed-reused", text)])
        return display.output
    message = _without_line("".join(display.failure).strip())
    message = message.replace("--accept-changed-code", "accept_changed_code=True")
    failure = PluginError if message.startswith("the plug-in") else RuntimeError
    kind = {_BAD_USAGE: ConfigError, _STOPPED: RunStopped}.get(process.returncode, failure)
    raise kind(message or f"run_experiment ended with the status {process.returncode}")
