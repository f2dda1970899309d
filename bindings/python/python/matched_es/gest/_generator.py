"""The generator, and what Xopt asks of one beyond the standard."""

import base64
import json
import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np
from gest_api import Generator
from gest_api.vocs import VOCS

from .._native import Seeker, hint
from ._penalty import Penalty
from ._problem import Problem
from ._weight import Weight

_STATE_VERSION = 1


@dataclass(init=False, repr=False, eq=False)
class _Dumped:
    """Xopt dumps a dataclass's fields, but of any other object only its class's name."""

    vocs: VOCS
    state: str


class ExtremumSeekingGenerator(_Dumped, Generator):
    """Suggests one point at a time, dithered about an estimate of the best one.

    Bounds, the goal, constraints and constants come from `vocs`, which needs continuous
    variables and one objective.

    Parameters
    ----------
    start : mapping or sequence
        The first estimate. A variable that it leaves out starts at its default value; without
        one, at the best result ingested before the first suggestion; and without any, in the
        middle of its domain.
    weights : mapping
        The cost of a unit of violation, by constraint. Those left out are found from the
        results, except with `gain`.
    **settings
        `Seeker`'s other keywords. One with a number for each variable may be a mapping by name.
    """

    name: ClassVar[str] = "matched_es"

    def __init__(
        self,
        vocs: VOCS,
        *,
        start: Mapping[str, float] | Iterable[float] | None = None,
        weights: Mapping[str, float] | None = None,
        **settings: Any,
    ) -> None:
        self._validate_vocs(vocs)
        self.vocs = vocs
        self._problem = problem = Problem.of(vocs)
        self._penalty = Penalty.of(problem, weights or {})
        for name in ("bounds", "goal", "constraints", "names"):
            if name in settings:
                raise TypeError(f"`{name}` comes from the VOCS, and is no keyword here")
        if settings.get("gain") is not None and self._penalty.found:
            raise ValueError("with `gain`, `weights` needs an entry for each constraint")
        self._settings = {name: self._plain(name, value) for name, value in settings.items()}
        self._start = self._stated_start(start)
        # Until the first suggestion: the best result's (violation, cost), for the start.
        self._best: list[float] | None = [math.inf, math.inf]
        self._waiting = False
        self._seeker = self._seeker_from([sum(domain) / 2 for domain in problem.bounds.values()])

    def _validate_vocs(self, vocs: VOCS) -> None:
        Problem.of(vocs)

    def suggest(self, num_points: int | None = None) -> list[dict[str, Any]]:
        """The next point, with the constants. It stays the same until its result is ingested."""
        if num_points not in (None, 1):
            raise ValueError(f"extremum seeking suggests one point at a time, not {num_points}")
        if Problem.of(self.vocs) != self._problem:
            raise ValueError("the VOCS has changed: make a new generator, with `start=estimate`")
        point = self._named(self._seeker.ask())
        self._best, self._waiting = None, True
        return [point | {name: constant.value for name, constant in self.vocs.constants.items()}]

    def ingest(self, results: Iterable[Mapping[str, Any]]) -> None:
        """Takes evaluated points.

        The suggested point's result is a step, and is a missing measurement if its evaluation
        failed or an output is None or NaN. Any other result can only set the start.
        """
        results = list(results)
        for result in results:
            if self._best is not None:
                self._consider_as_start(result, self._best)
            elif self._waiting and self._is_suggested(self._problem.point(result)):
                self._tell(result)
        if self._waiting and results:
            message = "no result is at the suggested point, so it will be suggested again"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    @property
    def estimate(self) -> dict[str, float]:
        """The estimate of the best point, with no dither."""
        return self._named(self._seeker.estimate)

    @property
    def weights(self) -> dict[str, float]:
        """Each constraint's present weight."""
        return self._penalty.weights

    def add_data(self, data: Any) -> None:
        """Takes the DataFrame that Xopt was created with."""
        if self._best is not None and data is not None:
            self.ingest(data.to_dict(orient="records"))

    @classmethod
    def model_validate(cls, fields: Mapping[str, Any]) -> "ExtremumSeekingGenerator":
        """A generator from its part of an Xopt YAML file: `vocs`, with keywords or a `state`."""
        keywords = dict(fields)
        vocs = VOCS.model_validate(keywords.pop("vocs"))
        if "state" not in keywords:
            return cls(vocs, **keywords)
        if len(keywords) > 1:
            raise ValueError("a generator's `state` holds its settings: give one or the other")
        generator = cls.__new__(cls)
        generator.vocs = vocs
        generator.state = keywords["state"]
        return generator

    def __repr__(self) -> str:
        return f"<ExtremumSeekingGenerator of {self._seeker!r}>"

    def _named(self, values: Iterable[float]) -> dict[str, float]:
        return dict(zip(self._problem.bounds, map(float, values), strict=True))

    def _check_names(self, setting: str, values: Mapping[str, float]) -> None:
        names = list(self._problem.bounds)
        for name in values:
            if name not in names:
                raise ValueError(f"`{setting}` has `{name}`, no variable: {hint(name, names)}")

    def _plain(self, setting: str, value: Any) -> Any:
        """A setting as lists and numbers, in the variables' order."""
        if isinstance(value, Mapping):
            self._check_names(setting, value)
            if absent := [name for name in self._problem.bounds if name not in value]:
                raise ValueError(f"`{setting}` needs an entry for `{absent[0]}`")
            value = [value[name] for name in self._problem.bounds]
        return np.asarray(value).tolist()

    def _stated_start(
        self, start: Mapping[str, float] | Iterable[float] | None
    ) -> dict[str, float]:
        names = list(self._problem.bounds)
        if start is not None and not isinstance(start, Mapping):
            values = list(start)
            if len(values) != len(names):
                raise ValueError(f"`start` needs {len(names)} numbers, not {len(values)}")
            start = self._named(values)
        self._check_names("start", start or {})
        stated = {name: self.vocs.variables[name].default_value for name in names}
        stated.update(start or {})
        return {name: float(value) for name, value in stated.items() if value is not None}

    def _seeker_from(self, point: list[float]) -> Seeker:
        start, bounds = self._named(point) | self._start, self._problem.bounds
        for name, (low, high) in bounds.items():
            if not math.isfinite(start[name]):
                raise ValueError(f"`{name}` needs a finite domain, a default value or a `start`")
            if not low <= start[name] <= high:
                raise ValueError(f"`{name}` starts at {start[name]}, outside [{low}, {high}]")
        goal = self._problem.goal
        return Seeker(list(start.values()), bounds=bounds.values(), goal=goal, **self._settings)

    def _consider_as_start(self, result: Mapping[str, Any], best: list[float]) -> None:
        problem = self._problem
        point, outputs = problem.point(result), problem.outputs(result)
        ranges = zip(point, problem.bounds.values(), strict=True)
        if outputs is None or not all(low <= x <= high for x, (low, high) in ranges):
            return
        violation = sum(problem.violation(name, outputs[name]) for name in problem.limits)
        rank = [violation, problem.sign * outputs[problem.objective]]
        if rank < best:
            self._best, self._seeker = rank, self._seeker_from(point)

    def _is_suggested(self, point: list[float]) -> bool:
        # The slack is for points that come back as single precision, as text, or as read-backs.
        slack = 0.01 * self._seeker.amplitude
        return bool(np.allclose(point, self._seeker.ask(), rtol=1e-6, atol=slack))

    def _tell(self, result: Mapping[str, Any]) -> None:
        outputs = self._problem.outputs(result)
        self._waiting = False
        self._seeker.tell(self._penalty.cost(self._problem, outputs, self._seeker.steps))

    @property
    def state(self) -> str:
        """The whole run as text, which Xopt's dump holds beside `vocs`."""
        # One text, since Xopt's YAML sorts keys, drops None and rewrites infinities.
        return json.dumps(
            {
                "version": _STATE_VERSION,
                "problem": asdict(self._problem),
                "penalty": asdict(self._penalty),
                "settings": self._settings,
                "start": self._start,
                "best": self._best,
                "seeker": base64.b64encode(self._seeker.save()).decode(),
            }
        )

    @state.setter
    def state(self, text: str) -> None:
        try:
            state = json.loads(text)
            if state["version"] != _STATE_VERSION:
                raise ValueError(f"its format version {state['version']} needs a newer release")
            self._problem, penalty = Problem(**state["problem"]), state["penalty"]
            found = {name: Weight(**weight) for name, weight in penalty["found"].items()}
            self._penalty = Penalty(penalty["given"], found, penalty["first"])
            self._settings, self._start = state["settings"], state["start"]
            self._best, self._waiting = state["best"], False
            self._seeker = Seeker.restore(base64.b64decode(state["seeker"]))
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"the generator's `state` cannot be read: {error}") from error
        if Problem.of(self.vocs) != self._problem:
            raise ValueError("the generator's `state` is from another VOCS: remove it")
