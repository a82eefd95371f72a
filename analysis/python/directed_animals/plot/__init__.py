"""The figures of the report, one at a time.

Each function draws on the Matplotlib axes ``ax``, or else on new ones, and returns them. Give the
figure its size first, since the legend is placed to clear the data at that size.

>>> result = da.run({"sizes": [16, 64], "samples": 1000, "seed": 1})
>>> da.plot.means(result, "height").figure.savefig("height.pdf")
"""

from .chains import derive_at, traces
from .checks import burn_in, exact_check
from .distributions import collapse, distribution, histogram, joint_histogram
from .limits import limit, limit_law
from .profiles import cell_density, local_dimension, profile, size_distribution
from .scaling import exponent, gas_density, means, per_cell

__all__ = [
    "burn_in",
    "cell_density",
    "collapse",
    "derive_at",
    "distribution",
    "exact_check",
    "exponent",
    "gas_density",
    "histogram",
    "joint_histogram",
    "limit",
    "limit_law",
    "local_dimension",
    "means",
    "per_cell",
    "profile",
    "size_distribution",
    "traces",
]
