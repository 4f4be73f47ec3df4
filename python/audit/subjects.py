"""SciPy's distributions that have formulas for their moments, as `momex.audit` takes them."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from unittest import mock

import numpy as np
from momex._expression import Expression, Symbol
from momex._model import Model
from momex._scipy import FORMS
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete

# SciPy's letter for each. Its kurtosis is the excess.
QUANTITIES = {"mean": "m", "variance": "v", "skewness": "s", "excess_kurtosis": "k"}
# Those that are no family of the catalogue with finite parameters.
WRITTEN = {
    "pearson3": "density(x: [-2/skew, inf] => (x + 2/skew)^(4/skew^2 - 1)*exp(-2*x/skew)); assume skew > 0",
    "rdist": "density(x: [-1, 1] => (1 - x^2)^(c/2 - 1)); assume c > 0",
    "truncnorm": "truncated_normal(location=0, scale=1, lower=a, upper=b)",
    "truncpareto": "density(x: [1, c] => x^(-b - 1)); assume b > 0, c > 1",
    "truncweibull_min": "density(x: [a, b] => x^(c - 1)*exp(-x^c)); assume c > 0, 0 < a < b",
}
# Where SciPy's domain is the smaller, or its time or mpmath's grows with a parameter.
ASSUMPTIONS = {
    "betanbinom": "integer(n)",
    "erlang": "integer(a)",
    "foldcauchy": "c >= 0",
    "foldnorm": "c >= 0",
    "gausshyper": "-100 < c < 100",
    "genhyperbolic": "-100 < p < 100",
    "geninvgauss": "-100 < p < 100",
    "nchypergeom_fisher": "M < 200",
    "rice": "b < 1000",
    "zipfian": "n < 200",
}


@dataclass(frozen=True)
class Subject:
    name: str
    example: Sequence[float]
    """The shapes of SciPy's own tests."""

    @property
    def family(self) -> Any:
        return getattr(stats, self.name)

    @property
    def shapes(self) -> list[str]:
        return list((self.family.shapes or "").replace(",", " ").split())

    @property
    def quantities(self) -> list[str]:
        """Those that SciPy does not find by its general quadrature."""
        general = (stats.rv_continuous._munp, stats.rv_discrete._munp)
        if type(self.family)._munp not in general:
            return list(QUANTITIES)
        given = self._formulas("mvsk", [np.array([x]) for x in self.example])
        return [name for name, value in zip(QUANTITIES, given) if value is not None]

    @property
    def is_known(self) -> bool:
        return self.name in FORMS or self.name in WRITTEN

    @property
    def distribution(self) -> str:
        """In the language, with ``loc=0`` and ``scale=1``; mirrored if `sign` says so."""
        if self.name in WRITTEN:
            return WRITTEN[self.name]
        form = FORMS[self.name](*map(Symbol, self.shapes))
        parts = [form.inner] if form.inner else []
        for name, value in form.parameters.items():
            parts.append(f"{name}={Model({'value': value}).text.partition(' = ')[2]}")
        text = f"{form.family}({', '.join(parts)})"
        return (
            f"{text}; assume {ASSUMPTIONS[self.name]}"
            if self.name in ASSUMPTIONS
            else text
        )

    def sign(self, quantity: str) -> int:
        """-1 if the quantity is minus that of `distribution`."""
        rises = self.name in WRITTEN or FORMS[self.name](*self.example).rises
        return 1 if rises or quantity in ("variance", "excess_kurtosis") else -1

    def function(self, quantity: str) -> Callable[..., Any]:
        """SciPy's ``stats`` for numbers, and for symbols the formulas that it calls."""
        sign = self.sign(quantity)

        def moment(**given: Any) -> Any:
            shapes = [given[name] for name in self.shapes]
            if any(isinstance(shape, Expression) for shape in shapes):
                with mock.patch("scipy._lib.array_api_extra.apply_where", _apply_where):
                    return sign * self._on_symbols(quantity, shapes)
            assert self.family._argcheck(*shapes), f"{self.name} refuses {shapes}"
            return sign * self.family.stats(*shapes, moments=QUANTITIES[quantity])

        return moment

    def _formulas(self, letters: str, shapes: Sequence[Any]) -> Any:
        chooses = "moments" in inspect.signature(self.family._stats).parameters
        return self.family._stats(*shapes, **({"moments": letters} if chooses else {}))

    def _on_symbols(self, quantity: str, shapes: Sequence[Any]) -> Any:
        """As ``stats`` does, it turns to the raw moments for what ``_stats`` leaves out."""
        given = dict(zip(QUANTITIES, self._formulas(QUANTITIES[quantity], shapes)))
        if given[quantity] is not None:
            return given[quantity]
        return from_raw_moments(quantity, lambda n: self.family._munp(n, *shapes))


def from_raw_moments(quantity: str, raw: Callable[[int], Any]) -> Any:
    mean = raw(1)
    if quantity == "mean":
        return mean
    second = raw(2)
    variance = second - mean**2
    if quantity == "variance":
        return variance
    third = raw(3)
    if quantity == "skewness":
        return (third - 3 * mean * second + 2 * mean**3) / variance**1.5
    return (
        raw(4) - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4
    ) / variance**2 - 3


def _apply_where(
    condition: Any,
    arguments: Any,
    if_true: Any,
    if_false: Any = None,
    *,
    fill_value: Any = None,
) -> Any:
    """SciPy's lazy ``where``, for one set of parameters."""
    arguments = arguments if isinstance(arguments, tuple) else (arguments,)
    chosen = if_true if condition else if_false
    return fill_value if chosen is None else chosen(*arguments)


def subjects() -> Iterator[Subject]:
    for name, example in sorted(dict(distcont + distdiscrete).items()):
        if (subject := Subject(name, example)).quantities:
            yield subject
