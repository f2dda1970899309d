"""Finding a constraint's weight, which a VOCS does not give.

A penalty is exact once its weight exceeds the constraint's multiplier. For one active constraint
that is the ratio of the objective's slope to the constraint's, which the first pairs of
measurements estimate. From then on the weight rises while the estimate is too often infeasible,
and falls back otherwise. Neither part depends on the outputs' units.
"""

import math
from dataclasses import dataclass

_MARGIN = 3.0
_INFEASIBLE_SHARE = 0.25
# The limits keep an idle constraint ready, and an impossible one finite.
_LEAST, _MOST = math.log(0.1), math.log(1e4)


@dataclass
class Weight:
    pairs: int = 0
    objective_change: float = 0.0
    output_change: float = 0.0
    log_factor: float = 0.0

    @property
    def value(self) -> float:
        if self.output_change == 0:
            return 0.0
        # With a flat objective any weight will do.
        ratio = (self.objective_change or 1.0) / self.output_change
        return _MARGIN * ratio * math.exp(self.log_factor)

    def learn(self, objective_change: float, output_change: float, feasible: bool, n: int) -> None:
        """Takes what one pair of opposite dithers showed, in a run with `n` inputs."""
        memory = n + 3
        if self.pairs < memory:
            self.pairs += output_change != 0
            self.objective_change += abs(objective_change)
            self.output_change += abs(output_change)
        else:
            change = ((not feasible) - _INFEASIBLE_SHARE) / memory
            self.log_factor = min(max(self.log_factor + change, _LEAST), _MOST)
