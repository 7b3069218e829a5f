"""Arrays and data frames as the columns that the library reads."""

from __future__ import annotations

import numbers
import os
from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from ._errors import InputError
from ._files import encoded, input_file
from ._values import is_missing

if TYPE_CHECKING:
    from ._core import Input

Column: TypeAlias = str | int
Cell: TypeAlias = str | float | bool


class DataOptions(TypedDict, total=False):
    """The options of `Plan.next`. Each is that of the command `next`, with `_` for `-`."""

    value: Column | Sequence[Column]
    """The column of observations; or several."""
    stage: Column | Iterable[Any]
    """The column that says which stage a row is of, or those labels; or "none" or "plan"."""
    size: Column
    sum: Column
    mean: Column
    sd: Column
    failures: Column
    counts: Sequence[Column]
    event: Column | Iterable[Any]
    """With lifetimes: 1 for a failure, 0 for a censored time."""
    arm: Column | Iterable[Any]
    control: Cell | Sequence[Cell]
    """How `arm` marks the control."""
    as_one: Cell | Sequence[Cell]
    as_zero: Cell | Sequence[Cell]
    missing: Cell | Sequence[Cell | None]
    """Rows with these values are left out, and counted. "NA" stands for NaN and None."""
    where: Mapping[str, Cell | Sequence[Cell]] | str | Sequence[str]
    pool: Column | Sequence[Column]
    skip: int | Sequence[int]
    """Rows to leave out, counted from 1 as messages count them."""
    keep: int | Sequence[int]
    cumulative: bool
    last_stage: Literal["finished", "unfinished"]
    hold_error: bool
    inference: bool
    confidence: float
    header: int | Literal["none"]
    hash_rows: Literal["comments", "data"]
    decimal: Literal["point", "comma"]
    encoding: str
    sheet: str


_OF_DATA = ("value", "sum", "mean", "failures", "counts")
_BESIDE_DATA = ("stage", "arm", "event")


def input_data(data: Any, options: dict[str, Any]) -> Input:
    """Changes the options that hold a column's values to name that column."""
    if isinstance(data, str | os.PathLike) or hasattr(data, "read"):
        return input_file(data, "data")
    columns = _columns(data, options)
    if len(columns) == 1 and not any(name in options for name in _OF_DATA):
        options["value"] = columns[0][0]
    index: Any = getattr(data, "index", None)
    has_labels = getattr(index, "inferred_type", "") in ("string", "mixed-integer")
    # A label such as "Total" shows that its row is no observation.
    if has_labels and (index.name is None or not hasattr(data, "columns")):
        columns.insert(0, ("row label", index))
    for name in _BESIDE_DATA:
        if _is_array(options.get(name)):
            heading = name
            while heading in (taken for taken, _ in columns):
                heading += "_"
            columns.append((heading, options[name]))
            options[name] = heading
    _check_numbers(options, [name for name, _ in columns])
    return "table", b"data", [(encoded(name), _cells(name, values)) for name, values in columns]


def _is_array(value: object) -> bool:
    is_single = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_single


def _columns(data: Any, options: dict[str, Any]) -> list[tuple[str, Any]]:
    if hasattr(data, "columns"):
        levels = getattr(getattr(data, "index", None), "names", [])
        named = [level for level in levels if level is not None and level not in data.columns]
        data = data.reset_index(named) if named else data
        pairs = (
            data.items() if hasattr(data, "items") else ((key, data[key]) for key in data.columns)
        )
        return [(str(name), values) for name, values in pairs]
    if isinstance(data, Mapping):
        return [(str(name), values) for name, values in data.items()]
    if names := getattr(getattr(data, "dtype", None), "names", None):
        return [(name, data[name]) for name in names]
    if not _is_array(data) or isinstance(data, set | frozenset):
        raise InputError(f"`data` is {data!r:.60}, but must be an array, a data frame or a path")
    rows = data if hasattr(data, "ndim") else list(data)
    first = next(iter(rows), None)
    if isinstance(first, Mapping):
        return [(str(key), [row.get(key) for row in rows]) for key in first]
    if _is_array(first):
        return _unnamed_columns(rows, options)
    if not isinstance(options.get("value"), str):
        options["value"] = "value"
    return [(options["value"], rows)]


def _unnamed_columns(rows: Any, options: dict[str, Any]) -> list[tuple[str, Any]]:
    widths = {len(row) if _is_array(row) else 0 for row in rows}
    if len(widths) > 1 or (widths != {1} and not any(name in options for name in _OF_DATA)):
        raise InputError(
            "`data` has rows of several values. For each stage's (size, sum), give `results`. For "
            "observations, give one flat array and `stage`. For a table, number its columns from "
            "0, as in `value=1, stage=0`"
        )
    if widths == {1}:
        options.setdefault("value", 0)
    return [(str(index), values) for index, values in enumerate(zip(*rows, strict=True))]


def _check_numbers(options: dict[str, Any], names: list[str]) -> None:
    """The library counts columns from 1, and Python from 0, so a number must be a column's name."""
    for option in (*_OF_DATA, *_BESIDE_DATA, "size", "sd", "pool"):
        given: Any = options.get(option)
        for item in given if _is_array(given) else [given]:
            if isinstance(item, numbers.Integral) and str(item) not in names:
                raise InputError(f"`{option}` is {item}, but must name one of the columns {names}")


def _cells(name: str, values: Any) -> bytes | list[str]:
    if not _is_array(values) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"the column {name!r} must have one value for each row")
    dtype = getattr(values, "dtype", None)
    kind = getattr(dtype, "kind", "O")
    if kind in "biuf" and hasattr(dtype, "byteorder") and not hasattr(values, "filled"):
        return bytes(values.__array__().astype("d").tobytes())
    items = list(values)
    if all(type(item) in (float, int, bool) and abs(item) < 2**53 for item in items):
        return array("d", items).tobytes()
    return [_text(item) for item in items]


def _text(item: Any) -> str:
    if is_missing(item):
        return ""
    if getattr(getattr(item, "dtype", None), "kind", "O") in "biuf":
        item = item.item()
    if isinstance(item, bool) or (isinstance(item, float) and item.is_integer()):
        return str(int(item))
    return encoded(str(item)).decode()
