"""Runs run_experiment from Python. As a process of its own, it keeps its HDF5 apart from h5py's."""

from __future__ import annotations

import hashlib
import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import engine
from .result import PathLike, Result

_BAD_USAGE, _STOPPED = 2, 75


class ConfigError(ValueError):
    """The config or an option was refused, and no work was done."""


class RunStopped(RuntimeError):
    """The run ended early, with its work saved. The same call continues it."""


def run(
    config: Mapping[str, Any] | PathLike,
    *,
    output: PathLike | None = None,
    seed: int | None = None,
    samples: int | None = None,
    threads: int | None = None,
    time_limit: str | float | None = None,
    overwrite: bool = False,
    quiet: bool = False,
) -> Result:
    """Runs, resumes or extends a config, given as a dict or as the path of a YAML file.

    The keywords are the program's options, and a plain `time_limit` is in seconds. A dict without
    an output gets one in the working directory, named after all that it asks for. Ctrl-C saves the
    work.
    """
    options = {"output": output, "seed": seed, "samples": samples}
    if isinstance(config, Mapping):
        name, text = "-", _as_yaml(config)
        if output is None and "output" not in (str(key).lower() for key in config):
            options["output"] = _name_for(text, seed, samples)
    elif isinstance(config, str | os.PathLike):
        name, text = os.fspath(config), ""
    else:
        raise TypeError(f"config must be a dict or a path, not {config!r}")
    limit = time_limit if time_limit is None or isinstance(time_limit, str) else f"{time_limit:f}s"
    options |= {"threads": threads, "time-limit": limit}
    words = [f"--{key}={_plain(value)}" for key, value in options.items() if value is not None]
    words += ["--overwrite"] * bool(overwrite) + ["--quiet"] * bool(quiet)
    return Result(_execute([*words, "--", name], text))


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


def _as_yaml(config: Mapping[str, Any]) -> str:
    """JSON is YAML. A key whose value is None is left out."""
    given = {key: value for key, value in _plain(config).items() if value is not None}
    return json.dumps(given, ensure_ascii=False, indent=1, sort_keys=True)


def _name_for(*request: object) -> str:
    return f"run-{hashlib.sha256(json.dumps(_plain(request)).encode()).hexdigest()[:10]}.h5"


class _Display:
    """Passes on what the program says, with its progress on one line that is written over."""

    def __init__(self) -> None:
        self.output = Path()
        self.failure: list[str] = []
        self._is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._width = 0
        self._tenths = 0

    def follow(self, lines: Iterable[bytes]) -> None:
        for line in map(os.fsdecode, lines):
            if line.startswith('{"output"'):
                self.output = Path(json.loads(line)["output"])
            elif line.startswith('{"percent"'):
                self._show(**json.loads(line))
            elif self.failure or line.startswith(("error: ", "stopped by ")):
                self.failure.append(
                    line.removeprefix("error: ").replace("same command", "same call")
                )
            else:
                self._write_over(line)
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
    command = [str(engine.program("run_experiment")), "--no-mpi", "--events", *arguments]
    with tempfile.TemporaryFile() as given:
        given.write(os.fsencode(config))
        given.seek(0)
        process = subprocess.Popen(
            command, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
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
        return display.output
    message = "".join(display.failure).strip().removeprefix("stdin:")
    kind = {_BAD_USAGE: ConfigError, _STOPPED: RunStopped}.get(process.returncode, RuntimeError)
    raise kind(message or f"run_experiment ended with the status {process.returncode}")
