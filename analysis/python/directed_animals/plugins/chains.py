"""One Markov chain of a user's class, as the program's driver runs it."""

from __future__ import annotations

import array
import copy
import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import states, values
from .declaring import Function
from .streams import GridPoint, seeds_of

# These are no attribute's names.
_STREAM = "the stream"
_SPAWNED = "the spawn count"
_OUTLINE = "the outline"
_OWN = "the value of save()"

_PLAIN_NUMBERS = {float, int, bool, np.float64, np.float32, np.int64, np.int32}


class RunningChain:
    def __init__(self, function: Function, point: GridPoint, index: int, is_second: bool) -> None:
        self._name = function.name
        self._rng = point.generator(index)
        self._chain = function.code(self._rng, **point.arguments)
        if is_second and function.has_second_start:
            self._chain.second_start(self._rng)
        self._sweep = _bound_sweep(self._chain.sweep, self._rng, point.beta)
        self._outline_at_start = _outline(self._state())

    def sweep(self, count: int) -> None:
        sweep = self._sweep
        for _ in range(count):
            sweep()

    def measure(self) -> Mapping[str, Any]:
        return values.by_name(self._chain.measure(), self._name)

    def sweep_and_measure(self, count: int, columns: Mapping[str, values.Column]) -> None:
        """A sweep may take microseconds, so most numbers are only copied, and checked together."""
        self._sweep()
        values.add_row(self.measure(), columns)
        scalars = [name for name, column in columns.items() if not column.is_profile]
        profiles = [name for name in columns if name not in scalars]
        sweep, measure, names = self._sweep, self._chain.measure, columns.keys()
        numbers = array.array("d")
        for _ in range(count - 1):
            sweep()
            answer = measure()
            if type(answer) is not dict:
                answer = values.by_name(answer, self._name)
            if answer.keys() != names:
                values.refuse_names(answer, columns)
            for name in scalars:
                value = answer[name]
                if type(value) not in _PLAIN_NUMBERS:
                    value = values.scalar(value, "real", name)
                numbers.append(value)
            for name in profiles:
                columns[name].add(answer[name])
        for place, name in enumerate(scalars):
            columns[name].add_numbers(np.array(numbers[place :: len(scalars)]))

    def save(self) -> bytes:
        bits = self._rng.bit_generator
        own = {
            _STREAM: bits.state,
            _SPAWNED: seeds_of(bits).n_children_spawned,
            _OUTLINE: self._outline_at_start,
        }
        return states.encode(own | self._state(), self._rng)

    def load(self, saved: bytes) -> None:
        """The chain must have just been started, as the saved one once was."""
        state = states.decode(saved, self._rng)
        stream, spawned = state.pop(_STREAM), state.pop(_SPAWNED)
        _check_fit(state.pop(_OUTLINE), self._outline_at_start)
        if _OWN in state:
            self._chain.load(state[_OWN])
        else:
            self._chain.__dict__.clear()
            self._chain.__dict__.update({name.removeprefix("self."): state[name] for name in state})
        self._rng.bit_generator.state = stream
        seeds_of(self._rng.bit_generator).n_children_spawned = spawned

    def _state(self) -> dict[str, Any]:
        if hasattr(self._chain, "save"):
            return {_OWN: self._chain.save()}
        if any(vars(kind).get("__slots__") for kind in type(self._chain).__mro__):
            raise values.BadValue(
                "its state cannot be saved, because the class has __slots__; remove them, or give "
                "it save() and load(saved)"
            )
        return {f"self.{name}": value for name, value in vars(self._chain).items()}


def try_chain(function: Function, point: GridPoint) -> Mapping[str, Any]:
    """What it measures after one sweep. Saving and loading must not change that."""
    chain = RunningChain(function, point, 0, is_second=False)
    chain.sweep(1)
    saved = chain.save()
    answer = copy.deepcopy(dict(chain.measure()))
    if _differing(answer, chain.measure()):  # measuring changes it, so there is no telling
        return answer
    loaded = RunningChain(function, point, 0, is_second=False)
    loaded.load(saved)
    if names := _differing(answer, loaded.measure()):
        raise values.BadValue(
            f"its saved state is incomplete: {names[0]} is no longer the same once it has been "
            "saved and loaded. Keep all that changes in the object's attributes, or in what save() "
            "returns"
        )
    return answer


def _differing(one: Mapping[str, Any], other: Mapping[str, Any]) -> list[str]:
    def agree(name: str) -> bool:
        try:
            return np.allclose(one[name], other[name], rtol=1e-6, atol=0, equal_nan=True)
        except (KeyError, TypeError, ValueError):
            return False

    return [name for name in one if not agree(name)]


def _bound_sweep(
    sweep: Callable[..., Any], rng: np.random.Generator, beta: float | None
) -> Callable[[], Any]:
    arguments = [rng] if beta is None else [rng, beta]
    try:
        inspect.signature(sweep).bind(*arguments)
    except TypeError:
        raise values.BadValue(
            "its sweep must take only rng, since the config has no 'weight' and 'beta'"
            if beta is None
            else "its sweep must take rng and beta, since the config has a 'weight'"
        ) from None
    return functools.partial(sweep, *arguments)


def _outline(state: Mapping[str, Any]) -> dict[str, str]:
    """The same code and the same stream give a start the same outline."""
    outline = {}
    for name, value in state.items():
        if isinstance(value, np.ndarray):
            outline[name] = f"an array of {value.dtype} with the shape {value.shape}"
        elif name == _OWN and isinstance(value, dict):
            outline |= _outline({f"{name}[{key!r}]": item for key, item in value.items()})
        else:
            outline[name] = f"a {type(value).__name__}"
    return outline


def _check_fit(then: Mapping[str, str], now: Mapping[str, str]) -> None:
    for name in {**now, **then}:
        if then.get(name) != now.get(name):
            raise values.BadValue(
                f"its saved state does not fit the code: at the start, {name} was "
                f"{then.get(name, 'absent')}, and is now {now.get(name, 'absent')}; restore the "
                "code, or pass --overwrite"
            )
