"""SciPy's conventions for results, bounds, callbacks and return values, without needing SciPy."""

import importlib
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
_Class = TypeVar("_Class")


class OptimizeResult(dict[str, Any]):
    """A dict whose keys are also attributes, for when SciPy's own class is not installed."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        return "\n".join(f"{name:>{width}}: {value}" for name, value in self.items())


def result_class() -> type[OptimizeResult]:
    return _scipys("OptimizeResult", OptimizeResult)


def warning_class() -> type[UserWarning]:
    return _scipys("OptimizeWarning", UserWarning)


def _scipys(name: str, fallback: type[_Class]) -> type[_Class]:
    try:
        found: type[_Class] = getattr(importlib.import_module("scipy.optimize"), name)
    except ImportError:
        return fallback
    return found


def read_bounds(bounds: Any, n: int) -> Vector:
    """A row (low, high) for each input, from a `Bounds` or from pairs in which None is no limit."""
    try:
        if hasattr(bounds, "lb"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        pairs = [(-np.inf if a is None else a, np.inf if b is None else b) for a, b in bounds]
        return np.broadcast_to(np.array(pairs, dtype=float), (n, 2))
    except (TypeError, ValueError) as error:
        wanted = f"a `Bounds`, or a pair (low, high) for each of the {n} inputs"
        raise ValueError(f"`bounds` must be {wanted}") from error


def wants_result(callback: Callable[..., object]) -> bool:
    """Whether this is `callback(intermediate_result)` rather than `callback(xk)`."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # Some built-in functions have no signature.
        return False


def read_cost(value: Any) -> float:
    """The number that `fun` returned, perhaps in an array. None becomes NaN."""
    if isinstance(value, float):
        return float(value)
    if value is None or np.ma.is_masked(value):
        return np.nan
    array = np.asarray(value)
    if array.size != 1 or array.dtype.kind not in "biufO" or isinstance(value, dict):
        raise ValueError(f"`fun` must return one real number, not {value!r}")
    return float(array.item())
