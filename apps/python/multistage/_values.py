"""Python's values as JSON."""

import datetime
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from ._errors import InputError

_DEEPEST = 64


def is_missing(value: object) -> bool:
    """Whether it is None, NaN, or one of the missing values of pandas and numpy."""
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return isinstance(value, numbers.Number) and value != value


def plain(value: Any, depth: int = 0) -> Any:
    """The same in the types of JSON. A number that is not finite becomes a text, as in a file."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else "NA" if math.isnan(value) else str(value)
    if depth > _DEEPEST:
        raise InputError(
            f"a value is nested over {_DEEPEST} deep; check that it does not hold itself"
        )
    if isinstance(value, list | tuple):
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, Mapping):
        return {str(key): plain(item, depth + 1) for key, item in value.items()}
    return plain(_simpler(value), depth + 1)


def _simpler(value: Any) -> Any:
    if is_missing(value):
        return math.nan
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        rows = value.to_dict("records")
        return [{key: cell for key, cell in row.items() if not is_missing(cell)} for row in rows]
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, datetime.date):
        return str(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise InputError(
        f"{value!r:.60} is of type {type(value).__name__}; give a number, a text, a list or a dict"
    )


def json_text(value: object) -> str:
    return json.dumps(plain(value))
