"""Solve queueing and machine-repair models, and judge other results against them.

    model = trivet.load("shop.yaml")
    model.solve()["availability"].value
    model.check({"availability": 0.6678}, failures=100_000).verdict
"""

from . import _native
from .errors import AccuracyWarning, InputError, NoAnswerError, NoLongRunError
from .model import Model, load
from .results import Audit, Check, Point, Solution, Validation, Value
from .testing import assert_agrees

__version__ = _native.version()

__all__ = [
    "AccuracyWarning",
    "Audit",
    "Check",
    "InputError",
    "Model",
    "NoAnswerError",
    "NoLongRunError",
    "Point",
    "Solution",
    "Validation",
    "Value",
    "assert_agrees",
    "load",
]
