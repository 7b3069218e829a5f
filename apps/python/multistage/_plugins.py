"""The families that a call may use, beyond the shipped ones."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from . import _core
from ._errors import InputError
from ._family import Family
from ._files import PathLike
from ._values import json_text

if TYPE_CHECKING:
    from ._core import Answer, Input

PluginsLike: TypeAlias = "Family | PathLike | Iterable[Family | PathLike] | None"


class Plugins:
    def __init__(self, given: PluginsLike) -> None:
        self.families: list[Family] = []
        self.paths: list[str] = []
        is_many = isinstance(given, Iterable) and not isinstance(given, str)
        for item in given if is_many else [given]:  # type: ignore[union-attr]
            self.add(item)

    def add(self, item: object) -> None:
        if isinstance(item, Family):
            if item not in self.families:
                self.families.append(item)
        elif isinstance(item, str | os.PathLike) and os.fspath(item):
            self.paths.append(os.path.abspath(os.path.expanduser(item)))
        elif item is not None:
            raise InputError(f"`plugins` has {item!r:.60}, but takes paths and Family objects")

    def run(self, command: str, given: Input | None = None, **options: object) -> Answer:
        return _core.run(
            command, given, json_text({**options, "plugins": self.paths}), self.families
        )
