"""What a function's annotations say that it takes and gives, in the words of the programs."""

from __future__ import annotations

import inspect
import numbers
import sys
import types
import typing
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

#: The first that an annotation is a subclass of counts.
_OUTPUT_TYPES: list[tuple[Any, str]] = [
    ((int, np.bool_, np.int8, np.int16, np.int32, np.uint8, np.uint16), "integer"),
    (np.integer, "large_integer"),
    (numbers.Real, "real"),
    ((np.ndarray, list, tuple), "profile"),
]
_PARAMETER_TYPES: list[tuple[Any, str]] = [
    ((bool, np.bool_), "boolean"),
    (numbers.Integral, "integer"),
    (numbers.Real, "real"),
    (str, "text"),
]


@dataclass(frozen=True)
class Signature:
    #: The type of every output, unless each has its own in `output_types`.
    output_type: str
    output_types: dict[str, str] = field(default_factory=dict)
    #: False if only a call can tell the names of the outputs.
    is_complete: bool = True
    parameters: dict[str, str] = field(default_factory=dict)
    #: As a config would give them. None stands for a default that no config could give.
    defaults: dict[str, str | None] = field(default_factory=dict)

    def outputs(self, own_name: str) -> dict[str, str]:
        return (self.output_types or {own_name: self.output_type}) if self.is_complete else {}


def of(code: Any, role: str) -> Signature:
    """Raises a TypeError, whose message goes on from the function's name."""
    declared = inspect.signature(code)
    takes, gives = (code.__init__, code.measure) if role == "chain" else (code, code)
    names = _globals_of(takes)
    result = _resolved(inspect.signature(gives).return_annotation, _globals_of(gives))
    listed = list(declared.parameters.values())
    if role == "observable":
        try:
            declared.bind(None)
        except TypeError:
            raise TypeError("must take one argument, the cells") from None
        return Signature(_output_type(result))
    if not listed or listed[0].kind in (listed[0].KEYWORD_ONLY, listed[0].VAR_KEYWORD):
        where = " of __init__, after self" if role == "chain" else ""
        raise TypeError(f"must take the random generator as its first argument{where}")
    parameters, defaults = {}, {}
    for parameter in listed[1:]:
        if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            raise TypeError(f"must take each parameter by its name, and not as {parameter}")
        annotation = _resolved(parameter.annotation, names)
        if parameter.default is not parameter.empty:
            defaults[parameter.name] = _as_written(parameter.default)
            if annotation is Any and isinstance(parameter.default, str | bool | float):
                annotation = type(parameter.default)
        parameters[parameter.name] = _first_fit(annotation, _PARAMETER_TYPES) or "any"
    return Signature(*_outputs(result), parameters, defaults)


def spelled(named_types: Mapping[str, str]) -> str:
    return " ".join(f"{name}:{kind}" for name, kind in named_types.items())


def parsed(text: str) -> dict[str, str]:
    """The inverse of `spelled`."""
    return {word.partition(":")[0]: word.partition(":")[2] for word in text.split()}


def _globals_of(code: Any) -> dict[str, Any]:
    return getattr(inspect.unwrap(getattr(code, "func", code)), "__globals__", {})


def _resolved(annotation: Any, names: dict[str, Any]) -> Any:
    """Without quotes, and without `| None`. A missing annotation is Any."""
    if annotation is inspect.Signature.empty:
        return Any
    holder = types.SimpleNamespace(__annotations__={"it": annotation})
    try:
        annotation = typing.get_type_hints(holder, names)["it"]
    except NameError as error:
        raise TypeError(f"has an annotation that cannot be read: {error}") from None
    first, *others = [o for o in _options_of(annotation) if o is not type(None)] or [annotation]
    return first if all(other == first for other in others) else Any


def _options_of(annotation: Any) -> list[Any]:
    """The types of a union, or of a Literal's values."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Literal:
        return [type(value) for value in arguments]
    if origin in (typing.Union, types.UnionType):
        return [option for argument in arguments for option in _options_of(argument)]
    return [annotation]


def _first_fit(annotation: Any, table: Iterable[tuple[Any, str]]) -> str | None:
    annotation = getattr(annotation, "__value__", annotation)  # of a `type` statement
    kind = typing.get_origin(annotation) or annotation
    fits = (name for classes, name in table if isinstance(kind, type) and issubclass(kind, classes))
    return next(fits, None)


def _output_type(annotation: Any) -> str:
    kind = "real" if annotation is Any else _first_fit(annotation, _OUTPUT_TYPES)
    if kind is None:
        raise TypeError(f"is annotated to give {annotation}; use int, float or np.ndarray")
    return kind


def _outputs(annotation: Any) -> tuple[str, dict[str, str], bool]:
    """The first three members of an experiment's Signature."""
    if typing.is_typeddict(annotation) or hasattr(annotation, "_fields"):
        names = getattr(sys.modules.get(annotation.__module__), "__dict__", {})
        hints = annotation.__annotations__.items()
        return "real", {name: _output_type(_resolved(hint, names)) for name, hint in hints}, True
    if _first_fit(annotation, [(Mapping, "mapping")]):
        return _output_type(_resolved((*typing.get_args(annotation), Any, Any)[1], {})), {}, False
    return _output_type(annotation), {}, annotation is not Any


def _as_written(default: Any) -> str | None:
    if isinstance(default, bool | np.bool_):
        return "true" if default else "false"
    is_plain = isinstance(default, str) or (
        isinstance(default, numbers.Real) and abs(float(default)) < 1e300
    )
    return str(default) if is_plain else None
