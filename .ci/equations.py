"""Compare `es run` with SciPy on random equations. Usage: equations.py ES [SYSTEMS OF EACH KIND]"""

import csv
import importlib
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# By name, since SciPy has no types to check against.
integrate = importlib.import_module("scipy.integrate")

END = 4.0
# The most by which a state may differ, as a share of 1 + its size.
LIMIT = 1e-6
# SciPy cannot follow a sign that chatters. It gets a tanh this wide, which moves nearly alike.
RAMP = 1e-8


@dataclass
class System:
    """Equations in the states y0, y1, …, written so that both es and Python read them."""

    starts: list[float]
    rates: list[str]
    method: str = "DOP853"
    chatters: bool = False


class Dice(random.Random):
    """Draws the parts of equations."""

    def number(self, low: float = -1, high: float = 1) -> str:
        return f"({self.uniform(low, high):.4f})"

    def starts(self, n: int) -> list[float]:
        return [round(self.uniform(-1, 1), 4) for _ in range(n)]

    def signal(self, states: int) -> str:
        wave = f"{self.number()}*sin({self.number(1, 6)}*t + {self.number(0, 6)})"
        terms = [f"{self.number()}*y{i}" for i in range(states)]
        return " + ".join([self.number(-0.3, 0.3), wave, *terms])

    def kink(self, states: int) -> str:
        a, b = self.signal(states), self.signal(states)
        pulse = f"5*max(0, 1 - 10*abs({a}))"
        return self.choice([f"abs({a})", f"min({a}, {b})", f"max(min({a}, 0.3), -0.2)", pulse])

    def jump(self, states: int) -> str:
        a = self.signal(states)
        return self.choice([f"sign({a})", f"floor(3*({a}))/3", f"max(sign({a}), 0)*cos(t)"])


def kinks(dice: Dice) -> System:
    n = dice.randint(1, 4)
    rates = [f"-y{i} + {dice.kink(n)} - 0.5*{dice.kink(n)}" for i in range(n)]
    return System(dice.starts(n), rates)


def jumps(dice: Dice) -> System:
    """Each jump depends on earlier states only, so none chatters."""
    n = dice.randint(1, 4)
    return System(dice.starts(n), [f"-y{i} + {dice.jump(i)} + {dice.kink(i)}" for i in range(n)])


def stiff(dice: Dice) -> System:
    fast = f"{10 ** dice.uniform(4, 9):.4g}*({dice.kink(2)} - y2 - y2**3)"
    rates = [f"-y0 + y2 + {dice.jump(0)}", f"-y1 + {dice.kink(3)}", fast]
    return System(dice.starts(3), rates, "Radau")


def friction(dice: Dice) -> System:
    """Two blocks on springs, which rub on a belt and on each other."""
    belt = f"{dice.number(0.2, 1.5)}*sign(y1 - {dice.number(-0.5, 0.5)})"
    grip = dice.number(0.1, 1)
    first = f"-2*y0 + {dice.signal(0)} - {belt} - {grip}*sign(y1 - y3)"
    second = f"-y2 + {dice.signal(0)} - 2*{grip}*sign(y3 - y1)"
    return System(dice.starts(4), ["y1", first, "y3", second], "Radau", chatters=True)


def relays(dice: Dice) -> System:
    """On-off controllers that follow moving targets, for as long as they are strong enough."""
    n = dice.randint(1, 3)
    targets = [dice.signal(i) for i in range(n)]
    rates = [f"{dice.signal(n)} + 2*sign({targets[i]} - y{i})" for i in range(n)]
    return System(dice.starts(n), rates, "Radau", chatters=True)


KINDS: list[Callable[[Dice], System]] = [kinks, jumps, stiff, friction, relays]


def by_scipy(system: System) -> list[float]:
    def sign(x: float) -> float:
        return math.tanh(x / RAMP) if system.chatters else math.copysign(1, x)

    names = ", ".join(f"y{i}" for i in range(len(system.rates)))
    rates = eval(f"lambda t, {names}: [{', '.join(system.rates)}]", {**vars(math), "sign": sign})

    def jacobian(t: float, y: Any) -> Any:
        """By differences that are small enough to stay on a ramp."""
        base, step = rates(t, *y), RAMP / 1000 if system.chatters else 1e-9
        moved = [rates(t, *y[:j], y[j] + step, *y[j + 1 :]) for j in range(len(y))]
        return [[(column[i] - base[i]) / step for column in moved] for i in range(len(y))]

    # SciPy does not look for switches, so only short steps keep it from missing a pulse.
    options: dict[str, Any] = {"max_step": 0.001, "rtol": 1e-12, "atol": 1e-12}
    if system.method == "Radau":
        options = {"max_step": 0.005, "rtol": 1e-10, "atol": 1e-12, "jac": jacobian}
    solution = integrate.solve_ivp(
        lambda t, y: rates(t, *y.tolist()), (0, END), system.starts, system.method, **options
    )
    assert solution.success, f"SciPy fails on {system}: {solution.message}"
    return [float(state) for state in solution.y[:, -1]]


def by_es(es: str, system: System, steps: int) -> list[float]:
    names = [f"y{i}" for i in range(len(system.rates))]
    states = zip(names, system.starts, system.rates, strict=True)
    listed = ", ".join(f'(name: "{y}", start: {at}, rate: "{rate}")' for y, at, rate in states)
    outputs = ", ".join(f'"{name}": "{name}"' for name in names)
    plant = f'Ode(states: [{listed}], outputs: {{{outputs}}}, cost: "x1^2")'
    with tempfile.TemporaryDirectory() as folder:
        scenario, trace = Path(folder, "s.ron"), Path(folder, "trace.csv")
        length = f"dt: {END / steps}, steps: {steps}"
        scenario.write_text(f"(plant: {plant}, start: [1], amplitude: 1, {length})")
        done = subprocess.run([es, "run", scenario, "--trace", trace], capture_output=True)
        assert done.returncode == 0, f"es fails on {system}: {done.stderr.decode()}"
        *_, last = csv.DictReader(trace.read_text().splitlines())
    return [float(last[name]) for name in names]


def main() -> None:
    count, failed = int(sys.argv[2]) if len(sys.argv) > 2 else 6, False
    for kind in KINDS:
        worst = 0.0
        for seed in range(count):
            system = kind(Dice(seed))
            expected = by_scipy(system)
            for steps in (1, 40):
                found = by_es(sys.argv[1], system, steps)
                gaps = [abs(a - b) / (1 + abs(b)) for a, b in zip(found, expected, strict=True)]
                if not all(gap <= LIMIT for gap in gaps):
                    print(f"{system}\nin {steps} steps: {found}, not {expected}")
                    failed = True
                worst = max(worst, *gaps)
        print(f"{kind.__name__}: {count} systems, which differ by at most {worst:.1e}")
    sys.exit(failed)


if __name__ == "__main__":
    main()
