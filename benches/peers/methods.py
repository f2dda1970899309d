"""The peers, each from the problem's start and first step."""

import itertools
import warnings
from collections.abc import Callable

import numpy as np
from cernml.extremum_seeking import ExtremumSeeker
from problems import Array, Problem, Trial
from scipy.optimize import minimize

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # It warns that it cannot plot.
    import cma

# The gain on a cost that starts at 1, the oscillation in first steps, and its decay over the run.
GRID = np.array(
    list(itertools.product([0.3, 1, 3, 10, 30, 100, 300, 1000], [1, 0.3, 0.1], [1, 0.1, 0.01]))
)


def cma_es(problem: Problem, seed: int) -> float:
    trial = Trial(problem, seed)
    options = {"seed": seed + 1, "verbose": -9, "minstd": problem.min_amplitude or 0}
    strategy = cma.CMAEvolutionStrategy(problem.start, problem.amplitude, options)
    while trial.left:
        points = strategy.ask()
        costs = [trial.measure_one(x) for x in points if trial.left]
        if trial.left:
            strategy.tell(points, costs)
    score = float(trial.scores()[0])
    return score if problem.noise else min(score, float(problem.costs(strategy.mean[None])[0]))


def nelder_mead(problem: Problem, seed: int) -> float:
    """With the coefficients adapted to n, and a restart whenever the simplex collapses."""
    trial, x = Trial(problem, seed), np.array(problem.start)
    corners = problem.amplitude * np.eye(len(x) + 1, len(x), -1)
    while trial.left:
        options = {
            "initial_simplex": x + corners,
            "adaptive": True,
            "maxfev": trial.left,
            "xatol": problem.min_amplitude or 1e-11,
            "fatol": np.inf,
        }
        x = minimize(trial.measure_one, x, method="Nelder-Mead", options=options).x
    return float(trial.scores()[0])


def best_setting(problem: Problem) -> tuple[Array, Array]:
    """Runs all of the grid at once. Returns the best setting, and its first few inputs."""
    trial, seeker = Trial(problem, 1000, len(GRID)), ExtremumSeeker()
    turn = seeker.get_dithering_freqs(len(problem.start)) * seeker.get_time_step()
    gain, size, decay = GRID.T[:, :, None]
    x = np.tile(problem.start, (len(GRID), 1))
    step, decay = turn * size * problem.amplitude, decay ** (1 / problem.samples)
    opening = []
    for j in range(problem.samples):
        if j < 3:
            opening.append(x)
        x = x + step * np.cos(turn * (j + 1) + gain * trial.measure(x)[:, None])
        step = step * decay
    best = np.argmin(trial.scores())
    return GRID[best], np.array(opening)[:, best]


def scheinker(problem: Problem, seeds: range) -> list[float]:
    """The package itself, at the best of 72 settings for this problem."""
    (gain, size, decay), opening = best_setting(problem)
    seeker = ExtremumSeeker(
        gain=gain,
        oscillation_size=size * problem.amplitude,
        decay_rate=decay ** (1 / problem.samples),
    )

    def run(trial: Trial, samples: int) -> list[Array]:
        steps = seeker.make_generator(np.array(problem.start))
        inputs = [next(steps).params]
        for _ in range(samples):
            inputs.append(steps.send(trial.measure_one(inputs[-1])).params)
        return inputs

    # The search must have run the package's law.
    if not problem.noise:
        np.testing.assert_allclose(run(Trial(problem, 0), 2), opening, atol=1e-6)
    trials = [Trial(problem, seed) for seed in seeds]
    for trial in trials:
        run(trial, problem.samples)
    return [float(trial.scores()[0]) for trial in trials]


def seeds(problem: Problem, random: bool) -> range:
    """Three where the seed matters, and one where it does not or a run is slow."""
    return range(3 if (random or problem.noise) and len(problem.start) <= 10 else 1)


PEERS: dict[str, Callable[[Problem], list[float]]] = {
    "Scheinker": lambda p: scheinker(p, seeds(p, False)),
    "CMA-ES": lambda p: [cma_es(p, seed) for seed in seeds(p, True)],
    "Nelder–Mead": lambda p: [nelder_mead(p, seed) for seed in seeds(p, False)],
}
