"""Times a step of `matched_es.Seeker` against one of cernml-extremum-seeking.

Each step hands out a NumPy array and takes a float, from costs made beforehand, so that neither
side pays for an objective. Rounds alternate between the two, and the medians are compared.

    pip install ./bindings/python cernml-extremum-seeking
    python benches/python/ask_tell.py
"""

import importlib
import statistics
import time
from typing import Any

import numpy as np
from matched_es import Seeker

STEPS = 5000
ROUNDS = 15
RULES: dict[str, dict[str, Any]] = {
    "self-scaling": {},
    "fixed gain": {"gain": 1e-4, "omega": 0.3},
}


def ours(n: int, settings: dict[str, Any], costs: list[float]) -> float:
    seeker = Seeker(np.zeros(n), amplitude=0.1, **settings)
    began = time.perf_counter()
    for cost in costs:
        seeker.ask()
        seeker.tell(cost)
    return (time.perf_counter() - began) / len(costs)


def theirs(n: int, costs: list[float]) -> float:
    peer = importlib.import_module("cernml.extremum_seeking").ExtremumSeeker(oscillation_size=0.1)
    step = peer.calc_next_step(np.zeros(n), cost=costs[0])
    began = time.perf_counter()
    for cost in costs:
        step = peer.calc_next_step(step, cost=cost)
    return (time.perf_counter() - began) / len(costs)


def main() -> None:
    costs = np.random.default_rng(0).normal(size=STEPS).tolist()
    print("| rule | inputs | matched-es, µs | cernml, µs | ratio |\n|---|---|---|---|---|")
    for rule, settings in RULES.items():
        for n in (2, 10, 50):
            rounds = [(ours(n, settings, costs), theirs(n, costs)) for _ in range(ROUNDS)]
            our, their = (1e6 * statistics.median(times) for times in zip(*rounds, strict=True))
            print(f"| {rule} | {n} | {our:.2f} | {their:.1f} | {their / our:.0f} |")


if __name__ == "__main__":
    main()
