"""The same work by other tools. `peers.py NAME ARGUMENTS` prints its time and its answer as JSON.

Each peer imports what it needs and gives back the work to be timed. Turning the result into an
answer is not timed.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import workloads

Job = tuple[Callable[[], Any], Callable[[Any], Any]]


def triangle_moments(m: Any, p: Any, order: int) -> list[str]:
    """As momex does it: a sum over the knots, where the density's slope jumps."""
    mean, moments = (p - m) / 3, []
    knots = [-m - mean, -mean, p - mean]
    terms = [weight * knot**3 for weight, knot in zip([p, -m - p, m], knots)]
    for n in range(2, order + 1):
        terms = [term * knot for term, knot in zip(terms, knots)]
        total = terms[0] + terms[1] + terms[2]
        moments.append(str(2 * total / (m * p * (m + p)) / ((n + 1) * (n + 2))))
    return moments


def sympy_triangle(order: int) -> Job:
    import sympy

    _, m, p = sympy.ring("m,p", sympy.QQ)
    return lambda: triangle_moments(m, p, order), list


def flint_triangle(order: int) -> Job:
    import flint

    m, p = flint.fmpq_mpoly_ctx.get(("m", "p")).gens()
    return lambda: triangle_moments(m, p, order), list


def sympy_families() -> Job:
    import sympy
    from sympy import stats

    (k, s), m = sympy.symbols("k s", positive=True), sympy.Symbol("m", real=True)
    point = {symbol: workloads.POINT[symbol.name] for symbol in [k, m, s]}

    def work() -> list[Any]:
        inputs = [
            stats.Weibull("X", s, k),
            stats.Gumbel("X", s, m),
            stats.Logistic("X", m, s),
            stats.Rayleigh("X", s),
            stats.Nakagami("X", k, s),
            stats.GaussianInverse("X", s, k),
            stats.Poisson("X", s),
        ]
        moments = [stats.E, stats.variance, stats.skewness, stats.kurtosis]
        return [moment(x) for x in inputs for moment in moments]

    return work, lambda moments: [float(each.evalf(30, point)) for each in moments]


def mpmath_quad(name: str) -> Job:
    """At its default 15 digits, over the range that momex's points cover. It answers with both sides."""
    import mpmath as mp

    points = [
        mp.mpf(10) ** (4 * n / (workloads.POINTS - 1) - 2)
        for n in range(workloads.POINTS)
    ]

    def lorentzian(s: Any) -> tuple[Any, Any]:
        half = mp.quad(lambda z: mp.exp(-z * z / 2) / (1 + (s * z) ** 2), [0, mp.inf])
        formula = (
            mp.sqrt(mp.pi / 2)
            / s
            * mp.exp(1 / (2 * s * s))
            * mp.erfc(1 / (mp.sqrt(2) * s))
        )
        return half * mp.sqrt(2 / mp.pi), formula

    def sinc(s: Any) -> tuple[Any, Any]:
        # Unless the range is split every few periods, the result is wrong at small rates.
        ends = mp.linspace(0, 25 / s, 2 + int(0.25 / s))
        integral = mp.quad(lambda x: s * mp.exp(-s * x) * mp.sinc(x), ends)
        return integral, s * mp.atan(1 / s)

    sides = {"lorentzian": lorentzian, "sinc": sinc}[name]
    return lambda: list(map(sides, points)), lambda pairs: [
        list(map(float, side)) for side in zip(*pairs)
    ]


def soerp_square(count: int) -> Job:
    import soerp

    # soerp would take far longer to integrate these than to propagate them.
    moments = [
        workloads.gamma_moments(*parameters) for parameters in workloads.gammas(count)
    ]

    def work() -> list[float]:
        inputs = [soerp.uv(each) for each in moments]
        return (sum(inputs[1:], inputs[0]) ** 2).moments()

    return work, lambda moments: [
        moments[0],
        math.sqrt(moments[1]),
        moments[2],
        moments[3],
    ]


def uncertainties_sum(count: int) -> Job:
    from uncertainties import ufloat

    terms = workloads.terms(count)

    def work() -> list[float]:
        inputs = [(ufloat(mean, sd), c) for mean, sd, c in terms]
        total = sum((x + c * x**2 for x, c in inputs), ufloat(0, 1) * 0)
        return [total.nominal_value, total.std_dev]

    return work, list


def numpy_monte_carlo(trials: int) -> Job:
    """The paper's first budget."""
    import numpy as np

    def work() -> list[float]:
        draw = np.random.default_rng(1)
        y = draw.normal(1, 0.05, trials)
        sources = [
            (draw.standard_normal(trials), 0.060, -0.090),
            (draw.triangular(-math.sqrt(6), 0, math.sqrt(6), trials), 0.098, -0.147),
            (draw.uniform(-math.sqrt(3), math.sqrt(3), trials), 0.104, -0.156),
        ]
        for z, up, down in sources:
            y += z * ((up - down) / 2 + (up + down) / 2 * z)
        mean = y.mean()
        y -= mean
        square = y * y
        variance, third, fourth = (
            square.mean(),
            square @ y / trials,
            square @ square / trials,
        )
        quantiles = mean + np.quantile(y, [0.5, 0.025, 0.975], overwrite_input=True)
        return [
            mean,
            math.sqrt(variance),
            third / variance**1.5,
            fourth / variance**2,
            *quantiles,
        ]

    return work, list


def momex_rows(count: int) -> Job:
    import momex
    import numpy as np

    x, x_sd, phi, phi_sd = workloads.readings(count)

    def work() -> Any:
        return momex.propagate(
            momex.normal(mean=x, sd=x_sd) * np.cos(momex.normal(mean=phi, sd=phi_sd))
        )

    return work, lambda rows: [rows.mean[::1000].tolist(), rows.sd[::1000].tolist()]


def unumpy_rows(count: int) -> Job:
    from uncertainties import unumpy

    x, x_sd, phi, phi_sd = workloads.readings(count)

    def work() -> Any:
        y = unumpy.uarray(x, x_sd) * unumpy.cos(unumpy.uarray(phi, phi_sd))
        return unumpy.nominal_values(y), unumpy.std_devs(y)

    return work, lambda arrays: [array[::1000].tolist() for array in arrays]


def momex_loop(count: int) -> Job:
    import momex

    def work() -> Any:
        total = momex.normal(mean=0, sd=1)
        for term in range(1, count):
            total += momex.normal(mean=term, sd=1)
        return momex.propagate(total, trials=0)

    return work, lambda y: [y.mean, y.sd]


def numpy_correlated(count: int) -> Job:
    """In the covariance's eigenbasis, the sum is one of independent terms aZ + bZ²."""
    import numpy as np

    def work() -> list[float]:
        covariance = 0.25 * (0.7 * np.eye(count) + 0.3)
        b, vectors = np.linalg.eigh(covariance)
        a = 2 * np.sqrt(b) * vectors.sum(0)
        variance = (a**2 + 2 * b**2).sum()
        return [
            count + b.sum(),
            math.sqrt(variance),
            (6 * a**2 * b + 8 * b**3).sum() / variance**1.5,
            3 + (48 * a**2 * b**2 + 48 * b**4).sum() / variance**2,
        ]

    return work, list


def pyyaml_table(path: str) -> Job:
    import yaml

    def work() -> Any:
        with open(path, "rb") as file:
            return yaml.load(file, yaml.CSafeLoader)

    return work, len


def numpy_table(count: int, sources: int) -> Job:
    import numpy as np

    values, shifts = map(np.array, zip(*workloads.bins(count, sources)))
    shared = np.arange(sources) > 0

    def work() -> list[Any]:
        up, down = shifts.transpose(2, 0, 1)
        a, b = (up - down) / 2, (up + down) / 2
        variance = (a**2 + 2 * b**2).sum(1)
        covariance = a[:, shared] @ a[:, shared].T + 2 * b[:, shared] @ b[:, shared].T
        np.fill_diagonal(covariance, variance)
        return [
            values + b.sum(1),
            np.sqrt(variance),
            (6 * a**2 * b + 8 * b**3).sum(1) / variance**1.5,
            3 + (48 * a**2 * b**2 + 48 * b**4).sum(1) / variance**2,
            covariance.ravel(),
        ]

    return work, lambda arrays: [array.tolist() for array in arrays]


if __name__ == "__main__":
    job, answer = globals()[sys.argv[1]](*json.loads(sys.argv[2]))
    start = time.perf_counter()
    result = job()
    print(
        json.dumps({"seconds": time.perf_counter() - start, "answer": answer(result)})
    )
