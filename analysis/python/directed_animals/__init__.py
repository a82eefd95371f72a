"""Reads, fits and reports the results of run_experiment.

>>> result = Result("results/height.h5")
>>> result.summary
>>> fit(result, "height").exponent
"""

from .cylinders import Extrapolation, extrapolate, read_gaps
from .doubts import ResultWarning
from .fitting import Fit, TooLittleData, fit, fit_exponent
from .linear import LinearFit, fit_linear, fit_slope
from .result import Result, ResultError

__all__ = [
    "Extrapolation",
    "Fit",
    "LinearFit",
    "Result",
    "ResultError",
    "ResultWarning",
    "TooLittleData",
    "extrapolate",
    "fit",
    "fit_exponent",
    "fit_linear",
    "fit_slope",
    "read_gaps",
]
