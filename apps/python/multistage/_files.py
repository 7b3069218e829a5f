"""Paths that are read, and files that are written whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ._errors import InputError, MissingFileError

if TYPE_CHECKING:
    from ._core import Input

PathLike: TypeAlias = "str | os.PathLike[str]"


def input_file(given: object, argument: str) -> Input:
    """From a path, or from a file that is open."""
    if hasattr(given, "read"):
        content = given.read()
        name = str(getattr(given, "name", argument))
        return "text", encoded(name), encoded(content) if isinstance(content, str) else content
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"`{argument}` is of type {type(given).__name__}, but must be a path")
    path = os.path.expanduser(given)
    if not os.path.exists(path):
        raise MissingFileError(
            f"`{argument}` is {path!r}, but there is no such file; check its name"
        )
    return "file", os.fsencode(path), b""


def encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def write(path: PathLike, text: str) -> None:
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if target.is_dir():
        raise InputError(f"cannot write {str(path)!r}: name a file, not a folder")
    if not target.parent.is_dir():
        raise MissingFileError(f"cannot write {str(path)!r}: its folder does not exist")
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        target.write_bytes(text.encode())  # A device or a pipe; or else this raises the error.
        return
    draft = target.with_name(f".multistage-{secrets.token_hex(8)}")
    try:
        draft.write_bytes(text.encode())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
