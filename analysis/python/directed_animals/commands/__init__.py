"""The commands of `python -m directed_animals`. Each module adds its own with `add_to`."""

from . import export, extrapolate, fit, plan, report

COMMANDS = (fit, plan, export, extrapolate, report)
