#!/usr/bin/env python3
"""Compares the whole catalogue, to order 8 and with symbolic parameters, with SymPy.

Each case gives a textbook density of Z, where X = shift + scale*Z. SymPy integrates it, and takes
the cumulants from the logarithm of the moments' series. Nothing comes from momex but its answers.
"""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from multiprocessing import Pool

import sympy as sp
from sympy import Expr, S, exp, oo, sqrt
from sympy.polys.ring_series import rs_log

ORDER = 8
z, a = sp.symbols("z a", real=True)
m, p, t, h, s, k, r = sp.symbols("m p t h s k r", positive=True)
SYMBOLS = {str(symbol): symbol for symbol in (a, m, p, t, h, s, k, r)}

# The integral of z^n times a density that need not be normalised.
Integral = Callable[[int], Expr]


def pieces(*parts: tuple[Expr, Expr, Expr]) -> Integral:
    return cache(
        lambda n: sum(sp.integrate(z**n * f, (z, low, high)) for low, high, f in parts)
    )


def for_any_order(low: Expr, high: Expr, density: Expr, even: bool = False) -> Integral:
    """One integral with n as a symbol. An even density is given on its positive half."""
    order = sp.Symbol("n", positive=True)
    integral = cache(
        lambda: sp.integrate(z**order * density, (z, low, high), conds="none")
    )
    return lambda n: S.Zero if even and n % 2 else integral().subs(order, n)


def curvilinear(n: int) -> Expr:
    """A uniform density whose half-width is uniform from t to t + 2h."""
    width = sp.Symbol("width", positive=True)
    inner = sp.integrate(z**n / (2 * width), (z, -width, width))
    return sp.integrate(inner, (width, t, t + 2 * h))


@cache
def beta_prime() -> Expr:
    """SymPy finds this integral at once, and the two that lead to it slowly or never."""
    return sp.integrate(z ** (m - 1) * (1 + z) ** -(m + p), (z, 0, oo), conds="none")


def beta(n: int) -> Expr:
    """z^(k-1) (1-z)^(r-1), in the variable z/(1-z)."""
    return beta_prime().subs({m: k + n, p: r})


def student(n: int) -> Expr:
    """(1 + z²/dof)^(-(dof+1)/2), in the variable z²/dof. With dof = k + 8 all moments exist."""
    dof, half = k + 8, sp.Rational(n, 2)
    value = dof**half * beta_prime().subs({m: half + S.Half, p: dof / 2 - half})
    return S.Zero if n % 2 else value


def lognormal(n: int) -> Expr:
    return sp.integrate(exp(n * s * z - z**2 / 2), (z, -oo, oo))


@dataclass
class Case:
    distribution: str
    integral: Integral
    shift: Expr = S.Zero
    scale: Expr = S.One


NORMAL = for_any_order(0, oo, exp(-(z**2) / 2), even=True)
HALF_NORMAL = for_any_order(0, oo, exp(-(z**2) / 2))
UNIFORM = pieces((-1, 1, 1))
TENT = pieces((-1, 0, 1 + z), (0, 1, 1 - z))
TRIANGLE = pieces((-m, 0, 1 + z / m), (0, p, 1 - z / p))
ARCSINE = for_any_order(0, 1, 1 / sqrt(1 - z**2), even=True)
DECAY = for_any_order(0, oo, exp(-z))
GAMMA = for_any_order(0, oo, z ** (k - 1) * exp(-z))

CASES = [
    Case("beta(alpha=k, beta=r)", beta),
    Case(
        "trapezoidal(lower=a-m, top_lower=a, top_upper=a+t, upper=a+t+p)",
        pieces((-m, 0, 1 + z / m), (0, t, 1), (t, t + p, 1 - (z - t) / p)),
        a,
    ),
    Case("normal(mean=a, sd=s)", NORMAL, a, s),
    Case("uniform(lower=a, upper=a+h)", pieces((0, 1, 1)), a, h),
    Case("uniform(centre=a, half_width=h)", UNIFORM, a, h),
    Case("uniform(mean=a, sd=s)", UNIFORM, a, s * sqrt(3)),
    Case("triangular(lower=a-m, mode=a, upper=a+p)", TRIANGLE, a),
    Case("triangular(mode=a, minus=m, plus=p)", TRIANGLE, a),
    Case("triangular(centre=a, half_width=h)", TENT, a, h),
    Case("triangular(mean=a, sd=s)", TENT, a, s * sqrt(6)),
    Case(
        "curvilinear_trapezoid(centre=a, half_width=t+h, inexactness=h)", curvilinear, a
    ),
    Case("arcsine(lower=a-h, upper=a+h)", ARCSINE, a, h),
    Case("arcsine(centre=a, half_width=h)", ARCSINE, a, h),
    Case("student_t(dof=k+8, location=a, scale=s)", student, a, s),
    Case("student_t(dof=k+8, mean=a, sd=s)", student, a, s * sqrt((k + 6) / (k + 8))),
    Case("exponential(rate=r)", DECAY, scale=1 / r),
    Case("exponential(mean=s)", DECAY, scale=s),
    Case("gamma(shape=k, scale=s)", GAMMA, scale=s),
    Case("gamma(shape=k, rate=r)", GAMMA, scale=1 / r),
    Case("chi_squared(dof=k)", for_any_order(0, oo, z ** (k / 2 - 1) * exp(-z / 2))),
    Case("laplace(location=a, scale=s)", for_any_order(0, oo, exp(-z), True), a, s),
    Case("lognormal(log_mean=a, log_sd=s)", lognormal, scale=exp(a)),
    Case(
        "split_normal(mode=a, minus=m, plus=p)",
        lambda n: (p ** (n + 1) + m * (-m) ** n) * HALF_NORMAL(n),
        a,
    ),
    Case(
        "piecewise(x: [-1, 0] => 1 + x, [0, h] => 1 - x^2/h^2)",
        pieces((-1, 0, 1 + z), (0, h, 1 - z**2 / h**2)),
    ),
]


def plain(value: Expr) -> Expr:
    """With a symbol for each irrational part, so that what is left is a rational function."""
    e_a, e_s, root_pi = sp.symbols("e_a e_s root_pi", positive=True)
    value = value.replace(
        exp,
        lambda x: e_a ** sp.expand(x).coeff(a) * e_s ** (2 * sp.expand(x).coeff(s**2)),
    )
    # The root of 2 comes only over the root of pi.
    return value.subs(sp.pi, 2 * root_pi**2)


def answers(case: Case) -> tuple[list[Expr], list[dict[str, Expr]]]:
    positive = [n for n in "mpthskr" if re.search(rf"\b{n}\b", case.distribution)]
    text = case.distribution + "".join(f"; assume {name} > 0" for name in positive)
    command = [os.environ["MOMEX"], "moments", text, "--format", "json"]
    table = json.loads(subprocess.check_output(command))

    def read(entry: dict[str, str]) -> Expr:
        return plain(sp.parse_expr(entry["exact"].replace("^", "**"), SYMBOLS))

    kinds = ("raw", "central", "cumulant", "standardised")
    rows = [{kind: read(row[kind]) for kind in kinds} for row in table["moments"]]
    return [read(table["mean"]), read(table["sd"])], rows


def differences(number: int) -> list[str]:
    case = CASES[number]
    (mean, sd), rows = answers(case)
    total = case.integral(0)
    scaled = [
        plain(case.scale**n * sp.gammasimp(sp.simplify(case.integral(n) / total)))
        for n in range(ORDER + 1)
    ]
    field = sp.QQ.frac_field(*sp.Tuple(a, *scaled).free_symbols)
    about_shift = [field.from_sympy(moment) for moment in scaled]

    def about(point: Expr) -> list[Expr]:
        step = field.from_sympy(point)
        return [
            sum(
                (
                    int(sp.binomial(n, j)) * about_shift[j] * step ** (n - j)
                    for j in range(n)
                ),
                about_shift[n],
            )
            for n in range(ORDER + 1)
        ]

    raw, central = about(case.shift), about(-scaled[1])
    ring, x = sp.ring("x", field)
    series = sum(
        (x**n * (central[n] / int(sp.factorial(n))) for n in range(ORDER + 1)),
        ring.zero,
    )
    logarithm = rs_log(series, x, ORDER + 1)

    expected = [("mean", mean, raw[1]), ("sd", sd**2, central[2])]
    for n, row in enumerate(rows, start=2):
        expected += [
            (f"raw {n}", row["raw"], raw[n]),
            (f"central {n}", row["central"], central[n]),
            (
                f"cumulant {n}",
                row["cumulant"],
                logarithm.coeff(x**n) * int(sp.factorial(n)),
            ),
            (f"standardised {n}", sp.powsimp(row["standardised"] * sd**n), central[n]),
        ]
    assert len(expected) == 2 + 4 * (ORDER - 1)
    wrong = [name for name, got, true in expected if field.from_sympy(got) != true]
    return [f"{case.distribution}: {name} differs" for name in wrong]


def main() -> int:
    with Pool() as pool:
        of_cases = pool.map(differences, range(len(CASES)), chunksize=1)
    faults = [fault for faults in of_cases for fault in faults]
    print("\n".join(faults) or f"{len(CASES)} forms agree with SymPy to order {ORDER}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
