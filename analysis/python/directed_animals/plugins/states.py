"""The state of a user's chain as bytes: a JSON tree, and then the arrays. Loading runs no code.

What was shared comes back shared: a list or an array under two names, and the views of an array.
"""

from __future__ import annotations

import ast
import json
from typing import Any

import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr
from numpy.typing import NDArray

from .streams import Philox, seeds_of
from .values import BadValue

_LENGTH_BYTES = 8
_BIT_GENERATORS: dict[str, Any] = {
    "stream": Philox,
    **{
        name: getattr(np.random, name)
        for name in ("Philox", "PCG64", "PCG64DXSM", "MT19937", "SFC64")
    },
}
_NAMES_OF_BITS = {kind: name for name, kind in _BIT_GENERATORS.items()}
_MUTABLE = {list, dict, np.random.Generator, np.random.SeedSequence, *_NAMES_OF_BITS}


def encode(state: dict[str, Any], rng: np.random.Generator) -> bytes:
    """The keys are the names that a complaint uses. `rng` may be among the values."""
    encoder = _Encoder(rng)
    tree = {name: encoder.node(value, name) for name, value in state.items()}
    text = json.dumps(tree).encode()
    return b"".join([len(text).to_bytes(_LENGTH_BYTES, "little"), text, *encoder.buffers])


def decode(saved: bytes, rng: np.random.Generator) -> dict[str, Any]:
    end = _LENGTH_BYTES + int.from_bytes(saved[:_LENGTH_BYTES], "little")
    decoder = _Decoder(rng, memoryview(saved)[end:])
    tree = json.loads(saved[_LENGTH_BYTES:end])
    return {name: decoder.value(node) for name, node in tree.items()}


class _Encoder:
    """A node is a value that JSON has, or a list that starts with the name of a _Decoder method."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.buffers: list[bytes] = []
        self._parts_of_rng = _parts_of(rng)
        self._numbers: dict[int, int] = {}  # of the mutable objects, by their id
        self._alive: list[Any] = []  # so that no id comes twice

    def node(self, value: Any, place: str) -> Any:
        kind = type(value)
        if value is None or kind in (bool, float, str):
            return value
        if kind is int:
            return value if value.bit_length() <= 64 else ["integer", hex(value)]
        if kind is complex:
            return ["complex", value.real, value.imag]
        if kind is bytes:
            return ["bytes", self._buffer(value)]
        if kind is tuple:
            return ["tuple", self._items(value, place)]
        for depth, part in enumerate(self._parts_of_rng):
            if value is part:
                return ["rng", depth]
        if isinstance(value, np.generic) and not value.dtype.hasobject:
            return ["scalar", _described(value.dtype), self._buffer(np.array(value).tobytes())]
        if kind in _MUTABLE or (kind is np.ndarray and not value.dtype.hasobject):
            return self._mutable(value, place)
        what = "an array of objects" if kind is np.ndarray else f"a {kind.__name__}"
        raise BadValue(
            f"its state cannot be saved, because {place} is {what}; keep only arrays, numbers, "
            "strings, NumPy's generators, and lists, tuples and dicts of those, or give the class "
            "save() and load(saved)"
        )

    def _mutable(self, value: Any, place: str) -> list[Any]:
        if id(value) in self._numbers:
            return ["again", self._numbers[id(value)]]
        number = self._numbers[id(value)] = len(self._numbers)
        self._alive.append(value)
        if isinstance(value, list):
            return ["list", number, self._items(value, place)]
        if isinstance(value, np.ndarray):
            return self._array(value, number, place)
        if isinstance(value, np.random.Generator):
            return ["generator", number, self.node(value.bit_generator, place)]
        if isinstance(value, np.random.BitGenerator):
            parts = self._items([seeds_of(value), value.state], place)
            return ["bits", number, _NAMES_OF_BITS[type(value)], *parts]
        if isinstance(value, np.random.SeedSequence):
            return ["seeds", number, self.node(value.state, place)]
        pairs = [
            [self.node(key, f"a key of {place}"), self.node(item, f"{place}[{key!r}]")]
            for key, item in value.items()
        ]
        return ["dict", number, pairs]

    def _items(self, values: list[Any] | tuple[Any, ...], place: str) -> list[Any]:
        place = f"an item of {place}"
        return [self.node(item, place) for item in values]

    def _array(self, array: NDArray[Any], number: int, place: str) -> list[Any]:
        form = [number, _described(array.dtype), array.shape]
        base = array.base
        if type(base) is np.ndarray and base.flags.forc and array.size > 0:
            offset = array.ctypes.data - base.ctypes.data
            return ["view", *form, self.node(base, place), offset, array.strides]
        # The order in memory decides the last bits of a sum.
        axes = sorted(range(array.ndim), key=lambda axis: -abs(array.strides[axis]))
        return ["array", *form, axes, self._buffer(array.transpose(axes).tobytes())]

    def _buffer(self, contents: bytes) -> int:
        self.buffers.append(contents)
        return len(contents)


class _Decoder:
    def __init__(self, rng: np.random.Generator, buffers: memoryview) -> None:
        self._rng = rng
        self._buffers = buffers
        self._objects: dict[int, Any] = {}

    def value(self, node: Any) -> Any:
        return getattr(self, f"_as_{node[0]}")(*node[1:]) if isinstance(node, list) else node

    def _as_integer(self, digits: str) -> int:
        return int(digits, 16)

    def _as_complex(self, real: float, imaginary: float) -> complex:
        return complex(real, imaginary)

    def _as_bytes(self, size: int) -> bytes:
        taken, self._buffers = self._buffers[:size], self._buffers[size:]
        return bytes(taken)

    def _as_tuple(self, items: list[Any]) -> tuple[Any, ...]:
        return tuple(map(self.value, items))

    def _as_rng(self, depth: int) -> Any:
        return _parts_of(self._rng)[depth]

    def _as_generator(self, number: int, bits: Any) -> Any:
        return self._objects.setdefault(number, np.random.Generator(self.value(bits)))

    def _as_bits(self, number: int, name: str, seeds: Any, state: Any) -> Any:
        bits = _BIT_GENERATORS[name](self.value(seeds))
        bits.state = self.value(state)
        return self._objects.setdefault(number, bits)

    def _as_seeds(self, number: int, state: Any) -> Any:
        return self._objects.setdefault(number, np.random.SeedSequence(**self.value(state)))

    def _as_scalar(self, dtype: str, size: int) -> Any:
        return np.ndarray((), _dtype(dtype), bytearray(self._as_bytes(size)))[()]

    def _as_again(self, number: int) -> Any:
        return self._objects[number]

    def _as_list(self, number: int, items: list[Any]) -> list[Any]:
        made: list[Any] = self._objects.setdefault(number, [])
        made.extend(map(self.value, items))
        return made

    def _as_dict(self, number: int, pairs: list[Any]) -> dict[Any, Any]:
        made: dict[Any, Any] = self._objects.setdefault(number, {})
        made.update((self.value(key), self.value(item)) for key, item in pairs)
        return made

    def _as_array(
        self, number: int, dtype: str, shape: list[int], axes: list[int], size: int
    ) -> Any:
        in_memory = [shape[axis] for axis in axes]
        stored: Any = np.ndarray(in_memory, _dtype(dtype), self._as_bytes(size))
        array = stored.transpose([axes.index(axis) for axis in range(len(axes))]).copy(order="K")
        return self._objects.setdefault(number, array)

    def _as_view(
        self, number: int, dtype: str, shape: list[int], base: Any, offset: int, strides: list[int]
    ) -> Any:
        view: Any = np.ndarray(shape, _dtype(dtype), self.value(base), offset, strides)
        return self._objects.setdefault(number, view)


def _parts_of(rng: np.random.Generator) -> list[Any]:
    return [rng, rng.bit_generator, seeds_of(rng.bit_generator)]


def _described(dtype: np.dtype[Any]) -> str:
    return repr(dtype_to_descr(dtype))  # type: ignore[no-untyped-call, unused-ignore]


def _dtype(described: str) -> np.dtype[Any]:
    parts = ast.literal_eval(described)
    dtype: np.dtype[Any] = descr_to_dtype(parts)  # type: ignore[no-untyped-call, unused-ignore]
    if dtype.hasobject:
        raise BadValue("its saved state is damaged")
    return dtype
