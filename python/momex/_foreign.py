"""Other packages' random variables as inputs."""

from typing import Any

from . import _arguments, _scipy
from ._errors import Error, UsageError, message
from ._expression import Expression, Input, Operand, operand


class Rescaled(Expression):
    """``location + scale*source``, with a positive scale; or the same with a minus."""

    __slots__ = ("_rises", "_source")

    def __init__(
        self, source: Input, location: Operand, scale: Operand, rises: bool
    ) -> None:
        super().__init__("+" if rises else "-", (location, source * scale))
        self._source, self._rises = source, rises


def converted(value: Any, name: str | None = None, afresh: bool = False) -> Expression:
    """Unless ``afresh``, one frozen distribution is one input wherever it is used."""
    if _arguments.is_a(value, "uncertainties", "UFloat"):
        return _from_uncertainties(value, name)
    family, kinds = getattr(value, "dist", None), ("rv_continuous", "rv_discrete")
    if any(_arguments.is_a(family, "scipy.stats", kind) for kind in kinds):
        return _from_scipy(value, name, afresh)
    cause = f"an object of type {type(value).__name__} cannot be part of a model"
    fix = (
        "give a real number, an array, a Series, a momex input, a number of "
        "`uncertainties`, or a frozen distribution such as scipy.stats.norm(0, 1)"
    )
    raise UsageError(message(cause, fix))


def _from_scipy(frozen: Any, name: str | None, afresh: bool) -> Expression:
    form = _scipy.translate(frozen)
    slots = [f"{parameter}={{}}" for parameter in form.parameters]
    template = ", ".join([form.inner, *slots] if form.inner else slots)
    values = tuple(map(operand, form.parameters.values()))
    source = Input(f"{form.family}({template})", values, name)
    source._origin = None if afresh else frozen
    location, scale = operand(form.location), operand(form.scale)
    is_plain = not isinstance(location, Expression) and not isinstance(
        scale, Expression
    )
    if is_plain and (location, scale, form.rises) == (0, 1, True):
        return source
    return Rescaled(source, location, scale, form.rises)


def _from_uncertainties(number: Any, name: str | None) -> Expression:
    """That package holds a number as a linear function of independent variables."""
    slopes = {v: slope for v, slope in number.derivatives.items() if v.std_dev != 0}
    total = Expression("+", (operand(number.nominal_value), 0))
    for variable, slope in slopes.items():
        mean, sd = operand(variable.nominal_value), operand(variable.std_dev)
        tag = None if variable.tag is None else str(variable.tag)
        source = Input("normal(mean={}, sd={})", (mean, sd), tag)
        source._origin = variable
        if variable is number:
            source._name = tag if name is None else _arguments.text(name, "`name`")
            return source
        total += slope * (source - mean)
    if name is not None:
        cause = "this number is computed from others, so it is not one input to name"
        raise Error(message(cause, "give its variables tags instead"))
    return total
