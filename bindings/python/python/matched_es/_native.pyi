from collections.abc import Iterable, Mapping, Sequence
from typing import Any, SupportsFloat, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = [
    "DivergedError",
    "MissingMeasurementsError",
    "Seeker",
    "TrippedError",
    "Verdict",
    "__version__",
    "constrained_seeker",
    "costly_seeker",
    "hint",
]
__version__: str

_Reading: TypeAlias = SupportsFloat | None
_Measurement: TypeAlias = _Reading | Mapping[str, _Reading]

class DivergedError(RuntimeError): ...
class MissingMeasurementsError(RuntimeError): ...
class TrippedError(RuntimeError): ...

def hint(typed: str, known: Sequence[str]) -> str: ...
def costly_seeker(start: ArrayLike, settings: dict[str, Any]) -> Seeker: ...
def constrained_seeker(saved: bytes, constraints: Iterable[Mapping[str, Any]]) -> Seeker: ...

@final
class Verdict:
    def __new__(cls, kind: str, good: bool, message: str, advice: Sequence[str]) -> Verdict: ...
    def __getnewargs__(self) -> tuple[str, bool, str, list[str]]: ...
    @property
    def kind(self) -> str: ...
    @property
    def good(self) -> bool: ...
    @property
    def message(self) -> str: ...
    @property
    def advice(self) -> list[str]: ...

@final
class Seeker:
    def __new__(
        cls,
        start: ArrayLike,
        amplitude: ArrayLike | None = None,
        *,
        design: str | None = None,
        goal: str | None = None,
        bounds: Iterable[Iterable[SupportsFloat | None]] | None = None,
        constraints: Iterable[Mapping[str, Any]] | None = None,
        names: Iterable[str] | None = None,
        steps: float | None = None,
        duration: float | None = None,
        dt: float | None = None,
        gain: ArrayLike | None = None,
        omega: float | None = None,
        frequencies: ArrayLike | None = None,
        phases: ArrayLike | None = None,
        washout: float | None = None,
        lowpass: float | None = None,
        demodulation_delay: float | None = None,
        final_amplitude: ArrayLike | None = None,
        min_amplitude: ArrayLike | None = None,
        max_amplitude: ArrayLike | None = None,
        max_skips: float | None = None,
        seed: int | None = None,
        rule: str | None = None,
        hold: float | str | None = None,
        average: float | None = None,
        objective: str | None = None,
        trips: Iterable[Mapping[str, Any]] | None = None,
        only_while: Iterable[Mapping[str, Any]] | None = None,
        leave_at: str | None = None,
        max_move: ArrayLike | None = None,
        resolution: ArrayLike | None = None,
        outlier_limit: float | None = None,
        prior: Iterable[tuple[ArrayLike, _Measurement]] | None = None,
    ) -> Seeker: ...
    def ask(self) -> NDArray[np.float64]: ...
    def tell(self, cost: _Measurement, *, at: ArrayLike | None = None) -> None: ...
    def add_prior(self, samples: Iterable[tuple[ArrayLike, _Measurement]]) -> None: ...
    def cost(self, input: ArrayLike, measurement: _Measurement) -> float: ...
    def way_out(self) -> list[NDArray[np.float64]]: ...
    @property
    def verdict(self) -> Verdict: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def outputs(self) -> list[str]: ...
    @property
    def rule(self) -> str: ...
    @property
    def takes_prior(self) -> bool: ...
    @property
    def hold(self) -> float: ...
    @property
    def weights(self) -> list[float]: ...
    @property
    def tripped(self) -> bool: ...
    @property
    def estimate(self) -> NDArray[np.float64]: ...
    @property
    def amplitude(self) -> NDArray[np.float64]: ...
    @property
    def names(self) -> list[str]: ...
    @property
    def design(self) -> str: ...
    @property
    def steps(self) -> int: ...
    @property
    def skipped(self) -> int: ...
    @property
    def time(self) -> float: ...
    @property
    def finished(self) -> bool: ...
    @property
    def diverged(self) -> bool: ...
    def save(self) -> bytes: ...
    @classmethod
    def restore(cls, saved: bytes | bytearray) -> Seeker: ...
