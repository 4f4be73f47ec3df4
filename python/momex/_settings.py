"""The keywords of `momex.propagate`, checked and in the types that the extension takes."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from . import _arguments
from ._errors import Error, message


@dataclass
class Settings:
    outputs: Any
    order: Any
    trials: Any
    seed: Any
    coverage: Any
    threads: Any
    nominal: Any
    down: Any
    correlated: Any
    uncorrelated: Any
    ignore: Any

    def __post_init__(self) -> None:
        is_one = isinstance(self.outputs, str) or not isinstance(self.outputs, Iterable)
        names = [self.outputs] if is_one else self.outputs
        self.outputs = [_arguments.text(name, "an output's name") for name in names]
        self.seed = _arguments.whole(self.seed, "seed", 0, 2**64 - 1)
        ranges = {"order": (3, 16), "trials": (0, 10**12), "threads": (1, 1024)}
        for key, ends in ranges.items():
            if (value := getattr(self, key)) is not None:
                setattr(self, key, _arguments.whole(value, key, *ends))
        for key in ("correlated", "uncorrelated", "ignore"):
            if (value := getattr(self, key)) is not None:
                setattr(self, key, _arguments.text(value, f"`{key}`"))
        if self.nominal is not None:
            self.nominal = _arguments.text(str(self.nominal), "`nominal`")
        if not (
            isinstance(self.coverage, numbers.Real) and 0 < float(self.coverage) < 1
        ):
            cause = f"`coverage` cannot be {self.coverage!r}"
            raise Error(message(cause, "for 95%, write 0.95"))
        if self.down not in (None, "signed", "magnitude"):
            cause = f"`down` cannot be {self.down!r}"
            raise Error(message(cause, 'write "signed" or "magnitude"'))
