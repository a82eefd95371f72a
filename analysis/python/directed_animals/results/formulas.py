"""Formulas of single states, such as "m**4" or "height * bonds".

The text is parsed into a tree, and the tree is walked with NumPy. It is never run as code.
"""

from __future__ import annotations

import ast
import operator
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .files import Array, ResultError

_Values = Mapping[str, Any]
_Step = Callable[[_Values], Any]

#: It bounds the depth of the tree.
_LONGEST_TEXT = 300
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_FUNCTIONS: dict[str, np.ufunc] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "min": np.minimum,
    "max": np.maximum,
}


class StateFormula:
    """An observable's plain name is the simplest formula."""

    def __init__(self, text: str) -> None:
        self.text = text
        #: The observables and labels that it reads.
        self.names: list[str] = []
        if len(text) > _LONGEST_TEXT:
            raise ResultError(f"a formula of states has at most {_LONGEST_TEXT} characters")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Python's advice is about code
                tree = ast.parse(text.strip(), mode="eval")
        except (SyntaxError, ValueError, MemoryError):
            raise self._refusal("it cannot be parsed") from None
        self._root = self._step(tree.body)

    def __call__(self, values: _Values) -> Array:
        with np.errstate(all="ignore"):
            found: Array = self._root(values)
        return found

    def _step(self, node: ast.expr) -> _Step:
        match node:
            case ast.Constant(int() | float() as number):
                return lambda _: np.float64(number)
            case ast.Name(name):
                self.names += [name] * (name not in self.names)
                return lambda values: np.asarray(values[name], float)
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return self._applied(_OPERATORS[type(sign)], operand)
            case ast.BinOp(_, ast.BitXor(), _):
                raise self._refusal("write a power with **")
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if (
                type(sign) in _OPERATORS
            ):
                return self._applied(_OPERATORS[type(sign)], left, right)
            case ast.Call(ast.Name(name), operands, []) if name in _FUNCTIONS:
                if len(operands) != (count := _FUNCTIONS[name].nin):
                    raise self._refusal(f"{name} takes {'one value' if count == 1 else 'two'}")
                return self._applied(_FUNCTIONS[name], *operands)
        raise self._refusal(
            "it may have only names, numbers, + - * / // % **, comparisons of two values, and the "
            f"functions {', '.join(_FUNCTIONS)}"
        )

    def _applied(self, function: Callable[..., Any], *operands: ast.expr) -> _Step:
        steps = list(map(self._step, operands))
        return lambda values: np.asarray(function(*[step(values) for step in steps]), float)

    def _refusal(self, reason: str) -> ResultError:
        return ResultError(f"{self.text!r} is no observable, and no formula of states: {reason}")


def is_formula(name: object) -> bool:
    """Any other unknown name is a misspelt one."""
    return isinstance(name, str) and not name.isidentifier()
