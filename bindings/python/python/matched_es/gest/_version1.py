"""Opening a generator that was stored in format version 1, when it applied penalties itself."""

import base64
import sys
from dataclasses import asdict
from typing import Any

from .._native import constrained_seeker
from ._problem import Problem


class Penalty:
    """Only a name, which old pickles look up."""


class Weight:
    """Only a name, which old pickles look up."""


for _module in ("_penalty", "_weight"):
    sys.modules[f"{__package__}.{_module}"] = sys.modules[__name__]


def from_pickle(fields: dict[str, Any]) -> dict[str, Any]:
    """The state that a pickled generator would have dumped."""
    return {
        "version": 1,
        "problem": asdict(fields["_problem"]),
        "penalty": {"given": fields["_penalty"].given},
        "settings": fields["_settings"],
        "start": fields["_start"],
        "best": fields["_best"],
        "seeker": base64.b64encode(fields["_seeker"].save()).decode(),
    }


def migrate(state: dict[str, Any]) -> dict[str, Any]:
    """The state as version 2 has it. Weights that were not given are found again."""
    constraints = Problem(**state["problem"]).constraints(state["penalty"]["given"], [], False)
    seeker = constrained_seeker(base64.b64decode(state["seeker"]), constraints)
    return state | {
        "version": 2,
        "settings": state["settings"] | {"constraints": constraints, "rule": seeker.rule},
        "earlier": [],
        "waiting": state["best"] is None,
        "slack": (seeker.amplitude / 2).tolist(),
        "seeker": base64.b64encode(seeker.save()).decode(),
    }
