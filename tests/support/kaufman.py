"""The Ising model on a square torus, exactly, from Kaufman's partition function of 1949."""

import numpy as np

CRITICAL_BETA = np.log(1 + np.sqrt(2)) / 2


def log_partition_sum(side, beta):
    """Of exp(beta * bonds), where bonds is the sum of s s' over neighbours. beta may be complex."""
    angles = np.pi * np.arange(2 * side) / side
    gammas = np.zeros(2 * side, complex)
    gammas[1:] = np.arccosh(np.cosh(2 * beta) / np.tanh(2 * beta) - np.cos(angles[1:]))
    gammas[0] = 2 * beta + np.log(np.tanh(beta))  # it changes its sign at the critical beta
    products = [
        np.prod(2 * function(side * gammas[first::2] / 2))
        for function in (np.cosh, np.sinh)
        for first in (0, 1)
    ]
    return side**2 / 2 * np.log(2 * np.sinh(2 * beta)) + np.log(sum(products) / 2)


def bonds_moments(side, beta):
    """Their mean and variance: two derivatives, as Fourier coefficients on a small circle."""
    radius, points = 0.02 / side, 16
    circle = beta + radius * np.exp(2j * np.pi * np.arange(points) / points)
    terms = np.fft.fft([log_partition_sum(side, one) for one in circle]).real / points
    return terms[1] / radius, 2 * terms[2] / radius**2


def energy(side, beta):
    """For each site, as is the specific heat."""
    return -bonds_moments(side, beta)[0] / side**2


def specific_heat(side, beta):
    return beta**2 * bonds_moments(side, beta)[1] / side**2


#: Each as a formula for `derive`, and exactly.
QUANTITIES = {
    "energy": (lambda m: -m["bonds"] / m["size"] ** 2, energy),
    "specific heat": (
        lambda m: (m["beta"] / m["size"]) ** 2 * (m["bonds**2"] - m["bonds"] ** 2),
        specific_heat,
    ),
}
