"""What identifies a plug-in's code, so that samples from different versions are not mixed."""

from __future__ import annotations

import contextlib
import functools
import gc
import hashlib
import importlib.util
import inspect
import sys
import types
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .declaring import Function
from .imports import names_imported_by, own_files
from .values import is_users


@dataclass(frozen=True)
class Identity:
    digest: str
    source: str


def of_file(path: Path, contents: bytes) -> Identity:
    """Of the file, and of the user's own modules that it imports, directly or not.

    A file that imports none has the digest that sha256sum gives.
    """
    texts = {path.resolve(): contents}
    waiting = [contents]
    while waiting:
        for file in _imported_files(waiting.pop()):
            if file not in texts:
                texts[file] = file.read_bytes()
                waiting.append(texts[file])
    whole = contents
    source = importlib.util.decode_source(contents)
    for file, text in list(texts.items())[1:]:
        title = f"\n# ---- {file.name}\n"
        whole += title.encode() + text
        source += title + text.decode(errors="replace")
    return Identity(hashlib.sha256(whole).hexdigest(), source)


def _imported_files(contents: bytes) -> Iterator[Path]:
    for name in names_imported_by(contents):
        with contextlib.suppress(ImportError, ValueError):
            yield from own_files(importlib.util.find_spec(name))


class Closure:
    """A function in memory, as in a notebook, with all of the user's that it refers to.

    Its digest covers the compiled code and the values, and so not comments or line numbers.
    """

    def __init__(self, function: object) -> None:
        #: Those that it draws on.
        self.modules: set[types.ModuleType] = set()
        #: The user's functions under Numba's jit, each after those that it calls.
        self.jitted: list[Any] = []
        self._hash = hashlib.sha256()
        self._sources: list[str] = []
        self._seen: dict[int, tuple[int, Any]] = {}  # which keeps them alive, and their ids apart
        self._add(function, frozenset())
        self.identity = Identity(self._hash.hexdigest(), "\n".join(dict.fromkeys(self._sources)))

    def _write(self, *parts: Any) -> None:
        self._hash.update(repr(parts).encode())

    def _add(self, value: Any, names: frozenset[str]) -> None:
        """Of a module, only the attributes with those names can matter."""
        if _is_plain(value):
            return self._write(value)
        if isinstance(value, types.ModuleType):
            return self._add_module(value, names)
        if id(value) in self._seen:
            return self._write("again", self._seen[id(value)][0])
        if not isinstance(value, tuple | frozenset):  # whether equal ones are shared is chance
            self._seen[id(value)] = len(self._seen), value
        self._write(type(value).__name__)
        for part in self._parts_of(value):
            self._add(part, names)
        if _is_jitted(value) and self._is_own(value.py_func.__module__):
            self.jitted.append(value)
        return self._write("end")

    def _add_module(self, module: types.ModuleType, names: frozenset[str]) -> None:
        self._write(module.__name__)
        if self._is_own(module.__name__):
            for name in sorted(names.intersection(vars(module))):
                self._add_named(name, vars(module)[name], names - {name})

    def _add_named(self, name: str, value: Any, names: frozenset[str]) -> None:
        if _is_plain(value) or isinstance(value, np.ndarray | list | tuple | dict):
            self._sources.append(f"# {name} = {value!r:.2000}".replace("\n", "\n# ") + "\n")
        self._write(name)
        self._add(value, names)

    def _parts_of(self, value: Any) -> list[Any]:
        if isinstance(value, Function):
            return [value.code, value.jit, repr(value.signature), *["any order"] * value.any_order]
        if isinstance(value, list | tuple):
            return list(value)
        if isinstance(value, dict):
            return list(value.items())
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
        if value is np.ma.masked:
            return []
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()]
        if isinstance(value, types.CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, types.MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, types.BuiltinMethodType):  # such as table.get
            return [value.__name__, value.__self__]
        if isinstance(value, property):
            return [value.fget, *filter(None, [value.fset])]
        if isinstance(value, functools.cached_property):
            return [value.func]
        if isinstance(value, np.vectorize):
            return [value.pyfunc, value.otypes, value.excluded, value.signature]
        if self._is_own_code(value):
            return self._parts_of_own(value)
        for wrapped in ("py_func", "__wrapped__"):  # as by Numba and by functools
            if hasattr(value, wrapped):
                return [getattr(value, wrapped)]
        if callable(value) and hasattr(value, "__name__"):
            return [value.__name__, *filter(self._is_own_code, _held_by(value))]
        with contextlib.suppress(Exception):  # objects refuse to be pickled in many ways
            state = value.__reduce_ex__(4)
            return [list(part) if isinstance(part, Iterator) else part for part in state]
        return []

    def _parts_of_own(self, value: types.FunctionType | type) -> list[Any]:
        with contextlib.suppress(OSError, TypeError):
            self._sources.append(inspect.getsource(value))
        if isinstance(value, type):
            hidden = ("__dict__", "__weakref__", "__module__", "__firstlineno__", "__slotnames__")
            return [value.__bases__, {k: v for k, v in vars(value).items() if k not in hidden}]
        names = frozenset(_names_in(value.__code__))
        for name in sorted(names.intersection(value.__globals__)):
            self._add_named(name, value.__globals__[name], names)
        for name, cell in zip(value.__code__.co_freevars, value.__closure__ or ()):
            with contextlib.suppress(ValueError):  # it has no value yet
                self._add_named(name, cell.cell_contents, names)
        return [value.__code__, value.__defaults__, value.__kwdefaults__]

    def _is_own_code(self, value: Any) -> bool:
        return isinstance(value, types.FunctionType | type) and self._is_own(value.__module__)

    def _is_own(self, name: str | None) -> bool:
        module = sys.modules.get(name or "")
        if module is None or name == "__main__":
            return True
        if not is_users(getattr(module, "__file__", None) or __file__):
            return False
        self.modules.add(module)
        return True


def _is_jitted(value: Any) -> bool:
    return type(value).__module__.startswith("numba.") and hasattr(value, "recompile")


def _held_by(wrapper: Any) -> list[Any]:
    """What a library may have made it from: a function, or a class, as with Numba's jitclass."""
    if isinstance(wrapper, types.FunctionType):
        with contextlib.suppress(ValueError):
            return [cell.cell_contents for cell in wrapper.__closure__ or ()]
    if isinstance(wrapper, np.ufunc):  # from np.frompyfunc
        return gc.get_referents(wrapper)
    return list(wrapper.__bases__) if isinstance(wrapper, type) else []


def _is_plain(value: Any) -> bool:
    return value is None or isinstance(
        value, bool | int | float | complex | str | bytes | np.generic
    )


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)
