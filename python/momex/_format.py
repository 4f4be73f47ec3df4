"""A mean with its sd, by the format specifications of the ``uncertainties`` package."""

import re
from decimal import ROUND_HALF_EVEN, Context, Decimal

from ._errors import Error, message

_SPECIFICATION = re.compile(
    r"(?P<layout>(?:.?[<>^])?)(?P<sign>[-+ ]?)(?P<width>(?:[1-9]\d{0,3})?)"
    r"(?:\.(?P<precision>\d{1,2}))?(?P<u>u?)(?P<type>[eEfFgG%]?)(?P<options>[SPLp]*)"
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Room for every digit of any double.
_EXACT = Context(prec=2500, rounding=ROUND_HALF_EVEN)


def with_uncertainty(mean: float, sd: float, specification: str) -> str:
    parts = _SPECIFICATION.fullmatch(specification)
    if parts is None or (parts["u"] and parts["precision"] in ("0", "00")):
        fix = "write one such as .2u, .1uS, .2ue, .3f or .2uP"
        raise Error(message(f"{specification!r} is not a format for a result", fix))
    kind, options = parts["type"], parts["options"]
    if kind == "%":
        mean, sd = 100 * mean, 100 * sd
    value, error = Decimal(mean), Decimal(sd)
    place = _last_place(value, error, parts)
    if error and not parts["precision"] and error.as_tuple().digits[:2] >= (9, 5):
        # The Particle Data Group rounds these up, however many digits are shown.
        error = Decimal(1).scaleb(error.adjusted() + 1)
    if kind in ("f", "F", "%"):
        place = min(place, 0)
    value, error = _rounded(value, place), _rounded(error, place)

    leading = max(value.copy_abs(), error)
    exponent = leading.adjusted() if leading else 0
    is_plain = kind in ("f", "F", "%") or (
        kind not in ("e", "E") and exponent >= -4 and place <= 0
    )
    shift = 0 if is_plain else exponent
    decimals = max(shift - place, 0)
    digits = f"{value.scaleb(-shift, _EXACT):{parts['sign']}.{decimals}f}"
    spread = f"{error.scaleb(-shift, _EXACT):.{decimals}f}" if sd else "0"
    suffix = "" if is_plain else _power_of_ten(shift, kind, options)
    if kind == "%":
        suffix = r" \%" if "L" in options else "%"

    def padded(text: str) -> str:
        return format(text, (parts["layout"] or ">") + parts["width"])

    if "S" in options:
        if spread.startswith("0"):
            spread = spread.lstrip("0.") or "0"
        return padded(f"{digits}({spread}){suffix}")
    sign = r" \pm " if "L" in options else "±" if "P" in options else "+/-"
    if parts["width"] and not is_plain:
        # In a table, each number has its own exponent.
        return padded(digits + suffix) + sign + padded(spread + suffix if sd else "0")
    pair = padded(digits) + sign + padded(spread)
    if suffix or "p" in options:
        pair = rf"\left({pair}\right)" if "L" in options else f"({pair})"
    return pair + suffix


def _rounded(number: Decimal, place: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(place), context=_EXACT)


def _last_place(value: Decimal, error: Decimal, parts: re.Match[str]) -> int:
    """The power of ten of the last digit to show."""
    precision = int(parts["precision"]) if parts["precision"] else None
    if error and precision is None:
        # The Particle Data Group's rule, by the error's three leading digits.
        leading = int(error.scaleb(2 - error.adjusted(), _EXACT))
        return error.adjusted() - (1 if leading <= 354 else 0)
    if error and parts["u"] and precision is not None:
        return _significant(error, precision)
    if precision is None or parts["u"]:
        # With no error to go by, the value keeps all its digits.
        return int(Decimal(repr(float(value))).as_tuple().exponent)
    if parts["type"] in ("f", "F", "%"):
        return -precision
    count = precision + 1 if parts["type"] in ("e", "E") else max(precision, 1)
    return _significant(max(value.copy_abs(), error), count)


def _significant(number: Decimal, count: int) -> int:
    """The place that leaves so many digits, even if rounding carries."""
    return _rounded(number, number.adjusted() - count + 1).adjusted() - count + 1


def _power_of_ten(exponent: int, kind: str, options: str) -> str:
    if "L" in options:
        return rf" \times 10^{{{exponent}}}"
    if "P" in options:
        return "×10" + str(exponent).translate(_SUPERSCRIPTS)
    return f"{'E' if kind.isupper() else 'e'}{exponent:+03d}"
