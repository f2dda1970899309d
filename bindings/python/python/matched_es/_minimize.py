"""The controller as a SciPy minimiser."""

import inspect
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._conventions import OptimizeResult, Vector, read_bounds, read_cost, result_class, wants_result
from ._native import MissingMeasurementsError, Seeker, hint

_STEPS_AN_INPUT = 500
_SETTINGS = [name for name in inspect.signature(Seeker).parameters if name != "start"]
_OPTIONS = [*_SETTINGS, "maxiter", "maxfev", "disp", "tol"]

# A status, and its message.
_FINISHED = (0, "Took all of its steps. No `tol` was given, so convergence was not tested.")
_CONVERGED = (0, "The dither shrank to `tol` on every input.")
_UNCONVERGED = (1, "Took all of its steps before the dither shrank to `tol`.")
_DIVERGED = (2, "The estimate diverged, so `x` is the start.")
_MISSING = (3, "`fun` was not finite more than `max_skips` times in a row.")
_NO_VALUE = (3, "`fun` was not finite at `x`.")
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
        Whatever it raises passes through.
    jac, hess, hessp
        Not used, with a warning. With `jac=True`, the cost is the first item that `fun` returns.
    bounds : scipy.optimize.Bounds, or a sequence of (low, high)
        `fun` is never called outside. None on either side is no limit.
    constraints
        Refused. Add a weight times each violation to `fun`, or use `Seeker`'s constraints.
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

    Returns
    -------
    OptimizeResult
        SciPy's class if SciPy is installed. `x` is the last estimate, and `fun` is the cost
        there. It also has `nfev`, `nit`, `amplitude`, `skipped`, `message`, `success` and
        `status`: 0 success, 1 `tol` not reached, 2 diverged, 3 missing measurements, and
        99 stopped by the callback.
    """
    # SciPy may pass parameters that it gains later, as None.
    settings = {name: value for name, value in settings.items() if value is not None}
    _refuse_what_cannot_work(settings, constraints, tol)
    for name, given in (("jac", jac), ("hess", hess), ("hessp", hessp)):
        if given is not None and given is not False:
            message = f"extremum seeking uses no derivatives, so `{name}` is ignored"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
    args = args if isinstance(args, tuple) else (args,)
    start, limits = _start_within(x0, bounds)
    settings.update(_length(settings, maxiter, maxfev, len(start)))
    seeker = Seeker(start, bounds=limits, **settings)
    result = result_class()

    def measure(x: Vector) -> float:
        value = fun(x.copy(), *args)
        return read_cost(value[0] if jac is True else value)

    status, message = _run(seeker, measure, _observer(callback, seeker, result), tol)
    x = start if seeker.diverged else seeker.estimate
    cost = measure(x)
    if status == 0 and not math.isfinite(cost):
        status, message = _NO_VALUE
    if disp:
        print(f"{message}\nThe cost is {cost:.6g} after {seeker.steps} steps.")
    return result(
        x=x,
        fun=cost,
        success=status == 0,
        status=status,
        message=message,
        nit=seeker.steps,
        nfev=seeker.steps + 1,
        amplitude=seeker.amplitude,
        skipped=seeker.skipped,
    )


def _refuse_what_cannot_work(settings: dict[str, Any], constraints: Any, tol: float | None) -> None:
    for name in settings:
        if name not in _SETTINGS:
            raise TypeError(f"there is no option `{name}`: {hint(name, _OPTIONS)}")
    if constraints:
        raise ValueError(
            "`minimize` takes no `constraints`, since each needs a weight: add weight times "
            "violation to `fun`, or give `Seeker` the constraints"
        )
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
    measure: Callable[[Vector], float],
    observe: Callable[[Vector, float], object],
    tol: float | None,
) -> tuple[int, str]:
    while not seeker.finished:
        x = seeker.ask()
        cost = measure(x)
        try:
            seeker.tell(cost)
        except MissingMeasurementsError:
            return _MISSING
        if seeker.diverged:
            return _DIVERGED
        try:
            observe(x, cost)
        except StopIteration:
            return _STOPPED
        if tol is not None and seeker.amplitude.max() <= tol:
            return _CONVERGED
    return _FINISHED if tol is None else _UNCONVERGED
