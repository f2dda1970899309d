"""Reading a VOCS, and the results that belong to it."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from gest_api import vocs as gest

from .._native import hint


@dataclass
class Problem:
    """What the controller needs of a VOCS. Each range is [low, high]."""

    bounds: dict[str, list[float]]
    objective: str
    goal: str
    limits: dict[str, list[float]]

    @classmethod
    def of(cls, vocs: gest.VOCS) -> "Problem":
        if len(vocs.objectives) != 1:
            raise ValueError(f"extremum seeking needs one objective, not {len(vocs.objectives)}")
        [(objective, kind)] = vocs.objectives.items()
        if not isinstance(kind, gest.MinimizeObjective | gest.MaximizeObjective):
            raise ValueError(f"the objective `{objective}` must be MINIMIZE or MAXIMIZE")
        bounds = {
            name: _domain(name, variable)
            for name, variable in vocs.variables.items()
            if not isinstance(variable, gest.ContextualVariable)
        }
        if not bounds:
            raise ValueError("extremum seeking needs a variable that it can move")
        goal = "maximize" if isinstance(kind, gest.MaximizeObjective) else "minimize"
        limits = {name: _range(name, limit) for name, limit in vocs.constraints.items()}
        return cls(bounds, objective, goal, limits)

    @property
    def sign(self) -> float:
        return -1.0 if self.goal == "maximize" else 1.0

    def point(self, result: Mapping[str, Any]) -> list[float]:
        """A result's variables."""
        for name in self.bounds:
            if name not in result:
                raise ValueError(f"a result has no variable `{name}`: {_hint(name, result)}")
        return [_reading(name, result) for name in self.bounds]

    def outputs(self, result: Mapping[str, Any]) -> dict[str, float] | None:
        """A result's objective and constrained outputs, or None if any is missing."""
        if result.get("xopt_error") is True:
            return None
        names = [self.objective, *self.limits]
        for name in names:
            if name not in result:
                message = f"a result has no output `{name}`, so it is skipped: "
                warnings.warn(message + _hint(name, result), RuntimeWarning, stacklevel=4)
                return None
        outputs = {name: _reading(name, result) for name in names}
        return outputs if all(map(math.isfinite, outputs.values())) else None

    def violation(self, name: str, value: float) -> float:
        low, high = self.limits[name]
        return max(low - value, value - high, 0.0)


def _domain(name: str, variable: gest.BaseVariable) -> list[float]:
    if not isinstance(variable, gest.ContinuousVariable):
        raise ValueError(f"the variable `{name}` must be continuous, to be dithered")
    if variable.dtype is not None and np.dtype(variable.dtype).kind != "f":
        raise ValueError(f"the variable `{name}` must be one real number, not {variable.dtype}")
    return list(variable.domain)


def _range(name: str, limit: gest.BaseConstraint) -> list[float]:
    if isinstance(limit, gest.LessThanConstraint):
        return [-math.inf, limit.value]
    if isinstance(limit, gest.GreaterThanConstraint):
        return [limit.value, math.inf]
    if isinstance(limit, gest.BoundsConstraint):
        return list(limit.range)
    raise ValueError(f"the constraint `{name}` must be LESS_THAN, GREATER_THAN or BOUNDS")


def _reading(name: str, result: Mapping[str, Any]) -> float:
    value = result[name]
    try:
        return math.nan if value is None else float(value)
    except (TypeError, ValueError):
        raise ValueError(f"a result's `{name}` must be a number, not {value!r}") from None


def _hint(name: str, result: Mapping[str, Any]) -> str:
    return hint(name, [str(key) for key in result])
