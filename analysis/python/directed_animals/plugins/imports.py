"""The user's own modules that plug-ins import: each is the right file, as it is now."""

from __future__ import annotations

import ast
import contextlib
import importlib.machinery
import sys
import types
import weakref
from collections.abc import Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from .declaring import PluginError
from .values import is_users

#: Of modules that the user has imported: the spec, which a reload replaces, and the text then.
_first_seen: weakref.WeakKeyDictionary[types.ModuleType, tuple[object, list[bytes]]]
_first_seen = weakref.WeakKeyDictionary()


def names_imported_by(contents: bytes) -> list[str]:
    """The top-level names, wherever in the text they are imported."""
    try:
        nodes = list(ast.walk(ast.parse(contents)))
    except (SyntaxError, ValueError):
        return []  # if it is ever imported, that will say so
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [n.module for n in nodes if isinstance(n, ast.ImportFrom) and n.module and not n.level]
    return sorted({name.partition(".")[0] for name in names})


def own_files(spec: ModuleSpec | None) -> list[Path]:
    """Of a module or a package. There are none unless it is the user's."""
    if spec and spec.submodule_search_locations:
        folders = filter(is_users, spec.submodule_search_locations)
        return [
            f for folder in folders for f in sorted(map(Path.resolve, Path(folder).rglob("*.py")))
        ]
    if spec and spec.origin and spec.origin.endswith(".py") and is_users(spec.origin):
        return [Path(spec.origin).resolve()]
    return []


class Imports:
    """A finder for the plug-ins of one job. On leaving it, the user's own imports are as before."""

    def __init__(self) -> None:
        self._own: dict[str, ModuleSpec] = {}
        self._undo = contextlib.ExitStack()
        self._borrowed: set[str] = set()  # from the user's session
        self._set_aside: dict[str, types.ModuleType] = {}

    def __enter__(self) -> Imports:
        return self

    def __exit__(self, *_: object) -> None:
        self._undo.close()
        _take_out(self._own.keys() - self._borrowed)
        sys.modules.update(self._set_aside)

    def module_for(self, path: Path, contents: bytes) -> types.ModuleType:
        """An empty one, in which the plug-in's text will find its own modules."""
        if self not in sys.meta_path:
            sys.meta_path.insert(sys.meta_path.index(PathFinder), self)
            self._undo.callback(sys.meta_path.remove, self)
        self._undo.callback(sys.path.__setitem__, slice(None), list(sys.path))
        sys.path.insert(0, str(path.parent))
        PathFinder.invalidate_caches()
        imported: set[str] = set()
        found = dict(self._own_imports(contents, imported))
        if "numba" in imported:
            self._switch_off_numbas_cache()
        in_session = {name for name in found if name in sys.modules and name not in self._own}
        for name, spec in found.items():
            _check_same(name, self._own.setdefault(name, spec), spec)
        outdated = [name for name in in_session if not _is_current(sys.modules[name], found[name])]
        if outdated:  # and the others may hold its values
            self._set_aside |= _take_out(in_session)
        else:
            self._borrowed |= in_session
        is_taken = path.stem in sys.modules or path.stem in self._own
        module = types.ModuleType(f"plugin {path}" if is_taken else path.stem)
        module.__file__ = str(path)
        sys.modules[module.__name__] = module
        self._own.setdefault(module.__name__, ModuleSpec(module.__name__, None, origin=str(path)))
        return module

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] not in self._own:
            return None
        spec = self._own.get(name) or PathFinder.find_spec(name, path)
        if spec and spec.origin and spec.origin.endswith(".py"):
            spec.loader = _SourceLoader(name, spec.origin)
        return spec

    def _switch_off_numbas_cache(self) -> None:
        """For the user's functions. It misses an edit to any file but a function's own."""
        try:
            from numba.core.caching import Cache
        except ImportError:
            return
        usual = Cache.__init__

        def start(cache: Any, py_func: Any) -> None:
            usual(cache, py_func)
            if is_users(py_func.__code__.co_filename):
                cache.disable()

        Cache.__init__ = start
        self._undo.callback(setattr, Cache, "__init__", usual)

    def _own_imports(self, contents: bytes, seen: set[str]) -> Iterator[tuple[str, ModuleSpec]]:
        for name in names_imported_by(contents):
            if name in seen:
                continue
            seen.add(name)
            if name in sys.builtin_module_names:
                continue
            if name in sys.modules and not _is_from_users_file(sys.modules[name]):
                continue
            if (spec := PathFinder.find_spec(name)) and own_files(spec):
                yield name, spec
                for text in _texts(spec):
                    yield from self._own_imports(text, seen)


class _SourceLoader(importlib.machinery.SourceFileLoader):
    """Python's cache misses an edit that keeps the file's length, within the same second."""

    def get_code(self, name: str) -> types.CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


def _texts(spec: ModuleSpec) -> list[bytes]:
    return [file.read_bytes() for file in own_files(spec)]


def _is_from_users_file(module: Any) -> bool:
    places = [getattr(module, "__file__", None), *getattr(module, "__path__", [])]
    return any(map(is_users, filter(None, places)))


def _check_same(name: str, one: ModuleSpec, other: ModuleSpec) -> None:
    if own_files(one) == own_files(other):
        return
    if _texts(one) != _texts(other) or any(b"__file__" in text for text in _texts(one)):
        raise PluginError(
            f"it imports {name} from {own_files(other)[0]}, but for another plug-in that is "
            f"{one.origin or own_files(one)[0]}; Python has one module of each name, so rename one"
        )


def _is_current(module: types.ModuleType, spec: ModuleSpec) -> bool:
    if own_files(module.__spec__) != own_files(spec):
        return False
    if module not in _first_seen or _first_seen[module][0] is not module.__spec__:
        _first_seen[module] = module.__spec__, _texts(spec)
    return _first_seen[module][1] == _texts(spec)


def _take_out(names: set[str]) -> dict[str, types.ModuleType]:
    """With their submodules."""
    taken = [name for name in sys.modules if name in names or name.partition(".")[0] in names]
    return {name: sys.modules.pop(name) for name in taken}
