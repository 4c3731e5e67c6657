"""What the commands give back. Each result prints as the program's table."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from typing import Any, Iterator, Literal, Mapping

from . import _native
from .errors import InputError, NoAnswerError, NoLongRunError

Verdict = Literal["pass", "fail", "inconclusive"]

# By trivet_quality.
_STATUSES = ("exact", "estimate", "approximate", "rare", "undefined", "unsupported", "no long run")


@dataclass(frozen=True)
class Value:
    """A metric's value. `status` is "exact", "estimate", "approximate" or "rare".

    `low` and `high` are an estimate's interval, or an exact value itself. The other two kinds have
    no interval, and so None; `reason` says why.
    """

    value: float
    low: float | None
    high: float | None
    status: str
    solver: str
    reason: str

    @property
    def exact(self) -> bool:
        return self.status == "exact"

    def __float__(self) -> float:
        return self.value


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def _frame(rows: list[dict[str, Any]], columns: list[str] | None = None) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame() needs pandas (on Debian, python3-pandas)") from None
    return pandas.DataFrame(rows, columns=columns)


class Point(Mapping[str, Value]):
    """The values at one point of a sweep, by metric. `params` holds the point's settings.

    It lists the metrics that have a number. Asking for one that has none raises NoAnswerError.
    """

    def __init__(self, params: dict[str, Any], values: dict[str, Value]) -> None:
        self.params = params
        self._values = values
        self._known = [name for name, value in values.items() if not math.isnan(value.value)]

    def __getitem__(self, metric: str) -> Value:
        if metric not in self._values:
            raise KeyError(f"{metric} is not among {', '.join(self._values)}; "
                           "ask for others with metrics=")
        self._require(metric)
        return self._values[metric]

    def require_all(self) -> None:
        """Raises NoAnswerError unless every metric has a number."""
        for metric in self._values:
            self._require(metric)

    def _require(self, metric: str) -> None:
        value = self._values[metric]
        if value.status == "no long run":
            raise NoLongRunError(f"no long run: {value.reason}")
        if math.isnan(value.value):
            raise NoAnswerError(f"{value.solver} gives no value of {metric}: {value.reason}")

    def __contains__(self, metric: object) -> bool:
        return metric in self._known

    def __iter__(self) -> Iterator[str]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)

    def __repr__(self) -> str:
        return f"Point({self.params}, {dict(self)})"


class Result:
    """The outcome of a command."""

    def __init__(self, result: _native.Result) -> None:
        self._result = result

    def to_text(self, format: str = "table") -> str:
        """What the program prints: table, json, csv, markdown, latex or, for a verdict, junit."""
        return self._result.text(format)

    def to_dict(self) -> dict[str, Any]:
        """The program's JSON."""
        document: dict[str, Any] = json.loads(self.to_text("json"))
        return document

    def __repr__(self) -> str:
        return self.to_text().rstrip("\n")

    def _values(self) -> Iterator[tuple[int, str, Value]]:
        for raw in self._result.values():
            yield raw.point, _native.decode(raw.metric), Value(
                raw.value, _number(raw.low), _number(raw.high), _STATUSES[raw.quality],
                _native.decode(raw.solver), _native.decode(raw.reason))

    def _value_rows(self, *point_fields: str) -> list[dict[str, Any]]:
        points = self.to_dict()["points"]
        return [{**points[point]["params"], "solver": value.solver, "status": value.status,
                 "metric": metric, "value": value.value,
                 "low": math.nan if value.low is None else value.low,
                 "high": math.nan if value.high is None else value.high,
                 **{field: points[point][field] for field in point_fields}}
                for point, metric, value in self._values()]


class Solution(Result, Mapping[str, Value]):
    """Values by metric. After a sweep, they are in each of `points`."""

    def __init__(self, result: _native.Result) -> None:
        super().__init__(result)
        params = [point["params"] for point in self.to_dict()["points"]]
        values: list[dict[str, Value]] = [{} for _ in params]
        for point, metric, value in self._values():
            values[point][metric] = value
        self.points = list(map(Point, params, values))

    def _only(self) -> Point:
        if len(self.points) > 1:
            raise InputError(f"this is a sweep of {len(self.points)} points; look in .points")
        return self.points[0]

    def __getitem__(self, metric: str) -> Value:
        return self._only()[metric]

    def __contains__(self, metric: object) -> bool:
        return metric in self._only()

    def __iter__(self) -> Iterator[str]:
        return iter(self._only())

    def __len__(self) -> int:
        return len(self._only())

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row a value. Where there is no number, `status` says why."""
        return _frame(self._value_rows())


class Judgement(Result):
    """A result with a verdict. It is true only after a pass, so `assert` on it can fail."""

    @property
    def verdict(self) -> Verdict:
        verdicts: dict[int, Verdict] = {_native.OK: "pass", _native.DISAGREE: "fail"}
        return verdicts.get(self._result.status, "inconclusive")

    @property
    def reason(self) -> str:
        """The first ground for a verdict other than a pass."""
        return self._result.message

    def __bool__(self) -> bool:
        return self.verdict == "pass"


class Validation(Judgement):
    """The three solvers, compared."""

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each solver's value, and the verdict of its point."""
        return _frame(self._value_rows("verdict"))


class Check(Judgement):
    """Outside results, judged."""

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each value that was judged."""
        return _frame([{**check.pop("params"), **check} for check in self.to_dict()["checks"]])


class Audit(Judgement):
    """An event log, judged."""

    @property
    def findings(self) -> list[dict[str, Any]]:
        """As in the program's JSON. Of rows given in Python, the first is on line 2."""
        return list(self.to_dict()["findings"])

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row a finding."""
        return _frame(self.findings, ["kind", "subject", "line", "count", "message"])
