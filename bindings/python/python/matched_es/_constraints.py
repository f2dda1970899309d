"""SciPy's constraints, as further outputs of a measurement and limits on them."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ._conventions import Vector


class _Function(NamedTuple):
    """One of SciPy's constraints: low <= values(x) <= high, perhaps with many values."""

    values: Callable[[Vector], Any]
    low: Any
    high: Any
    safe: Any = False


class Constraints:
    """`limits` is for `Seeker`, and `outputs` gives the values that they name."""

    def __init__(self, given: Any, start: Vector) -> None:
        self.limits: list[Mapping[str, Any]] = []
        self._functions: list[tuple[str, _Function, list[str]]] = []
        if isinstance(given, Mapping) or hasattr(given, "lb"):
            given = [given]
        for k, constraint in enumerate(() if given is None else given):
            if isinstance(constraint, Mapping) and "output" in constraint:
                self.limits.append(constraint)
            else:
                self._add(f"constraints[{k}]", constraint, start)

    def _add(self, place: str, constraint: Any, start: Vector) -> None:
        function = _read(place, constraint)
        count = _values(place, function, start).size
        names = [place] if count == 1 else [f"{place}[{i}]" for i in range(count)]
        try:
            sides = [np.broadcast_to(side, count).tolist() for side in function[1:]]
        except ValueError:
            raise ValueError(f"`{place}` has {count} values, but not as many limits") from None
        for name, low, high, safe in zip(names, *sides, strict=True):
            if (low, high) != (-math.inf, math.inf):
                self.limits.append(limit(name, low, high) | {"safe": bool(safe) and low != high})
        self._functions.append((place, function, names))

    def outputs(self, x: Vector) -> dict[str, float]:
        found: dict[str, float] = {}
        for place, function, names in self._functions:
            values = _values(place, function, x).tolist()
            if len(values) != len(names):
                raise ValueError(f"`{place}` gave {len(names)} values, and then {len(values)}")
            found.update(zip(names, values, strict=True))
        return found


def violation(limits: list[Mapping[str, Any]], outputs: Mapping[str, Any]) -> float:
    """The most by which a measurement is outside a limit, or NaN if it lacks one's output."""
    excesses = [0.0]
    for entry in limits:
        value = np.array(outputs.get(entry["output"]), dtype=float).item()
        if entry.get("min") is not None:
            excesses.append(entry["min"] - value)
        if entry.get("max") is not None:
            excesses.append(value - entry["max"])
    return float(np.max(excesses))


def limit(output: str, low: float, high: float) -> dict[str, Any]:
    """A range as `Seeker` takes it, in which an open side is None."""
    return {
        "output": output,
        "min": None if low == -math.inf else low,
        "max": None if high == math.inf else high,
    }


def _read(place: str, given: Any) -> _Function:
    if hasattr(given, "A"):
        return _Function(lambda x: given.A @ x, given.lb, given.ub, given.keep_feasible)
    if hasattr(given, "fun"):
        return _Function(given.fun, given.lb, given.ub, given.keep_feasible)
    if hasattr(given, "lb"):
        return _Function(lambda x: x, given.lb, given.ub, given.keep_feasible)
    if not isinstance(given, Mapping) or not callable(given.get("fun")):
        wanted = "a dict with `type` and `fun`, a LinearConstraint or a NonlinearConstraint"
        raise TypeError(f"`{place}` must be {wanted}, not {given!r}")
    high = {"eq": 0.0, "ineq": math.inf}.get(str(given.get("type")).lower())
    if high is None:
        raise ValueError(f"`{place}['type']` must be 'eq' or 'ineq', not {given.get('type')!r}")
    return _Function(lambda x: given["fun"](x, *given.get("args", ())), 0.0, high)


def _values(place: str, function: _Function, x: Vector) -> Vector:
    values = function.values(x.copy())
    try:
        return np.array(values, dtype=float).ravel()
    except (TypeError, ValueError):
        raise ValueError(f"`{place}` must give real numbers, not {values!r}") from None
