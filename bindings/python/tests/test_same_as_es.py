"""The same settings give the same run as the `es` program, which must have been built."""

import csv
import json
import subprocess
from pathlib import Path

import pytest
from matched_es import Seeker

ES = Path(__file__).parents[3] / "target" / "debug" / "es"

# Only operations that IEEE 754 rounds exactly, so that both sides measure the same bits.
PLANT = 'Formula(cost: "abs(x1 - 1) + 2 * abs(x2 + 2)", outputs: {"g": "x1 + x2", "h": "x2"})'


def measure(x1, x2):
    return {"cost": abs(x1 - 1) + 2 * abs(x2 + 2), "g": x1 + x2, "h": x2}


def ron(value):
    if isinstance(value, dict):
        return "(" + ", ".join(f"{name}: {ron(field)}" for name, field in value.items()) + ")"
    if isinstance(value, list):
        return "[" + ", ".join(map(ron, value)) + "]"
    if isinstance(value, str):
        return value if value in (PLANT, "Maximize") else json.dumps(value)
    return repr(value)


CONSTRAINTS = [
    {"output": "g", "min": -0.5, "weight": 3.1},
    {"output": "h", "min": -0.3, "max": 0.1, "weight": 0.7},
]


@pytest.mark.parametrize(
    "settings",
    [
        {"amplitude": 0.5, "steps": 400},
        {"bounds": [(-3, 0.5), (-1, 5)], "steps": 301, "seed": 9, "goal": "Maximize"},
        {"amplitude": [0.1, 0.3], "steps": 400, "constraints": CONSTRAINTS, "phases": [1, 2]},
        {"amplitude": 0.2, "min_amplitude": 0.05, "max_amplitude": 0.25, "steps": 400},
        {"amplitude": 0.2, "gain": 0.01, "omega": 0.3, "steps": 400, "constraints": CONSTRAINTS},
        {
            "design": "triangle-cosine",
            "amplitude": 0.25,
            "final_amplitude": 0.05,
            "gain": [1, 2],
            "omega": 1000,
            "frequencies": [1, 1.3],
            "washout": 50,
            "lowpass": 400,
            "demodulation_delay": 1e-4,
            "dt": 1.77e-4,
            "duration": 0.1,
        },
    ],
)
def test_every_input_is_the_same(settings, tmp_path):
    scenario, trace = tmp_path / "scenario.ron", tmp_path / "trace.csv"
    scenario.write_text(ron({"plant": PLANT, "start": [0, 0], **settings}))
    command = [ES, "run", scenario, "--json", "--trace", trace]
    summary = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    seeker = Seeker([0, 0], **settings)
    for row in csv.DictReader(trace.read_text().splitlines()):
        assert not seeker.finished
        assert seeker.ask().tolist() == [float(row[f"{name}_applied"]) for name in seeker.names]
        seeker.tell(measure(*seeker.ask()))
    assert seeker.finished and seeker.estimate.tolist() == summary["estimate"]
