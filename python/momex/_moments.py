"""Tables of a distribution's moments."""

import json
from dataclasses import dataclass
from typing import Any

from . import _arguments, _native
from ._errors import Error, message
from ._exact import Exact, exact
from ._report import Reported, optional_package

_KINDS = ("central", "standardised", "raw", "cumulant")


@dataclass(frozen=True)
class MomentRow:
    """The moments of one order."""

    order: int
    central: Exact | None
    standardised: Exact | None
    raw: Exact | None
    cumulant: Exact | None
    condition: str | None
    """Where these exist, if that is only part of the domain."""


@dataclass(frozen=True, repr=False, eq=False)
class MomentTable(Reported):
    """A distribution's moments. ``table[n]`` is the row of order n, from 2 up.

    An entry that does not exist is None, and ``warnings`` says why.
    """

    distribution: str
    symbols: list[str]
    domain: list[str]
    """What the distribution requires of its symbols."""
    mean: Exact | None
    mean_condition: str | None
    sd: Exact | None
    rows: list[MomentRow]
    warnings: list[str]
    _report: _native.Report

    @property
    def variance(self) -> Exact | None:
        return self[2].central

    @property
    def skewness(self) -> Exact | None:
        return self[3].standardised

    @property
    def kurtosis(self) -> Exact | None:
        """It is 3 for a Gaussian."""
        return self[4].standardised

    def to_pandas(self) -> Any:
        """A DataFrame of `Exact` entries, indexed by order."""
        first = MomentRow(1, None, None, self.mean, self.mean, self.mean_condition)
        rows = map(vars, [first, *self.rows])
        return optional_package("pandas").DataFrame(rows).set_index("order")

    def __getitem__(self, order: int) -> MomentRow:
        for row in self.rows:
            if row.order == order:
                return row
        cause = f"the table has no row of order {order!r}"
        raise Error(message(cause, "rows run from 2 to `order`; order 1 is .mean"))

    def __iter__(self) -> Any:
        return iter(self.rows)


def moments(distribution: str, order: int = 8) -> MomentTable:
    """Derives a distribution's moments and cumulants, up to an order.

    >>> moments("gamma(shape=k, scale=t)", order=4).variance
    k*t^2

    Parameters are numbers or symbols. A bare name gets a symbol for each.
    """
    text = _arguments.text(distribution, "the distribution")
    document, report = _native.moments(text, _arguments.whole(order, "order", 1, 128))
    data = json.loads(document)
    data |= {key: exact(data[key]) for key in ("mean", "sd")}
    data["rows"] = [
        MomentRow(**row | {kind: exact(row[kind]) for kind in _KINDS})
        for row in data["rows"]
    ]
    return MomentTable(**data, _report=report)
