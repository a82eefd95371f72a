"""What the samples of one ensemble are given: parameters, and a random stream each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import signatures

_CONVERSIONS: dict[str, Callable[[str], Any]] = {
    "integer": int,
    "real": float,
    "boolean": lambda text: text == "1",
    "text": str,
}


class GridPoint:
    def __init__(self, parameters: str, context: Sequence[str]) -> None:
        """The context has the two words of the streams' key, any beta, and the parameters."""
        low, high, beta, *texts = context
        self.beta = float(beta) if beta else None
        self.arguments = {
            name: _CONVERSIONS[kind](text)
            for (name, kind), text in zip(signatures.parsed(parameters).items(), texts)
        }
        self._bits = np.random.Philox(key=int(high) << 64 | int(low))
        self._start: Any = self._bits.state
        self._generator = np.random.Generator(self._bits)

    def generator(self, index: int) -> np.random.Generator:
        """At the start of that sample's stream. It is valid until the next call."""
        self._start["state"]["counter"][2] = index
        self._bits.state = self._start  # which is far quicker than a new generator
        return self._generator
