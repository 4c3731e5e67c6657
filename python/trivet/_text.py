"""Python's values as the texts that the library reads: models, options and tables."""

from __future__ import annotations

import csv
import dataclasses
import io
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from .errors import InputError


def _is_list(value: object) -> bool:
    return (isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))
            and getattr(value, "ndim", 1) > 0)


def _scalar(value: Any) -> Any:
    """Python's own number for one of numpy's. A whole float becomes an int, to serve as a count."""
    if getattr(value, "ndim", None) == 0 and value.dtype.kind in "biuf":
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Number):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    try:
        real = float(value)  # type: ignore[arg-type]
    except TypeError:
        raise InputError(f"expected a real number, found {value!r}") from None
    return int(real) if real.is_integer() and abs(real) < 2**53 else real


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        plain = {str(key): _plain(item) for key, item in value.items()}
        if len(plain) < len(value):
            raise InputError(f"two keys are written alike among {list(value)}")
        return plain
    if _is_list(value):
        return [_plain(item) for item in value]
    value = _scalar(value)
    if value is None or isinstance(value, (str, int, float)):
        return "infinite" if value == math.inf else value
    raise InputError(f"a model cannot hold {value!r}")


def document(value: object) -> str:
    """A model, or a part of one, as JSON, which is YAML too."""
    return json.dumps(_plain(value), ensure_ascii=False)


def setting(value: object) -> str:
    """A text is left as it is, so that it means what it does after --set."""
    plain = _plain(value)
    return plain if isinstance(plain, str) else document(plain)


def _swept(values: Any) -> str:
    texts = [setting(value) for value in (values if _is_list(values) else [values])]
    return ",".join(texts)


def options(given: Mapping[str, Any]) -> list[str]:
    """Keyword arguments as the library's options. None and False leave an option out."""
    texts = []
    for name, value in given.items():
        value = _scalar(value)
        if value is None or value is False:
            continue
        if name in ("sweep", "columns") and not isinstance(value, Mapping):
            raise InputError(f"{name}: expected a dict, found {value!r}")
        if name == "sweep":
            texts += [f"set={path}={_swept(values)}" for path, values in value.items()]
        elif name == "columns":
            texts += [f"column={header}={meaning or ''}" for header, meaning in value.items()]
        elif value is True:
            texts.append(name)
        else:
            texts.append(f"{name}={','.join(map(str, value)) if _is_list(value) else value}")
    return texts


def path(value: object) -> str | None:
    """None for what is no path."""
    return os.fsdecode(value) if isinstance(value, (str, bytes, os.PathLike)) else None


def record(row: Any) -> dict[Any, Any]:
    """One row, from a dict, a Series, a named tuple or a data class."""
    if hasattr(row, "items"):
        return dict(row.items())
    if hasattr(row, "_asdict"):
        return dict(row._asdict())
    if dataclasses.is_dataclass(row) and not isinstance(row, type):
        return dataclasses.asdict(row)
    raise InputError(f"expected a dict of names and values, found {row!r:.100}")


def is_nan(value: Any) -> bool:
    value = _scalar(value)
    return isinstance(value, float) and math.isnan(value)


def _cell(value: Any) -> Any:
    if value is None or is_nan(value) or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if _is_list(value) or isinstance(value, Mapping):
        return document(value)
    return _scalar(value)


def _from_frame(frame: Any) -> tuple[list[Any], list[Iterable[Any]]]:
    """An index that has a name, as after groupby, is data."""
    if {"mean", "std", "sem"} & set(map(str, frame.index)) and len(frame.index) > 1:
        raise InputError("the rows are summaries, not runs; give the runs, or frame.loc['mean']")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(level=named)
    return list(frame.columns), list(frame.itertuples(index=False, name=None))


def _from_dict(row: dict[Any, Any]) -> tuple[list[Any], list[Iterable[Any]]]:
    """One row, or columns among which a single value holds for every row."""
    for name, value in row.items():
        if isinstance(value, tuple) and len(value) == 2:
            raise InputError(f"{name}: a pair could be two runs, or a value and its error; "
                             f"give a list of runs, or '{name}.se' beside the value")
    columns = {name: list(value) for name, value in row.items() if _is_list(value)}
    lengths = {len(column) for column in columns.values()}
    if len(lengths) > 1:
        raise InputError("the columns differ in length: "
                         + ", ".join(f"{name} has {len(c)}" for name, c in columns.items()))
    return list(row), [[columns[name][i] if name in columns else row[name] for name in row]
                       for i in range(max(lengths, default=1))]


def _from_any(rows: Any) -> tuple[list[Any], list[Iterable[Any]]]:
    if hasattr(rows, "itertuples"):
        return _from_frame(rows)
    if hasattr(rows, "items") or hasattr(rows, "_asdict") or not _is_list(rows):
        return _from_dict(record(rows))
    records = [record(row) for row in rows]
    headers = list(dict.fromkeys(name for row in records for name in row))
    return headers, [[row.get(name) for name in headers] for row in records]


class Table:
    """Rows as CSV. The first row is on line 2, and every float keeps all of its digits."""

    def __init__(self, rows: object) -> None:
        headers, body = _from_any(rows)
        cells = [[_cell(value) for value in row] for row in body]
        if not any(cell != "" for row in cells for cell in row):
            raise InputError("there are no values to judge")
        stream = io.StringIO()
        writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        writer.writerow(map(str, headers))
        writer.writerows(cells)
        self.text = stream.getvalue()

        # A text like "66.8 %" was printed, and a float like 0.67 was typed or rounded, unless it
        # stands beside one that was plainly calculated.
        flat = [cell for row in cells for cell in row]
        printed = any(isinstance(cell, str) and cell.lstrip(" +-.")[:1].isdigit() for cell in flat)
        self.unrounded = not printed and any(
            isinstance(cell, float) and float(f"{cell:.11g}") != cell for cell in flat)
