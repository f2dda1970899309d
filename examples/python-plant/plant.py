"""A plant with a lag, as a process.

Each state follows its input, s' = (x - s)/tau, and the cost is (s1 - 1)^2 + |s2 + 0.5|.
"""

import json
import math
import sys

TAU = 0.5


def main() -> None:
    """Answer each line of input with one line of output."""
    state = [0.0, 0.0]
    for line in sys.stdin:
        message = json.loads(line)
        if message.get("last"):
            print("leaving the plant at", message["input"], file=sys.stderr)
            break
        decay = math.exp(-message["dt"] / TAU)
        state = [x + (state[i] - x) * decay for i, x in enumerate(message["input"])]
        cost = (state[0] - 1) ** 2 + abs(state[1] + 0.5)
        # Without the flush, the reply would wait in a buffer.
        print(json.dumps({"cost": cost, "s1": state[0], "s2": state[1]}), flush=True)


if __name__ == "__main__":
    main()
