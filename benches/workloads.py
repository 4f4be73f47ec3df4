"""The inputs of each row. They are seeded, so momex and its peers get the same numbers."""

import random
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent

# Where symbolic moments are compared.
POINT = {"k": 1.7, "m": 0.3, "s": 2.25}
# A symbolic `~=` claim is judged at so many points.
POINTS = 24
INTEGRALS = [
    (
        "lorentzian",
        "A symbolic `~=` claim at its 24 points: the mean of 1/(1 + X²) for a normal X",
        "X ~ normal(mean=0, sd=s)\ncheck mean(1/(1 + X^2)) ~= sqrt(pi/2)/s*exp(1/(2*s^2))*erfc(1/(sqrt(2)*s))\n",
    ),
    (
        "sinc",
        "The same for sin(X)/X, which oscillates, and an exponential X",
        "X ~ exponential(rate=s)\ncheck mean(sin(X)/X) ~= s*atan(1/s)\n",
    ),
]


K_STATISTIC = """
index i in 1..n
assume n > 3
X[i] ~ moments(mean=m, sd=s, skewness=S, kurtosis=K, m5=P, m6=E, m7=H, m8=O)
M = sum(i: X[i])/n
m2 = sum(i: (X[i] - M)^2)/n
m4 = sum(i: (X[i] - M)^4)/n
k4 = n^2*((n + 1)*m4 - 3*(n - 1)*m2^2)/((n - 1)*(n - 2)*(n - 3))
index r in 2..8
c[r] = cumulant(X[1], r)
check variance(k4) == c[8]/n + (16*c[2]*c[6] + 48*c[3]*c[5] + 34*c[4]^2)/(n - 1) +
  n*(72*c[2]^2*c[4] + 144*c[2]*c[3]^2)/((n - 1)*(n - 2)) +
  24*n*(n + 1)*c[2]^4/((n - 1)*(n - 2)*(n - 3))
"""


def families() -> str:
    distributions = [
        "weibull(shape=k, scale=s)",
        "gumbel(location=m, scale=s)",
        "logistic(location=m, scale=s)",
        "rayleigh(scale=s)",
        "nakagami(shape=k, spread=s)",
        "inverse_gaussian(mean=s, shape=k)",
        "poisson(mean=s)",
    ]
    return "".join(
        f"X{i} ~ {distribution}\n"
        + "".join(
            f"show {name}(X{i})\n"
            for name in ["mean", "variance", "skewness", "kurtosis"]
        )
        for i, distribution in enumerate(distributions)
    )


def correlated(count: int) -> str:
    return f"index l, m in 1..{count}\nX[l] ~ normal(mean=1, sd=0.5)\ncorr(X[l], X[m]) = 0.3\nY = sum(l: X[l]^2)\n"


def outputs(count: int) -> str:
    """Each has an input of its own, and one that all share."""
    return f"index l in 1..{count}\nS ~ normal(mean=1, sd=0.01)\nX[l] ~ normal(mean=l, sd=1)\nY[l] = X[l] + l*S\n"


def gammas(count: int) -> list[tuple[float, float]]:
    """The shape and the scale of skewed inputs, no two alike."""
    return [(2 + index / 8, (50 + index) / 100) for index in range(count)]


def gamma_moments(shape: float, scale: float) -> list[float]:
    """The mean, the variance, and the standardised moments of orders 3 to 8."""
    central = [1.0, 0.0]
    for n in range(1, 8):
        central.append(n * (central[n] + shape * central[n - 1]))
    return [
        shape * scale,
        shape * scale**2,
        *(central[n] / shape ** (n / 2) for n in range(3, 9)),
    ]


def squared_sum(count: int) -> str:
    inputs = [
        f"X{i} ~ gamma(shape={shape}, scale={scale})"
        for i, (shape, scale) in enumerate(gammas(count))
    ]
    return "\n".join(
        [*inputs, f"Y = ({' + '.join(f'X{i}' for i in range(count))})^2\n"]
    )


def dense_quadratic(count: int) -> str:
    """Every one of the count² terms is written out, and the matrix is no sum of a few products."""
    return f"index l, m in 1..{count}\nX[l] ~ gamma(shape=4, scale=1/2)\nY = sum(l, m: X[l]*X[m]/(1 + (l - m)^2))\n"


def terms(count: int) -> list[tuple[float, float, float]]:
    """The mean and the sd of each input X, and the c of its term X + cX²."""
    draw = random.Random(1).uniform
    return [
        (round(draw(1, 2), 5), round(draw(0.01, 0.1), 5), round(draw(0.1, 0.5), 5))
        for _ in range(count)
    ]


def long_sum(count: int) -> str:
    drawn = list(enumerate(terms(count)))
    inputs = [f"X{i} ~ normal(mean={mean}, sd={sd})" for i, (mean, sd, _) in drawn]
    return "\n".join(
        [
            *inputs,
            "Y = "
            + " +\n  ".join(f"X{i} + {c}*X{i}^2" for i, (_, _, c) in drawn)
            + "\n",
        ]
    )


def bins(count: int, sources: int) -> Iterator[tuple[float, list[tuple[float, float]]]]:
    """Each bin's value and shifts: a statistical error, and asymmetric ones that the bins share."""
    draw = random.Random(2).uniform
    for _ in range(count):
        stat = round(draw(1, 3), 3)
        ups = [round(draw(-1, 1), 4) for _ in range(1, sources)]
        shifts = [(up, round(-up * draw(0.6, 1.5), 4)) for up in ups]
        yield round(draw(50, 150), 2), [(stat, -stat), *shifts]


def table(count: int, sources: int) -> str:
    """In the style of HEPData's downloads."""
    lines = ["independent_variables:", "- header: {name: pT, units: GeV}", "  values:"]
    lines += [f"  - {{high: {index + 1}, low: {index}}}" for index in range(count)]
    lines += ["dependent_variables:", "- header: {name: sigma, units: pb}", "  values:"]
    for value, ((stat, _), *shifts) in bins(count, sources):
        lines += ["  - errors:", f"    - {{label: stat, symerror: {stat:.3f}}}"]
        for source, (plus, minus) in enumerate(shifts, 1):
            lines.append(f"    - asymerror: {{minus: {minus:.4f}, plus: {plus:.4f}}}")
            lines.append(f"      label: sys{source}")
        lines.append(f"    value: {value:.2f}")
    return "\n".join(lines) + "\n"


def claims(count: int) -> str:
    """The tests' textbook formulas and shipped mistakes, over and over, each time with new names."""
    name = re.compile(
        r"(?<![\w.])(?!(?:check|refute|assume|index|in|pi)\b)[^\W\d]\w*\b(?![(=])"
    )
    cases = [
        (ROOT / "tests/cases/exact" / file).read_text()
        for file in ["textbook.mx", "formula-bugs.mx"]
    ]
    lines, copy = [], 0
    while count > 0:
        copy += 1
        for line in name.sub(rf"\g<0>_{copy}", cases[copy % 2]).splitlines():
            is_claim = line.startswith(("check", "refute"))
            if count > 0 or not is_claim:
                lines.append(line)
                count -= is_claim
    return "\n".join(lines) + "\n"


def readings(count: int) -> Any:
    """Four arrays: an amplitude, its sd, an angle and its sd."""
    import numpy as np

    lowest, highest = np.c_[[1, 0.001, 0, 0.001]], np.c_[[2, 0.002, 1, 0.002]]
    return np.random.default_rng(1).uniform(lowest, highest, (4, count))
