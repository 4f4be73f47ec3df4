#!/usr/bin/env python3
"""Confirms each true value in reports/statrs.md by mpmath, from a density or a mass written afresh."""

import ast
import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

import mpmath as mp

Function = Callable[[Any], Any]
REPORT = Path(__file__).resolve().parents[2] / "reports/statrs.md"
ROW = re.compile(
    r"^\| `(\w+)::new\((.*)\)\?\.(\w+)\(\)` \| \S+ \| (\S+) \|", re.MULTILINE
)
mp.mp.dps = 45


@dataclass
class Continuous:
    """The distribution of `value(t)`, where t has a log-density known up to a constant."""

    log_density: Function
    knots: list[Any]
    value: Function = lambda t: t
    log_slope: Function = lambda t: 0

    def __post_init__(self) -> None:
        self.shift = self.log_density(self.knots[len(self.knots) // 2])
        self.total = 1
        self.total = self.mean(lambda t: 1)

    def log_mass(self, t: Any) -> Any:
        return self.log_density(t) - self.shift - mp.log(self.total)

    def mean(self, function: Function, knots: list[Any] | None = None) -> Any:
        return mp.quad(
            lambda t: function(t) * mp.exp(self.log_mass(t)), knots or self.knots
        )

    def entropy(self) -> Any:
        return self.mean(lambda t: self.log_slope(t) - self.log_mass(t))

    def median(self) -> Any:
        def excess(end: Any) -> Any:
            return (
                self.mean(lambda t: 1, [k for k in self.knots if k < end] + [end]) - 0.5
            )

        high = next(knot for knot in self.knots[1:] if excess(knot) > 0)
        low = self.knots[self.knots.index(high) - 1]
        return self.value(
            mp.findroot(excess, (low, high), solver="anderson", tol=1e-40)
        )


class Discrete:
    def __init__(self, weight: Function, support: Iterable[int]) -> None:
        weights = {k: weight(k) for k in support}
        total = mp.fsum(weights.values())
        self.masses = {k: each / total for k, each in weights.items() if each}

    def value(self, k: Any) -> Any:
        return k

    def mean(self, function: Function) -> Any:
        return mp.fsum(function(k) * mass for k, mass in self.masses.items())

    def entropy(self) -> Any:
        return self.mean(lambda k: -mp.log(self.masses[k]))

    def median(self) -> Any:
        below = zip(self.masses, accumulate(self.masses.values()))
        return next(k for k, mass in below if mass >= 0.5)


def doubling(centre: Any, step: Any, below: Any, above: Any) -> list[Any]:
    """Knots that reach so far on each side, with the centre in the middle of the list."""
    count = int(mp.log(max(below, above) / step, 4)) + 2
    steps = [step * 4**n for n in range(count)]
    return (
        [centre - min(s, below) for s in reversed(steps)]
        + [centre]
        + [centre + min(s, above) for s in steps]
    )


def of_gamma(shape: Any, power: Any, scale: Any) -> Continuous:
    """scale·G^power for a gamma variate G, through t = log G."""
    width = 1 / mp.sqrt(max(shape, 1))
    # The third moment's integrand peaks later.
    above = (
        40 * width
        if shape > 100 + 9 * power
        else mp.log((400 + 30 * abs(power)) / shape)
    )
    return Continuous(
        lambda t: shape * t - mp.exp(t),
        doubling(mp.log(shape), width, 40 * width + 120 / shape, max(above, 1e-9)),
        lambda t: scale * mp.exp(power * t),
        lambda t: mp.log(abs(scale * power)) + power * t,
    )


def beta(a: Any, b: Any) -> Continuous:
    """Through the log-odds."""
    width = mp.sqrt(1 / max(a, 1) + 1 / max(b, 1))
    return Continuous(
        lambda t: a * t - (a + b) * mp.log1p(mp.exp(t)),
        doubling(mp.log(a / b), width, 40 * width + 120 / a, 40 * width + 120 / b),
        lambda t: 1 / (1 + mp.exp(-t)),
        lambda t: t - 2 * mp.log1p(mp.exp(t)),
    )


def student(location: Any, scale: Any, dof: Any) -> Continuous:
    """Through t = asinh z, in which the tails are exponential."""
    return Continuous(
        lambda t: mp.log(mp.cosh(t)) - (dof + 1) / 2 * mp.log1p(mp.sinh(t) ** 2 / dof),
        doubling(0, 1, 8 + 120 / dof, 8 + 120 / dof),
        lambda t: location + scale * mp.sinh(t),
        lambda t: mp.log(scale * mp.cosh(t)),
    )


def triangular(low: Any, high: Any, mode: Any) -> Continuous:
    def log_density(x: Any) -> Any:
        side = (x - low) / (mode - low) if x < mode else (high - x) / (high - mode)
        return mp.log(max(side, 1e-300))

    return Continuous(log_density, sorted({low, mode, (low + high) / 2, high}))


def poisson(mean: Any) -> Discrete:
    reach = 12 * mp.sqrt(mean) + 60
    support = range(int(max(mean - reach, 0)), int(mean + reach))
    return Discrete(lambda k: mean**k / mp.factorial(k), support)


def binomial(p: Any, n: Any) -> Discrete:
    return Discrete(
        lambda k: mp.binomial(n, k) * p**k * (1 - p) ** (n - k), range(int(n) + 1)
    )


class Geometric:
    """Its sums converge too slowly to be added up, so only what follows from Σqᵏ and Σkqᵏ is given."""

    def __init__(self, p: Any) -> None:
        self.p = p

    def entropy(self) -> Any:
        return -mp.log(self.p) - mp.log1p(-self.p) * (1 / self.p - 1)

    def median(self) -> Any:
        return mp.ceil(mp.log(0.5) / mp.log1p(-self.p))


FAMILIES: dict[str, Callable[..., Any]] = {
    "Bernoulli": lambda p: binomial(p, 1),
    "Beta": beta,
    "Binomial": binomial,
    "Categorical": lambda *weights: Discrete(weights.__getitem__, range(len(weights))),
    "Chi": lambda dof: of_gamma(dof / 2, 0.5, mp.sqrt(2)),
    "ChiSquared": lambda dof: of_gamma(dof / 2, 1, 2),
    "DiscreteUniform": lambda low, high: Discrete(
        lambda k: 1, range(int(low), int(high) + 1)
    ),
    "Erlang": lambda shape, rate: of_gamma(shape, 1, 1 / rate),
    "Gamma": lambda shape, rate: of_gamma(shape, 1, 1 / rate),
    "Geometric": Geometric,
    "Gumbel": lambda location, scale: Continuous(
        lambda z: -z - mp.exp(-z),
        doubling(0, 1, 6, 140),
        lambda z: location + scale * z,
        lambda z: mp.log(scale),
    ),
    "Hypergeometric": lambda size, marked, draws: Discrete(
        lambda k: mp.binomial(marked, k) * mp.binomial(size - marked, draws - k),
        range(int(draws) + 1),
    ),
    "InverseGamma": lambda shape, scale: of_gamma(shape, -1, scale),
    "LogNormal": lambda mean, sd: Continuous(
        lambda z: -z * z / 2,
        doubling(0, 1, 40, 40),
        lambda z: mp.exp(mean + sd * z),
        lambda z: mp.log(sd) + mean + sd * z,
    ),
    "Poisson": poisson,
    "StudentsT": student,
    "Triangular": triangular,
    "Weibull": lambda shape, scale: of_gamma(mp.mpf(1), 1 / shape, scale),
}


def computed(law: Any, method: str) -> Any:
    if method in ("entropy", "median"):
        return getattr(law, method)()
    # mpmath's quadrature aims at an absolute error.
    unit = abs(law.mean(law.value)) or 1
    mean = law.mean(lambda t: law.value(t) / unit) * unit

    def central(order: int, unit: Any) -> Any:
        return law.mean(lambda t: ((law.value(t) - mean) / unit) ** order)

    if method == "mean":
        return mean
    sd = mp.sqrt(central(2, unit)) * unit
    if not sd:
        return None if method == "skewness" else sd
    sd *= mp.sqrt(central(2, sd))
    return (
        central(3, sd) if method == "skewness" else sd if method == "std_dev" else sd**2
    )


def confirms(value: Any, printed: str) -> bool:
    if value is None or printed == "none":
        return value is None and printed == "none"
    allowed = 1e-15 * abs(value) if float(printed) else 1e-30
    return abs(value - mp.mpf(printed)) <= allowed


def main() -> None:
    text = REPORT.read_text()
    rows = ROW.findall(text)
    if not rows or len(rows) != text.count("::new("):
        sys.exit(f"Not every finding of {REPORT.name} was read.")
    for name, arguments, method, printed in rows:
        numbers = ast.literal_eval(re.sub(r"[][&]", "", arguments) + ",")
        value = computed(FAMILIES[name](*map(mp.mpf, numbers)), method)
        if not confirms(value, printed):
            sys.exit(
                f"{name}({arguments}).{method}(): the report has {printed}, and mpmath {value}."
            )
    print(f"mpmath confirms all {len(rows)} true values.")


if __name__ == "__main__":
    main()
