"""Prints the table of docs/self-scaling.md: the self-scaling rule against its peers."""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

# The matrices are too small to gain from threads. NumPy reads this when it is imported.
os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from methods import PEERS
from problems import Problem, load

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / "target" / "self-scaling-peers.json"
CARGO = "cargo run --quiet --release -p es-benches --example self_scaling".split()
FLOOR = 1e-9

Scores = dict[str, list[float]]


def run_peers(rows: dict[str, list[Problem]], seconds: float) -> Scores:
    """Each peer's scores on each problem, running only those that are not in the cache."""
    scores: Scores = json.loads(CACHE.read_text()) if CACHE.exists() else {}
    CACHE.parent.mkdir(exist_ok=True)
    end = time.monotonic() + seconds
    for row, problems in rows.items():
        for problem in problems:
            for peer, run in PEERS.items():
                key = f"{row}/{problem.name}/{peer}"
                if key in scores:
                    continue
                if time.monotonic() > end:
                    sys.exit(f"out of time at {key}: run it again to go on")
                scores[key] = run(problem)
                CACHE.with_suffix(".new").write_text(json.dumps(scores))
                CACHE.with_suffix(".new").replace(CACHE)
    return scores


def line(name: str, cells: list[float]) -> str:
    texts = [f"{x:.2f}" if x >= 0.1 else f"{x:.1e}".replace("e-0", "e-") for x in cells]
    best = texts[int(np.argmin(cells))]
    return "| " + " | ".join([name, *(f"**{t}**" if t == best else t for t in texts)]) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", default="", help="only the rows whose names contain this")
    parser.add_argument("--problems", action="store_true", help="add a line for each problem")
    parser.add_argument("--seed", type=int, default=0, help="the first of the rule's five seeds")
    parser.add_argument("--seconds", type=float, default=np.inf, help="pause the peers after this")
    parser.add_argument("--program", help="the example, if it is already built")
    args = parser.parse_args()

    command, pipe = [args.program] if args.program else CARGO, subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, stdin=pipe, stdout=pipe) as program:
        rows = {name: row for name, row in load(program).items() if args.rows in name}
        scores = run_peers(rows, args.seconds)
        print("| | es | " + " | ".join(PEERS) + " |\n" + "|---" * (len(PEERS) + 2) + "|")
        for row, problems in rows.items():
            medians = []
            for problem in problems:
                own = problem.rule(range(args.seed, args.seed + 5)).tolist()
                peers = [scores[f"{row}/{problem.name}/{peer}"] for peer in PEERS]
                medians.append([max(float(np.median(runs)), FLOOR) for runs in [own, *peers]])
            print(line(row, list(np.exp(np.log(medians).mean(axis=0)))), flush=True)
            for problem, cells in zip(problems, medians, strict=True):
                if args.problems:
                    print(line(f"· {problem.name}", cells))


if __name__ == "__main__":
    main()
