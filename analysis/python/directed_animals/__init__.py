"""Reads, fits and reports the results of run_experiment.

>>> result = Result("results/height.h5")
>>> result.summary
>>> fit(result, "height").exponent
"""

from .fitting import Fit, TooLittleData, fit, fit_exponent
from .result import Result, ResultError

__all__ = ["Fit", "Result", "ResultError", "TooLittleData", "fit", "fit_exponent"]
