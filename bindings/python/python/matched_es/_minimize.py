"""The controller as a SciPy minimiser."""

import inspect
import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._constraints import Constraints, violation
from ._conventions import (
    OptimizeResult,
    Vector,
    read_bounds,
    read_cost,
    result_class,
    wants_result,
    warning_class,
)
from ._native import MissingMeasurementsError, Seeker, TrippedError, hint

_STEPS_AN_INPUT = 500
_SETTINGS = [name for name in inspect.signature(Seeker).parameters if name != "start"]
_OPTIONS = [*_SETTINGS, "maxiter", "maxfev", "disp", "tol"]

# A status, and its message.
_FINISHED = (0, "Took all of its steps.")
_CONVERGED = (0, "The dither shrank to `tol` on every input.")
_UNCONVERGED = (1, "Took all of its steps before the dither shrank to `tol`.")
_DIVERGED = (2, "The estimate diverged, so `x` is the start.")
_MISSING = (3, "`fun` was not finite more than `max_skips` times in a row.")
_NO_VALUE = (3, "`fun` was not finite at `x`.")
_DOUBTED = 4
_TRIPPED = 5
_STOPPED = (99, "`callback` raised `StopIteration`.")


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    *,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: float | None = None,
    callback: Callable[..., object] | None = None,
    maxiter: float | None = None,
    maxfev: float | None = None,
    disp: bool = False,
    **settings: Any,
) -> OptimizeResult:
    """Minimises `fun(x, *args)` from `x0` by extremum seeking.

    It is also a method for SciPy, whose `options` are then the keywords here:
    `scipy.optimize.minimize(fun, x0, method=minimize, options={"amplitude": 0.3})`.

    Parameters
    ----------
    fun : callable
        Called once a step, and once more at the result. None or NaN is a missing measurement.
        Whatever it raises passes through. With an `objective` or a limit on a named output, it
        returns a mapping of the outputs.
    jac, hess, hessp
        Not used, with a warning. With `jac=True`, the cost is the first item that `fun` returns.
    bounds : scipy.optimize.Bounds, or a sequence of (low, high)
        `fun` is never called outside. None on either side is no limit.
    constraints : dict, LinearConstraint or NonlinearConstraint, or a sequence of them
        As in SciPy, or as in `Seeker`. Each is a penalty whose weight is found, so `fun` may be
        called outside. One with `keep_feasible` is approached from inside.
    tol : float
        Stop once the dither is this small on every input. Not with `gain`.
    callback : callable
        Called after each step, and may raise StopIteration. `callback(xk)` gets the estimate.
        `callback(intermediate_result)` gets the input just tried as `x`, its cost as `fun`,
        and `estimate` and `nit`.
    maxiter, maxfev : int
        The most steps, and the most calls of `fun`. With neither, nor `steps` or `duration`,
        it takes 500 steps an input.
    disp : bool
        Whether to print how the run ended.
    **settings
        `Seeker`'s keywords. `amplitude` is required unless the bounds are finite.
        Any other is ignored, with a warning.

    Returns
    -------
    OptimizeResult
        SciPy's class if SciPy is installed. `x` is the last estimate, and `fun` is the cost
        there. It also has `nfev`, `nit`, `amplitude`, `skipped`, `maxcv`, `verdict`, `message`,
        `success` and `status`: 0 success, 1 `tol` not reached, 2 diverged, 3 missing
        measurements, 4 the verdict is not good, 5 tripped, and 99 stopped by the callback.
    """
    settings = _known(settings)
    _refuse_what_cannot_work(settings, tol)
    for name, given in (("jac", jac), ("hess", hess), ("hessp", hessp)):
        if given is not None and given is not False:
            message = f"extremum seeking uses no derivatives, so `{name}` is ignored"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    args = args if isinstance(args, tuple) else (args,)
    start, limits = _start_within(x0, bounds)
    settings.update(_length(settings, maxiter, maxfev, len(start)))
    further = Constraints(constraints, start)
    seeker = Seeker(
        start, bounds=limits, constraints=further.limits, leave_at="estimate", **settings
    )
    result = result_class()
    plain = seeker.outputs == ["cost"] and "objective" not in settings

    def measure(x: Vector) -> tuple[float, Any]:
        """The cost at `x`, and the measurement to tell."""
        value = fun(x.copy(), *args)
        value = value[0] if jac is True else value
        if plain or value is None:
            return (read_cost(value),) * 2
        outputs = dict(value) if isinstance(value, Mapping) else {"cost": read_cost(value)}
        outputs.update(further.outputs(x))
        return seeker.cost(x, outputs), outputs

    status, message = _run(seeker, measure, _observer(callback, seeker, result), tol)
    way = seeker.way_out()
    cost, outputs = [measure(x) for x in way][-1]
    verdict = seeker.verdict
    if status == 0 and not math.isfinite(cost):
        status, message = _NO_VALUE
    elif status == 0 and not verdict.good:
        status, message = _DOUBTED, " ".join([verdict.message, *verdict.advice])
    if disp:
        print(f"{message}\nThe cost is {cost:.6g} after {seeker.steps} steps.")
    return result(
        x=way[-1],
        fun=cost,
        success=status == 0,
        status=status,
        message=message,
        verdict=verdict,
        maxcv=violation(further.limits, outputs if isinstance(outputs, dict) else {"cost": cost}),
        nit=seeker.steps,
        nfev=seeker.steps + len(way),
        amplitude=seeker.amplitude,
        skipped=seeker.skipped,
    )


def _known(options: dict[str, Any]) -> dict[str, Any]:
    # SciPy may pass parameters that it gains later, as None.
    given = {name: value for name, value in options.items() if value is not None}
    for name in sorted(given.keys() - _SETTINGS):
        message = f"there is no option `{name}`, so it is ignored: {hint(name, _OPTIONS)}"
        warnings.warn(message, warning_class(), stacklevel=3)
        del given[name]
    return given


def _refuse_what_cannot_work(settings: dict[str, Any], tol: float | None) -> None:
    if "leave_at" in settings:
        raise ValueError("`leave_at` has no effect here, since `fun` is last called at the result")
    if tol is not None and not tol > 0:
        raise ValueError(f"`tol` must be a positive number, not {tol!r}")
    if tol is not None and "gain" in settings:
        raise ValueError("`tol` has no effect with `gain`, whose dither does not follow the cost")


def _start_within(x0: ArrayLike, bounds: Any) -> tuple[Vector, Vector | None]:
    start = np.array(x0, dtype=float, ndmin=1)
    if start.ndim != 1:
        raise ValueError(f"`x0` must have one dimension, not the shape {start.shape}")
    if bounds is None:
        return start, None
    limits = read_bounds(bounds, len(start))
    low, high = limits.T
    # Reversed bounds are left for `Seeker` to refuse.
    if np.all(low <= high) and np.any((start < low) | (start > high)):
        message = "`x0` is outside `bounds`, so the run starts at the nearest point inside"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
        start = np.clip(start, low, high)
    return start, limits


def _length(
    settings: dict[str, Any], maxiter: float | None, maxfev: float | None, n: int
) -> dict[str, float]:
    """The `steps` that SciPy's limits stand for, unless the settings give the length."""
    limits = []
    for name, limit, spare in (("maxiter", maxiter, 0), ("maxfev", maxfev, 1)):
        if limit is not None and limit != math.inf:
            if not limit > spare or limit != int(limit):
                raise ValueError(f"`{name}` must be a whole number above {spare}, not {limit!r}")
            limits.append(limit - spare)
    if "steps" not in settings and "duration" not in settings:
        return {"steps": min(limits, default=_STEPS_AN_INPUT * n)}
    if limits:
        raise ValueError("give `steps` or `duration`, or else `maxiter` and `maxfev`, not both")
    return {}


def _observer(
    callback: Callable[..., object] | None, seeker: Seeker, result: type[OptimizeResult]
) -> Callable[[Vector, float], object]:
    if callback is None:
        return lambda x, cost: None
    if wants_result(callback):
        return lambda x, cost: callback(
            intermediate_result=result(x=x, fun=cost, estimate=seeker.estimate, nit=seeker.steps)
        )
    return lambda x, cost: callback(seeker.estimate)


def _run(
    seeker: Seeker,
    measure: Callable[[Vector], tuple[float, Any]],
    observe: Callable[[Vector, float], object],
    tol: float | None,
) -> tuple[int, str]:
    while not seeker.finished:
        x = seeker.ask()
        cost, measurement = measure(x)
        try:
            seeker.tell(measurement)
        except MissingMeasurementsError:
            return _MISSING
        except TrippedError:
            return _TRIPPED, seeker.verdict.message
        if seeker.diverged:
            return _DIVERGED
        try:
            observe(x, cost)
        except StopIteration:
            return _STOPPED
        if tol is not None and seeker.amplitude.max() <= tol:
            return _CONVERGED
    return _FINISHED if tol is None else _UNCONVERGED
