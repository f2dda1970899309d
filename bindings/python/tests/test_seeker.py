import copy
import inspect
import math
import pickle
import zlib
from pathlib import Path

import numpy as np
import pytest
from matched_es import DivergedError, MissingMeasurementsError, Seeker

FIXED_GAIN = {"gain": 0.01, "omega": 0.3}
both_rules = pytest.mark.parametrize("rule", [{}, FIXED_GAIN], ids=["self-scaling", "fixed-gain"])


def valley(x):
    return abs(x[0] - 1) + abs(x[1] + 2)


def limited(x):
    return {"cost": valley(x), "g": x[0], "unused": "anything"}


def run(seeker, measure, steps):
    inputs = []
    for _ in range(steps):
        inputs.append(seeker.ask())
        seeker.tell(measure(inputs[-1]))
    return np.array(inputs)


@both_rules
def test_finds_the_minimum(rule):
    seeker = Seeker([0, 0], amplitude=0.2, **rule)
    run(seeker, valley, 3000)
    assert seeker.estimate == pytest.approx([1, -2], abs=0.05)


def test_the_first_steps_are_the_law_as_written():
    a, k, omega, dt, x = 0.5, 2.0, 3.0, 0.1, 1.0
    seeker = Seeker([x], a, design="sinusoidal", gain=k, omega=omega, dt=dt, washout=0)
    for step in range(20):
        u = math.sin(omega * step * dt)
        assert (seeker.time, *seeker.ask()) == pytest.approx((step * dt, x + a * u))
        seeker.tell(abs(x + a * u))
        x -= dt * k * abs(x + a * u) * 2 * u / a


@both_rules
def test_maximizing_mirrors_minimizing(rule):
    down = run(Seeker([0, 0], 0.2, **rule), valley, 200)
    up = run(Seeker([0, 0], 0.2, goal="Maximize", **rule), lambda x: -valley(x), 200)
    assert np.array_equal(down, up)


@both_rules
@pytest.mark.parametrize("seed", range(5))
def test_no_input_leaves_the_bounds(rule, seed):
    seeker = Seeker([0, 0], 0.1, bounds=[(None, 0.5), (-1, None)], seed=seed, **rule)
    inputs = run(seeker, valley, 1000)
    assert inputs[:, 0].max() <= 0.5 and inputs[:, 1].min() >= -1
    assert seeker.estimate == pytest.approx([0.5, -1], abs=0.15)


@pytest.mark.parametrize(
    "convert",
    [tuple, iter, np.array, np.float32, np.int64, lambda v: np.repeat(v, 2).astype(">f8")[::2]],
)
def test_takes_any_sequence_of_numbers(convert):
    expected = Seeker([1.0, 2.0], [3.0, 4.0], bounds=[(-9.0, 9.0)] * 2, seed=3)
    bounds = np.array([[-9, 9], [-9, 9]])
    given = Seeker(convert([1, 2]), convert([3, 4]), bounds=bounds, seed=np.int8(3))
    assert np.array_equal(run(given, valley, 20), run(expected, valley, 20))


@pytest.mark.parametrize(
    "convert", [int, np.float32, np.int64, np.array, np.atleast_1d, lambda v: {"cost": v}]
)
def test_takes_any_kind_of_number_as_a_cost(convert):
    inputs = [run(Seeker([0], 9), lambda x, to=to: to(x[0] // 1), 20) for to in (float, convert)]
    assert np.array_equal(*inputs)


def test_arrays_are_copies_and_asking_twice_changes_nothing():
    seeker = Seeker([1, 2], 0.5)
    first = seeker.ask().tolist()
    seeker.ask()[:] = seeker.estimate[:] = 9
    assert (seeker.ask().tolist(), seeker.estimate.tolist()) == (first, [1, 2])


@pytest.mark.parametrize("sign, goal", [(1, "minimize"), (-1, "maximize")])
def test_a_constraint_counts_against_the_goal(sign, goal):
    seeker = Seeker([0, 0], 0.3, goal=goal, constraints=[{"output": "g", "max": 0.5, "weight": 3}])
    run(seeker, lambda x: limited(x) | {"cost": sign * valley(x)}, 2000)
    assert seeker.estimate == pytest.approx([0.5, -2], abs=0.02)


def test_a_refused_measurement_is_no_step():
    seeker = Seeker([0], 1, constraints=[{"output": "heat", "min": 0, "weight": 1}])
    with pytest.raises(TypeError, match="needs a mapping"):
        seeker.tell(1.0)
    with pytest.raises(ValueError, match="no output `heat`: did you mean `Heat`"):
        seeker.tell({"cost": 1, "Heat": 2})
    with pytest.raises(TypeError, match="`heat` must be a number, not '1,5'"):
        seeker.tell({"cost": 1, "heat": "1,5"})
    assert seeker.steps == 0


@both_rules
def test_missing_measurements_are_counted_and_move_nothing(rule):
    seeker = Seeker([1, 2], 0.5, constraints=[{"output": "g", "max": 0, "weight": 1}], **rule)
    gaps = [None, math.nan, math.inf, {"cost": None, "g": 0}, {"cost": 1, "g": -math.inf}] * 2
    for gap in gaps:
        seeker.tell(gap)
    assert (seeker.steps, seeker.skipped, seeker.estimate.tolist()) == (10, 10, [1, 2])


def test_too_many_gaps_in_a_row_raise_and_the_run_can_go_on():
    seeker = Seeker([0], 1, max_skips=2)
    for cost in (None, None, 1, None, None):
        seeker.tell(cost)
    with pytest.raises(MissingMeasurementsError, match="3 measurements in a row"):
        copy.deepcopy(seeker).tell(None)
    with pytest.raises(MissingMeasurementsError):
        seeker.tell(None)
    seeker.tell(1)
    assert (seeker.steps, seeker.skipped) == (7, 5)


def test_a_diverged_seeker_hands_out_nothing():
    seeker = Seeker([1], 0.1, gain=1e3, omega=1)
    with pytest.raises(DivergedError, match="lower `gain`"):
        run(seeker, lambda x: x[0] ** 2, 1000)
    assert seeker.diverged
    for use in (seeker.ask, lambda: seeker.estimate, lambda: seeker.tell(0)):
        with pytest.raises(DivergedError):
            use()


@pytest.mark.parametrize("length", [{"steps": 3}, {"steps": 3e0}, {"duration": 0.3, "dt": 0.1}])
def test_finishes_after_its_steps(length):
    seeker = Seeker([0], 1, **length)
    while not seeker.finished:
        seeker.tell(0)
    assert seeker.steps == 3


@both_rules
@pytest.mark.parametrize("steps", [0, 1, 2, 101])
@pytest.mark.parametrize(
    "clone",
    [
        copy.copy,
        copy.deepcopy,
        lambda seeker: Seeker.restore(bytearray(seeker.save())),
        lambda seeker: pickle.loads(pickle.dumps(seeker)),
        lambda seeker: pickle.loads(pickle.dumps(seeker, protocol=0)),
    ],
)
def test_a_copy_continues_bit_for_bit(rule, steps, clone):
    limit = {"output": "g", "max": 0.1, "weight": 3}
    settings = {"names": ["a", "é"], "design": "Triangle_Cosine", "bounds": [(None, 9)] * 2}
    seeker = Seeker([0, 0], 0.2, constraints=[limit], **settings, **rule)
    run(seeker, limited, steps)
    twin = clone(seeker)
    assert (twin.names, twin.design, twin.steps) == (["a", "é"], "triangle-cosine", steps)
    assert np.array_equal(run(seeker, limited, 100), run(twin, limited, 100))


def test_a_pickle_of_format_version_1_goes_on():
    # Saved after 25 steps on `limited`, with g at most 0.5. The file is never rewritten.
    seeker = pickle.loads((Path(__file__).parent / "stored/seeker-1.pickle").read_bytes())
    assert (seeker.names, seeker.steps) == (["a", "b"], 25)
    run(seeker, limited, 1000)
    assert seeker.estimate == pytest.approx([0.5, -2], abs=1e-3)


def test_a_pickle_from_a_later_release_is_refused():
    seeker = Seeker([0], 1)
    saved = seeker.save()
    # In CBOR the value follows its key.
    place = saved.index(b"version") + 7
    later = saved[:place] + bytes([23]) + saved[place + 1 : -4]
    later += zlib.crc32(later).to_bytes(4, "little")
    with pytest.raises(ValueError, match="format version 23, which needs a newer release"):
        pickle.loads(pickle.dumps(seeker).replace(saved, later))


def test_any_cut_or_changed_byte_is_refused():
    saved = Seeker([0, 0], 1).save()
    for i, byte in enumerate(saved):
        for damaged in (saved[:i], saved[:i] + bytes([byte ^ 1]) + saved[i + 1 :]):
            with pytest.raises(ValueError, match="damaged"):
                Seeker.restore(damaged)


def test_every_keyword_of_the_signature_is_taken_and_documented():
    keywords = list(inspect.signature(Seeker).parameters)[2:]
    assert Seeker([0], 1, **dict.fromkeys(keywords)).save() == Seeker([0], 1).save()
    assert [name for name in keywords if name not in Seeker.__doc__] == []
    with pytest.raises(TypeError, match=f"the choices are amplitude, {', '.join(keywords)}$"):
        Seeker([0], 1, qqqqqq=1)


@pytest.mark.parametrize(
    "settings, error, message",
    [
        ({"amplitde": 1}, TypeError, "did you mean `amplitude`"),
        ({"sensor": {}}, TypeError, "the caller measures"),
        ({"design": "keplar"}, ValueError, "did you mean `kepler`"),
        ({"goal": "up"}, ValueError, "`goal` must be 'minimize' or 'maximize', not 'up'"),
        ({"start": []}, ValueError, "`start` needs"),
        ({"start": 1.0}, TypeError, "`start` must be a list"),
        ({"start": "12"}, TypeError, "`start` must be a list"),
        ({"start": {1: 5, 2: 6}}, TypeError, "`start` must be a list"),
        ({"start": np.eye(2)}, TypeError, r"`start\[0\]` must be a number"),
        ({"start": [0, math.nan]}, ValueError, "`start` must be a finite number"),
        ({"start": range(10**12)}, ValueError, "`start` has over"),
        ({"amplitude": None}, ValueError, "`amplitude` is required"),
        ({"amplitude": "1"}, TypeError, "`amplitude` must be a number"),
        ({"amplitude": [1, 2, 3]}, ValueError, "`amplitude` needs one entry an input"),
        ({"bounds": (-1, 1)}, TypeError, r"`bounds\[0\]` must be a pair"),
        ({"bounds": [(0, 1), (0, 1, 2)]}, ValueError, r"`bounds\[1\]` must be a pair"),
        ({"bounds": [(1, 2)] * 2}, ValueError, "`start` is outside `bounds`"),
        ({"lowpass": 1}, ValueError, "no effect without `gain`"),
        ({"steps": 1.5}, ValueError, "`steps` must be a whole number"),
        ({"steps": 0}, ValueError, "`steps` must be at least 1"),
        ({"seed": -1}, ValueError, "`seed` must be a whole number"),
        ({"steps": 1, "duration": 1}, ValueError, "not both"),
        ({"duration": 0.1}, ValueError, "`duration` must be"),
        ({"names": ["a"]}, ValueError, "`names` needs one entry"),
        ({"names": ["a", "a"]}, ValueError, "`a` twice"),
        ({"hold": "long"}, ValueError, "`hold` must be a number of seconds, or 'auto'"),
        ({"rule": "Fit"}, ValueError, "`rule` must be"),
        ({"objective": "abs(dx"}, ValueError, "`objective`"),
        ({"trips": [{"output": "g", "weight": 1}]}, ValueError, "no field `weight`"),
        ({"prior": [([0], 1)]}, ValueError, r"prior\[0\]"),
        ({"prior": [([0, 0], 1)], "rule": "SelfScaling"}, ValueError, "no effect without"),
        ({"constraints": [{"output": "g", "weight": 1}]}, ValueError, "needs `min`, `max`"),
        ({"constraints": [{"wieght": 1}]}, ValueError, "did you mean `weight`"),
    ],
)
def test_bad_settings_are_explained(settings, error, message):
    with pytest.raises(error, match=message):
        Seeker(**{"start": [0, 0], "amplitude": 1} | settings)
