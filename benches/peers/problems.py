"""The benchmark's problems, measured by benches/examples/self_scaling.rs."""

import json
import subprocess
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass
class Problem:
    requests: IO[bytes]
    answers: IO[bytes]
    place: tuple[int, int]
    noise: float
    score: str
    name: str
    start: list[float]
    amplitude: float
    min_amplitude: float | None
    samples: int

    def _ask(self, kind: int, items: Array) -> Array:
        head = np.array([kind, *self.place, len(items)], "<f8")
        self.requests.write(head.tobytes() + items.astype("<f8", copy=False).tobytes())
        self.requests.flush()
        return np.frombuffer(self.answers.read(8 * len(items)), "<f8")

    def rule(self, seeds: range) -> Array:
        """The self-scaling rule's score on each seed."""
        return self._ask(0, np.array(seeds, float))

    def costs(self, points: Array, sample: int | Array = 0) -> Array:
        """Each row's cost without noise. One that overflows counts as very bad."""
        items = np.empty((len(points), 1 + len(self.start)))
        items[:, 0] = sample
        items[:, 1:] = points
        costs: Array = np.fmin(self._ask(1, items), 1e100)
        return costs


def load(program: "subprocess.Popen[bytes]") -> dict[str, list[Problem]]:
    """Each row's problems, by the row's name."""
    requests, answers = program.stdin, program.stdout
    assert requests and answers
    return {
        row["name"]: [
            Problem(requests, answers, (r, p), row["noise"], row["score"], **problem)
            for p, problem in enumerate(row["problems"])
        ]
        for r, row in enumerate(json.loads(answers.readline()))
    }


class Trial:
    """Runs side by side on one problem: adds the noise, counts the samples and keeps the score.

    Without noise a peer is credited with the better of its best sample and its late mean.
    """

    def __init__(self, problem: Problem, seed: int, runs: int = 1) -> None:
        self.problem = problem
        self.random = np.random.default_rng(seed)
        self.used = 0
        self.counted = problem.samples * 2 // 3 if self.tracking else problem.samples // 5
        self.best = np.full(runs, np.inf)
        self.applied = np.zeros(runs)
        self.inputs = np.zeros((runs, len(problem.start)))

    @property
    def tracking(self) -> bool:
        return self.problem.score == "Applied"

    @property
    def left(self) -> int:
        """The samples left. A score below the table's floor cannot improve, so it ends the run."""
        solved = self.problem.score == "Last" and self.best.min() < 1e-9
        return 0 if solved else self.problem.samples - self.used

    def measure(self, points: Array) -> Array:
        """Takes one sample of each run."""
        costs = self.problem.costs(points, self.used)
        self.used += 1
        self.best = np.minimum(self.best, costs)
        if self.used > self.problem.samples - self.counted:
            self.applied += costs
            self.inputs += points
        if self.problem.noise:
            return costs + self.problem.noise * self.random.standard_normal(len(costs))
        return costs

    def measure_one(self, point: Array) -> float:
        return float(self.measure(point[None])[0])

    def scores(self) -> Array:
        if self.tracking:
            return self.applied / self.counted
        if self.used < self.problem.samples:
            return self.best
        mean = self.problem.costs(self.inputs / self.counted)
        return mean if self.problem.noise else np.minimum(mean, self.best)
