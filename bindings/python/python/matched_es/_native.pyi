from collections.abc import Iterable, Mapping, Sequence
from typing import Any, SupportsFloat, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["DivergedError", "MissingMeasurementsError", "Seeker", "__version__", "hint"]
__version__: str

_Reading: TypeAlias = SupportsFloat | None

class DivergedError(RuntimeError): ...
class MissingMeasurementsError(RuntimeError): ...

def hint(typed: str, known: Sequence[str]) -> str: ...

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
    ) -> Seeker: ...
    def ask(self) -> NDArray[np.float64]: ...
    def tell(self, cost: _Reading | Mapping[str, _Reading]) -> None: ...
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
