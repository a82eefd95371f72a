"""What the samples of one ensemble are given: parameters, and a random stream each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISpawnableSeedSequence

from . import signatures

_CONVERSIONS: dict[str, Callable[[str], Any]] = {
    "integer": int,
    "real": float,
    "boolean": lambda text: text == "1",
    "text": str,
}


class SampleSeeds(ISpawnableSeedSequence):
    """The seed sequence of one sample, from which `rng.spawn` and SciPy make further generators."""

    def __init__(self, key: int) -> None:
        self.key, self.index, self.n_children_spawned = key, 0, 0

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        return self.sequence().generate_state(n_words, dtype)

    def spawn(self, n_children: int) -> Any:
        children = self.sequence().spawn(n_children)
        self.n_children_spawned += n_children
        return children

    def sequence(self) -> np.random.SeedSequence:
        """It is made on demand, since that takes longer than many a sample."""
        words = divmod(self.index, 1 << 32)
        return np.random.SeedSequence(
            self.key, spawn_key=words, n_children_spawned=self.n_children_spawned
        )


class Philox(np.random.Philox):
    """It has NumPy's name, so that each takes the other's state."""

    def jumped(self, jumps: int = 1) -> Philox:
        """In the counter's last word. NumPy jumps in the third, which numbers the samples."""
        state: Any = self.state
        words = [*state["state"]["key"].tolist(), *state["state"]["counter"].tolist()]
        bits = Philox(np.random.SeedSequence(list(f"{words} {jumps}".encode())))
        bits.state = state
        bits.advance(jumps << 192)
        return bits


def seeds_of(bits: Any) -> Any:
    """NumPy 1.24 has no public name for them."""
    return bits._seed_seq


class GridPoint:
    def __init__(self, parameters: str, context: Sequence[str]) -> None:
        """The context has the two words of the streams' key, any beta, and the parameters."""
        low, high, beta, *texts = context
        self.beta = float(beta) if beta else None
        self.arguments = {
            name: _CONVERSIONS[kind](text)
            for (name, kind), text in zip(signatures.parsed(parameters).items(), texts)
        }
        key = int(high) << 64 | int(low)
        self._seeds = SampleSeeds(key)
        self._bits = Philox(self._seeds)  # type: ignore[arg-type]
        self._start: Any = np.random.Philox(key=key).state
        self._generator = np.random.Generator(self._bits)

    def generator(self, index: int) -> np.random.Generator:
        """At the start of that sample's stream. It is valid until the next call."""
        self._start["state"]["counter"][2] = index
        self._bits.state = self._start  # which is far quicker than a new generator
        self._seeds.index, self._seeds.n_children_spawned = index, 0
        return self._generator
