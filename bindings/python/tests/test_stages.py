"""The hold, the guards, an objective and the verdict, through `Seeker`."""

import collections
import pickle

import numpy as np
import pytest
from matched_es import Seeker, TrippedError


def bowl(x):
    return (x[0] - 1) ** 2 + (x[1] + 2) ** 2


def run(seeker, measure, steps):
    inputs = []
    for _ in range(steps):
        inputs.append(seeker.ask())
        seeker.tell(measure(inputs[-1]))
    return inputs


def test_an_automatic_hold_waits_for_a_late_plant():
    def ending(**hold):
        on_the_way = collections.deque([bowl([0, 0])] * 4)
        seeker = Seeker([0, 0], 0.3, dt=0.5, bounds=[(-5, 5)] * 2, steps=2000, **hold)
        run(seeker, lambda x: on_the_way.append(bowl(x)) or on_the_way.popleft(), 2000)
        return seeker

    held, hasty = ending(hold="auto"), ending()
    assert bowl(held.estimate) < 1e-4 and held.verdict.good and held.hold >= 2.5
    assert hasty.hold == 0.5 and (bowl(hasty.estimate) < 0.05 or not hasty.verdict.good)


def test_a_weight_is_found():
    seeker = Seeker([0], 0.3, constraints=[{"output": "g", "max": 1}])
    run(seeker, lambda x: {"cost": -x[0], "g": x[0] ** 2}, 400)
    # The Lagrange multiplier is 1/2.
    assert seeker.estimate == pytest.approx([1], abs=0.01) and seeker.weights[0] > 0.5


def test_an_objective_is_fitted_and_survives_a_pickle():
    seeker = Seeker([0, 0], 0.3, names=["q", "r"], objective="abs(dx) + abs(r + 2)")
    assert (seeker.rule, seeker.outputs) == ("Fitted", ["dx"])
    run(seeker, lambda x: {"dx": x[0] - 1}, 5)
    twin = pickle.loads(pickle.dumps(seeker))
    for each in (seeker, twin):
        run(each, lambda x: {"dx": x[0] - 1}, 35)
    assert twin.estimate.tolist() == seeker.estimate.tolist() == pytest.approx([1, -2], abs=1e-3)
    assert twin.verdict == seeker.verdict


def test_a_trip_raises_and_the_way_out_keeps_to_the_limits():
    trips = [{"output": "loss", "max": 0.6}]
    seeker = Seeker([0, 0], 0.3, trips=trips, max_move=0.1, resolution=0.05)
    inputs = [np.zeros(2)]
    with pytest.raises(TrippedError, match="`loss` read"):
        run(seeker, lambda x: inputs.append(x) or {"cost": bowl(x), "loss": x[0]}, 999)
    inputs += seeker.way_out()
    assert seeker.tripped and not seeker.verdict.good and inputs[-1][0] < 0.6
    assert np.abs(np.diff(inputs, axis=0)).max() <= 0.1 + 1e-12
    assert np.allclose(np.round(np.array(inputs) / 0.05) * 0.05, inputs)


def test_it_waits_at_its_estimate_while_a_condition_fails():
    seeker = Seeker([3, 4], 0.3, only_while=[{"output": "charge", "min": 10}])
    inputs = run(seeker, lambda x: {"cost": x[0], "charge": 0}, 200)
    assert np.array_equal(inputs[1:], [[3, 4]] * 199) and seeker.skipped == 0


def test_doubtful_settings_get_a_warning():
    with pytest.warns(RuntimeWarning, match="frequenc"):
        seeker = Seeker([0, 0], 0.1, gain=0.01, omega=0.3, frequencies=[1, 1])
    assert seeker.warnings
