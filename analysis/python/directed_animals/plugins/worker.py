"""Calls plug-ins for one thread of run_experiment: see experiments/plugins/python.cpp."""

from __future__ import annotations

import mmap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import values
from .chains import RunningChain
from .channel import Words
from .declaring import Function
from .forking import StrayGenerators
from .streams import GridPoint

#: The shared memory starts with two uint64s: the function that is being called, and its row.
_POSITION_BYTES = 16


def sample_of(function: Function, point: GridPoint, index: int) -> Mapping[str, Any]:
    answer = function.compiled(point.generator(index), **point.arguments)
    return values.by_name(answer, function.name)


class Worker:
    """Worker.on_NAME answers the request NAME."""

    _chain: RunningChain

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
        answer: Words = getattr(self, f"on_{request}")(*words) or []
        self._requests += 1
        if self._requests.bit_count() == 1:  # ever more rarely
            self._strays.warn_if_used(" or ".join(function.name for function in self._functions))
        return answer

    def on_observe(self, *layout: str) -> Words:
        count, size, dimension, stride = map(int, layout)
        columns = self._empty_columns()
        rows: Any = np.ndarray((count, stride), np.int32, self._shared(), _POSITION_BYTES)
        animals = rows[:, : size * dimension].reshape(count, size, dimension)
        position = self._position
        calls = [(f.compiled, column.add) for f, column in zip(self._functions, columns.values())]
        for row, cells in enumerate(animals):
            position[1] = row
            for place, (code, add) in enumerate(calls):
                position[0] = place
                add(code(cells))
        return _words_of(columns)

    def on_run(self, first: str, count: str, *context: str) -> Words:
        columns = self._empty_columns()
        point = GridPoint(self._parameters, context)
        for row in range(int(count)):
            self._position[1] = row
            values.add_row(sample_of(self._functions[0], point, int(first) + row), columns)
        return _words_of(columns)

    def on_start(self, index: str, start: str, *context: str) -> None:
        point = GridPoint(self._parameters, context)
        self._chain = RunningChain(self._functions[0], point, int(index), start == "1")

    def on_sweep(self, count: str) -> None:
        self._chain.sweep(int(count))

    def on_measure(self, count: str) -> Words:
        columns = self._empty_columns()
        self._chain.sweep_and_measure(int(count), columns)
        return _words_of(columns)

    def on_save(self) -> Words:
        return [self._chain.save()]

    def on_load(self, size: str) -> None:
        self._chain.load(self._shared()[_POSITION_BYTES : _POSITION_BYTES + int(size)])

    def _empty_columns(self) -> dict[str, values.Column]:
        return {name: values.Column(name, kind) for name, kind in self._outputs.items()}

    def _shared(self) -> mmap.mmap:
        if len(self._memory) < self._memory.size():
            self._memory = mmap.mmap(self._descriptor, 0, access=mmap.ACCESS_READ)
        return self._memory


def _words_of(columns: Mapping[str, values.Column]) -> Words:
    return [word for column in columns.values() for word in column.words()]
