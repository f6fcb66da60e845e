"""Independent copies of a user's solver, with its variables, classes, functions and modules.

Workers and our own checks call copies, so they never touch the user's objects. cloudpickle does
most of the work. `_Pickler` covers the cases in which its result would share state with the
original, or would not behave like it.
"""

import contextlib
import functools
import io
import marshal
import pickle
import random
import sys
from collections.abc import Callable, Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import cloudpickle
import numpy as np

from ..._utils.user_code import compiled
from ..._utils.user_code.references import (
    Reached,
    global_names,
    is_own_function,
    is_own_source,
    reached,
)
from ..._utils.user_code.variables import is_global_rng
from . import handles
from .side_effects import CannotCheck

_MODULE_DETAILS = "__name__", "__file__", "__package__"
_MEMOIZED = type(functools.cache(print))


class Frozen:
    """An object and all that it reaches, as they are now. It can be thawed any number of times.

    `extra` is copied along with the object, so that what they share is shared in the copy too.
    Raises `CannotCheck` if no copy can be made.
    """

    def __init__(self, thing: Any, extra: Any = None) -> None:
        found = reached(thing)
        file = io.BytesIO()
        pickler = _Pickler(file, found)
        try:
            pickler.dump((thing, extra, list(pickler.attributes.values())))
            pickler.dump([module for module in pickler.modules.values() if module.is_imported])
        except Exception as error:
            raise CannotCheck(f"it cannot be copied ({error})") from error
        self.has_compiled = any(compiled.is_own_compiled(one.value) for one in found)
        self._pickle = file.getvalue()
        self._shared = list(pickler.shared.values())
        self.local_variables = sorted(pickler.local_variables)  # they keep it from workers

    def thaw(self, *, with_handles: bool = False) -> "Copy":
        """A new copy. Unless it is `with_handles`, its open files and the like are stubs."""
        shared = [
            value if with_handles or name is None else handles.substitute(value, name)
            for value, name in self._shared
        ]
        unpickler = _Unpickler(self._pickle, shared)
        try:
            thing, extra, _ = unpickler.load()
            modules = unpickler.load()
        except Exception as error:
            raise CannotCheck(f"it cannot be copied ({error})") from error
        return Copy(thing, extra, {module.__name__: module for module in modules})


class Copy:
    """What `Frozen.thaw` returns."""

    def __init__(self, thing: Any, extra: Any, modules: dict[str, ModuleType]) -> None:
        self.thing = thing
        self.extra = extra
        self._modules = modules

    @contextlib.contextmanager
    def imported(self) -> Iterator[None]:
        """Inside the block, `import` finds the copies of the user's modules."""
        originals = {name: sys.modules[name] for name in self._modules if name in sys.modules}
        sys.modules.update(self._modules)
        count = len(sys.modules)
        try:
            yield
        finally:
            for name in list(sys.modules)[count:]:  # a module that was first imported just now
                if is_own_source(sys.modules[name]):
                    self._modules[name] = sys.modules[name]
            for name in self._modules:
                sys.modules.pop(name, None)
            sys.modules.update(originals)


def holds_own_objects(thing: Any) -> bool:
    """Whether it holds a user's function, class or instance, whose identity may matter."""

    class Finder(pickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            if is_own_function(value) or is_own_source(value) or type(value) is object:
                raise LookupError
            return NotImplemented

    try:
        Finder(io.BytesIO()).dump(thing)
    except Exception:
        return True
    return False


class _Call:
    """Unpickles as the result of a call."""

    def __init__(self, function: Callable[..., Any], *args: Any) -> None:
        self.function = function
        self.args = args

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.args


class _EmptyModule(_Call):
    """Unpickles as a new module, which then receives the variables that are in use."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        details = {name: namespace[name] for name in _MODULE_DETAILS if name in namespace}
        if "__path__" in namespace:
            details["__path__"] = list(namespace["__path__"])
        super().__init__(_new_module, details)
        original = sys.modules.get(namespace.get("__name__", ""))
        self.is_imported = getattr(original, "__dict__", None) is namespace


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, found: list[Reached]) -> None:
        super().__init__(file)
        self.modules: dict[int, _EmptyModule] = {}  # by the id of the original's namespace
        self.cells: dict[int, CellType] = {}  # by the id of the original
        self.shared: dict[int, tuple[Any, str | None]] = {}  # not copied; a handle has a name
        self.local_variables: set[str] = set()
        self.attributes: dict[tuple[int, str], _Call] = {}  # to be set in the new modules
        for one in found:
            if isinstance(one.parent, ModuleType):
                self._add_attribute(vars(one.parent), one.label)
            elif is_own_function(one.parent) and one.label in global_names(one.parent):
                self._add_attribute(one.parent.__globals__, one.label)
            if isinstance(one.value, ModuleType) and is_own_source(one.value):
                self._module(vars(one.value))
        for one in {id(one.value): one for one in reversed(found)}.values():
            self._share_if_needed(one.value, one.variable)
        self._places = {at: place for place, at in enumerate(self.shared)}

    def _add_attribute(self, namespace: dict[str, Any], name: str) -> None:
        if name in namespace:
            call = _Call(setattr, self._module(namespace), name, namespace[name])
            self.attributes[id(namespace), name] = call

    def _module(self, namespace: dict[str, Any]) -> _EmptyModule:
        if id(namespace) not in self.modules:
            self.modules[id(namespace)] = _EmptyModule(namespace)
        return self.modules[id(namespace)]

    def _share_if_needed(self, value: Any, name: str) -> None:
        if compiled.is_registered_with_numba(value) or _has_library_metaclass(value):
            self.shared[id(value)] = value, None
            self.local_variables.add(name)
        elif _is_memoized(value):
            if value.__module__ == "__main__" or "<locals>" in value.__qualname__:
                self.local_variables.add(name)  # in a worker its cache would always be empty
        elif not is_global_rng(value) and handles.is_handle(value):
            self.shared[id(value)] = value, name
            if not handles.works_in_a_worker(value):
                self.local_variables.add(name)

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self._places:
            return _shared, (self._places[id(value)],)
        if is_global_rng(value):
            return _reduce_global_rng(value)
        if isinstance(value, ModuleType) and is_own_source(value):
            return _itself, (self._module(vars(value)),)
        if isinstance(value, CodeType):  # cloudpickle would drop the file name
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, FunctionType):
            return self._reduce_function(value)
        if isinstance(value, type) and is_own_source(value):
            return self._reduce_class(value)
        if compiled.is_own_compiled(value):
            return compiled.reduce(value)
        if _is_memoized(value):
            return _memoize, (value.__wrapped__, value.cache_parameters())
        if type(value) is functools.cached_property:  # in Python 3.11 it holds a lock
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if type(value) is WeakKeyDictionary:  # the cache of `functools.singledispatch`
            return WeakKeyDictionary, (dict(value),)
        if type(value) is TypeVar:  # or else it would be looked up in the user's module
            return TypeVar, (value.__name__,)
        if type(value) is np.ndarray:
            return _reduce_array(value)
        return super().reducer_override(value)

    def _reduce_function(self, function: FunctionType) -> Any:
        """cloudpickle would give each function its own closure, and no module."""
        with _pickled_by_value(function.__module__):
            reduced = super().reducer_override(function)
        if reduced is NotImplemented or not is_own_function(function):
            return reduced
        make, (code, _, name, defaults, _), *rest = reduced
        namespace = _Call(vars, self._module(function.__globals__))
        cells = [self.cells.setdefault(id(c), CellType()) for c in function.__closure__ or ()]
        return make, (code, namespace, name, defaults, tuple(cells)), *rest

    def _reduce_class(self, kind: type) -> Any:
        with _pickled_by_value(kind.__module__):
            make, (*details, _tracking_id, extra), state, *rest = super().reducer_override(kind)
        attributes, _ = state
        attributes.pop("__del__", None)  # it would run after the guard on files has ended
        # With its tracking id, loading would overwrite the original class.
        return make, (*details, None, extra), state, *rest


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, shared: list[Any]) -> None:
        super().__init__(io.BytesIO(data))
        self._shared = shared

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return self._shared.__getitem__ if found is _shared else found


def _shared(place: int) -> Any:
    """Marks an object that was not copied. `_Unpickler` looks it up."""


def _itself(thing: Any) -> Any:
    return thing


def _new_module(details: dict[str, Any]) -> ModuleType:
    module = ModuleType(details.get("__name__", "__main__"))
    vars(module).update(details)
    return module


@contextlib.contextmanager
def _pickled_by_value(module_name: str) -> Iterator[None]:
    """By default, cloudpickle saves only the name of whatever can be imported."""
    module = sys.modules.get(module_name)
    if not is_own_source(module) or module_name in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)


def _reduce_global_rng(generator: Any) -> Any:
    """After `from random import choice`, `random.seed` must still decide what is chosen."""
    module = random if isinstance(generator, random.Random) else np.random
    return getattr, (_Call(getattr, module, "random"), "__self__")


def _has_library_metaclass(value: Any) -> bool:
    if not (isinstance(value, type) and is_own_source(value)):
        return False
    is_standard = type(value).__module__ in ("builtins", "abc", "enum", "typing")
    return not is_standard and not is_own_source(type(value))


def _is_memoized(value: Any) -> bool:
    return type(value) is _MEMOIZED and is_own_function(value.__wrapped__)


def _memoize(function: FunctionType, options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


def _reduce_array(array: np.ndarray) -> Any:
    """A view stays a view, and an array that owns its memory can still be resized."""
    base = array.base
    if array.dtype.hasobject:
        return NotImplemented
    if type(base) is np.ndarray and base.flags.forc and array.size:
        offset = array.ctypes.data - base.ctypes.data
        layout = array.shape, array.dtype, base, offset, array.strides
        return np.ndarray, layout
    return _new_array, (pickle.dumps(array),)


def _new_array(data: bytes) -> np.ndarray:
    return pickle.loads(data).copy(order="K")
