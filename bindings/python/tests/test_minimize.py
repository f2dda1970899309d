import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.optimize
from matched_es import Seeker, minimize
from scipy.optimize import LinearConstraint, NonlinearConstraint


def bowl(x, centre=(1, -2)):
    return np.abs(x - centre).sum()


def through_scipy(fun, x0, args=(), **keywords):
    own = ("jac", "hess", "hessp", "bounds", "constraints", "tol", "callback")
    scipys = {name: keywords.pop(name) for name in own if name in keywords}
    return scipy.optimize.minimize(fun, x0, args, method=minimize, options=keywords, **scipys)


@pytest.fixture(params=[minimize, through_scipy], ids=["direct", "scipy"])
def solve(request):
    def call(fun=bowl, x0=(0, 0), **keywords):
        return request.param(fun, x0, **{"amplitude": 0.3} | keywords)

    return call


def recording(calls, fun=bowl):
    return lambda x: calls.append(x.copy()) or fun(x)


def test_the_result_describes_the_run(solve):
    calls = []
    result = solve(recording(calls), steps=2000)
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert result.x == pytest.approx([1, -2], abs=1e-3)
    assert result.fun == bowl(result.x) and np.array_equal(calls[-1], result.x)
    assert (result.success, result.status, result.nit) == (True, 0, 2000)
    assert result.nfev == len(calls)


def test_it_is_the_seekers_run_even_if_fun_changes_its_argument(solve):
    def spoiling(x):
        cost = bowl(x)
        x[:] = 99
        return cost

    seeker = Seeker([0, 0], 0.3, seed=5, steps=51)
    while not seeker.finished:
        seeker.tell(bowl(seeker.ask()))
    assert np.array_equal(solve(spoiling, seed=5, steps=51).x, seeker.estimate)


@pytest.mark.parametrize("args", [([3, 4],), [3, 4]])
def test_args_reach_fun(solve, args):
    assert solve(args=args).x == pytest.approx([3, 4], abs=0.01)


def test_one_input_and_a_cost_in_an_array(solve):
    assert solve(lambda x: (x - 2) ** 2, x0=0).x == pytest.approx([2], abs=0.01)


@pytest.mark.parametrize(
    "bounds",
    [
        [(None, 0.5), (-1, None)],
        np.array([[-9, 0.5], [-1, np.inf]]),
        [(-1, 0.5)],
        scipy.optimize.Bounds([-np.inf, -1], [0.5, np.inf]),
        scipy.optimize.Bounds(-1, 0.5),
    ],
)
def test_every_form_of_bounds(solve, bounds):
    calls = []
    assert solve(recording(calls), bounds=bounds).x == pytest.approx([0.5, -1], abs=0.01)
    assert all(x[0] <= 0.5 and x[1] >= -1 for x in calls)


def test_equal_bounds_pin_an_input_and_finite_ones_give_the_amplitude(solve):
    result = solve(bounds=[(0, 0), (-5, 5)], amplitude=None)
    assert result.x[0] == 0 and result.x[1] == pytest.approx(-2, abs=0.01)


def test_a_start_outside_the_bounds_is_moved_in(solve):
    calls = []
    with pytest.warns(RuntimeWarning, match="outside `bounds`"):
        solve(recording(calls), bounds=[(3, 5)] * 2, steps=10)
    assert np.min(calls) >= 3


def test_both_kinds_of_callback(solve):
    estimates, results = [], []
    final = solve(steps=9, callback=lambda xk: estimates.append(xk))
    solve(steps=9, callback=lambda intermediate_result: results.append(intermediate_result))
    assert [result.nit for result in results] == list(range(1, 10))
    assert all(result.fun == bowl(result.x) for result in results)
    assert np.array_equal(estimates, [result.estimate for result in results])
    assert np.array_equal(estimates[-1], final.x)


def test_a_callback_stops_it_as_it_stops_scipys_methods(solve):
    def stop(intermediate_result):
        raise StopIteration

    ours = solve(callback=stop)
    theirs = scipy.optimize.minimize(bowl, [0, 0], method="Nelder-Mead", callback=stop)
    assert (ours.success, ours.status, ours.message) == (False, theirs.status, theirs.message)
    assert ours.nit == 1


@pytest.mark.parametrize("error", [ZeroDivisionError(), KeyboardInterrupt(), StopIteration()])
def test_what_fun_raises_passes_through(solve, error):
    def fun(x):
        raise error

    with pytest.raises(type(error)) as caught:
        solve(fun)
    assert caught.value is error


def test_tol_stops_it_early_or_is_reported_as_missed(solve):
    result = solve(tol=1e-4, steps=10_000)
    assert result.success and result.nit < 10_000 and result.amplitude.max() <= 1e-4
    assert result.x == pytest.approx([1, -2], abs=1e-2)
    result = solve(tol=1e-4, steps=10)
    assert (result.success, result.status) == (False, 1)


def test_scipys_limits(solve):
    assert solve(maxiter=7).nit == 7
    assert solve(maxfev=7, maxiter=100).nfev == 7
    assert solve(duration=2, dt=0.5).nit == 4


def test_failures_are_results(solve):
    diverged = solve(lambda x: x @ x, x0=(1, 1), gain=1e3, omega=1)
    assert (diverged.success, diverged.status, diverged.x.tolist()) == (False, 2, [1, 1])
    silent = solve(lambda x: None, max_skips=5)
    assert (silent.success, silent.status, silent.nit) == (False, 3, 6)
    for gap in (math.nan, np.ma.masked):
        assert not solve(lambda x, gap=gap: gap, steps=5).success


def test_a_run_that_ends_on_the_way_is_no_success(solve):
    result = solve(x0=(500, 500), steps=100)
    assert bowl(result.x) > 100
    assert (result.success, result.status, result.verdict.good) == (False, 4, False)
    assert result.verdict.message in result.message
    assert not solve(lambda x: 1.0, steps=100).success


def smooth(x):
    return (x[0] - 1) ** 2 + (x[1] + 2) ** 2


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, least: x[0] + x[1] - least, "args": (0,)},
        {"type": "eq", "fun": lambda x: x[0] - x[1]},
        LinearConstraint([[1, 1], [1, 0], [0, 1]], [0, -np.inf, -np.inf], [9, 1.2, 7]),
        [NonlinearConstraint(lambda x: x @ x, 0, 1), {"type": "ineq", "fun": lambda x: 9 - x}],
    ],
)
def test_constraints_give_what_slsqp_finds(solve, constraints):
    theirs = scipy.optimize.minimize(smooth, [0.1, 0.2], method="SLSQP", constraints=constraints)
    ours = solve(smooth, x0=(0.1, 0.2), constraints=constraints)
    assert ours.x == pytest.approx(theirs.x, abs=0.01)
    assert ours.success and ours.maxcv < 0.01 and ours.fun == smooth(ours.x)


def test_constraints_that_cannot_be_met_are_no_success(solve):
    result = solve(smooth, constraints=[{"type": "ineq", "fun": lambda x: -1 - x @ x}])
    assert not result.success and result.maxcv >= 1


def test_keep_feasible_stays_inside(solve):
    calls, disc = [], NonlinearConstraint(lambda x: x @ x, -np.inf, 1, keep_feasible=True)
    result = solve(recording(calls, smooth), constraints=disc, steps=80)
    assert result.x == pytest.approx(np.array([1, -2]) / 5**0.5, abs=0.03)
    assert max(x @ x for x in calls) < 1.05


def test_fun_may_give_outputs_for_an_objective_and_a_trip(solve):
    def outputs(x):
        return {"dx": x[0] - 1, "dy": x[1] + 2}

    assert solve(outputs, objective="abs(dx) + abs(dy)", steps=40).fun < 1e-3
    tripped = solve(outputs, objective="abs(dx) + abs(dy)", trips=[{"output": "dy", "min": 1}])
    assert (tripped.success, tripped.status) == (False, 5) and tripped.x[1] >= -1


def test_an_unknown_option_is_ignored_aloud(solve):
    with pytest.warns(scipy.optimize.OptimizeWarning, match="did you mean `maxiter`"):
        assert solve(maxiters=5).nit == 1000


def test_derivatives_are_ignored_aloud(solve):
    with pytest.warns(RuntimeWarning, match="`jac` is ignored"):
        assert solve(lambda x: (bowl(x), np.sign(x)), jac=True).fun < 0.01
    with pytest.warns(RuntimeWarning, match="`hess` is ignored"):
        solve(hess=lambda x: np.eye(2), steps=1)


def test_disp_prints_the_ending(solve, capsys):
    result = solve(steps=3, disp=True)
    assert result.message in capsys.readouterr().out


@pytest.mark.parametrize(
    "keywords, error, message",
    [
        ({"constraints": {"type": "less", "fun": bowl}}, ValueError, "must be 'eq' or 'ineq'"),
        ({"constraints": [bowl]}, TypeError, r"`constraints\[0\]` must be a dict"),
        ({"constraints": NonlinearConstraint(lambda x: x, [0] * 3, 1)}, ValueError, "2 values"),
        ({"leave_at": "start"}, ValueError, "`leave_at` has no effect"),
        ({"maxfev": 1}, ValueError, "`maxfev` must be"),
        ({"maxiter": 5, "steps": 5}, ValueError, "not both"),
        ({"tol": 0}, ValueError, "`tol` must be"),
        ({"tol": 1e-3, "gain": 1, "omega": 1}, ValueError, "`tol` has no effect with `gain`"),
        ({"bounds": [(0, 1)] * 3}, ValueError, "each of the 2 inputs"),
        ({"bounds": [(1, -1)] * 2}, ValueError, r"must be \(low, high\)"),
        ({"x0": [[0, 0]]}, ValueError, "one dimension"),
        ({"fun": lambda x: x}, ValueError, "one real number"),
        ({"fun": lambda x: "1"}, ValueError, "one real number"),
    ],
)
def test_what_it_cannot_do_is_refused(solve, keywords, error, message):
    with pytest.raises(error, match=message):
        solve(**keywords)


def test_it_needs_neither_scipy_nor_gest():
    program = """
import pickle, sys
sys.modules["scipy"] = sys.modules["gest_api"] = None
import matched_es
result = matched_es.minimize(lambda x: abs(x[0] - 1), [0], bounds=[(None, 5)], amplitude=0.3)
sys.stdout.buffer.write(pickle.dumps(result))
"""
    output = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)
    result = pickle.loads(output.stdout)
    assert not isinstance(result, scipy.optimize.OptimizeResult)
    assert result.x is result["x"] and result.x == pytest.approx([1], abs=0.01)
    assert "success: True" in repr(result) and not hasattr(result, "jac")
