"""The simulator of the `tclab` package, as a process. It needs `pip install tclab`.

Two heaters warm each other and two slow, coarse thermometers. The cost is the squared distance
of the temperatures from their targets.
"""

import contextlib
import json
import random
import sys

import tclab

TARGETS = (50.0, 40.0)


def main() -> None:
    """Answer each line of input with one line of output."""
    random.seed(sys.argv[1] if len(sys.argv) > 1 else "0")
    # The package prints a greeting, and standard output is for the replies.
    with contextlib.redirect_stdout(sys.stderr):
        lab = tclab.TCLabModel(synced=False)
    for line in sys.stdin:
        message = json.loads(line)
        if message.get("last"):
            break
        lab.Q1(message["input"][0])
        lab.Q2(message["input"][1])
        lab.update(message["t"] + message["dt"])
        t1, t2 = lab.T1, lab.T2
        cost = (t1 - TARGETS[0]) ** 2 + (t2 - TARGETS[1]) ** 2
        print(json.dumps({"cost": cost, "T1": t1, "T2": t2}), flush=True)


if __name__ == "__main__":
    main()
