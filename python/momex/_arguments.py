"""Checks on arguments, so that each fault gets a message of ours."""

import numbers
import os
import re
import sys
from typing import Any

from ._errors import Error, UsageError, message

_FILE_NAME = re.compile(
    r"[^\n=~,]*\.(mx|md|csv|tsv|tab|xlsx|yaml|yml|json)", re.IGNORECASE
)


def is_a(value: object, module: str, name: str) -> bool:
    """``isinstance``, for a class of a package that need not be installed."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def text(value: object, what: str) -> str:
    if not isinstance(value, str):
        cause = f"{what} is of type {type(value).__name__}"
        raise UsageError(message(cause, "give a string"))
    # Rust takes no lone surrogate.
    return value.encode(errors="replace").decode()


def whole(value: Any, what: str, least: int, most: int) -> int:
    """It may be written as a float, as ``1e7`` is."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and value == int(value)):
        fix = f"give a whole number from {least} to {most}"
        raise Error(message(f"`{what}` cannot be {value!r}", fix))
    return int(value)


def source(value: object, name: str, kinds: str) -> tuple[str, str] | str:
    """A text with its name, or the path of a file, as the extension takes them."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if not isinstance(value, str):
        cause = f"an object of type {type(value).__name__} cannot be read"
        raise UsageError(message(cause, f"give {kinds}"))
    if _FILE_NAME.fullmatch(value):
        cause = f"a string is the text itself, and {value!r} looks like a file's name"
        raise Error(message(cause, f"write pathlib.Path({value!r})"))
    return name, text(value, "the text")
