"""Reading a VOCS, and the results that belong to it."""

import math
import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from gest_api import vocs as gest

from .._constraints import limit
from .._native import hint

# The seeker calls the objective "cost", so a constraint of that name needs another.
_OTHER_COST = "cost (the constraint)"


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
        for name, field in [(objective, kind), *vocs.constraints.items()]:
            _check_real(f"the output `{name}`", field, "biuf")
        bounds = {
            name: _domain(name, variable)
            for name, variable in vocs.variables.items()
            if not isinstance(variable, gest.ContextualVariable)
        }
        if not bounds:
            raise ValueError("extremum seeking needs a variable that it can move")
        goal = "maximize" if isinstance(kind, gest.MaximizeObjective) else "minimize"
        limits = {name: _range(name, given) for name, given in vocs.constraints.items()}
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

    def constraints(
        self, weights: Mapping[str, float], safe: Collection[str], formula: bool
    ) -> list[dict[str, Any]]:
        """The constraints as `Seeker` takes them. With a `formula`, no output is called "cost"."""
        for setting, names in (("weights", weights), ("safe", safe)):
            for name in names:
                if name not in self.limits:
                    known = list(self.limits)
                    raise ValueError(
                        f"`{setting}` has `{name}`, no constraint: {hint(name, known)}"
                    )
        for name, weight in weights.items():
            if not 0 < weight < math.inf:
                raise ValueError(f"the weight of `{name}` must be positive, not {weight!r}")
        return [
            limit(_OTHER_COST if name == "cost" and not formula else name, low, high)
            | {"weight": float(weights[name]) if name in weights else None, "safe": name in safe}
            for name, (low, high) in self.limits.items()
        ]

    def outputs(
        self, result: Mapping[str, Any], wanted: list[str], formula: bool
    ) -> dict[str, float] | None:
        """The outputs that the seeker wants of a result, or None if its evaluation failed."""
        if result.get("xopt_error") is True:
            return None
        renamed = {} if formula else {"cost": self.objective, _OTHER_COST: "cost"}
        names = {output: renamed.get(output, output) for output in wanted}
        for name in names.values():
            if name not in result:
                message = f"a result has no output `{name}`, so it is skipped: "
                warnings.warn(message + _hint(name, result), RuntimeWarning, stacklevel=4)
                return None
        return {output: _reading(name, result) for output, name in names.items()}


def _check_real(what: str, field: gest.BaseField, kinds: str) -> None:
    # NumPy gives an array's type the kind "V".
    if field.dtype is not None and np.dtype(field.dtype).kind not in kinds:
        raise ValueError(f"{what} must be one real number, not {field.dtype}")


def _domain(name: str, variable: gest.BaseVariable) -> list[float]:
    if not isinstance(variable, gest.ContinuousVariable):
        raise ValueError(f"the variable `{name}` must be continuous, to be dithered")
    _check_real(f"the variable `{name}`", variable, "f")
    return list(variable.domain)


def _range(name: str, given: gest.BaseConstraint) -> list[float]:
    if isinstance(given, gest.LessThanConstraint):
        return [-math.inf, given.value]
    if isinstance(given, gest.GreaterThanConstraint):
        return [given.value, math.inf]
    if isinstance(given, gest.BoundsConstraint):
        return list(given.range)
    raise ValueError(f"the constraint `{name}` must be LESS_THAN, GREATER_THAN or BOUNDS")


def _reading(name: str, result: Mapping[str, Any]) -> float:
    value = result[name]
    try:
        return math.nan if value is None else float(value)
    except (TypeError, ValueError):
        raise ValueError(f"a result's `{name}` must be a number, not {value!r}") from None


def _hint(name: str, result: Mapping[str, Any]) -> str:
    return hint(name, [str(key) for key in result])
