"""The generator, and what Xopt asks of one beyond the standard."""

import base64
import json
import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

import numpy as np
from gest_api import Generator
from gest_api.vocs import VOCS

from .._constraints import violation
from .._native import Seeker, Verdict, costly_seeker, hint
from . import _results, _version1
from ._problem import Problem

_STATE_VERSION = 2


@dataclass(init=False, repr=False, eq=False)
class _Dumped:
    """Xopt dumps a dataclass's fields, but of any other object only its class's name."""

    vocs: VOCS
    state: str


class ExtremumSeekingGenerator(_Dumped, Generator):
    """Suggests one point at a time, near an estimate of the best one.

    Bounds, the goal, constraints and constants come from `vocs`, which needs continuous
    variables and one objective. Up to 20 variables, the default rule is "Fitted".

    Parameters
    ----------
    start : mapping or sequence
        The first estimate. A variable that it leaves out starts at its default value; without
        one, at the best result ingested before the first suggestion; and without any, in the
        middle of its domain.
    weights : mapping
        The cost of a unit of violation, by constraint. Those left out are found from the
        results.
    safe : collection of str
        The constraints to approach from inside. This is no interlock.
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
        safe: Collection[str] = (),
        **settings: Any,
    ) -> None:
        self._validate_vocs(vocs)
        self.vocs = vocs
        self._problem = problem = Problem.of(vocs)
        for name in ("bounds", "goal", "constraints", "names"):
            if name in settings:
                raise TypeError(f"`{name}` comes from the VOCS, and is no keyword here")
        if "prior" in settings:
            raise TypeError("`prior` is no keyword here: `ingest` the earlier results")
        self._settings = {name: self._plain(name, value) for name, value in settings.items()}
        safe = [safe] if isinstance(safe, str) else safe
        self._settings["constraints"] = problem.constraints(weights or {}, safe, self._formula)
        self._start = self._stated_start(start)
        # Until the first suggestion: the results so far, and the best one's (violation, cost).
        self._earlier: list[_results.Sample] = []
        self._best: list[float] | None = [math.inf, math.inf]
        self._waiting = False
        self._seeker = self._seeker_from([sum(domain) / 2 for domain in problem.bounds.values()])
        # How far a read-back may be from the suggested point.
        self._slack: list[float] = (self._seeker.amplitude / 2).tolist()

    def _validate_vocs(self, vocs: VOCS) -> None:
        Problem.of(vocs)

    def suggest(self, num_points: int | None = None) -> list[dict[str, Any]]:
        """The next point, with the constants. It stays the same until a result is ingested."""
        if num_points not in (None, 1):
            raise ValueError(f"extremum seeking suggests one point at a time, not {num_points}")
        if Problem.of(self.vocs) != self._problem:
            raise ValueError("the VOCS has changed: make a new generator, with `start=estimate`")
        if self._earlier and self._seeker.takes_prior:
            self._seeker.add_prior(self._earlier)
        point = self._named(self._seeker.ask())
        self._earlier, self._best, self._waiting = [], None, True
        return [point | {name: constant.value for name, constant in self.vocs.constants.items()}]

    def ingest(self, results: Iterable[Mapping[str, Any]]) -> None:
        """Takes evaluated points.

        The suggested point's result is a step, also if its variables were rounded. It is a
        missing measurement if its evaluation failed or an output is None or NaN. Repeats of it
        are averaged. The fitted rule learns from every other result too.
        """
        samples = [self._sample(result) for result in results]
        if self._best is not None:
            for sample in samples:
                self._consider_as_start(sample, self._best)
            self._earlier += [sample for sample in samples if np.isfinite(sample[0]).all()]
            return
        if not np.isfinite([point for point, _ in samples]).all():
            raise ValueError("a result's variables must be finite numbers")
        if self._waiting:
            answers, samples = _results.split(samples, self._seeker.ask().tolist(), self._slack)
            if answers:
                self._waiting = False
                _results.tell(self._seeker, answers)
        _results.learn(self._seeker, samples, self._waiting)

    @property
    def estimate(self) -> dict[str, float]:
        """The estimate of the best point, with no dither."""
        return self._named(self._seeker.estimate)

    @property
    def weights(self) -> dict[str, float]:
        """Each constraint's present weight."""
        return dict(zip(self._problem.limits, self._seeker.weights, strict=True))

    @property
    def verdict(self) -> Verdict:
        """Whether the estimate can be used as it is."""
        return self._seeker.verdict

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

    def __getstate__(self) -> dict[str, Any]:
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return public | {"state": self.state}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        text = fields.pop("state", None) or json.dumps(_version1.from_pickle(fields))
        vars(self).update({name: value for name, value in fields.items() if name[0] != "_"})
        self._load(text)

    @property
    def _formula(self) -> bool:
        return self._settings.get("objective") is not None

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
        given = {"names": list(bounds), "bounds": bounds.values(), "goal": self._problem.goal}
        return costly_seeker(list(start.values()), given | self._settings)

    def _sample(self, result: Mapping[str, Any]) -> _results.Sample:
        point = self._problem.point(result)
        return point, self._problem.outputs(result, self._seeker.outputs, self._formula)

    def _consider_as_start(self, sample: _results.Sample, best: list[float]) -> None:
        point, outputs = sample
        ranges = zip(point, self._problem.bounds.values(), strict=True)
        if outputs is None or not all(low <= x <= high for x, (low, high) in ranges):
            return
        cost = self._problem.sign * self._seeker.cost(point, outputs)
        rank = [violation(self._settings["constraints"], outputs), cost]
        if all(map(math.isfinite, rank)) and rank < best:
            self._best, self._seeker = rank, self._seeker_from(point)

    @property
    def state(self) -> str:
        """The whole run as text, which Xopt's dump holds beside `vocs`."""
        # One text, since Xopt's YAML sorts keys, drops None and rewrites infinities.
        return json.dumps(
            {
                "version": _STATE_VERSION,
                "problem": asdict(self._problem),
                "settings": self._settings,
                "start": self._start,
                "earlier": self._earlier,
                "best": self._best,
                "waiting": self._waiting,
                "slack": self._slack,
                "seeker": base64.b64encode(self._seeker.save()).decode(),
            }
        )

    @state.setter
    def state(self, text: str) -> None:
        self._load(text)
        if Problem.of(self.vocs) != self._problem:
            raise ValueError("the generator's `state` is from another VOCS: remove it")

    def _load(self, text: str) -> None:
        try:
            state = json.loads(text)
            if state["version"] == 1:
                state = _version1.migrate(state)
            if state["version"] != _STATE_VERSION:
                raise ValueError(f"its format version {state['version']} needs a newer release")
            self._problem = Problem(**state["problem"])
            self._settings, self._start = state["settings"], state["start"]
            self._earlier, self._best = state["earlier"], state["best"]
            self._waiting, self._slack = state["waiting"], state["slack"]
            self._seeker = Seeker.restore(base64.b64decode(state["seeker"]))
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"the generator's `state` cannot be read: {error}") from error
