"""Extremum seeking for noisy, drifting and nonsmooth objectives.

`Seeker` is the controller, driven by `ask` and `tell`. `minimize` runs it on a function, with
SciPy's conventions. `matched_es.gest` has a generator for Xopt and other gest-api programs.

The method is from Alan Williams, "Multivariable Extremum Seeking for Locally Lipschitz
Objectives".
"""

from ._minimize import minimize
from ._native import (
    DivergedError,
    MissingMeasurementsError,
    Seeker,
    TrippedError,
    Verdict,
    __version__,
)

__all__ = [
    "DivergedError",
    "MissingMeasurementsError",
    "Seeker",
    "TrippedError",
    "Verdict",
    "__version__",
    "minimize",
]
