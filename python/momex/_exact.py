"""A derived formula or number."""

from dataclasses import dataclass, field
from typing import Any

from ._errors import Error, message
from ._report import optional_package

# The language's names that SymPy spells otherwise.
_SYMPY_NAMES = {
    "+": "Add",
    "*": "Mul",
    "pow": "Pow",
    "abs": "Abs",
    "min": "Min",
    "max": "Max",
    "choose": "binomial",
    "lower_gamma": "lowergamma",
    "upper_gamma": "uppergamma",
    "bessel_i": "besseli",
    "bessel_k": "besselk",
}


@dataclass(frozen=True, repr=False)
class Exact:
    """An expression that momex derived. ``float()`` gives its value, if it has one."""

    text: str
    """As the language reads it."""
    latex: str
    value: float | None
    """The nearest double, unless it has a symbol or is out of range."""
    is_exact: bool
    """False if the text is a rounded decimal, as from quadrature."""
    _tree: list[Any] = field(compare=False)

    def to_sympy(self) -> Any:
        """The expression in SymPy, in plain symbols with no assumptions."""
        return _to_sympy(self._tree, optional_package("sympy"))

    def __float__(self) -> float:
        if self.value is None:
            cause = f"`{self.text}` has no value as a double"
            raise Error(message(cause, "give its symbols values, or use .to_sympy()"))
        return self.value

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"


def exact(data: dict[str, Any] | None) -> Exact | None:
    return None if data is None else Exact(**data)


def _to_sympy(tree: list[Any], sympy: Any) -> Any:
    match tree:
        case ["integer", digits]:
            return sympy.Integer(int(digits, 16))
        case ["decimal", number]:
            return sympy.Float(number)
        case ["name", name]:
            return sympy.Symbol(name)
        case ["pi"]:
            return sympy.pi
        case ["euler_gamma"]:
            return sympy.EulerGamma
    name, operands = tree[0], [_to_sympy(operand, sympy) for operand in tree[1:]]
    match name, operands:
        case "negative", [x]:
            return -x
        case "/", [above, below]:
            return above / below
        case "log10", [x]:
            return sympy.log(x, 10)
        case "lgamma", [x]:
            return sympy.log(sympy.Abs(sympy.gamma(x)))
    function = getattr(sympy, _SYMPY_NAMES.get(name, name), None)
    if function is None:
        raise Error(message(f"SymPy has no `{name}` of this form", "use .text"))
    return function(*operands)
