"""The inputs of each row. They are seeded, so momex and its peers get the same numbers."""

import random
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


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


def table(bins: int, sources: int) -> str:
    """In the style of HEPData's downloads: a statistical error, and asymmetric ones that the bins share."""
    draw = random.Random(2).uniform
    lines = ["independent_variables:", "- header: {name: pT, units: GeV}", "  values:"]
    lines += [f"  - {{high: {index + 1}, low: {index}}}" for index in range(bins)]
    lines += ["dependent_variables:", "- header: {name: sigma, units: pb}", "  values:"]
    for _ in range(bins):
        lines += ["  - errors:", f"    - {{label: stat, symerror: {draw(1, 3):.3f}}}"]
        for source in range(1, sources):
            plus = draw(-1, 1)
            lines.append(
                f"    - asymerror: {{minus: {-plus * draw(0.6, 1.5):.4f}, plus: {plus:.4f}}}"
            )
            lines.append(f"      label: sys{source}")
        lines.append(f"    value: {draw(50, 150):.2f}")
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
