"""Holding a simulator to a model, from a test."""

from __future__ import annotations

import numbers
import random
from typing import Any, Callable, Mapping

from . import _text
from .errors import InputError
from .model import Model
from .results import Check


def assert_agrees(model: Model, simulate: Callable[[int], Mapping[str, Any]],
                  replications: int = 16, *, seed: int = 1, **options: Any) -> Check:
    """Calls `simulate(seed)` for each replication, and checks the metrics that it returns.

    Raises AssertionError with the table unless the verdict is a pass, so also when it is
    inconclusive. The seeds are distinct, lie between 1 and 2**31 - 1, and follow from `seed`.
    The other options are those of `Model.check`.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    if not isinstance(model, Model):
        raise InputError(f"expected a trivet.Model, found {model!r:.100}")
    for name, count, least in ("replications", replications, 1), ("seed", seed, 0):
        if not isinstance(count, numbers.Integral) or count < least:
            raise InputError(f"{name}: expected a whole number of {least} or more, found {count!r}")
    # Scattered, because simple generators give related streams from neighbouring seeds.
    seeds = random.Random(int(seed)).sample(range(1, 2**31), int(replications))
    rows = [_text.record(simulate(own)) for own in seeds]
    ignored = [name for name, meaning in dict(options.get("columns") or {}).items() if not meaning]
    for own, row in zip(seeds, rows):
        for name, value in row.items():
            # `check` would take it for an empty cell, and so pass a metric that it never saw.
            if _text.is_nan(value) and name not in ignored:
                raise AssertionError(f"simulate({own}) gave NaN for {name}; "
                                     "return None for what a run did not measure")
    check = model.check(rows, seed=seed, **options)
    if not check:
        raise AssertionError(f"{check.verdict}: {check.reason}\n\n{check}")
    return check
