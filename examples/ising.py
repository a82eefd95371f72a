"""The Ising model on a square torus, by Metropolis's rule. Run it with ising.yaml."""

import directed_animals as da
import numba
import numpy as np
from numpy.typing import NDArray

Spins = NDArray[np.int8]


@numba.njit  # type: ignore[untyped-decorator]
def metropolis(spins: Spins, beta: float, uniforms: NDArray[np.float64]) -> None:
    """Two uniform numbers for each try: one chooses a site, and one decides its flip."""
    size = len(spins)
    chances = np.exp(-2 * beta * np.arange(-4, 5))  # by the site's bonds, from -4 to 4
    for where, luck in uniforms:
        x, y = divmod(int(where * size * size), size)
        around = spins[x - 1, y] + spins[x + 1 - size, y] + spins[x, y - 1] + spins[x, y + 1 - size]
        if luck < chances[spins[x, y] * around + 4]:
            spins[x, y] = -spins[x, y]


@numba.njit  # type: ignore[untyped-decorator]
def bonds_and_magnetisation(spins: Spins) -> tuple[int, float]:
    bonds = total = 0
    for x, y in np.ndindex(spins.shape):
        bonds += spins[x, y] * (spins[x - 1, y] + spins[x, y - 1])
        total += spins[x, y]
    return bonds, total / spins.size


@da.chain
class Ising:
    """A configuration has the weight exp(beta * bonds), where bonds is minus the energy."""

    def __init__(self, rng: np.random.Generator, size: int) -> None:
        self.spins = rng.choice(np.array([-1, 1], np.int8), (size, size))

    def second_start(self, rng: np.random.Generator) -> None:
        self.spins[:] = 1

    def sweep(self, rng: np.random.Generator, beta: float) -> None:
        metropolis(self.spins, beta, rng.random((self.spins.size, 2)))

    def measure(self) -> dict[str, float]:
        bonds, magnetisation = bonds_and_magnetisation(self.spins)
        return {"bonds": bonds, "m": abs(magnetisation)}
