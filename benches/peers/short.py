"""The peers of benches/examples/short.rs, which starts this program and owns the jobs.

Each line that comes in asks one peer to run one trial in the unit cube. The peer prints each
input that it wants measured and reads the cost, and then prints its answer.
"""

import json
import os
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

# The matrices are too small to gain from threads. NumPy reads this when it is imported.
os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
AMPLITUDE = 0.1
# Some peers print as they go, so the requests get a stream of their own.
REQUESTS, sys.stdout = sys.stdout, sys.stderr


@dataclass
class Trial:
    start: Array
    samples: int
    noisy: bool
    seed: int

    def measure(self, x: Array) -> float:
        self.samples -= 1
        print(json.dumps({"measure": np.clip(x, 0, 1).tolist()}), file=REQUESTS, flush=True)
        return float(sys.stdin.readline())

    def first_probes(self) -> list[Array]:
        """The start, and one step along each input."""
        steps = np.where(self.start > 0.5, -AMPLITUDE, AMPLITUDE)
        return [self.start, *(self.start + np.diag(steps))]


def bobyqa(trial: Trial) -> Array:
    import pybobyqa

    n = len(trial.start)
    np.random.seed(trial.seed)
    found = pybobyqa.solve(
        trial.measure,
        trial.start,
        bounds=(np.zeros(n), np.ones(n)),
        rhobeg=AMPLITUDE,
        maxfun=trial.samples,
        objfun_has_noise=trial.noisy,
    )
    return np.asarray(found.x)


def cma_es(trial: Trial) -> Array:
    import cma

    options = {"bounds": [0, 1], "seed": trial.seed + 1, "verbose": -9}
    search = cma.CMAEvolutionStrategy(trial.start, AMPLITUDE, options)
    while trial.samples > 0:
        points = search.ask()
        costs = [trial.measure(x) for x in points[: trial.samples]]
        if len(costs) == len(points):
            search.tell(points, costs)
    return np.asarray(search.result.xfavorite)


def bayesian(trial: Trial) -> Array:
    """A Matérn process with a confidence bound, within one amplitude of its best mean."""
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

    n, random = len(trial.start), np.random.default_rng(trial.seed)
    kernel = ConstantKernel(1, (1e-2, 1e6)) * Matern([0.3] * n, (1e-2, 1e2), nu=2.5)
    kernel += WhiteKernel(1e-3, (1e-10, 1))
    points, jitter = trial.first_probes(), 1e-10
    costs = [trial.measure(x) for x in points]

    def least(model: Any, centre: Array, daring: float) -> Array:
        """By random search in ever smaller boxes."""
        best, low, high = (
            centre,
            np.maximum(centre - AMPLITUDE, 0),
            np.minimum(centre + AMPLITUDE, 1),
        )
        for size in AMPLITUDE * 0.4 ** np.arange(7):
            tries = np.vstack([best, np.clip(best + size * random.normal(size=(80, n)), low, high)])
            mean, deviation = model.predict(tries, return_std=True)
            best = tries[np.argmin(mean - daring * deviation)]
        return best

    while True:
        refit = len(points) % 10 == 0 or len(points) == n + 1
        optimizer = "fmin_l_bfgs_b" if refit else None
        model = GaussianProcessRegressor(
            kernel, alpha=jitter, optimizer=optimizer, normalize_y=True
        )
        try:
            kernel = model.fit(points, costs).kernel_
        except np.linalg.LinAlgError:
            jitter *= 10
            continue
        centre = points[np.argmin(model.predict(points))]
        if trial.samples == 0:
            return least(model, centre, 0)
        points.append(least(model, centre, np.sqrt(2)))
        costs.append(trial.measure(points[-1]))


def xopt(trial: Trial) -> Array:
    """Xopt's upper confidence bound generator, with its trust region."""
    import pandas
    import torch
    from xopt import VOCS
    from xopt.generators.bayesian import UpperConfidenceBoundGenerator

    torch.manual_seed(trial.seed)
    names = [f"x{i}" for i in range(len(trial.start))]
    vocs = VOCS(variables={name: [0, 1] for name in names}, objectives={"cost": "MINIMIZE"})
    generator = UpperConfidenceBoundGenerator(vocs=vocs, turbo_controller="optimize")
    generator.gp_constructor.use_low_noise_prior = not trial.noisy
    points = trial.first_probes()
    while True:
        rows = [{**dict(zip(names, x, strict=True)), "cost": trial.measure(x)} for x in points]
        generator.add_data(pandas.DataFrame(rows))
        if trial.samples == 0:
            generator.train_model()
            return np.asarray(generator.get_optimum()[names].to_numpy()[0])
        points = [np.array([point[name] for name in names]) for point in generator.generate(1)]


PEERS: dict[str, Callable[[Trial], Array]] = {
    "Py-BOBYQA": bobyqa,
    "CMA-ES": cma_es,
    "Bayesian": bayesian,
    "Xopt": xopt,
}


def main() -> None:
    warnings.simplefilter("ignore")
    while line := sys.stdin.readline():
        asked = json.loads(line)
        trial = Trial(np.array(asked["start"]), asked["samples"], asked["noisy"], asked["seed"])
        answer = np.clip(PEERS[asked["peer"]](trial), 0, 1)
        print(json.dumps({"answer": answer.tolist()}), file=REQUESTS, flush=True)


if __name__ == "__main__":
    main()
