"""The commands of `python -m directed_animals`. Each module adds its own with `add_to`."""

from . import export, extrapolate, fit, limits, plan, report

COMMANDS = (fit, limits, plan, export, extrapolate, report)
