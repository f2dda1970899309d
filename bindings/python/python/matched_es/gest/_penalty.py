"""Folding a result's constraints into one cost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from .._native import hint
from ._problem import Problem
from ._weight import Weight


@dataclass
class Penalty:
    """Each constraint's weight, given or found, and the first half of the present pair."""

    given: dict[str, float]
    found: dict[str, Weight]
    first: dict[str, float] | None = None

    @classmethod
    def of(cls, problem: Problem, weights: Mapping[str, float]) -> "Penalty":
        for name, weight in weights.items():
            if name not in problem.limits:
                known = list(problem.limits)
                raise ValueError(f"`weights` has `{name}`, no constraint: {hint(name, known)}")
            if not 0 < weight < math.inf:
                raise ValueError(f"the weight of `{name}` must be positive, not {weight!r}")
        given = {name: float(weight) for name, weight in weights.items()}
        return cls(given, {name: Weight() for name in problem.limits if name not in given})

    @property
    def weights(self) -> dict[str, float]:
        return self.given | {name: weight.value for name, weight in self.found.items()}

    def cost(self, problem: Problem, outputs: dict[str, float] | None, step: int) -> float | None:
        """The cost to tell at `step`.

        Weights change only between pairs, since the controller takes any difference within a
        pair for a slope.
        """
        first, self.first = self.first, outputs if step % 2 == 0 else None
        if outputs is None:
            return None
        cost = outputs[problem.objective]
        weights = self.weights
        for name in problem.limits:
            cost += problem.sign * weights[name] * problem.violation(name, outputs[name])
        if first is not None:
            change = {name: outputs[name] - first[name] for name in outputs}
            for name, weight in self.found.items():
                feasible = problem.violation(name, outputs[name] - change[name] / 2) == 0
                weight.learn(change[problem.objective], change[name], feasible, len(problem.bounds))
        return cost
