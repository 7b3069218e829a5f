"""What the package raises, and how it warns."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class InputError(ValueError):
    """A study, a plan, data or an argument is wrong. The message gives the value and the remedy.

    `key` is the study's key at fault, such as "hypotheses[1].p", if there is one.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key or None


class MissingFileError(InputError, FileNotFoundError):
    """A file, or the folder to write one in, does not exist."""


class ModelError(RuntimeError):
    """A family returned something that no distribution can."""


class MultistageWarning(UserWarning):
    """The answer stands, with a qualification."""


def warn(messages: Iterable[str]) -> None:
    """Warns of each message, from the user's own line."""
    for message in messages:
        level = 1
        frame: FrameType | None = sys._getframe()
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, MultistageWarning, stacklevel=level)
