import copy
import json
import math
import pickle
from pathlib import Path
from typing import Any

import gest_api
import numpy as np
import pydantic
import pytest
from gest_api.vocs import VOCS, ContinuousVariable, MinimizeObjective
from matched_es import Seeker
from matched_es.gest import ExtremumSeekingGenerator


def vocs(**changes):
    # Out of alphabetical order, as a sorted dump would not keep them.
    fields = {"variables": {"y": [-3, 3], "x": [-2, 6]}, "objectives": {"f": "MINIMIZE"}}
    return VOCS(**fields | changes)


def constrained():
    return vocs(constraints={"g": ["LESS_THAN", 1]})


def bowl(point):
    return {"f": (point["x"] - 1) ** 2 + (point["y"] - 1) ** 2, "g": point["x"] + point["y"]}


def run(generator, evaluate, steps):
    points = []
    for _ in range(steps):
        points += generator.suggest(1)
        generator.ingest([points[-1] | evaluate(points[-1])])
    return points


def test_it_needs_only_a_vocs():
    generator = ExtremumSeekingGenerator(vocs(objectives={"f": "MAXIMIZE"}, constants={"c": 9}))
    assert isinstance(generator, gest_api.Generator)
    points = run(generator, lambda p: {"f": -abs(p["x"] - p["c"]) - abs(p["y"] - 1)}, 600)
    generator.finalize()
    assert generator.estimate == pytest.approx({"x": 6, "y": 1}, abs=0.02)
    assert all(set(p) == {"x", "y", "c"} and -2 <= p["x"] <= 6 for p in points)


def test_with_given_weights_it_is_the_seekers_run():
    settings = {"gain": 0.01, "omega": 0.3, "design": "sinusoidal"}
    generator = ExtremumSeekingGenerator(
        constrained(), weights={"g": 3}, amplitude={"x": 0.1, "y": 0.2}, **settings
    )
    limit = {"output": "g", "max": 1, "weight": 3}
    seeker = Seeker([0, 2], [0.2, 0.1], bounds=[(-3, 3), (-2, 6)], constraints=[limit], **settings)
    for point in run(generator, bowl, 200):
        assert [point["y"], point["x"]] == seeker.ask().tolist()
        seeker.tell({"cost": bowl(point)["f"], "g": bowl(point)["g"]})


# The bowl's least on the line x + y = c is at (c/2, c/2).
@pytest.mark.parametrize(
    "limit, best",
    [(["LESS_THAN", 1], 0.5), (["GREATER_THAN", 3], 1.5), (["BOUNDS", -2, -1], -0.5)]
    + [(["LESS_THAN", 4], 1)],
)
@pytest.mark.parametrize("f_unit, g_unit", [(1, 1), (1e6, 1e-5), (-1e-7, 1e4)])
@pytest.mark.parametrize("seed", range(2))
def test_constraints_need_no_weight_in_any_units(limit, best, f_unit, g_unit, seed):
    problem = vocs(
        objectives={"f": "MINIMIZE" if f_unit > 0 else "MAXIMIZE"},
        constraints={"g": [limit[0], *(g_unit * value for value in limit[1:])]},
    )
    generator = ExtremumSeekingGenerator(problem, seed=seed)
    run(generator, lambda p: {"f": f_unit * bowl(p)["f"], "g": g_unit * bowl(p)["g"]}, 100)
    assert generator.estimate == pytest.approx({"x": best, "y": best}, abs=0.03)


def test_weights_rise_to_multipliers_far_above_the_ratio_of_slopes():
    # A narrow wedge with its tip at (1, 0), where each multiplier is 5.
    problem = vocs(constraints={"above": ["LESS_THAN", 0.1], "below": ["LESS_THAN", 0.1]})
    generator = ExtremumSeekingGenerator(problem)

    def wedge(p):
        return {"f": -p["x"], "above": 0.1 * p["x"] + p["y"], "below": 0.1 * p["x"] - p["y"]}

    run(generator, wedge, 300)
    assert generator.estimate == pytest.approx({"x": 1, "y": 0}, abs=0.03)


def test_where_it_starts():
    earlier = [
        {"x": 4, "y": 2, "f": 0, "g": 6},  # Infeasible.
        {"x": -1, "y": -2, "f": 1, "g": -3},
        {"x": 0, "y": 0, "f": 2, "g": 0},
        {"x": -9, "y": 0, "f": 0, "g": 0},  # Outside the domain.
        {"x": 1, "y": 0, "f": math.nan, "g": 0},
    ]
    generator = ExtremumSeekingGenerator(constrained())
    assert generator.estimate == {"x": 2, "y": 0}
    generator.ingest(earlier)
    assert generator.estimate == {"x": -1, "y": -2}

    problem = constrained()
    problem.variables["x"] = ContinuousVariable(domain=[-2, 6], default_value=5)
    generator = ExtremumSeekingGenerator(problem)
    generator.ingest(earlier)
    assert generator.estimate == {"x": 5, "y": -2}
    assert ExtremumSeekingGenerator(problem, start={"x": 3}).estimate == {"x": 3, "y": 0}
    assert ExtremumSeekingGenerator(problem, start=np.array([1, 3])).estimate == {"x": 3, "y": 1}


def test_other_rules_take_the_mean_of_repeats_and_say_what_they_cannot_use():
    plain, disturbed = (ExtremumSeekingGenerator(vocs(), rule="SelfScaling") for _ in range(2))
    foreign = {"x": 5.5, "y": -2.5, "f": -1e9}
    for point in run(plain, bowl, 30):
        assert disturbed.suggest() == [pytest.approx(point)]
        with pytest.warns(RuntimeWarning, match="suggested again"):
            disturbed.ingest([foreign])
        repeats = [point | {"f": bowl(point)["f"] + error} for error in (0.25, math.nan, -0.25)]
        with pytest.warns(RuntimeWarning, match="1 went unused"):
            disturbed.ingest([foreign, *repeats])


def error(generator):
    return max(abs(x - 1) for x in generator.estimate.values())


@pytest.mark.parametrize("suggested_first", [False, True])
def test_it_learns_from_results_at_other_points(suggested_first):
    generator = ExtremumSeekingGenerator(vocs(), start=[0.7, 1.4])
    if suggested_first:
        generator.suggest()
    grid = [{"x": x, "y": y} for x in (0.4, 0.9, 1.4, 1.9) for y in (0.2, 0.7, 1.2, 1.7)]
    generator.ingest([point | bowl(point) for point in grid])
    run(generator, bowl, 3)
    assert error(generator) < 0.02


def test_every_repeat_counts():
    def final_error(repeats, seed):
        noise, generator = np.random.default_rng(seed), ExtremumSeekingGenerator(vocs(), seed=seed)
        for _ in range(30):
            [point] = generator.suggest()
            costs = bowl(point)["f"] + 0.3 * noise.normal(size=repeats)
            generator.ingest([point | {"f": cost} for cost in costs])
        return error(generator)

    once, often = (np.mean([final_error(count, seed) for seed in range(20)]) for count in (1, 25))
    assert often < 0.7 * once


def test_rounded_read_backs_are_steps():
    generator = ExtremumSeekingGenerator(vocs())
    for _ in range(40):
        point = {name: round(x / 0.07) * 0.07 for name, x in generator.suggest()[0].items()}
        generator.ingest([point | bowl(point)])
    assert error(generator) < 0.05


def test_it_takes_an_objective_of_observables_and_a_safe_constraint():
    problem = vocs(constraints={"cost": ["LESS_THAN", 1]})
    for keywords in ({}, {"objective": "(x - 1)^2 + dy^2"}):
        generator = ExtremumSeekingGenerator(problem, start=[0, 0], safe=["cost"], **keywords)
        points = run(generator, lambda p: bowl(p) | {"cost": bowl(p)["g"], "dy": p["y"] - 1}, 80)
        assert generator.estimate == pytest.approx({"x": 0.5, "y": 0.5}, abs=0.03)
        assert max(bowl(point)["g"] for point in points) < 1.05


def test_failed_evaluations_are_missing_measurements():
    generator = ExtremumSeekingGenerator(constrained())
    for outputs in ({"xopt_error": True}, {"f": None, "g": 0}, {"f": 1, "g": math.nan}):
        first, second = run(generator, lambda p, outputs=outputs: outputs, 2)
        assert first != second
    with pytest.warns(RuntimeWarning, match="no output `f`, so it is skipped: did you mean `F`"):
        run(generator, lambda p: {"F": 1, "g": 0}, 2)
    assert generator.estimate == {"x": 2, "y": 0}


def dumped_as_xopt_does(generator):
    fields = pydantic.TypeAdapter(Any).dump_python(generator)
    return json.loads(json.dumps(fields, sort_keys=True))


@pytest.mark.parametrize("steps", [0, 1, 41])
@pytest.mark.parametrize(
    "clone",
    [
        copy.deepcopy,
        lambda generator: pickle.loads(pickle.dumps(generator)),
        lambda generator: ExtremumSeekingGenerator.model_validate(dumped_as_xopt_does(generator)),
    ],
)
def test_a_copy_continues_bit_for_bit(steps, clone):
    generator = ExtremumSeekingGenerator(constrained(), amplitude=np.array([0.3, 0.4]))
    run(generator, bowl, steps)
    twin = clone(generator)
    assert run(generator, bowl, 50) == run(twin, bowl, 50)


def test_a_copy_made_after_a_suggestion_takes_its_result():
    generator = ExtremumSeekingGenerator(vocs(), rule="SelfScaling")
    [point] = generator.suggest()
    twin = ExtremumSeekingGenerator.model_validate(dumped_as_xopt_does(generator))
    for each in (generator, twin):
        each.ingest([point | bowl(point)])
    assert twin.suggest() == generator.suggest() != [point]


@pytest.mark.parametrize("name", ["generator-1.json", "generator-1.pickle"])
def test_a_generator_of_format_version_1_goes_on(name):
    # Saved after 25 steps on `bowl` with `constrained`. The files are never rewritten.
    stored = (Path(__file__).parent / "stored" / name).read_bytes()
    if name.endswith(".json"):
        generator = ExtremumSeekingGenerator.model_validate(json.loads(stored))
    else:
        generator = pickle.loads(stored)
    assert "after 25 steps" in repr(generator)
    run(generator, bowl, 1000)
    assert generator.estimate == pytest.approx({"x": 0.5, "y": 0.5}, abs=0.03)


def test_a_changed_vocs_is_never_ignored():
    generator = ExtremumSeekingGenerator(vocs())
    generator.vocs.variables["x"] = [1, 3]
    with pytest.raises(ValueError, match="the VOCS has changed"):
        generator.suggest(1)
    with pytest.raises(ValueError, match="from another VOCS"):
        ExtremumSeekingGenerator.model_validate(dumped_as_xopt_does(generator))


def test_it_reads_a_written_configuration_and_leaves_contextual_variables_alone():
    fields = {"variables": {"x": [0, 4], "t": "CONTEXTUAL"}, "objectives": {"f": "MINIMIZE"}}
    generator = ExtremumSeekingGenerator.model_validate({"vocs": fields, "start": [1]})
    assert generator.estimate == {"x": 1} and list(generator.suggest(1)[0]) == ["x"]


def test_it_refuses_a_batch():
    with pytest.raises(ValueError, match="one point at a time"):
        ExtremumSeekingGenerator(vocs()).suggest(2)


@pytest.mark.parametrize(
    "problem, keywords, message",
    [
        (vocs(objectives={}), {}, "one objective, not 0"),
        (vocs(objectives={"f": "MINIMIZE", "h": "MAXIMIZE"}), {}, "one objective, not 2"),
        (vocs(objectives={"f": "EXPLORE"}), {}, "MINIMIZE or MAXIMIZE"),
        (vocs(variables={"x": {1, 2}}), {}, "`x` must be continuous"),
        (vocs(variables={"x": ContinuousVariable(domain=[0, 9], dtype=int)}), {}, "real number"),
        (vocs(variables={"x": [0, math.inf]}), {}, "`x` needs a finite domain"),
        (vocs(), {"start": {"x": 7}}, "`x` starts at 7.0, outside"),
        (vocs(), {"start": {"X": 1}}, "did you mean `x`"),
        (vocs(), {"amplitude": {"x": 1}}, "needs an entry for `y`"),
        (vocs(), {"amplitde": 1}, "did you mean `amplitude`"),
        (vocs(), {"bounds": [(0, 1)] * 2}, "comes from the VOCS"),
        (constrained(), {"weights": {"G": 1}}, "did you mean `g`"),
        (constrained(), {"weights": {"g": 0}}, "must be positive"),
        (constrained(), {"safe": ["G"]}, "did you mean `g`"),
        (
            vocs(objectives={"f": MinimizeObjective(dtype=(float, (3,)))}),
            {},
            "`f` must be one real",
        ),
    ],
)
def test_what_it_cannot_do_is_refused(problem, keywords, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ExtremumSeekingGenerator(problem, **keywords)
