"""Calls plug-ins for one thread of run_experiment: see experiments/plugins/python.cpp."""

from __future__ import annotations

import mmap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from . import signatures, values
from .channel import Words
from .declaring import Function
from .forking import StrayGenerators

_CONVERSIONS: dict[str, Callable[[str], Any]] = {
    "integer": int,
    "real": float,
    "boolean": lambda text: text == "1",
    "text": str,
}
#: The shared memory starts with two uint64s: the function that is being called, and its row.
_POSITION_BYTES = 16


class ExperimentSampler:
    """The samples of an experiment at one point of its grid."""

    def __init__(self, function: Function, parameters: str, context: Sequence[str]) -> None:
        """The context is the two words of the streams' key, and then the parameters' values."""
        self._name, self._code = function.name, function.compiled
        self._arguments = {
            name: _CONVERSIONS[kind](text)
            for (name, kind), text in zip(signatures.parsed(parameters).items(), context[2:])
        }
        low, high = int(context[0]), int(context[1])
        self._bits = np.random.Philox(key=high << 64 | low)
        self._start: Any = self._bits.state
        self._generator = np.random.Generator(self._bits)

    def sample(self, index: int) -> Mapping[str, Any]:
        self._start["state"]["counter"][2] = index
        self._bits.state = self._start  # which is far quicker than a new generator
        return values.by_name(self._code(self._generator, **self._arguments), self._name)


class _Column:
    """The values of one output."""

    def __init__(self, name: str, kind: str) -> None:
        self._name, self._kind = name, kind
        self._values: list[Any] = []

    def add(self, value: Any) -> None:
        if self._kind == "profile":
            self._values.append(values.profile(value, self._name))
        else:
            self._values.append(values.scalar(value, self._kind, self._name))

    def words(self) -> Words:
        """How many values each sample has, and all of them."""
        if self._kind == "profile":
            counts, flat = list(map(len, self._values)), np.concatenate(self._values)
        else:
            counts, flat = [1] * len(self._values), np.array(self._values)
        return [np.array(counts, np.uint64).tobytes(), flat.tobytes()]


class Worker:
    def __init__(
        self,
        functions: Sequence[Function],
        parameters: str,
        outputs: Mapping[str, str],
        memory: int,
        strays: StrayGenerators,
    ) -> None:
        self._functions, self._parameters, self._outputs = functions, parameters, outputs
        self._descriptor = memory
        self._memory = mmap.mmap(memory, 0, access=mmap.ACCESS_READ)
        self._position = memoryview(mmap.mmap(memory, _POSITION_BYTES)).cast("Q")
        self._strays = strays
        self._requests = 0

    def answer(self, request: str, *words: str) -> Words:
        columns = {name: _Column(name, kind) for name, kind in self._outputs.items()}
        if request == "observe":
            self._observe(list(columns.values()), tuple(map(int, words)))
        else:
            self._run(columns, int(words[0]), int(words[1]), words[2:])
        self._requests += 1
        if self._requests.bit_count() == 1:  # ever more rarely
            self._strays.warn_if_used(" or ".join(function.name for function in self._functions))
        return [word for column in columns.values() for word in column.words()]

    def _observe(self, columns: Sequence[_Column], shape: tuple[int, ...]) -> None:
        if len(self._memory) < self._memory.size():
            self._memory = mmap.mmap(self._descriptor, 0, access=mmap.ACCESS_READ)
        animals: Any = np.ndarray(shape, np.int32, self._memory, _POSITION_BYTES)
        position = self._position
        calls = [(f.compiled, column.add) for f, column in zip(self._functions, columns)]
        for row, cells in enumerate(animals):
            position[1] = row
            for place, (code, add) in enumerate(calls):
                position[0] = place
                add(code(cells))

    def _run(
        self, columns: Mapping[str, _Column], first: int, count: int, context: Sequence[str]
    ) -> None:
        sampler = ExperimentSampler(self._functions[0], self._parameters, context)
        for row in range(count):
            self._position[1] = row
            answer = sampler.sample(first + row)
            if answer.keys() != columns.keys():
                raise values.BadValue(
                    f"it gave {list(answer)} in place of {list(columns)}; every sample must have "
                    "the same names"
                )
            for name, column in columns.items():
                column.add(answer[name])
