"""Fill fuzz/corpus with valid inputs for the fuzzers to start from. Usage: seed.py ES"""

import base64
import hashlib
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FILES = {
    "description": ["es-runner/tests/**/*.xml"],
    "journal": ["es-runner/tests/stored/*.jsonl"],
    "scenario": ["scenarios/*.ron", "examples/*/scenario.ron", "es-runner/tests/**/*.ron"],
    "shard": ["es-runner/tests/**/*.csv"],
}
FORMULAS = [
    "max(x1, 0)^2 + 2·π × sin(t)⁻¹",
    "-exp(x1/3)*abs(ln(1e-3 + sqrt(x1))) - floor(tanh(x1))",
]
TEXTS = {
    "formula": FORMULAS,
    "journal": ["x1,cost\n1,2.5\n0.5,NaN\n", "x1;cost\n1;2,5\n"],
    "modbus": ["\0\1\0\0\0\5\1\3\2\0\7", "\0\1\0\0\0\6\1\6\0\0\0\1"],
    "objective": [*FORMULAS, "abs(dx) + min(dy, g)"],
    "rates": [*FORMULAS, "x1 - 2*sign(v) - y", "floor(3e3*t) - sign(y - 1)\n1e9*(y - v/abs(v))"],
    "reply": ['{"cost": 1.5, "g": -2e3}\n', "step 3: 1,5 1.0D+02\n", "0.25"],
    "request": [f"POST /stop?token={0:032} HTTP/1.1\r\nHost: localhost:80\r\nOrigin: a\r\n\r\n"],
    "study": [
        '(scenarios: ["s.ron"], designs: ["kepler", "sinusoidal"], starts: [[1, 1]], seeds: 2)',
        '(scenarios: [(file: "s.ron", set: {"gain": 1})],'
        " random_starts: (count: 9, low: -1, high: 1))",
    ],
}
# A run for each rule and stage, whose journal has saved controllers in it.
RUNS = ["gain: 0.001, omega: 1", "rule: SelfScaling", "rule: Fitted", "hold: Auto, max_move: 0.1"]


def add(target: str, data: bytes) -> None:
    folder = ROOT / "fuzz" / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def add_runs(es: Path, folder: Path) -> None:
    for number, fields in enumerate(RUNS):
        plant = 'plant: Builtin(name: "penalty"), constraints: [(output: "g1", max: 0)]'
        scenario = f"({plant}, start: [1, 1], amplitude: 0.5, steps: 105, {fields})"
        (folder / "s.ron").write_text(scenario)
        journal = folder / f"{number}.jsonl"
        subprocess.run([es, "run", "s.ron", "--json", "--journal", journal], cwd=folder, check=True)
        add("journal", journal.read_bytes())
        for line in journal.read_text().splitlines():
            if saved := json.loads(line).get("controller"):
                add("saved", base64.b64decode(saved)[:-4])
    (folder / "study.ron").write_text('(scenarios: ["s.ron"], starts: [[1, 1], [0, 2]])')
    subprocess.run([es, "compare", "study.ron", "--runs", "runs.csv"], cwd=folder, check=True)
    add("shard", (folder / "runs.csv").read_bytes())


def main() -> None:
    for target, patterns in FILES.items():
        for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
            add(target, path.read_bytes())
    for target, texts in TEXTS.items():
        for text in texts:
            add(target, text.encode())
    for path in ROOT.glob("es-runner/tests/stored/*.cbor"):
        add("saved", path.read_bytes()[:-4])
    for path in ROOT.glob("scenarios/studies/*.ron"):
        study = re.sub(r'"[^"]*\.ron"', '"s.ron"', re.sub("//.*", "", path.read_text()))
        add("study", study.encode())
    with tempfile.TemporaryDirectory() as folder:
        add_runs(Path(sys.argv[1]).resolve(), Path(folder))


if __name__ == "__main__":
    main()
