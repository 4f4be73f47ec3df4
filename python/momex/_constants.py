"""Reads a float in a formula as the exact constant that it was rounded from.

Python has turned ``1/3`` and ``np.pi**2/6`` into floats before momex sees them. A reading
is within a few units in the last place, so a wrong one can only cost a proof.
"""

import math
from fractions import Fraction

import numpy as np

_FACTORS = {
    "1": 1.0,
    "pi": math.pi,
    "pi^2": math.pi**2,
    "pi^(-1)": 1 / math.pi,
    "pi^(-2)": math.pi**-2,
    "euler_gamma()": np.euler_gamma,
    "log(2)": math.log(2),
    "log(2*pi)": math.log(2 * math.pi),
    "exp(1)": math.e,
}
_ULPS = 4


def is_rounded(number: object) -> bool:
    """Whether it has more digits than anyone types."""
    return isinstance(number, float) and float(f"{number:.12g}") != number


def exact_form(number: float) -> str | None:
    """In the language: a rational multiple of a constant, its root, or that plus an integer."""
    error = _ULPS * math.ulp(number)
    for name, factor in _FACTORS.items():
        if ratio := _ratio(number / factor, error / factor, 5040):
            return f"{ratio}*{name}"
        if ratio := _ratio(
            number * number / factor, 2 * abs(number) * error / factor, 720
        ):
            return f"{'-' if number < 0 else ''}sqrt({ratio}*{name})"
    for offset in (1, 2, 3, -1, -2, -3):
        for name, factor in _FACTORS.items():
            if ratio := _ratio(
                (number - offset) / factor, _ULPS * math.ulp(3) / factor, 24
            ):
                return f"{offset} + ({ratio})*{name}"
    return None


def _ratio(number: float, error: float, largest: int) -> Fraction | None:
    if not abs(number) <= largest:
        return None
    ratio = Fraction(number).limit_denominator(largest)
    return ratio if abs(ratio - Fraction(number)) <= error else None
