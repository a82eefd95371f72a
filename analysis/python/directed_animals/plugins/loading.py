"""Plug-ins in files: those that users write, and those that `run` makes of functions in memory."""

from __future__ import annotations

import functools
import io
import pickle
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import digests
from .declaring import Function, PluginError, declaration_of
from .imports import Imports
from .values import is_users


@dataclass(frozen=True)
class Loaded:
    function: Function
    identity: digests.Identity
    #: Empty for a function that was defined in a notebook or a script.
    file: str = ""


def load(path: Path, imports: Imports | None = None) -> list[Loaded]:
    """Runs the file, and gives the plug-ins among its top-level names."""
    if path.suffix == ".pickle":
        with path.open("rb") as stream:
            sys.path[:] = pickle.load(stream)
            return list(pickle.load(stream))
    contents = path.read_bytes()  # once, so that the digest is that of what runs
    module = (imports or Imports()).module_for(path, contents)
    exec(compile(contents, path, "exec", dont_inherit=True), vars(module))
    functions = dict.fromkeys(filter(None, map(declaration_of, vars(module).values())))
    if not functions:
        raise PluginError(
            "it has no function with @da.observable or @da.experiment, and no class with @da.chain"
        )
    identity = digests.of_file(path, contents)
    return [Loaded(function, identity, str(path)) for function in functions]


def pack(functions: Mapping[str, Function], path: Path) -> list[str]:
    """Writes them, as they are in memory now, to a file for `load`. Returns their digests."""
    import cloudpickle

    closures = [digests.Closure(function) for function in functions.values()]
    loaded = [Loaded(f, closure.identity) for f, closure in zip(functions.values(), closures)]
    # Importing the user's modules again would miss what has been changed in them, or on the disk.
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = {m for closure in closures for m in closure.modules if m.__name__ not in registered}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        folders = [str(Path(folder).absolute()) for folder in sys.path]
        path.write_bytes(pickle.dumps(folders) + _pickled(loaded))
    except (pickle.PicklingError, TypeError) as error:
        raise PluginError(
            f"the plug-in {', '.join(functions)} cannot be sent to the processes of a run "
            f"({error}); put it in a file, and name that under 'plugins'"
        ) from error
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    return [closure.identity.digest for closure in closures]


def _pickled(value: object) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
        """Wrappers go without their caches, and not by a name that only the notebook knows."""

        def reducer_override(self, item: Any) -> Any:
            if isinstance(item, functools._lru_cache_wrapper) and _is_users(item.__wrapped__):
                return _cached, (item.__wrapped__, item.cache_parameters())
            if isinstance(item, functools.cached_property):
                return type(item), (item.func,), {"attrname": item.attrname}
            if isinstance(item, np.vectorize):
                return type(item), (item.pyfunc,), vars(item) | {"_ufunc": {}}
            return super().reducer_override(item)

    stream = io.BytesIO()
    Pickler(stream).dump(value)
    return stream.getvalue()


def _is_users(function: Any) -> bool:
    return not hasattr(function, "__code__") or is_users(function.__code__.co_filename)


def _cached(function: Any, options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)
