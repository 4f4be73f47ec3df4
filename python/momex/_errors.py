"""What momex raises, and how it warns."""

import warnings
from collections.abc import Iterable


class Error(ValueError):
    """Bad input. The message names the place, the cause and the fix."""

    __module__ = "momex"


class UsageError(Error, TypeError):
    """An object of the wrong kind, which Python's own convention makes a TypeError."""


class ResultWarning(UserWarning):
    """A reason not to trust a result, or why a value is missing."""

    __module__ = "momex"


def message(cause: str, fix: str) -> str:
    """In the layout of the command's messages."""
    return f"{cause}\n  = help: {fix}"


def warn(texts: Iterable[str]) -> None:
    """Warns at the line that called the function that calls this."""
    for text in texts:
        warnings.warn(text, ResultWarning, stacklevel=3)
