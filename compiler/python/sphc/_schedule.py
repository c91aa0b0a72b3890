"""When a run stops, samples and calls back. None of it changes a step, except the cut to land on the end."""
from __future__ import annotations

import math
import operator
import sys

from ._errors import UsageError

DEFAULT_SAMPLES = 200


def checked_interval(name: str, interval: float | None) -> float | None:
    if interval is not None and not 0 < interval < math.inf:
        raise UsageError(f"{name} takes a time above 0, not {interval}")
    return interval


def checked_steps(steps: int) -> int:
    if operator.index(steps) < 0:
        raise UsageError(f"the number of steps must be 0 or more, not {steps}")
    return steps


def _multiples_reached(time: float, interval: float) -> int:
    return math.floor(time * (1 + 4 * sys.float_info.epsilon) / interval + 1e-9)


def reaches_multiple(before: float, now: float, interval: float) -> bool:
    return _multiples_reached(now, interval) > _multiples_reached(before, interval)


class Schedule:
    """The rules are those of `sphc run`."""

    def __init__(self, until: float, steps: int | None, every: float | None, monitor_every: float | None) -> None:
        self.until = until
        self.steps = None if steps is None else checked_steps(steps)
        self.every = checked_interval("every", every)
        self.monitor_every = checked_interval("monitor_every", monitor_every)

    def is_over(self, time: float, taken: int) -> bool:
        return time >= self.until or (self.steps is not None and taken >= self.steps)

    def calls_back(self, before: float, now: float) -> bool:
        return self.every is None or reaches_multiple(before, now, self.every)

    def samples(self, before: float, now: float, taken: int) -> bool:
        if self.monitor_every:
            return reaches_multiple(before, now, self.monitor_every)
        if self.steps and taken % math.ceil(self.steps / DEFAULT_SAMPLES) == 0:
            return True
        return reaches_multiple(before, now, self.until / DEFAULT_SAMPLES)
