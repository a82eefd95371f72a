"""The process that run_experiment starts for Python plug-ins.

Host.on_NAME answers the request NAME. The other end is experiments/plugins/python_host.hpp.
"""

from __future__ import annotations

import os
import platform
import signal
import sys
from pathlib import Path
from typing import Any

import numpy as np

from ..version import __version__
from . import compiling, forking, loading, signatures, values
from .chains import try_chain
from .channel import Channel, Words
from .declaring import PluginError
from .imports import Imports
from .streams import GridPoint
from .worker import Worker, sample_of

PROTOCOL = "2"

_STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGUSR1", "SIGUSR2", "SIGHUP", "SIGXCPU"]
_LAUNCHER_VARIABLES = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"}


def serve(descriptor: int) -> None:
    forking.end_with_parent(os.getppid())
    forking.take_descendants_along(descriptor)
    for name in _STOP_SIGNALS:
        signal.signal(getattr(signal, name), _leave_to_program)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    os.environ["NUMBA_THREADING_LAYER"] = "workqueue"  # which survives a fork
    if _LAUNCHER_VARIABLES & os.environ.keys():
        sys.meta_path.insert(0, _WithoutMpi())
    with Imports() as imports:
        host = Host(Channel(descriptor), imports)
        os.register_at_fork(after_in_child=host.after_fork)
        host.channel.serve(lambda request, *words: getattr(host, f"on_{request}")(*words))


def _leave_to_program(*_: object) -> None:
    """It gets the signals that stop a job too, and decides."""


class _WithoutMpi:
    """Starting MPI here would claim the program's rank a second time, and abort the job."""

    def find_spec(self, name: str, *_: object) -> None:
        if name == "mpi4py.MPI" and getattr(sys.modules["mpi4py"].rc, "initialize", True):
            raise ImportError(
                "a plug-in cannot use mpi4py under mpirun or srun; remove it, since run_experiment "
                "itself shares the samples among the ranks"
            )


class Host:
    def __init__(self, channel: Channel, imports: Imports) -> None:
        self.channel = channel
        self._imports = imports
        self._loaded: dict[str, loading.Loaded] = {}
        self._strays = forking.StrayGenerators()

    def after_fork(self) -> None:
        """A child must not hold the channel open, and a Pool ends its children by SIGTERM."""
        self.channel.socket.close()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def on_greet(self, protocol: str) -> Words:
        if protocol != PROTOCOL:
            raise values.BadValue(f"its package, {__version__}, does not fit this program")
        return []

    def on_versions(self) -> Words:
        """Of Python, and of the libraries whose versions most often change a value."""
        found = [f"Python {platform.python_version()}"]
        for name in ("NumPy", "Numba", "SciPy"):
            if module := sys.modules.get(name.lower()):
                found.append(f"{name} {module.__version__}")
        return [", ".join(found)]

    def on_load(self, file: str) -> Words:
        try:
            found = loading.load(Path(file), self._imports)
        except PluginError as error:
            raise values.BadValue(error) from None
        # One file may import a plug-in from another.
        found = [one for one in found if not self._is_loaded(one)]
        self._loaded |= {one.function.name: one for one in found}
        spaces = [getattr(one.function.main, "__globals__", {}) for one in self._loaded.values()]
        self._strays = forking.StrayGenerators([v for space in spaces for v in space.values()])
        return [word for one in found for word in _description(one)]

    def on_compile(self, name: str) -> Words:
        """Here, so that the workers need not each do it."""
        function = self._loaded[name].function
        try:
            compiled: Any = compiling.compiled(function) if function.jit else None
        except PluginError as error:
            raise values.BadValue(error) from None
        if function.jit and function.role == "observable":
            import numba

            cells = np.zeros((2, 2), np.int32)
            cells.flags.writeable = False
            compiled.compile(compiled.fold_argument_types([numba.typeof(cells)], {})[1])
        return []

    def on_try(self, name: str, parameters: str, *context: str) -> Words:
        """The outputs of an experiment, from its first sample; or of a chain, after a sweep."""
        function = self._loaded[name].function
        point = GridPoint(parameters, context)
        if function.role == "chain":
            answer = try_chain(function, point)
        else:
            answer = sample_of(function, point, 0)
        if declared := function.signature.outputs(name):
            return [signatures.spelled(declared)]
        outputs = {}
        for key, value in answer.items():
            if not isinstance(key, str) or not key.isidentifier():
                raise values.BadValue(f"it gave the name {key!r}; use letters, digits and _")
            outputs[key] = "profile" if values.is_profile(value) else function.signature.output_type
        if not outputs:
            raise values.BadValue("it gave nothing to measure")
        return [signatures.spelled(outputs)]

    def on_fork(self, *declarations: str) -> Words:
        """There are three words for each function: its name, its parameters and its outputs."""
        functions = [self._loaded[name].function for name in declarations[::3]]
        connection, memory = self.channel.attached

        def work() -> None:
            signal.signal(signal.SIGTERM, _leave_to_program)
            self.channel = Channel(connection)
            self._strays.reseed()
            outputs = signatures.parsed(" ".join(declarations[2::3]))
            worker = Worker(functions, declarations[1], outputs, memory, self._strays)
            self.channel.serve(worker.answer)

        try:
            if not compiling.survives_fork():
                raise values.BadValue(
                    "it has started Numba's threading layer 'omp', which cannot be used in the "
                    "processes of a run; leave the choice of the layer to the run"
                )
            return [str(forking.fork(work))]
        finally:
            os.close(connection)
            os.close(memory)

    def on_end(self, worker: str) -> Words:
        os.kill(int(worker), signal.SIGKILL)
        return [str(os.waitpid(int(worker), 0)[1])]

    def _is_loaded(self, one: loading.Loaded) -> bool:
        other = self._loaded.get(one.function.name)
        return other is not None and _origin(other) == _origin(one) and other.file != one.file


def _origin(loaded: loading.Loaded) -> object:
    code = getattr(loaded.function.main, "__code__", None)
    return (os.path.realpath(code.co_filename), code.co_firstlineno) if code else loaded.function


def _description(loaded: loading.Loaded) -> Words:
    """The columns of /plugins, whether it has a second start, and then the defaults."""
    function, declared = loaded.function, loaded.function.signature
    words: list[str | bytes] = [
        function.name,
        function.role,
        "numba" if function.jit else "python",
        os.fsencode(loaded.file),
        loaded.identity.digest,
        loaded.identity.source,
        function.meaning,
        signatures.spelled(declared.parameters),
        signatures.spelled(declared.outputs(function.name)) + " any_order" * function.any_order,
        str(int(function.has_second_start)),
        str(len(declared.defaults)),
    ]
    for name, default in declared.defaults.items():
        words += [name, "0" if default is None else "1", default or ""]
    return words
