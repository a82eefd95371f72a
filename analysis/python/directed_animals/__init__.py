"""Uniform random directed lattice animals: draws, measures, reads and fits them.

The examples assume ``import directed_animals as da`` and ``import numpy as np``.

>>> cells = da.animal(1000, seed=1)  # an array of x and y
>>> result = da.run({"sizes": {"from": 8, "to": 1024, "factor": 2}, "samples": 2000, "seed": 1})
>>> print(f"{da.fit(result, 'height').exponent:.2f}")
0.82
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from . import released
from .engine import EngineMissing
from .fits.cylinders import Extrapolation, extrapolate, read_gaps
from .fits.fit import fit, fit_joint
from .fits.joint import JointFit
from .fits.limit_laws import limit_law
from .fits.limits import LimitFit, fit_limit
from .fits.linear import LinearFit, fit_linear, fit_slope
from .fits.power_law import Fit, fit_exponent
from .fits.size_series import TooLittleData
from .pictures.drawing import Picture, draw, picture
from .planning.plan import Plan, plan
from .plugins.declaring import PluginError, chain, experiment, observable
from .results.estimates import Estimate
from .results.files import ResultError
from .results.result import Result
from .results.warning_codes import ResultWarning
from .simulation.animals import animal, animals
from .simulation.counting import count, count_by, counts, mean_width
from .simulation.measuring import measure
from .simulation.running import ConfigError, RunStopped, run
from .version import __version__
from .weights.betas import find_betas

__all__ = [
    "ConfigError",
    "EngineMissing",
    "Estimate",
    "Extrapolation",
    "Fit",
    "JointFit",
    "LimitFit",
    "LinearFit",
    "Picture",
    "Plan",
    "PluginError",
    "Result",
    "ResultError",
    "ResultWarning",
    "RunStopped",
    "TooLittleData",
    "__version__",
    "animal",
    "animals",
    "chain",
    "count",
    "count_by",
    "counts",
    "draw",
    "experiment",
    "extrapolate",
    "find_betas",
    "fit",
    "fit_exponent",
    "fit_joint",
    "fit_limit",
    "fit_linear",
    "fit_slope",
    "limit_law",
    "mean_width",
    "measure",
    "observable",
    "picture",
    "plan",
    "plot",
    "read_gaps",
    "run",
]

released.install()

if TYPE_CHECKING:  # with __getattr__, a type checker would accept any name
    from . import plot
else:

    def __getattr__(name: str) -> ModuleType:
        """Matplotlib is slow to import, so `plot` waits until it is used."""
        return import_module(".plot", __name__) if name == "plot" else released.submodule(name)
