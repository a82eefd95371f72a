"""Reasons not to trust a number. Each has a code, which never changes, and a sentence, which may.

docs/analysis.md lists the codes with their cures.
"""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable
from typing import NamedTuple

_MOST_LINES = 5


class ResultWarning(UserWarning):
    """A number in a result may be wrong.

    Parameters
    ----------
    *args
        The message, with a line for each ensemble that is concerned.
    code : str
        What is wrong, such as ``"not-equilibrated"``. It is also the attribute ``code``, and it
        ends each line of the message, in square brackets.

    Examples
    --------
    >>> import warnings
    >>> job = {"sizes": 64, "samples": 100, "precision": {"height": 1e-4}, "seed": 1}
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", da.ResultWarning)
    ...     result = da.run(job)
    >>> caught[0].message.code
    'precision-not-reached'
    """

    def __init__(self, *args: object, code: str = "other") -> None:
        super().__init__(*args)
        self.code = code


class Finding(NamedTuple):
    code: str
    text: str

    def about(self, subject: str) -> Finding:
        return Finding(self.code, f"{subject}: {self.text}")


def issue(findings: Iterable[Finding]) -> None:
    """One ResultWarning for each code."""
    by_code: dict[str, list[str]] = {}
    for code, text in findings:
        by_code.setdefault(code, []).append(f"{text} [{code}]")
    for code, lines in by_code.items():
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES} more in `warnings`"]
        warnings.warn(ResultWarning("\n".join(lines), code=code), stacklevel=level_of_user())


def level_of_user() -> int:
    """The caller's `stacklevel` for a warning about the line that called into the package."""
    package = __name__.partition(".")[0]
    frame, level, outermost = inspect.currentframe(), 0, 0
    while frame:
        if str(frame.f_globals.get("__name__")).partition(".")[0] == package:
            outermost = level
        frame, level = frame.f_back, level + 1
    return outermost + 1
