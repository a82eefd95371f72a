"""What identifies a plug-in's code, so that samples from different versions are not mixed."""

from __future__ import annotations

import ast
import contextlib
import functools
import hashlib
import importlib.util
import inspect
import pickle
import sys
import types
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .declaring import Function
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
    try:
        nodes = list(ast.walk(ast.parse(contents)))
    except (SyntaxError, ValueError):
        return  # if it is ever imported, that will say so
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [n.module for n in nodes if isinstance(n, ast.ImportFrom) and n.module and not n.level]
    for name in sorted({name.partition(".")[0] for name in names}):
        try:
            spec = importlib.util.find_spec(name)
        except (ImportError, ValueError):
            continue
        if spec and spec.submodule_search_locations:
            for folder in filter(is_users, spec.submodule_search_locations):
                yield from sorted(file.resolve() for file in Path(folder).rglob("*.py"))
        elif spec and spec.origin and spec.origin.endswith(".py") and is_users(spec.origin):
            yield Path(spec.origin).resolve()


class Closure:
    """A function in memory, as in a notebook, with all of the user's that it refers to.

    Its digest covers the compiled code and the values, and so not comments or line numbers.
    """

    def __init__(self, function: Function) -> None:
        #: Those that it draws on.
        self.modules: set[types.ModuleType] = set()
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
            return [value.code, value.jit, repr(value.signature)]
        if isinstance(value, list | tuple):
            return list(value)
        if isinstance(value, dict):
            return list(value.items())
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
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
            return [value.fget]
        if isinstance(value, types.FunctionType | type) and self._is_own(value.__module__):
            return self._parts_of_own(value)
        for wrapped in ("py_func", "__wrapped__"):  # as by Numba and by functools
            if hasattr(value, wrapped):
                return [getattr(value, wrapped)]
        if callable(value) and hasattr(value, "__name__"):
            return [value.__name__]
        with contextlib.suppress(TypeError, pickle.PicklingError):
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
            self._add_named(name, cell.cell_contents, names)
        return [value.__code__, value.__defaults__, value.__kwdefaults__]

    def _is_own(self, name: str | None) -> bool:
        module = sys.modules.get(name or "")
        if module is None or name == "__main__":
            return True
        if not is_users(getattr(module, "__file__", None) or __file__):
            return False
        self.modules.add(module)
        return True


def _is_plain(value: Any) -> bool:
    return value is None or isinstance(
        value, bool | int | float | complex | str | bytes | np.generic
    )


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)
