"""Sorting ingested results into the step that was asked for and the rest."""

import math
import warnings
from collections.abc import Mapping
from statistics import fmean

import numpy as np

from .._native import Seeker

# A point, and its outputs by the seeker's names, or None if its evaluation failed.
Sample = tuple[list[float], Mapping[str, float] | None]


def split(
    samples: list[Sample], asked: list[float], slack: list[float]
) -> tuple[list[Sample], list[Sample]]:
    """The results that answer the suggestion, and the others.

    A machine may round what it is given, so the nearest point within `slack` is the answer.
    """

    # A variable with no room has no dither, and so no slack.
    scale = np.maximum(slack, 1e-6 * np.abs(asked)) + 1e-300

    def distance(sample: Sample) -> float:
        return float(np.max(np.abs(np.subtract(sample[0], asked)) / scale))

    nearest = min(map(distance, samples), default=math.inf)
    # Repeats of one point may come back with other last digits.
    reach = nearest + 1e-3 if nearest <= 1 else -1.0
    answers = [sample for sample in samples if distance(sample) <= reach]
    return answers, [sample for sample in samples if distance(sample) > reach]


def tell(seeker: Seeker, answers: list[Sample]) -> None:
    """Makes one step of the mean of a suggestion's results."""
    whole = [outputs for _, outputs in answers if outputs and _is_whole(outputs)]
    point, outputs = answers[0]
    if whole:
        outputs = {name: fmean(each[name] for each in whole) for name in whole[0]}
    seeker.tell(outputs, at=point)


def learn(seeker: Seeker, samples: list[Sample], waiting: bool) -> None:
    """Uses results that are no steps, or says that the rule cannot."""
    if samples and seeker.takes_prior:
        seeker.add_prior(samples)
    elif samples:
        message = (
            f"only the fitted rule can use results at other points, so {len(samples)} went unused"
        )
        if waiting:
            message += ", and the suggested point will be suggested again"
        warnings.warn(message, RuntimeWarning, stacklevel=3)


def _is_whole(outputs: Mapping[str, float]) -> bool:
    return all(map(math.isfinite, outputs.values()))
