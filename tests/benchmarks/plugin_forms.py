"""For plugin_speed.py: a weight that reads every cell, and a chain with short sweeps."""

import directed_animals as da
import numpy as np


@da.observable(jit=True, any_order=True)
def width_jit(cells) -> int:
    """The built-in observable `width`."""
    return cells[:, 0].max() - cells[:, 0].min()


@da.chain
class Springs:
    def __init__(self, rng, steps: int):
        self.places = np.zeros(steps)

    def sweep(self, rng):
        self.places = 0.5 * self.places + rng.random(len(self.places))

    def measure(self):
        return {"x": self.places[0], "y": self.places[1]}
