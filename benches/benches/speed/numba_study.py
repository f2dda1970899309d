"""The paper's examples from 1,024 starts at once, vectorised across starts by Numba.

Usage: numba_study.py penalty|rastrigin STEPS. Prints the loop's seconds in each of 12 tries.
"""

import json
import math
import sys
import time
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray


def penalty(x1: NDArray[np.float64], x2: NDArray[np.float64], steps: int) -> None:
    a, omega, dt = 0.25, 1000.0, 1.77e-4
    for j in range(steps):
        s1, s2 = math.sin(omega * j * dt), math.sin(math.sqrt(2) * omega * j * dt)
        w1, w2 = dt * 4 / a * s1 * (1 - s2 * s2), dt * 4 / a * s2 * (1 - s1 * s1)
        for k in range(x1.size):
            p, q = x1[k] + a * s1, x2[k] + a * s2
            y = 0.35 * (p + 0.8) ** 2 + 0.55 * (q - 0.7) ** 2 + 2.4 * abs(p + 0.6 * q - 0.15)
            y += 3 * max(p * p + 0.6 * q * q - 1, 0.0) + 2 * max(-p + 0.4 * q - 0.3, 0.0)
            x1[k] -= y * w1
            x2[k] -= y * w2


def rastrigin(x1: NDArray[np.float64], x2: NDArray[np.float64], steps: int) -> None:
    a, omega, dt = 0.75, 2000.0, 8.85e-5
    for j in range(steps):
        t1, t2 = omega * j * dt, math.sqrt(2) * omega * j * dt
        u1, u2 = 2 / math.pi * math.asin(math.sin(t1)), 2 / math.pi * math.asin(math.sin(t2))
        scale = dt * math.pi**3 / (8 * a)
        w1, w2 = scale * math.sin(t1) * abs(math.cos(t2)), scale * math.sin(t2) * abs(math.cos(t1))
        for k in range(x1.size):
            p, q = x1[k] + a * u1, x2[k] + a * u2
            y = 20 + p * p + q * q - 10 * (math.cos(2 * math.pi * p) + math.cos(2 * math.pi * q))
            x1[k] -= y * w1
            x2[k] -= y * w2


def main() -> None:
    example = {"penalty": penalty, "rastrigin": rastrigin}[sys.argv[1]]
    study: Any = numba.njit(fastmath=True)(example)
    starts = np.random.default_rng(0).uniform(-1, 1, (2, 1024))
    study(*starts.copy(), 1)
    seconds = []
    for _ in range(12):
        begin = time.perf_counter()
        study(*starts.copy(), int(sys.argv[2]))
        seconds.append(time.perf_counter() - begin)
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
