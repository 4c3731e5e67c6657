"""A model, and the program's commands as its methods."""

from __future__ import annotations

import os
import warnings
from typing import Any, Callable, Iterable, Mapping

from . import _native, _text
from .errors import AccuracyWarning, InputError
from .results import Audit, Check, Solution, Validation

Recipe = tuple[Callable[..., "Model"], tuple[Any, ...]]


class Model:
    """A model, from a dict with the keys of a model file, or from the text of such a file.

    It never changes, and threads may share it. Each method also takes the other options of its
    command, with underscores for hyphens: `max_states=10_000`.
    """

    def __init__(self, definition: Mapping[str, Any] | str) -> None:
        if not isinstance(definition, (Mapping, str)):
            raise InputError(f"expected a dict or a model's text, found {definition!r:.100}; "
                             "trivet.load reads a file")
        text = definition if isinstance(definition, str) else _text.document(definition)
        self._handle = _native.parse(text)
        self._origin = f"trivet.Model({definition!r})"
        self._recipe: Recipe = Model, (text,)

    @classmethod
    def _adopt(cls, handle: _native.Handle, origin: str, recipe: Recipe) -> Model:
        model = cls.__new__(cls)
        model._handle = handle
        model._origin = origin
        model._recipe = recipe
        return model

    def __repr__(self) -> str:
        return self._origin

    def __reduce__(self) -> Recipe:
        """For pickle, and so for multiprocessing. A model from a file is read again."""
        return self._recipe

    def __deepcopy__(self, memo: object) -> Model:
        return self

    def with_values(self, values: Mapping[str, Any]) -> Model:
        """A new model with these keys overridden, by dotted path: {"modules.A.spares": 1}."""
        settings = {str(path): _text.setting(value) for path, value in _text.record(values).items()}
        handle = _native.derive(self._handle, [text for pair in settings.items() for text in pair])
        return self._adopt(handle, f"{self._origin}.with_values({values!r})",
                           (Model.with_values, (self, settings)))

    def solve(self, *, metrics: str | Iterable[str] | None = None, solver: str | None = None,
              seed: int | None = None, tolerance: float | None = None,
              sweep: Mapping[str, Any] | None = None, **options: Any) -> Solution:
        """Solves with "markov", "mva" or "sim", or else with the best that applies.

        `sweep` is like {"repairers": [1, 2, 3]}. Raises NoAnswerError if there is no number at
        all, and gives an AccuracyWarning if there is less than was asked for.
        """
        options.update(metrics=metrics, solver=solver, seed=seed, tolerance=tolerance, sweep=sweep)
        result = _native.run("solve_all", self._handle, [], _text.options(options))
        solution = Solution(result)
        if not any(solution.points):
            solution.points[0].require_all()
        if result.status != _native.OK:
            warnings.warn(result.message, AccuracyWarning, stacklevel=2)
        return solution

    def validate(self, *, metrics: str | Iterable[str] | None = None,
                 solvers: str | Iterable[str] | None = None, seed: int | None = None,
                 tolerance: float | None = None, sweep: Mapping[str, Any] | None = None,
                 **options: Any) -> Validation:
        """Runs the three solvers, and judges whether they agree."""
        options.update(metrics=metrics, solvers=solvers, seed=seed, tolerance=tolerance,
                       sweep=sweep)
        return Validation(_native.run("validate", self._handle, [], _text.options(options)))

    def check(self, results: object = None, *, columns: Mapping[str, str | None] | None = None,
              **options: Any) -> Check:
        """Judges a dict, a list of dicts, a DataFrame or a file, with a row a run.

        Give the runs' length as `failures`, `events`, `customers` or `time`, or say `exact=True`,
        unless the rows hold replications or their own errors. `columns` says what your own names
        mean: {"W": "response_time"}. A JMT model needs no results, as it stores its own.
        """
        options.update(columns=columns)
        path = _text.path(results)
        if path is not None or results is None:
            return Check(_native.run("check", self._handle, [path], _text.options(options)))
        table = _text.Table(results)
        options.setdefault("unrounded", table.unrounded)
        options.setdefault("name", "results.csv")  # a table, so an unknown key is refused
        return Check(_native.run("check_text", self._handle, [table.text], _text.options(options)))

    def audit(self, rows: object, *, columns: Mapping[str, str | None] | None = None,
              **options: Any) -> Audit:
        """Holds an event log to the model: a list of dicts, a DataFrame or a file.

        It has a row a visit, with `arrival`, `start` and `end`. Ciw's records do as they are.
        """
        texts = _text.options({**options, "columns": columns})
        path = _text.path(rows)
        if path is not None:
            return Audit(_native.run("audit", self._handle, [path], texts))
        return Audit(_native.run("audit_text", self._handle, [_text.Table(rows).text], texts))


def load(path: str | os.PathLike[str]) -> Model:
    """Reads a model file, in YAML, JSON or one of JMT's formats."""
    name = _text.path(path)
    if name is None:
        raise InputError(f"expected a path, found {path!r:.100}; trivet.Model takes a dict")
    return Model._adopt(_native.load(name), f"trivet.load({name!r})",
                        (load, (os.path.abspath(name),)))
